//! Tables of the integral's quantiles, each built when it is first read.
//!
//! A table holds ln(x/mean), over what a lognormal law's would be a unit of normal score. That is
//! smooth in the score however skewed the law is, and moves slowly from one law to the next.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use batch_math::{exp, lanes, ln_1p, normal_cdf};
use path_builders::PerStep;

use super::inversion::{MOST_SCORE, is_inverted, quantile};
use super::matched::Family;
use super::pinned::Pinned;
use super::transform::Law;
use crate::cir::parts::Plan;

/// Equally spaced in the normal score. Cubic interpolation then errs by about 1e-6.
const NODES: usize = 192;
const SPACING: f64 = 2.0 * MOST_SCORE / (NODES - 1) as f64;
/// The tables on a shelf.
pub(super) const TABLES: usize = 256;

/// Four neighbouring nodes, and their weights in a cubic.
#[derive(Clone, Copy)]
pub(super) struct Stencil {
    first: usize,
    weights: [f64; 4],
}

impl Stencil {
    /// About `position`, which is held among `nodes` nodes that are 1 apart from 0.
    #[inline]
    pub(super) fn new(position: f64, nodes: usize) -> Self {
        let position = position.clamp(0.0, (nodes - 1) as f64);
        let first = (position as usize).clamp(1, nodes - 3) - 1;
        let [p, q, r, s] = [0.0, 1.0, 2.0, 3.0].map(|node| position - first as f64 - node);
        let sixth = 1.0 / 6.0;
        let weights = [-sixth * q * r * s, 0.5 * p * r * s, -0.5 * p * q * s, sixth * p * q * r];
        Self { first, weights }
    }

    /// About a normal score, in a [`Table`].
    #[inline]
    pub(super) fn of_score(score: f64) -> Self {
        Self::new((score + MOST_SCORE) * (1.0 / SPACING), NODES)
    }

    #[inline]
    pub(super) fn interpolate(self, value: impl Fn(usize) -> f64) -> f64 {
        (0..4).map(|j| self.weights[j] * value(self.first + j)).sum()
    }
}

pub(super) struct Table(Box<[f64; NODES]>);

impl Table {
    pub(super) fn new(law: Law) -> Self {
        let score = |node: usize| SPACING * node as f64 - MOST_SCORE;
        Self(Box::new(std::array::from_fn(|node| standard_quantile(law, score(node)))))
    }

    #[inline]
    pub(super) fn at(&self, score: Stencil) -> f64 {
        score.interpolate(|node| self.0[node])
    }
}

/// The quantile at a normal score. Without a `guess` the search starts from the inverse Gaussian's.
pub(super) fn direct_quantile(law: Law, score: f64, guess: Option<f64>) -> f64 {
    let matched = || {
        let (mut x, u) = ([0.0], [normal_cdf(score)]);
        Family::InverseGaussian.quantiles(&[law.mean], &mut [law.variance], &u, &mut x);
        x[0]
    };
    quantile(law, score, guess.filter(|_| is_inverted(&law)).unwrap_or_else(matched))
}

/// What a table of this law holds for a normal score.
pub(super) fn standard_quantile(law: Law, score: f64) -> f64 {
    let x = direct_quantile(law, score, None);
    // A search that has failed must spoil the table, and so the run.
    if x.is_nan() && is_inverted(&law) {
        return x;
    }
    let standard = libm::log(x / law.mean) / log_spread(law.mean, law.variance);
    // A law that sits at zero has no shape, and any finite one serves it.
    if standard.is_finite() { standard } else { 0.0 }
}

/// The standard deviation of the logarithm of a lognormal variable with these moments.
#[inline(always)]
fn log_spread(mean: f64, variance: f64) -> f64 {
    ln_1p(variance / mean / mean).sqrt()
}

/// Turns values from tables into quantiles of laws with these moments.
pub(super) fn restore(mean: &[f64], variance: &[f64], values: &mut [f64]) {
    lanes!(mut values, mean, variance => {
        let quantile = mean * exp(*values * log_spread(mean, variance));
        *values = if mean > 1e-200 { quantile } else { 0.0 };
    });
}

/// The tables of one length of step.
pub(super) struct Shelf {
    pub(super) pinned: Pinned,
    tables: [OnceLock<Table>; TABLES],
}

impl Shelf {
    /// A shelf for each step. The shape of a law depends on the step through a^2 + pi^2 n^2 alone,
    /// so steps share a shelf if those agree to 1 part in 4,000.
    pub(super) fn per_step(plan: &Plan) -> PerStep<Arc<Self>> {
        let mut shelves = BTreeMap::new();
        plan.per_step(|h| {
            let pinned = Pinned::new(&plan.process, h);
            let key = (4000.0 * libm::log1p(0.1 * pinned.a * pinned.a)) as u64;
            let new = || Arc::new(Self { pinned, tables: [const { OnceLock::new() }; TABLES] });
            Arc::clone(shelves.entry(key).or_insert_with(new))
        })
    }

    /// Table `index`, which is of this law.
    #[inline]
    pub(super) fn table(&self, index: usize, law: impl FnOnce() -> Law) -> &Table {
        self.tables[index].get_or_init(|| Table::new(law()))
    }
}
