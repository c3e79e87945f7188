//! Splitting: how many Brownian paths each clock should carry.
//!
//! A barrier or an extreme leaves kinks in the conditional payoff, where one fixing takes over from
//! another, and no net integrates those well. Most of their noise is the Brownian bridge's, and a
//! further bridge is cheap beside a further clock. With the variance a + b/m for m branches, and the
//! cost p + m q, their product is least at m = sqrt(b p / (a q)) (Hammersley and Handscomb, 1964).

use super::Technique;
use crate::Error;
use crate::options::Deal;

/// The most branches that a method may name, and that `auto` takes.
const MOST: usize = 256;
const MOST_AUTO: usize = 32;

/// About b/a, on the barriers and lookbacks of the built-in models.
const BRIDGE_NOISE: f64 = 32.0;

/// The branches that are `named`, or else those that suit a resolved technique. There are none if the
/// option has no use for them.
pub(super) fn choose(
    deal: &Deal,
    named: Option<usize>,
    technique: impl FnOnce() -> Result<Technique, Error>,
    has_importance: bool,
) -> Result<Option<usize>, Error> {
    if let Some(count) = named.filter(|count| !(1..=MOST).contains(count)) {
        return Err(Error::input(
            "method.branches",
            format!("is {count}, but must be from 1 to {MOST}"),
        ));
    }
    let problem = deal.problem();
    if !deal.can_branch() || named.is_some() {
        return Ok(named.filter(|_| deal.can_branch()));
    }
    // A rare payoff is reached by moving the bridge's own coordinates, which only one branch would follow.
    if has_importance && !(problem.has_heavy_tail() && deal.is_unbounded()) {
        return Ok(Some(1));
    }
    // If that scheme is refused, the search will say why, or find another.
    let simulator = technique().and_then(|it| it.simulator(problem.model(), problem.dates()));
    let path = simulator.map_or(0.0, |simulator| simulator.cost());
    let best = (BRIDGE_NOISE * path / deal.branch_cost()).sqrt();
    // A bridge of few normals has few shuffles that differ.
    let distinct = 2 * (problem.dates().len() - 1).pow(2);
    let nearest = (std::f64::consts::SQRT_2 * best) as usize;
    Ok(Some(1 << nearest.clamp(1, distinct.min(MOST_AUTO)).ilog2()))
}
