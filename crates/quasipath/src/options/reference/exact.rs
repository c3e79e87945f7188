//! The errors of the closed forms and Fourier integrals that each kind of option knows for itself.

use super::{Bounded, Engine};
use crate::options::{Deal, Problem, Unit};

/// How far a Fourier integral or a model's moment may be off: a price, as a share of its forward,
/// and a chance. `asset_models::LogAverage` gives no value that is further.
const PRICE_ERROR: f64 = 1e-12;
const CHANCE_ERROR: f64 = 1e-10;

/// The roundings in a formula, beyond one for each term of an average.
const ROUNDINGS: f64 = 16.0;

/// The relative error that rounding may leave in a discounted level of prices. Such a level is the
/// exponential of a rounded sum of logarithms.
pub(super) fn rounding(problem: &Problem) -> f64 {
    let known = problem.known().map(|fixing| libm::log(fixing.price));
    let logarithms = known.chain(problem.log_forwards().iter().copied());
    let (terms, largest) =
        logarithms.fold((0.0, 0.0), |(terms, largest), it| (terms + 1.0, it.abs().max(largest)));
    let exponents = largest + libm::log(problem.market().spot()).abs();
    f64::EPSILON * (ROUNDINGS + terms) * (1.0 + exponents + libm::log(problem.discount()).abs())
}

/// [`Deal::references`], with their errors.
pub(super) fn prices(deal: &Deal) -> Vec<Option<Bounded>> {
    let (problem, values) = (deal.problem(), deal.references());
    if values.iter().all(Option::is_none) {
        return vec![None; values.len()];
    }
    let (rounding, discount, underlying) =
        (rounding(problem), problem.discount(), deal.underlying());
    let is_integral = underlying.is_some()
        && !problem.model().kind().is_brownian()
        && problem.schedule().future_weight() > 0.0;
    // Below this strike, a sum of prices is sure to end in the money.
    let settled = match underlying {
        Some(level) if level.is_sum => problem.known_average(|price| price),
        _ => 0.0,
    };
    // Where the law is narrow, the rounding of a digital's strike moves its price.
    let nudged = |by: f64| {
        let strikes = problem.strikes().iter().map(|strike| strike * by).collect();
        deal.changed(problem.with_strikes(strikes)).references()
    };
    let sides = (deal.unit() == Unit::Cash).then(|| [1.0 - rounding, 1.0 + rounding].map(nudged));
    let price = |(index, (value, &strike)): (usize, (Option<f64>, &f64))| {
        let (value, is_integral) = (value?, is_integral && strike > settled);
        let inversion = |error: f64| if is_integral { error } else { 0.0 };
        let error = match (&sides, underlying) {
            (Some([below, above]), _) => {
                let moved = (below[index]? - above[index]?).abs();
                discount * (inversion(CHANCE_ERROR) + rounding) + moved
            }
            (None, Some(level)) => {
                let level = discount * level.at_forwards;
                inversion(PRICE_ERROR) * level + rounding * level.max(value)
            }
            (None, None) => (PRICE_ERROR + rounding) * (value.abs() + discount * strike),
        };
        let engine = if is_integral { Engine::Fourier } else { Engine::ClosedForm };
        Some(Bounded { value, error, engine })
    };
    values.into_iter().zip(problem.strikes()).enumerate().map(price).collect()
}
