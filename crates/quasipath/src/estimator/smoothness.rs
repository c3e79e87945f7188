//! Where a path's value jumps as an input moves. Only paths that cross a jump can show it.

use super::{Greek, Technique};
use crate::options::{Deal, Problem, Unit};
use crate::{Warning, WarningCode};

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

/// Whether each path's value is smooth enough in the spot for its own derivatives to be averaged.
pub(super) fn has_exact_derivatives(deal: &Deal, technique: &Technique) -> bool {
    /// With less smoothing, a gamma rests on too few paths.
    const LEAST_SMOOTHING: f64 = 0.02;
    smoothing(deal.problem(), technique) >= LEAST_SMOOTHING && deal.is_differentiable()
}

/// Says so if a Greek does not exist, because a strike lies where the law of the price is not smooth.
pub(crate) fn missing_greek(deal: &Deal, greeks: &[Greek]) -> Option<Warning> {
    /// A strike this near the cusp, in proportion, is at it for any run that can be made.
    const AT_CUSP: f64 = 1e-10;
    let problem = deal.problem();
    let cusp = problem.model().cusp(problem.dates().end()).filter(|_| !greeks.is_empty())?;
    let market = problem.market().with_dividend_moved(-cusp.drift);
    let still =
        deal.changed(Problem::new(market, problem.model().clone(), problem.terms().clone()));
    let level = still.underlying().filter(|it| it.mean[1] != 0.0)?.at_forwards;
    let strike =
        problem.strikes().iter().find(|&&strike| (strike - level).abs() <= AT_CUSP * level)?;
    let parameters = problem.model().kind().parameters();
    let is_missing = |greek: &&Greek| {
        // A vanilla's first derivative is a chance, and each further one takes a power off the cusp.
        let derivatives = u8::from(deal.unit() == Unit::Cash) + u8::from(**greek == Greek::Gamma);
        **greek != Greek::Time
            && !parameters.contains(&greek.name())
            && cusp.order <= f64::from(derivatives)
    };
    let names: Vec<&str> = greeks.iter().filter(is_missing).map(Greek::name).collect();
    let text = format!(
        "at strike {strike} the Greek {} does not exist, and its number means nothing: the law of the price has \
         a spike there, so the option's price is not smooth",
        names.join(" or ")
    );
    (!names.is_empty()).then(|| Warning::new(WarningCode::NoSuchGreek, text).at("greeks"))
}
