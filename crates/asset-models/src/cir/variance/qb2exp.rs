//! QB2Exp (Scott, 2024): near zero, the true power law up to y1 and then two exponential pieces.
//!
//! The first piece ends one mean beyond y1, having decayed by e^-t. The second takes the rest
//! of the mean, and t is chosen to match the variance.

use batch_math::{exp, exp_m1, lanes, ln};

use super::Variance;
use super::near_zero::{self, NearZero};
use crate::Error;
use crate::cir::engine::Plan;

const Y1: f64 = 0.2;
/// The root is between 0.1 and 0.95, and from 0.7 Newton's method has it to 1e-12 by now.
const ITERATIONS: usize = 7;

pub(crate) fn build(plan: &Plan) -> Result<Variance, Error> {
    near_zero::build::<Qb2Exp>(plan)
}

struct Qb2Exp;

impl NearZero for Qb2Exp {
    const COST: f64 = 22.0;

    fn quantiles(dof: f64, l: &[f64], tail: &[f64], [t, first, second]: [&mut [f64]; 3]) {
        let a = 0.5 * dof;
        let ln_central = a * libm::log(0.5 * Y1) - libm::lgamma(a + 1.0);
        // The first two moments of the part above y1, from y1 and in units of the mean.
        lanes!(mut t, mut first, mut second, l => {
            let (mean, variance) = (dof + l, 2.0 * (dof + 2.0 * l));
            let above = -exp_m1(ln_central - 0.5 * l);
            let below = 1.0 - above;
            let e1 = (mean - below * (Y1 * a / (a + 1.0))) / above;
            let e2 = (variance + mean * mean - below * (Y1 * Y1 * a / (a + 2.0))) / above;
            *first = (e1 - Y1) / mean;
            *second = (e2 - 2.0 * Y1 * e1 + Y1 * Y1) / (2.0 * mean * mean);
            *t = 0.7;
        });
        for _ in 0..ITERATIONS {
            lanes!(mut t, first, second => {
                let (q, inverse) = (exp(-*t), 1.0 / *t);
                let w = (1.0 - q) * inverse;
                let (j, rest) = ((w - q) * inverse, first - w);
                let value = q * (j + rest - second) + rest * rest;
                let slope = q * ((q - 2.0 * j) * inverse + j) + rest * (2.0 * j + rest);
                *t -= value / slope;
            });
        }
        let power = (1.0 / a).min(f64::MAX);
        lanes!(mut y = t, first, l, tail => {
            let (t, mean, ln_below) = (*y, dof + l, ln_central - 0.5 * l);
            let (q, e) = (exp(-t), ln(-exp_m1(ln_below) / tail));
            let s = (first - (1.0 - q) / t) / q;
            let beyond = if e <= t { e / t } else { s.mul_add(e - t, 1.0) };
            let power_law = Y1 * exp(power * (ln(1.0 - tail) - ln_below).min(0.0));
            *y = if e > 0.0 { mean.mul_add(beyond, Y1) } else { power_law };
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The paper's formulas, evaluated independently.
    #[test]
    fn matches_check_values() {
        let expected = [5.99856122669e-4, 0.484983646933, 4.03765478589];
        near_zero::assert_check_values::<Qb2Exp>(expected, 1e-10);
    }
}
