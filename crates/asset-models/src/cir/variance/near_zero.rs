//! What Scott's (2024) QB steps share: FastQ where it applies, and otherwise QE's quadratic branch
//! while psi <= 2 and a law of their own nearer to zero.

use batch_math::lanes;

use super::driven::{Step, Update};
use super::fastq;
use super::qe::Matched;
use crate::Error;
use crate::cir::parts::{Plan, Variance};

/// Below this scaled mean, a path that is near zero stays there.
const ABSORBED: f64 = 1e-100;

/// A stand-in for the noncentral chi-square law, where psi > 2.
pub(super) trait NearZero {
    /// The rough nanoseconds of a step.
    const COST: f64;

    /// From delta, each lane's noncentrality and 1 - U, fills the first of the `spare` columns with
    /// the scaled value. It may put anything in a lane where psi <= 2.
    fn quantiles(dof: f64, l: &[f64], tail: &[f64], spare: [&mut [f64]; 3]);
}

pub(super) fn build<L: NearZero>(plan: &Plan) -> Result<Variance, Error> {
    if plan.process.dof() >= fastq::LEAST_DOF {
        return fastq::build(plan);
    }
    Ok(Update { advance: advance::<L>, uses_tail: true, notes_shock: false, cost: L::COST }
        .build(plan))
}

fn advance<L: NearZero>(step: Step<'_>, x: &mut [f64]) {
    let Step { process, transition, z, tail, spare: [l, y, first, second] } = step;
    let (dof, pull) = (process.dof(), transition.decay / transition.scale);
    lanes!(mut l, x => *l = pull * x);
    // Since psi <= 2 from a noncentrality of 2 on, most short steps never need the law.
    if l.iter().any(|&l| l < 2.0) {
        L::quantiles(dof, l, tail, [y, first, second]);
    }
    lanes!(mut x, z, l, y => {
        let matched = Matched::new(&transition, *x);
        let near_zero = if dof + l > ABSORBED { transition.scale * y } else { 0.0 };
        *x = if (matched.psi > 2.0) & (l < 2.0) { near_zero } else { matched.square(z) };
    });
}

/// Checks a law at delta = 0.25 and l = 0.5, where 1 - U is 0.7, 0.3 and 0.05.
#[cfg(test)]
pub(super) fn assert_check_values<L: NearZero>(expected: [f64; 3], tolerance: f64) {
    let [mut y, mut first, mut second] = [[0.0; 3]; 3];
    L::quantiles(0.25, &[0.5; 3], &[0.7, 0.3, 0.05], [&mut y, &mut first, &mut second]);
    for (y, expected) in y.into_iter().zip(expected) {
        assert!((y / expected - 1.0).abs() < tolerance, "{y} against {expected}");
    }
}
