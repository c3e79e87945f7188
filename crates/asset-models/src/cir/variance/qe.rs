//! The quadratic-exponential step (Andersen, 2008).
//!
//! | Paper | Here |
//! |---|---|
//! | m, psi | `mean`, `psi` |
//! | a, a b^2 | the pair that `quadratic` gives |
//! | 1 - p, 1/beta | the pair that `exponential` gives |

use batch_math::{lanes, ln, ln_1p};

use super::driven::{Step, Update};
use crate::Error;
use crate::cir::parts::{Plan, Variance};
use crate::cir::process::Transition;

/// The exponential branch takes over above this psi.
const SWITCH: f64 = 1.5;
/// From any state, E e^(t x') is finite if t times the transition's scale is below this. The
/// exponential branch's mean is at most 2 (1 + 1/`SWITCH`) scales.
pub(crate) const MOST_TILT: f64 = 0.5 / (1.0 + 1.0 / SWITCH);

pub(crate) fn build(plan: &Plan) -> Result<Variance, Error> {
    Ok(Update { advance, uses_tail: true, notes_shock: false, cost: 4.0 }.build(plan))
}

/// The mean and the variance of the next value, which the step matches.
#[derive(Clone, Copy)]
pub(crate) struct Matched {
    mean: f64,
    /// The variance over the squared mean.
    pub(super) psi: f64,
}

impl Matched {
    #[inline(always)]
    pub(crate) fn new(transition: &Transition, x: f64) -> Self {
        let mean = transition.mean(x);
        let inverse = 1.0 / mean.max(1e-200);
        Self { mean, psi: transition.variance(x) * inverse * inverse }
    }

    /// (a, a b^2), for psi up to 2.
    #[inline(always)]
    fn quadratic(self) -> (f64, f64) {
        let root = (1.0 - 0.5 * self.psi).max(0.0).sqrt();
        (0.5 * self.psi * self.mean / (1.0 + root), self.mean * root)
    }

    /// The probability of a positive value, and its mean.
    #[inline(always)]
    fn exponential(self) -> (f64, f64) {
        (2.0 / (self.psi + 1.0), 0.5 * self.mean * (self.psi + 1.0))
    }

    /// a (b + z)^2.
    #[inline(always)]
    pub(super) fn square(self, z: f64) -> f64 {
        let (a, centre) = self.quadratic();
        let root = a.sqrt().mul_add(z, centre.sqrt());
        root * root
    }

    /// ln E e^(t x').
    #[inline(always)]
    pub(crate) fn cumulant(self, t: f64) -> f64 {
        let ((a, centre), (_, size)) = (self.quadratic(), self.exponential());
        let is_square = self.psi <= SWITCH;
        let ratio = t * if is_square { centre } else { self.mean }
            / (1.0 - t * if is_square { 2.0 * a } else { size });
        let logarithm = ln_1p(if is_square { -2.0 * t * a } else { ratio });
        if is_square { ratio - 0.5 * logarithm } else { logarithm }
    }
}

fn advance(step: Step<'_>, x: &mut [f64]) {
    let transition = step.transition;
    lanes!(mut x, z = step.z, tail = step.tail => {
        let matched = Matched::new(&transition, *x);
        let (positive, size) = matched.exponential();
        let exponential = size * ln(positive / tail).max(0.0);
        *x = if matched.psi <= SWITCH { matched.square(z) } else { exponential };
    });
}
