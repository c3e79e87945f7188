//! Where a path's value jumps as an input moves. Only paths that cross a jump can show it.

use asset_models::Scheme;

use super::Technique;
use crate::contract::OptionKind;
use crate::problem::Problem;

/// Schemes that draw counts, which a small change of a parameter leaves alone on most paths.
const COUNTING: [Scheme; 4] =
    [Scheme::GAMMA_EXPANSION, Scheme::POISSON_GAMMA_EXPANSION, Scheme::POISSON_TD, Scheme::NCI];

/// Whether the scheme's paths jump as a parameter of the variance moves.
pub(super) fn in_paths(technique: &Technique) -> bool {
    technique.scheme.is_some_and(|scheme| COUNTING.contains(&scheme))
}

/// The width over which the estimator smooths the payoff, in standard deviations of the log price.
pub(super) fn smoothing(problem: &Problem, technique: &Technique) -> f64 {
    match (problem.parameter("rho"), problem.parameter("sigma")) {
        _ if !technique.is_conditional() => 0.0,
        (Some(rho), _) => (1.0 - rho * rho).sqrt(),
        (None, Some(sigma)) if sigma > 0.0 => {
            (sigma * problem.dates().end().sqrt() / problem.log_spread()).min(1.0)
        }
        _ => 0.0,
    }
}

/// What a path gains by crossing the payoff's jump, if so many points feel that as a step.
pub(super) fn in_payoff(problem: &Problem, technique: &Technique, points: u64) -> Option<f64> {
    let is_sharp = smoothing(problem, technique) * (points as f64) < 10.0;
    (problem.contract.kind == OptionKind::Digital && is_sharp).then(|| problem.discount())
}
