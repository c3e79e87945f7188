//! FastQ (Scott, 2024): a squared normal with the right mean, shrunk to the right variance.

use batch_math::lanes;

use super::driven::{Step, Update};
use crate::Error;
use crate::cir::parts::{Plan, Variance};

/// The least delta, with room for parameters that give exactly 1 before rounding.
pub(super) const LEAST_DOF: f64 = 1.0 - 1e-12;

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
