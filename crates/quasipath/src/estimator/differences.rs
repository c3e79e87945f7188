//! Greeks as fourth-order differences of prices on the same points.
//!
//! Every sampler is an inverse transform, so a small change of a parameter moves each path a
//! little, and the difference has a small variance. The same difference at twice the step shows how
//! far it is from the derivative.

use asset_models::{Parameter, Role};

use super::{Greek, Technique, smoothness};
use crate::Error;
use crate::options::{Deal, Problem};

/// Multiples of the step, and twelve times their weights.
type Stencil = &'static [(f64, f64)];

const CENTRAL: Stencil = &[(-2.0, 1.0), (-1.0, -8.0), (1.0, 8.0), (2.0, -1.0)];
const ONE_SIDED: Stencil = &[(0.0, -25.0), (1.0, 48.0), (2.0, -36.0), (3.0, 16.0), (4.0, -3.0)];
const SECOND: Stencil = &[(-2.0, -1.0), (-1.0, 16.0), (0.0, -30.0), (1.0, 16.0), (2.0, -1.0)];

/// A changed problem, and the outputs of a strike that its price enters, with their weights.
pub(super) struct Node {
    pub(super) problem: Problem,
    pub(super) shares: Vec<(usize, f64)>,
}

/// The step of a Greek, for paths of this dimension.
pub(super) fn step(deal: &Deal, technique: &Technique, dimension: usize, greek: &Greek) -> f64 {
    let (problem, name) = (deal.problem(), greek.name());
    let of_model = parameter(problem, name).map(|(parameter, _)| parameter.role());
    let moves_state =
        *greek == Greek::Time || of_model.is_some_and(|role| role != Role::Correlation);
    let keeps_paths = of_model.is_none() && *greek != Greek::Time;
    let share = if dimension == 0 {
        // With no sampling error, this balances truncation against the rounding of a gamma.
        0.003
    } else if keeps_paths
        && !technique.has_fixed_step()
        && smoothness::has_exact_derivatives(deal, technique)
    {
        // Each path's value is smooth, so a step this short gives its derivative.
        1e-4
    } else if smoothness::smoothing(problem, technique) < 0.05
        || (moves_state && smoothness::paths_jump(problem, technique))
    {
        // Few paths cross a kink or a jump in a short step.
        0.05
    } else {
        0.01
    };
    share * scale(problem, name)
}

/// Problems whose prices add up to a Greek in one output and, if there is another, in that to what
/// the Greek loses when its step is doubled.
///
/// `feasible` says whether the scheme can run a changed problem.
pub(super) fn nodes(
    problem: &Problem,
    greek: &Greek,
    mut step: f64,
    (output, truncation): (usize, Option<usize>),
    feasible: impl Fn(&Problem) -> bool,
) -> Result<Vec<Node>, Error> {
    let is_second = *greek == Greek::Gamma;
    let divisor = |step: f64| 12.0 * if is_second { step * step } else { step };
    let at_step = |stencil: Stencil, step: f64| {
        let own = stencil.iter().map(|&(multiple, weight)| (multiple, weight / divisor(step)));
        let doubled = stencil
            .iter()
            .map(|&(multiple, weight)| (2.0 * multiple, -weight / divisor(2.0 * step)));
        let change = truncation
            .into_iter()
            .flat_map(|output| own.clone().chain(doubled.clone()).map(move |it| (output, it)));
        let mut nodes: Vec<(f64, Node)> = Vec::new();
        for (output, (multiple, weight)) in own.clone().map(|it| (output, it)).chain(change) {
            if let Some((_, node)) = nodes.iter_mut().find(|(known, _)| *known == multiple) {
                node.shares.push((output, weight));
                continue;
            }
            let problem = moved(problem, greek.name(), multiple * step).filter(&feasible)?;
            nodes.push((multiple, Node { problem, shares: vec![(output, weight)] }));
        }
        Some(nodes.into_iter().map(|(_, node)| node).collect())
    };
    // At the edge of a parameter's range the stencil is one-sided, and in a narrow range short.
    for _ in 0..8 {
        let shapes = [(CENTRAL, step), (ONE_SIDED, step), (ONE_SIDED, -step)];
        let shapes = if is_second { &[(SECOND, step)] } else { &shapes[..] };
        if let Some(nodes) = shapes.iter().find_map(|&(stencil, step)| at_step(stencil, step)) {
            return Ok(nodes);
        }
        step /= 4.0;
    }
    let problem = format!(
        "holds \"{greek}\", which does not exist here: no value on each side of the input can be priced alike"
    );
    Err(Error::input("greeks", problem))
}

/// A change of the input over which the price bends noticeably.
fn scale(problem: &Problem, name: &str) -> f64 {
    // A price with no spread is straight but for a kink, and a tiny step would only magnify rounding.
    let spread = problem.log_spread();
    let spread = if spread < 1e-6 { 0.01 } else { spread.clamp(1e-4, 1.0) };
    match (parameter(problem, name), name) {
        (Some((parameter, value)), _) => parameter.scale_at(value),
        (None, "rate" | "dividend") => spread / problem.terms().payment,
        (None, "time") => problem.first_event(),
        (None, _) => problem.market().spot() * spread,
    }
}

/// The model's parameter of this name, and its value.
fn parameter(problem: &Problem, name: &str) -> Option<(&'static Parameter, f64)> {
    problem.model().definitions().find(|(parameter, _)| parameter.name() == name)
}

/// The problem with one input changed, unless that takes it out of range or across a barrier.
fn moved(problem: &Problem, name: &str, change: f64) -> Option<Problem> {
    let (market, model) = (problem.market(), problem.model());
    let (market, model) = match (parameter(problem, name), name) {
        (Some((_, value)), _) => {
            let model = match model.curve() {
                Some((curve, times, values)) if curve == name => model.with_curve(
                    name,
                    times,
                    &Vec::from_iter(values.iter().map(|it| it + change)),
                ),
                _ => model.with_parameter(name, value + change),
            };
            (market.clone(), model.ok()?)
        }
        (None, "time") => return problem.advanced(change),
        (None, "rate") => (market.with_rate_moved(change), model.clone()),
        (None, "dividend") => (market.with_dividend_moved(change), model.clone()),
        (None, "forwards") => (market.with_forwards_moved(change)?, model.clone()),
        (None, _) => (market.with_spot_moved(change), model.clone()),
    };
    let moved = Problem::new(market, model, problem.terms().clone());
    (moved.has_reached_barrier() == problem.has_reached_barrier()).then_some(moved)
}
