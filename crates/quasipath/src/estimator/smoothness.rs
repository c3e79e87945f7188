//! Where a path's value jumps as an input moves. Only paths that cross a jump can show it.

use super::Technique;
use crate::options::{Deal, Problem, Unit};

/// A smoothed jump still acts as a step unless about this many points of a replicate fall on it.
const POINTS_ON_A_JUMP: f64 = 10.0;

/// Whether the scheme's paths jump as a parameter of the hidden state moves.
pub(super) fn paths_jump(problem: &Problem, technique: &Technique) -> bool {
    technique.scheme.is_some_and(|scheme| problem.model().draws_counts(scheme))
}

/// The width over which the estimator smooths the payoff, in standard deviations of the log price.
pub(super) fn smoothing(problem: &Problem, technique: &Technique) -> f64 {
    if technique.is_conditional() {
        problem.model().brownian_share(problem.dates().end())
    } else {
        0.0
    }
}

/// What a path gains by crossing the payoff's jump, if so many points feel that as a step.
pub(super) fn payoff_jump(deal: &Deal, technique: &Technique, points: u64) -> Option<f64> {
    let is_sharp = smoothing(deal.problem(), technique) * (points as f64) < POINTS_ON_A_JUMP;
    (deal.unit() == Unit::Cash && deal.is_discontinuous() && is_sharp)
        .then(|| deal.problem().discount())
}
