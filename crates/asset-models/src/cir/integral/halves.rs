//! The exact law of the integral given both ends, from two tables.
//!
//! The integral is X1 + X2 + Z, which are independent (Glasserman and Kim, 2008). In the units of
//! [`pinned`](super::pinned), X1 + X2 depends on the ends through w alone, and Z through the Bessel
//! argument z alone. So for one length of step, each half has a quantile function of two variables.
//! Z is 0 where the Bessel count is, and its table is of the rest of its law.
//!
//! | Half | The rows are even in | The table holds |
//! |---|---|---|
//! | X1 + X2 | ln(1 + (m / knee)^(1/4)), where m = 2 w + delta/2 | ln(x / m^2), which at m = 0 is Lévy's law's |
//! | Z | ln(1 + y / `COUNT_KNEE`), where y = z^2 / (4 + 2 delta) | ln x |
//!
//! The columns are even in the normal score.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use batch_math::{exp, lanes, ln, normal_pdf, polynomial};
use inverse_dists::batch::{RefinedSurface, Tabulated, normal_quantiles};
use inverse_dists::{Bessel, Law as _};

use super::pinned::{Pinned, Term};
use super::tables::direct_quantile;
use super::transform::Law;

/// A table's error, times the normal density of the score, as a share of the integral's scale.
pub(crate) const TOLERANCE: f64 = 4e-6;
/// A table errs to both sides, and so moves the mean by no more than this share of the scale.
const MEAN_ERROR: f64 = 2e-6;
/// What inversion loses of the mean beyond its last score, as a share of the tail's own scale.
const LOST_TAIL: f64 = 2e-8;
/// The error in ln x that is allowed however small x is.
const LOOSEST: f64 = 1e-2;

/// The width of a patch in the score. Inversion takes the one score in 150,000 that lies beyond.
const WIDTH: f64 = 1.125;
const COLUMNS: usize = 8;
/// Enough to reach the laws that are all but normal.
const ROWS: usize = 20;
/// The rows for each unit of the two logarithms. These and the knees give about the fewest patches.
const ROWS_OF_M: f64 = 4.0;
const ROWS_OF_Y: f64 = 1.0;
const COUNT_KNEE: f64 = 0.05;
/// Below this m, the first half has Lévy's law as far as any score reaches.
const LEAST_M: f64 = 2e-11;

/// With these terms of the series, the chance that the count is 0 is within 1e-10 for any y.
const ODDS_TERMS: usize = 32;
/// Beyond this y that chance is below rounding, and the series could overflow.
const MOST_Y: f64 = 1e6;

/// Tables are kept, because they take milliseconds to fill, and a study tries several orderings.
const KEPT: usize = 8;

/// The two tables of one length of step.
pub(super) struct Halves {
    pinned: Pinned,
    /// The mean of a typical integral or its standard deviation, whichever is less.
    scale: f64,
    /// The m at which the rows turn logarithmic.
    knee: f64,
    /// The logarithm at w = 0, where the rows start.
    origin: f64,
    /// The odds of a positive count, times delta/2, are y times this series in y.
    odds: [f64; ODDS_TERMS],
    surfaces: [RefinedSurface; 2],
}

/// One of them, as a function of its row and column.
#[derive(Clone, Copy)]
struct Half<'a> {
    halves: &'a Halves,
    is_count: bool,
}

/// Roughly the lesser of 1 and the standard deviation over the mean, if that is `mean`.
fn relative_scale(pinned: &Pinned, mean: f64) -> f64 {
    // The squared mean over the variance is 12 times the mean for a short step, and 4 a^2 times it
    // for a long one.
    1.0 / (1.0 + (12.0 + 4.0 * pinned.a * pinned.a) * mean).sqrt()
}

/// A bound on the relative error in the mean of an integral, if that is about `mean`.
pub(crate) fn relative_error(pinned: &Pinned, mean: f64) -> f64 {
    MEAN_ERROR * relative_scale(pinned, mean) + LOST_TAIL * Term::new(pinned.a, 1).scale / mean
}

impl Halves {
    fn new(pinned: Pinned, mean: f64) -> Self {
        let (s, knee) = (pinned.half_dof, mean.min(1.0));
        let mut odds = [s + 1.0; ODDS_TERMS];
        for n in 1..ODDS_TERMS {
            odds[n] = odds[n - 1] * ((s + 1.0) / (s + n as f64)) / (n + 1) as f64;
        }
        Self {
            pinned,
            scale: mean * relative_scale(&pinned, mean),
            knee,
            origin: libm::log1p((s / knee).sqrt().sqrt()),
            odds,
            surfaces: [(); 2].map(|()| RefinedSurface::new(ROWS, COLUMNS)),
        }
    }

    /// The tables of a step whose integral has about this `mean`, in its own unit.
    pub(super) fn shared(pinned: Pinned, mean: f64) -> Arc<Self> {
        static LAST: Mutex<VecDeque<Arc<Halves>>> = Mutex::new(VecDeque::new());
        let key = |it: &Self| [it.pinned.a, it.pinned.half_dof, it.scale, it.knee];
        let own = Self::new(pinned, mean);
        let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
        let known = last.iter().position(|it| key(it) == key(&own));
        let halves = known.and_then(|index| last.remove(index)).unwrap_or_else(|| Arc::new(own));
        last.push_front(halves.clone());
        last.truncate(KEPT);
        halves
    }

    /// Fills `out` with the quantiles of X1 + X2, and spoils `u`.
    pub(super) fn of_ends(
        &self,
        w: &[f64],
        u: &mut [f64],
        spare: [&mut [f64]; 2],
        out: &mut [f64],
    ) {
        let ([row, scores], s) = (spare, self.pinned.half_dof);
        let (inverse, origin) = (1.0 / self.knee, self.origin);
        lanes!(mut row, w => *row = 1.0 + (w.mul_add(2.0, s) * inverse).sqrt().sqrt());
        lanes!(mut row => *row = (ROWS_OF_M * (ln(*row) - origin)).max(0.0));
        normal_quantiles(u, scores);
        Half { halves: self, is_count: false }.read([w, row, scores], u, out);
        lanes!(mut out, w => {
            let m = w.mul_add(2.0, s);
            *out = m * (m * exp(*out));
        });
    }

    /// Adds the quantiles of Z to `total`, and spoils `u`.
    pub(super) fn add_of_count(
        &self,
        z: &[f64],
        u: &mut [f64],
        [row, scores, log, column]: [&mut [f64]; 4],
        total: &mut [f64],
    ) {
        let (s, series) = (self.pinned.half_dof, self.odds);
        let inverse = 0.25 / (s + 1.0);
        // u becomes the chance of a larger Z among the positive ones. From 1 on, Z is 0.
        lanes!(mut u, mut row, z => {
            let y = z * inverse * z;
            let capped = if y < MOST_Y { y } else { MOST_Y };
            let odds = capped * polynomial(capped, &series);
            *u = if odds > 0.0 { (1.0 - *u) * (1.0 + s / odds) } else { 1.0 };
            *row = y.mul_add(1.0 / COUNT_KNEE, 1.0);
        });
        lanes!(mut row, mut tail = column, u => {
            (*row, *tail) = if u < 1.0 { (ROWS_OF_Y * ln(*row), u) } else { (0.0, 0.5) };
        });
        normal_quantiles(column, scores);
        lanes!(mut scores => *scores = -*scores);
        Half { halves: self, is_count: true }.read([z, row, scores], column, log);
        lanes!(mut total, log, u => *total += if u < 1.0 { exp(log) } else { 0.0 });
    }
}

impl Half<'_> {
    /// Fills `out` with what the table holds. `sizes` are the w or z of the rows.
    fn read(self, [sizes, rows, scores]: [&[f64]; 3], column: &mut [f64], out: &mut [f64]) {
        lanes!(mut column, scores => *column = scores.mul_add(1.0 / WIDTH, 0.5 * COLUMNS as f64));
        let direct = |lane: usize| self.log(sizes[lane], scores[lane], None);
        self.halves.surfaces[usize::from(self.is_count)].evaluate(
            &self,
            [rows, column],
            out,
            direct,
        );
    }

    /// The w or z of a row.
    fn size(self, row: f64) -> f64 {
        let Halves { pinned: Pinned { half_dof: s, .. }, knee, origin, .. } = *self.halves;
        if self.is_count {
            return (4.0 * (s + 1.0) * COUNT_KNEE * libm::expm1(row / ROWS_OF_Y)).sqrt();
        }
        let root = libm::expm1(origin + row / ROWS_OF_M);
        0.5 * (knee * (root * root) * (root * root) - s).max(0.0)
    }

    /// The law at this w or z, and what the table divides its quantiles by.
    fn law(self, size: f64) -> (Law, f64) {
        let Pinned { a, half_dof, sums, .. } = self.halves.pinned;
        if !self.is_count {
            let w = size.max(0.5 * (LEAST_M - half_dof));
            let ((mean, variance), m) = (sums.given_count(w, half_dof), 2.0 * w + half_dof);
            return (Law { a, w, half_dof, z: 0.0, mean, variance, is_count_alone: false }, m * m);
        }
        // Given that it is positive, a count that is almost never so is 1.
        let moments = Bessel::new(half_dof - 1.0, size).ok().and_then(|law| {
            let (mean, positive) = (law.mean(), law.survival(0.0));
            let (variance, mean) = (law.variance() / positive, mean / positive);
            (positive > f64::EPSILON).then_some((mean, variance - (1.0 - positive) * mean * mean))
        });
        let (mean, variance) = sums.given_ends(0.0, 0.0, moments.unwrap_or((1.0, 0.0)));
        (Law { a, w: 0.0, half_dof, z: size, mean, variance, is_count_alone: true }, 1.0)
    }

    /// What the table holds, by inversion.
    fn log(self, size: f64, score: f64, estimate: Option<f64>) -> f64 {
        let (law, divisor) = self.law(size);
        let guess = estimate.map(|log| divisor * libm::exp(log)).filter(|x| x.is_normal());
        libm::log(direct_quantile(law, score, guess) / divisor)
    }
}

fn score(column: f64) -> f64 {
    WIDTH * (column - 0.5 * COLUMNS as f64)
}

impl Tabulated for Half<'_> {
    fn exact(&self, row: f64, column: f64, estimate: Option<f64>) -> f64 {
        self.log(self.size(row), score(column), estimate)
    }

    fn tolerance(&self, row: f64, column: f64, value: f64) -> f64 {
        let Halves { pinned, scale, .. } = self.halves;
        let m = if self.is_count { 1.0 } else { 2.0 * self.size(row) + pinned.half_dof };
        let x = m * m * libm::exp(value);
        // A rare Z may be far above the typical integral, and inversion is no better than this.
        let scale = if self.is_count { scale.max(pinned.sums.m2) } else { *scale };
        (TOLERANCE * scale / (x * normal_pdf(score(column)))).min(LOOSEST)
    }
}

#[cfg(test)]
mod tests {
    use batch_math::normal_cdf;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::cir::process::Process;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 150,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_tables_have_the_closed_form_moments(
            powers in [-2.0..1.3, -2.5..0.0, -1.5..0.7, -2.5..1.5, -3.0..0.5, -3.0..0.5],
            inflow in prop_oneof![1 => Just(0.0), 9 => 0.0..2.0],
        ) {
            const NODES: usize = 700;
            const SPACING: f64 = 14.0 / NODES as f64;
            let [reversion, level, sigma, h, x, y] = powers.map(libm::exp10);
            let process = Process { start: level, inflow: inflow * reversion * level, reversion, sigma };
            let (pinned, typical) = (Pinned::new(&process, h), level / (sigma * sigma * h));
            let (w, z) = (pinned.w(x * level, y * level), pinned.bessel_argument(x * level, y * level));
            let count = Bessel::new(pinned.half_dof - 1.0, z).unwrap();

            let halves = Halves::new(pinned, typical);
            let scores: [f64; NODES] = std::array::from_fn(|j| SPACING * (j as f64 + 0.5) - 7.0);
            let [mut a, mut b, mut c, mut d, mut first, mut second] = [[0.0; NODES]; 6];
            halves.of_ends(&[w; NODES], &mut scores.map(normal_cdf), [&mut a, &mut b], &mut first);
            // The second half is integrated over the probabilities at which it is positive.
            let positive = count.survival(0.0);
            let mut u = scores.map(|it| (1.0 - positive * normal_cdf(-it)).min(1.0_f64.next_down()));
            halves.add_of_count(&[z; NODES], &mut u, [&mut a, &mut b, &mut c, &mut d], &mut second);

            let moments = |x: [f64; NODES], chance: f64| {
                let mean_of = |f: &dyn Fn(f64) -> f64| {
                    let terms = scores.iter().zip(x).map(|(&it, x)| SPACING * normal_pdf(it) * f(x));
                    chance * terms.sum::<f64>() + (1.0 - chance) * f(0.0)
                };
                let mean = mean_of(&|x| x);
                (mean, mean_of(&|x| (x - mean) * (x - mean)))
            };
            let (first, second) = (moments(first, 1.0), moments(second, positive));
            let (mean, variance) = pinned.sums.given_ends(w, pinned.half_dof, (count.mean(), count.variance()));
            let size = mean.max(typical);
            let error = (first.0 + second.0 - mean).abs() / (size * relative_error(&pinned, size));
            prop_assert!(error < 1.0, "{pinned:?}, w = {w}, z = {z}: {error}");
            let error = first.1 + second.1 - variance;
            let spread = variance.sqrt();
            let allowed = 25.0 * TOLERANCE * spread * spread.max(halves.scale) + 0.05 * LOST_TAIL;
            prop_assert!(error.abs() < allowed, "{error} of {variance}");
        }
    }
}
