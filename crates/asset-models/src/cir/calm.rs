//! The step that every scheme gives way to when sigma is tiny.
//!
//! Other schemes recover M, the integral of sqrt(x) dW, as (x' - x - kappa theta h + k I)/sigma,
//! which divides their rounding by sigma. This one draws M and derives the rest. With
//! g(t) = (1 - e^(-k t))/k and J the integral of g(h - t) sqrt(x) dW, exactly
//!
//! ```text
//! I = E I + sigma J,      x' = E x' + sigma (M - k J).
//! ```
//!
//! It takes (M, J) as Gaussian, and gives M its skewness, the only other term of first order in
//! sigma. The relative error of a price is then of the order of the squared roughness.

use batch_math::{Block, lanes};
use path_builders::{Innovations, PerStep};

use super::parts::{Integral, IntegralRule, Parts, Plan, Segment, Variance, VarianceStep, Work};
use super::process::{Process, Transition};
use crate::{Draws, Error, Factor};

/// Here this step errs by under 1e-8, and the others lose four digits of their moments' eleven.
const SEAM: f64 = 1e-4;
/// A smaller integral moves no price.
const NEGLIGIBLE: f64 = 1e-100;

/// Its notes are M and I.
pub(crate) const PARTS: Parts = Parts { variance, integral };

/// Whether the process is calm up to `end`.
pub(crate) fn applies(process: &Process, end: f64) -> bool {
    process.mean_integral(end) < NEGLIGIBLE || process.roughness(end) <= SEAM
}

/// Moments of one step. Each is a pair: what a unit of x adds, and the rest.
#[derive(Clone, Copy)]
struct Moments {
    transition: Transition,
    /// E I, which is also Var M.
    integral: [f64; 2],
    covariance: [f64; 2],
    j_variance: [f64; 2],
}

struct Calm {
    process: Process,
    innovations: Innovations,
    steps: PerStep<Moments>,
}

fn variance(plan: &Plan) -> Result<Variance, Error> {
    let (process, ordering) = (plan.process, plan.settings.order());
    let steps = plan.per_step(|h| {
        // The mean path convolved with 1, g or g^2/2.
        let pair = |rates: &[u8]| {
            let with_inflow = process.convolution(h, &[rates, &[0]].concat());
            [process.convolution(h, rates), process.inflow * with_inflow]
        };
        Moments {
            transition: process.transition(h),
            integral: pair(&[1, 0]),
            covariance: pair(&[1, 1, 0]),
            j_variance: pair(&[2, 1, 1, 0]).map(|half| 2.0 * half),
        }
    });
    let innovations = Innovations::brownian(&plan.grid, ordering);
    Ok(Variance {
        step: Box::new(Calm { process, innovations, steps }),
        factors: vec![Factor::new(plan.name, &plan.grid, ordering), plan.factor("integral", 1)],
        notes: 2,
        cost: 12.0,
    })
}

impl VarianceStep for Calm {
    fn fill(&self, draws: &Draws<'_>, work: &mut Work) {
        let Process { start, reversion: k, sigma, .. } = self.process;
        self.innovations.fill(&draws.select([0]), &mut work.levels, &mut work.scratch);
        let ([x, u, other], [shocks, integrals]) = (work.columns.split(), &mut work.notes);
        x.fill(start);
        for (i, level) in work.levels.iter_mut().enumerate() {
            draws.normal(1, i, u, other);
            let step = self.steps[i];
            lanes!(mut level, mut x, mut m = shocks[i], mut integral = integrals[i], other => {
                let (z, [slope, rest]) = (*level, step.integral);
                let mean = slope.mul_add(*x, rest);
                let spread = mean.sqrt();
                let along = step.covariance[0].mul_add(*x, step.covariance[1]);
                let along = if mean > 0.0 { along / spread } else { 0.0 };
                let j_variance = step.j_variance[0].mul_add(*x, step.j_variance[1]);
                let j = along * z + (j_variance - along * along).max(0.0).sqrt() * other;

                // The third cumulant of M is 3 sigma Cov(M, J).
                let bend = if sigma * along < mean { 0.5 * sigma * along / mean } else { 0.0 };
                let straight = (1.0 - 2.0 * bend * bend).sqrt();
                *m = spread * (straight * z + bend * z.mul_add(z, -1.0));
                *integral = (mean + sigma * j).max(0.0);
                *x = (step.transition.mean(*x) + sigma * (*m - k * j)).max(0.0);
                *level = *x;
            });
        }
    }
}

fn integral(_: &Plan) -> Result<Integral, Error> {
    Ok(Integral { rule: Box::new(Noted), factors: Vec::new(), cost: 0.2 })
}

struct Noted;

impl IntegralRule for Noted {
    fn integrate(&self, segment: &Segment<'_>, _: &mut Block, out: &mut [f64]) {
        out.copy_from_slice(segment.note(1));
    }
}
