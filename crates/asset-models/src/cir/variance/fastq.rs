//! FastQ (Scott, 2024): a squared normal with the right mean, shrunk to the right variance.

use batch_math::lanes;

use super::Variance;
use super::driven::{Step, Update};
use super::qe::Matched;
use crate::Error;
use crate::cir::engine::Plan;

/// The least delta, with room for parameters that give exactly 1 before rounding.
const LEAST_DOF: f64 = 1.0 - 1e-12;
/// Below this scaled mean, a path that is near zero stays there.
const ABSORBED: f64 = 1e-100;

pub(crate) fn build(plan: &Plan) -> Result<Variance, Error> {
    let dof = plan.process.dof();
    if dof < LEAST_DOF {
        let problem = format!(
            "is fastq, which needs 4 kappa theta / sigma^2 to be 1 or more, but it is {}: \
             qb2exp serves any value",
            dof as f32
        );
        return Err(Error::setting("scheme", problem));
    }
    Ok(Update { advance, uses_tail: false, notes_shock: false, cost: 1.5 }.build(plan))
}

/// FastQ where it applies, and otherwise `advance`, which should call [`with_law_near_zero`].
pub(super) fn or_else(
    plan: &Plan,
    advance: fn(Step<'_>, &mut [f64]),
    cost: f64,
) -> Result<Variance, Error> {
    if plan.process.dof() >= LEAST_DOF {
        return build(plan);
    }
    Ok(Update { advance, uses_tail: true, notes_shock: false, cost }.build(plan))
}

/// From delta, each lane's noncentrality and 1 - U, it fills the first of three spare columns with
/// the scaled value. It may put anything in a lane where psi <= 2.
type Law = fn(f64, &[f64], &[f64], [&mut [f64]; 3]);

/// Takes QE's quadratic branch while psi <= 2, and `law` elsewhere.
pub(super) fn with_law_near_zero(step: Step<'_>, x: &mut [f64], law: Law) {
    let Step { process, transition, z, tail, spare: [l, y, first, second] } = step;
    let (dof, pull) = (process.dof(), transition.decay / transition.scale);
    lanes!(mut l, x => *l = pull * x);
    // Since psi <= 2 from a noncentrality of 2 on, most short steps never need the law.
    if l.iter().any(|&l| l < 2.0) {
        law(dof, l, tail, [y, first, second]);
    }
    lanes!(mut x, z, l, y => {
        let matched = Matched::new(&transition, *x);
        let near_zero = if dof + l > ABSORBED { transition.scale * y } else { 0.0 };
        *x = if (matched.psi > 2.0) & (l < 2.0) { near_zero } else { matched.square(z) };
    });
}

fn advance(step: Step<'_>, x: &mut [f64]) {
    let (dof, scale) = (step.process.dof().max(1.0), step.transition.scale);
    let pull = step.transition.decay / scale;
    lanes!(mut x, z = step.z => {
        let mean = pull.mul_add(*x, dof);
        let shrink = ((2.0 * mean - dof) / (2.0 * mean - 1.0)).sqrt();
        let excess = z * (mean - 1.0).sqrt().mul_add(2.0, z) - 1.0;
        *x = scale * shrink.mul_add(excess, mean).max(0.0);
    });
}
