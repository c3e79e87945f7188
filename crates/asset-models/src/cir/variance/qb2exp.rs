//! QB2Exp (Scott, 2024): near zero, the true power law up to y1 and then two exponential pieces.
//!
//! The first piece ends one mean beyond y1, having decayed by e^-t. The second takes the rest
//! of the mean, and t is chosen to match the variance.

use batch_math::{exp, exp_m1, lanes, ln};

use super::near_zero::{self, NearZero};
use crate::Error;
use crate::cir::parts::{Plan, Variance};

const Y1: f64 = 0.2;
/// The root is between 0.1 and 0.95, and from 0.7 Newton's method has it to 1e-12 by now.
/// The equation has only two parameters, and a test covers their whole range.
const ITERATIONS: usize = 7;

pub(crate) fn build(plan: &Plan) -> Result<Variance, Error> {
    near_zero::build::<Qb2Exp>(plan)
}

struct Qb2Exp;

impl NearZero for Qb2Exp {
    const COST: f64 = 22.0;

    fn quantiles(dof: f64, l: &[f64], tail: &[f64], [t, first, second]: [&mut [f64]; 3]) {
        let a = 0.5 * dof;
        let ln_central = ln_central(a);
        start(dof, ln_central, l, [t, first, second]);
        for _ in 0..ITERATIONS {
            newton_step(t, first, second);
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

/// The logarithm of the power law's mass below y1, with no noncentrality.
fn ln_central(a: f64) -> f64 {
    a * libm::log(0.5 * Y1) - libm::lgamma(a + 1.0)
}

/// The first guess at t, and two moments of the part above y1, from y1 and in units of the mean.
fn start(dof: f64, ln_central: f64, l: &[f64], [t, first, second]: [&mut [f64]; 3]) {
    let a = 0.5 * dof;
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
}

fn newton_step(t: &mut [f64], first: &[f64], second: &[f64]) {
    lanes!(mut t, first, second => {
        let (q, inverse) = (exp(-*t), 1.0 / *t);
        let w = (1.0 - q) * inverse;
        let (j, rest) = ((w - q) * inverse, first - w);
        let value = q * (j + rest - second) + rest * rest;
        let slope = q * ((q - 2.0 * j) * inverse + j) + rest * (2.0 * j + rest);
        *t -= value / slope;
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_steps_reach_the_root_wherever_the_law_is_used() {
        // Evenly, and then by decades down to where a path is absorbed.
        let even = (0..200).map(|i| 0.01 * f64::from(i));
        let sizes: Vec<f64> = even.chain((3..100).map(|k| libm::exp10(-f64::from(k)))).collect();
        for &dof in sizes.iter().filter(|&&dof| dof < 1.0) {
            let is_used = |l: &f64| 2.0 * (dof + 2.0 * l) > 2.0 * (dof + l) * (dof + l);
            let l: Vec<f64> = sizes.iter().copied().filter(is_used).collect();
            let [mut t, mut first, mut second] = [(); 3].map(|()| l.clone());
            start(dof, ln_central(0.5 * dof), &l, [&mut t, &mut first, &mut second]);
            (0..ITERATIONS).for_each(|_| newton_step(&mut t, &first, &second));
            let reached = t.clone();
            newton_step(&mut t, &first, &second);
            for ((l, reached), next) in l.iter().zip(reached).zip(t) {
                let is_root = (0.1..0.95).contains(&reached) && (next - reached).abs() < 1e-12;
                assert!(is_root, "dof {dof:e}, l {l:e}: {reached}, then {next}");
            }
        }
    }

    /// The paper's formulas, evaluated independently.
    #[test]
    fn matches_check_values() {
        let expected = [5.99856122669e-4, 0.484983646933, 4.03765478589];
        near_zero::assert_check_values::<Qb2Exp>(expected, 1e-10);
    }
}
