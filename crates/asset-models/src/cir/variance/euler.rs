//! Euler and Milstein steps (Lord, Koekkoek and van Dijk, 2010; Scott, 2024).

use batch_math::lanes;

use super::driven::{Step, Update};
use crate::Error;
use crate::cir::parts::{Plan, Variance};
use crate::cir::process::Process;

/// Euler with full truncation: the state may go negative, and its positive part drives it.
pub(crate) fn truncated(plan: &Plan) -> Result<Variance, Error> {
    check_stability(plan)?;
    Ok(update(truncate::<false>).build(plan))
}

/// Milstein with full truncation. Below zero there is no diffusion, and so no correction to it:
/// one there would keep pushing a path off zero, and double a price when delta is small.
pub(crate) fn milstein(plan: &Plan) -> Result<Variance, Error> {
    check_stability(plan)?;
    Ok(update(truncate::<true>).build(plan))
}

/// Euler about the exact mean, stopped at zero.
pub(crate) fn absorbing(plan: &Plan) -> Result<Variance, Error> {
    Ok(update(absorb).build(plan))
}

fn update(advance: fn(Step<'_>, &mut [f64])) -> Update {
    Update { advance, uses_tail: false, notes_shock: true, cost: 1.5 }
}

fn check_stability(plan: &Plan) -> Result<(), Error> {
    let (kh, steps) = (plan.process.reversion * plan.grid.longest_step(), plan.steps());
    if kh < 2.0 {
        return Ok(());
    }
    let problem = format!(
        "is {steps}, so (kappa + lambda) times a step is {kh:.3}, but {} is unstable from 2 on: \
         take more than {:.0} steps, or the scheme qe",
        plan.settings.scheme,
        (0.5 * kh * steps as f64).floor()
    );
    Err(Error::setting("steps", problem))
}

fn truncate<const MILSTEIN: bool>(step: Step<'_>, x: &mut [f64]) {
    let (Process { inflow, reversion: k, sigma, .. }, h) = (step.process, step.transition.h);
    lanes!(mut x, z = step.z => {
        let level = x.max(0.0);
        *x += (inflow - k * level) * h + sigma * (level * h).sqrt() * z;
        if MILSTEIN {
            *x += if level > 0.0 { 0.25 * sigma * sigma * h * z.mul_add(z, -1.0) } else { 0.0 };
        }
    });
}

fn absorb(step: Step<'_>, x: &mut [f64]) {
    let (sigma, transition) = (step.process.sigma, step.transition);
    lanes!(mut x, z = step.z => {
        *x = (transition.mean(*x) + sigma * (*x * transition.h).sqrt() * z).max(0.0);
    });
}
