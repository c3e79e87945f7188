//! Sensitivities, as fourth-order differences of prices on the same points.
//!
//! Every sampler is an inverse transform, so a small change of a parameter moves each path a
//! little, and the difference has a small variance.

use std::fmt;

use asset_models::{Parameter, Role};

use super::{Technique, smoothness};
use crate::Error;
use crate::options::Problem;

/// A derivative of the price.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Greek {
    /// By the spot.
    Delta,
    /// Twice by the spot.
    Gamma,
    /// By the model parameter of this name, or by `rate`, `dividend` or `forwards`. A curve moves
    /// in parallel.
    Parameter(String),
    /// By the time of the valuation, a year, while the spot and all dates and curves stay.
    Time,
}

impl Greek {
    /// The name that a study file uses.
    pub fn name(&self) -> &str {
        match self {
            Self::Delta => "delta",
            Self::Gamma => "gamma",
            Self::Parameter(name) => name,
            Self::Time => "time",
        }
    }

    pub(crate) fn from_name(name: &str) -> Self {
        match name {
            "delta" => Self::Delta,
            "gamma" => Self::Gamma,
            "time" => Self::Time,
            _ => Self::Parameter(name.to_owned()),
        }
    }

    /// The names that suit a problem.
    pub(crate) fn names(problem: &Problem) -> Vec<&'static str> {
        let family = problem.model().kind();
        let market: &[&str] =
            if family.is_short_rate() { &[] } else { &["delta", "gamma", "rate", "dividend"] };
        let forwards: &[&str] = if problem.market().has_forwards() { &["forwards"] } else { &[] };
        [market, forwards, &["time"], &family.parameters()].concat()
    }
}

impl fmt::Display for Greek {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// Multiples of the step, and twelve times their weights.
type Stencil = &'static [(f64, f64)];

const CENTRAL: Stencil = &[(-2.0, 1.0), (-1.0, -8.0), (1.0, 8.0), (2.0, -1.0)];
const ONE_SIDED: Stencil = &[(0.0, -25.0), (1.0, 48.0), (2.0, -36.0), (3.0, 16.0), (4.0, -3.0)];
const SECOND: Stencil = &[(-2.0, -1.0), (-1.0, 16.0), (0.0, -30.0), (1.0, 16.0), (2.0, -1.0)];

/// The step, as a share of the input's [`scale`], for paths of this dimension.
pub(super) fn step_share(
    problem: &Problem,
    technique: &Technique,
    dimension: usize,
    greek: &Greek,
) -> f64 {
    let moves_state = *greek == Greek::Time
        || parameter(problem, greek.name()).is_some_and(|(it, _)| it.role() != Role::Correlation);
    if dimension == 0 {
        // With no sampling error, this balances truncation against the rounding of a gamma.
        0.003
    } else if smoothness::smoothing(problem, technique) < 0.05
        || (moves_state && smoothness::paths_jump(problem, technique))
    {
        // Few paths cross a kink or a jump in a short step.
        0.05
    } else {
        0.01
    }
}

/// Problems whose prices, times these weights, add up to the Greek.
///
/// `feasible` says whether the scheme can run a changed model.
pub(super) fn stencil(
    problem: &Problem,
    greek: &Greek,
    step_share: f64,
    feasible: impl Fn(&Problem) -> bool,
) -> Result<Vec<(Problem, f64)>, Error> {
    let name = greek.name();
    let greek = Greek::from_name(name);
    let mut step = step_share * scale(problem, name);
    let order = if greek == Greek::Gamma { 2 } else { 1 };
    // At the edge of a parameter's range the stencil is one-sided, and in a narrow range short.
    for _ in 0..8 {
        let shapes = [(CENTRAL, step), (ONE_SIDED, step), (ONE_SIDED, -step)];
        let shapes = if order == 2 { &[(SECOND, step)] } else { &shapes[..] };
        for &(stencil, step) in shapes {
            let divisor = 12.0 * if order == 2 { step * step } else { step };
            let node = |&(multiple, weight): &(f64, f64)| {
                Some((moved(problem, name, multiple * step).filter(&feasible)?, weight / divisor))
            };
            if let Some(nodes) = stencil.iter().map(node).collect() {
                return Ok(nodes);
            }
        }
        step /= 4.0;
    }
    Err(Error::input("greeks", format!("holds {name:?}, but no nearby value of it can be priced")))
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
