//! QBNC1 (Scott, 2024): near zero, a power law on [0, 1] mixed with a scaled noncentral
//! chi-square of one degree of freedom.
//!
//! The paper solves for p, the power law's share. Its complement q keeps its digits as the mean
//! goes to 0.

use batch_math::{exp, lanes, ln};
use inverse_dists::batch::normal_quantiles;

use super::near_zero::{self, NearZero};
use crate::Error;
use crate::cir::parts::{Plan, Variance};

pub(crate) fn build(plan: &Plan) -> Result<Variance, Error> {
    near_zero::build::<Qbnc1>(plan)
}

struct Qbnc1;

impl NearZero for Qbnc1 {
    const COST: f64 = 9.0;

    fn quantiles(dof: f64, l: &[f64], tail: &[f64], [y, q, z]: [&mut [f64]; 3]) {
        let (m1, m2) = (dof / (dof + 4.0), dof / (dof + 8.0));
        lanes!(mut q, mut inner = y, l, tail => {
            let (mean, variance) = (dof + l, 2.0 * (dof + 2.0 * l));
            let r = (l * (l + 6.0) + 3.0) / ((l + 1.0) * (l + 1.0));
            let a = r * m1 * m1 - m2;
            let b = variance + mean * mean - m2 - 2.0 * r * m1 * (mean - m1);
            let c = r * (mean - m1) * (mean - m1);
            *q = 2.0 * c / (b + (b * b - 4.0 * a * c).sqrt());
            *inner = if tail < *q { (tail / *q).min(1.0 - f64::EPSILON) } else { 0.5 };
        });
        normal_quantiles(y, z);
        let power = (4.0 / dof).min(f64::MAX);
        lanes!(mut y, q, z, l, tail => {
            let beta = (dof + l - m1 + q * m1) / (q * (l + 1.0));
            let root = l.sqrt() + z;
            *y = if tail < q { beta * root * root } else { exp(power * ln((1.0 - tail) / (1.0 - q))) };
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The paper's formulas, evaluated independently.
    #[test]
    fn matches_check_values() {
        let expected = [1.15252734154e-4, 1.13540249384, 0.297013250651];
        near_zero::assert_check_values::<Qbnc1>(expected, 1e-8);
    }
}
