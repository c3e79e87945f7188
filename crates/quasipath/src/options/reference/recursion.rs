//! An option with discrete fixings, as a contract for the engines of `fourier_recursion`.

use fourier_recursion::{Accuracy, Barrier, Contract, Fixings, Payoff};

use super::{Effort, Observable, Uncertain, exact, known_extreme, reversal};
use crate::options::{Deal, Problem, Right, Unit};

/// The mean payment at each strike. The barrier, if there is one, has not been reached.
pub(super) fn means(deal: &Deal, effort: &mut Effort) -> Result<Vec<Uncertain>, &'static str> {
    let problem = deal.problem();
    let (contract, scale) = contract(deal)?;
    let transform = match deal.observable() {
        Some(Observable::LastLessAverage) => {
            reversal::transform(problem).ok_or("an average strike under this model")?
        }
        _ => problem.model().transform().ok_or("this model")?,
    };
    effort.spend(0.0)?;
    // Room is left for the rounding of the forwards, on a price of up to twice the spot.
    let (whole, rounding) = (effort.tolerance / problem.discount(), exact::rounding(problem));
    let tolerance = (whole - 2.0 * rounding * deal.scale()).max(0.5 * whole);
    let mut accuracy = Accuracy::new(tolerance / scale);
    if effort.budget.is_finite() {
        accuracy = accuracy.within(effort.budget);
    }
    let prices = contract.price(&transform, accuracy).ok_or(Effort::EXHAUSTED)?;
    effort.budget -= prices.work();
    if let Some(shortfall) = prices.shortfall() {
        effort.shortfall = Some(shortfall.to_string());
    }
    let bounded = prices.values().iter().zip(prices.errors());
    Ok(bounded.map(|(&value, &error)| Uncertain { value, error } * scale).collect())
}

/// The contract, and the number of them that make the option.
fn contract(deal: &Deal) -> Result<(Contract, f64), &'static str> {
    let (problem, schedule) = (deal.problem(), deal.problem().schedule());
    let (terms, strikes, dates) = (problem.terms(), problem.strikes(), schedule.dates.len());
    let is_cash = deal.unit() == Unit::Cash;
    let payoff = match (is_cash, terms.right) {
        // A digital with no strike pays for certain, unless its barrier says otherwise.
        (true, Right::Put) if !terms.strikes.is_empty() => Payoff::DigitalPut,
        (true, _) => Payoff::DigitalCall,
        (false, Right::Call) => Payoff::Call,
        (false, Right::Put) => Payoff::Put,
    };
    let all = || fixings(problem, 0..dates);
    let (known, total) = (problem.known_average(|price| price), schedule.total_weight());
    let lacking =
        terms.barrier.map_or("this kind of option", |_| "a barrier on this kind of option");
    let observable = deal.observable().ok_or(lacking)?;
    let mut scale = 1.0;
    let contract = match (terms.barrier, observable) {
        (None, Observable::Average) => {
            let (dates, weights): (Vec<_>, Vec<_>) =
                schedule.averaged().map(|(date, _, weight)| (date, weight / total)).unzip();
            Contract::asian(fixings(problem, dates)?, &weights, known, payoff, strikes)
        }
        (None, Observable::Extreme) => {
            Contract::lookback(all()?, known_extreme(deal).1, payoff, strikes)
        }
        (None, Observable::LastLessExtreme) => {
            Contract::floating_lookback(all()?, known_extreme(deal).1, payoff)
        }
        (None, Observable::LastLessAverage) => {
            scale = problem.last_forward();
            reversal::contract(problem)
        }
        (None, Observable::LastPrice) => return Err("a European option under this model"),
        (Some(barrier), _) => {
            let is_on_last = schedule.averaged().next().is_some_and(|it| it.0 + 1 == dates);
            let strikes = match observable {
                Observable::LastPrice => strikes.to_vec(),
                _ if is_cash && terms.strikes.is_empty() => strikes.to_vec(),
                // An average of known prices and the last is an option on the last.
                Observable::Average if is_on_last => {
                    let share = schedule.future_share();
                    scale = if is_cash { 1.0 } else { share };
                    strikes.iter().map(|strike| (strike - known) / share).collect()
                }
                _ => return Err(lacking),
            };
            let barrier = Barrier::new(barrier.low, barrier.high)
                .knock_in(barrier.knocks_in)
                .with_rebate(barrier.rebate / scale)
                .watching_last(schedule.future() == dates);
            Contract::barrier(all()?, barrier, payoff, &strikes)
        }
    };
    Ok((contract.map_err(|_| "these terms")?, scale))
}

/// The dates of these indices.
fn fixings(
    problem: &Problem,
    dates: impl IntoIterator<Item = usize>,
) -> Result<Fixings, &'static str> {
    let at = |date: usize| (problem.dates().dates()[date], problem.log_forwards()[date]);
    let (times, log_forwards): (Vec<_>, Vec<_>) = dates.into_iter().map(at).unzip();
    Fixings::new(&times, &log_forwards).map_err(|_| "these dates")
}
