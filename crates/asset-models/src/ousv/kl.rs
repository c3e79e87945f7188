//! Choi (2025): exact volatilities at the ends of each step, and a Karhunen-Loève sine series
//! between them.
//!
//! Over a step of length h the volatility is theta + x e^(-kappa t) + xi y(t), where y is an
//! Ornstein-Uhlenbeck process of unit volatility from 0, driven by B. The paper finds the integral
//! of sigma dB by dividing a difference of levels by xi. Here that division is done by hand:
//!
//! ```text
//! int dB              = y(h) + kappa int y dt
//! int e^(-kappa t) dB = e^(-kappa h) y(h) + 2 kappa int e^(-kappa t) y dt
//! int y dB            = (y(h)^2 - h)/2 + kappa int y^2 dt
//! ```
//!
//! | Paper | Here |
//! |---|---|
//! | L, lambda | `terms`, kappa h |
//! | G, P, Q, R | `g`, `p`, `q`, `r`: the tail and the drawn terms, scaled to the step |
//! | b, c, f, g | [`Tail::sum`] with (m, p) = (1, 0), (2, 0), (1, -1), (3, 1) |

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::sync::Arc;

use batch_math::{Block, lanes};
use path_builders::{Innovations, Ordering, Scratch, TimeGrid, decay_integral};

use super::Ousv;
use super::stepping::design;
use super::tails::{Tail, term_variance};
use crate::layout::MAX_DIMENSION;
use crate::scheme::{Built, SchemeEntry};
use crate::subdivision::{Effort, Subdivision};
use crate::{
    Design, Discretization, Draws, Error, Exactness, Factor, Increments, Kernel, Sampler, Scheme,
};

impl Scheme {
    /// OUSV: Choi's Karhunen-Loève expansion, with its tail replaced by four normals.
    pub const KL: Self = Self("kl");
}

pub(super) const KL: SchemeEntry<Ousv> =
    SchemeEntry { scheme: Scheme::KL, defaults: Ousv::expansion_defaults, build };

/// The largest kappa h. The tail sums take time in proportion to it.
pub(super) const MAX_REVERSION: f64 = 1e4;

/// On so few steps the bridges' first factor matters as much as the ends, and shares their tier.
/// The layout must not depend on the parameters, or a bumped model would get other paths.
const FEW_STEPS: usize = 8;

/// The normals that stand for the tail, most important first.
const TAIL: [&str; 4] = ["odd tail", "even tail", "squared tail", "rest of the odd tail"];

pub(super) fn settings(steps: usize, terms: usize) -> Discretization {
    Discretization::new(Scheme::KL).with_ordering(Ordering::Kl).with_steps(steps).with_terms(terms)
}

/// The normals that a step takes.
pub(super) fn normals(terms: usize) -> usize {
    1 + terms + TAIL.len()
}

/// The rough nanoseconds that a step takes.
pub(super) fn cost(terms: usize) -> f64 {
    3.0 + 2.25 * normals(terms) as f64
}

/// What the normals of a step are multiplied by.
struct Step {
    ends: Ends,
    /// Of each sine term's normal in G, and in P or Q, and of its square in R.
    sines: Vec<[f64; 3]>,
    /// Of the odd tail's normal in G and P, of the rest in P, and of the even tail's in Q.
    linear_tail: [f64; 4],
    /// R's tail is the first plus the second times a squared normal.
    squared_tail: [f64; 2],
}

/// The parts of a step that depend on its ends alone.
#[derive(Clone, Copy)]
struct Ends {
    h: f64,
    decay: f64,
    /// The integrals of e^(-kappa t) and of its square. The second is the variance of y(h).
    decay_integrals: [f64; 2],
    /// The integrals of y, e^(-kappa t) y and y^2 along the mean bridge to y(h) = 1.
    bridge: [f64; 3],
}

impl Step {
    fn new(kappa: f64, h: f64, terms: usize) -> Self {
        let (lambda, linear, square) = (kappa * h, h * h.sqrt(), 0.5 * h * h);
        let both = |tails: [Tail; 2], m| tails[0].sum(m, 0) + tails[1].sum(m, 0);

        let decay = libm::exp(-lambda);
        let [once, twice] = [kappa, 2.0 * kappa].map(|rate| decay_integral(rate, h));
        let [b, c] = [1, 2].map(|m| both(Tail::beyond(0, lambda), m));
        let (alpha, beta) = (b - 0.5 * lambda * lambda * c, b * decay * h / twice);
        let bridge = [once / (1.0 + decay), h * (alpha * decay + 0.5 * beta), h * alpha];

        let sine = |n: usize| {
            let (variance, frequency) = (term_variance(lambda, n), n as f64 * PI);
            let a = linear * variance.sqrt();
            [2.0 * a / frequency, a * variance * frequency, square * variance]
        };
        let tails @ [odd, even] = Tail::beyond(terms, lambda);
        let spread = odd.sum(1, -1).sqrt();
        let shared = odd.sum(2, 0) / spread;
        let rest = (odd.sum(3, 1) - shared * shared).max(0.0).sqrt();
        let skew = both(tails, 2).sqrt();
        Self {
            ends: Ends { h, decay, decay_integrals: [once, twice], bridge },
            sines: (1..=terms).map(sine).collect(),
            linear_tail: [2.0 * spread, shared, rest, even.sum(3, 1).sqrt()].map(|x| linear * x),
            squared_tail: [square * (both(tails, 1) - skew), square * skew],
        }
    }
}

struct Expansion {
    model: Ousv,
    subdivision: Subdivision,
    steps: Vec<Arc<Step>>,
    /// Orders the normals of the ends, and those of the bridges' first factor.
    innovations: Innovations,
    design: Design,
}

fn build(model: &Ousv, settings: &Discretization, dates: &TimeGrid) -> Built {
    let subdivision = model.subdivide(dates, settings, MAX_REVERSION)?;
    let (grid, terms) = (subdivision.grid.clone(), settings.terms.unwrap_or(0));
    let dimension: usize = subdivision.efforts().map(|effort| normals(effort.terms)).sum();
    if dimension > MAX_DIMENSION {
        let problem = format!(
            "is {terms}, which over {} steps needs {dimension} coordinates a path, but at most \
             {MAX_DIMENSION} are allowed",
            grid.len()
        );
        return Err(Error::setting("terms", problem));
    }

    let ordering = settings.order();
    // A step with fewer terms reaches its tail at an earlier factor.
    let or_tail = if settings.span.is_some() { " or tail" } else { "" };
    let sines = (1..=terms).map(|n| format!("volatility's sine term {n}{or_tail}"));
    let inner = sines.chain(TAIL.map(|name| format!("volatility's {name}")));
    let inner = (1..).zip(inner).map(|(tier, name)| match tier {
        1 => Factor::new(name, &grid, ordering)
            .with_tier(u32::from(grid.len() > FEW_STEPS))
            .with_leading(subdivision.leading()),
        _ => subdivision.factor(name, tier, |it| it.terms + TAIL.len() >= tier as usize),
    });
    let factors = std::iter::once(Factor::new("volatility", &grid, ordering)).chain(inner);
    // Only the terms in xi^2 are approximated, and they reach the mean price through rho alone.
    let exactness = match model {
        Ousv { xi: 0.0, .. } => Exactness::Exact,
        Ousv { rho: 0.0, .. } => Exactness::Martingale,
        _ => Exactness::Approximate,
    };
    let design = design(factors.collect(), ordering)
        .with_exactness(exactness)
        .with_cost(subdivision.efforts().map(|effort| cost(effort.terms)).sum());
    let (lengths, mut known) = (grid.per_step(|h| h), BTreeMap::new());
    let step = |(index, Effort { terms, .. })| {
        let h: f64 = lengths[index];
        let step = known.entry((h.to_bits(), terms));
        Arc::clone(step.or_insert_with(|| Arc::new(Step::new(model.kappa, h, terms))))
    };
    let steps = subdivision.efforts().enumerate().map(step).collect();
    // The price follows B and not the volatility, so B's components are the better ones.
    let innovations = Innovations::brownian(&grid, ordering);
    Ok(Box::new(Expansion { model: *model, subdivision, steps, innovations, design }))
}

impl Sampler for Expansion {
    fn design(&self) -> Design {
        self.design.clone()
    }

    fn kernel(&self, width: usize) -> Box<dyn Kernel + '_> {
        let [mut ends, mut leads] = [(); 2].map(|()| Block::new(self.steps.len(), width));
        let (mut columns, mut scratch) = (Block::new(7, width), Scratch::default());
        Box::new(move |draws: &Draws<'_>, out: &mut Increments| {
            self.innovations.fill(&draws.select([0]), &mut ends, &mut scratch);
            self.innovations.fill(&draws.select([1]), &mut leads, &mut scratch);
            let [x, spare, z, g, p, q, r] = columns.split();
            x.fill(self.model.sigma0 - self.model.theta);
            out.drift.as_mut_slice().fill(0.0);
            out.clock.as_mut_slice().fill(0.0);
            for (i, step) in self.steps.iter().enumerate() {
                let normal = |factor: usize, out: &mut [f64]| match factor {
                    1 => out.copy_from_slice(&leads[i]),
                    _ => draws.normal(factor, i, spare, out),
                };
                step.draw_bridge(normal, z, [g, p, q, r]);
                let date = self.subdivision.date(i);
                let totals = [&mut out.drift[date], &mut out.clock[date]];
                self.advance(step.ends, &ends[i], [g, p, q, r], x, totals);
                if self.subdivision.ends_at_date(i) {
                    self.model.close_date(date, x, out);
                }
            }
        })
    }
}

impl Step {
    /// Fills the four sums of the sine series. Factor n is sine term n, and the tail follows.
    fn draw_bridge(
        &self,
        mut normal: impl FnMut(usize, &mut [f64]),
        z: &mut [f64],
        [g, p, q, r]: [&mut [f64]; 4],
    ) {
        for (factor, column) in (self.sines.len() + 1..).zip([&mut *g, q, r, p]) {
            normal(factor, column);
        }
        let ([in_g, in_p, rest, in_q], [floor, skew]) = (self.linear_tail, self.squared_tail);
        lanes!(mut g, mut p, mut q, mut r => {
            *p = in_p.mul_add(*g, rest * *p);
            (*g, *q, *r) = (in_g * *g, in_q * *q, (skew * *r).mul_add(*r, floor));
        });
        for (n, &[in_g, in_linear, in_r]) in (1..).zip(&self.sines) {
            normal(n, z);
            let (in_g, linear) = if n % 2 == 1 { (in_g, &mut *p) } else { (0.0, &mut *q) };
            lanes!(mut g, mut linear, mut r, z => {
                *g = in_g.mul_add(z, *g);
                *linear = in_linear.mul_add(z, *linear);
                *r = (in_r * z).mul_add(z, *r);
            });
        }
    }
}

impl Expansion {
    /// Moves x = sigma - theta over a step, and adds to the integrals of sigma dB and sigma^2 dt.
    fn advance(
        &self,
        ends: Ends,
        z: &[f64],
        [g, p, q, r]: [&[f64]; 4],
        x: &mut [f64],
        [noise, variance]: [&mut [f64]; 2],
    ) {
        let Ousv { kappa, theta, xi, .. } = self.model;
        let Ends { h, decay, decay_integrals: [once, twice], bridge } = ends;
        let (spread, in_p, in_q) = (twice.sqrt(), 0.5 * (1.0 + decay), 0.5 * kappa * once);
        lanes!(mut x, mut noise, mut variance, z, g, p, q, r => {
            let y = spread * z;
            let plain = bridge[0].mul_add(y, g);
            let decayed = bridge[1].mul_add(y, in_p.mul_add(p, in_q * q));
            let squared = bridge[2].mul_add(y, p - q).mul_add(y, r);

            *noise += theta * kappa.mul_add(plain, y)
                + *x * (2.0 * kappa).mul_add(decayed, decay * y)
                + xi * kappa.mul_add(squared, 0.5 * y.mul_add(y, -h));
            let of_mean = twice.mul_add(*x, 2.0 * theta * once).mul_add(*x, theta * theta * h);
            let cross = 2.0 * theta.mul_add(plain, *x * decayed);
            *variance += xi.mul_add(xi.mul_add(squared, cross), of_mean);
            *x = decay.mul_add(*x, xi * y);
        });
    }
}
