//! An average strike as an Asian option, in reversed time.
//!
//! With the share as numeraire, max(S - A, 0) is worth F times the mean of max(1 - A/S, 0), where S
//! is the last price and F its forward. If the log price has independent moves, a fixing at time t
//! over S is the price of the [dual](asset_models::Model::dual) model at time T - t. So a call is a
//! put on an average of those prices, struck at 1 (Eberlein and Papapantoleon, 2005).

use fourier_recursion::{Contract, Error, Fixings, Payoff, Transform};

use crate::options::{Problem, Right};

/// The law of the log price as it is seen from maturity, unless it has a state.
pub(super) fn transform(problem: &Problem) -> Option<Transform> {
    let (model, end) = (problem.model().clone(), problem.dates().end());
    if model.kind().is_brownian() {
        let total = model.expected_variance(end)?;
        let before = move |time: f64| model.expected_variance((end - time).max(0.0));
        return Some(Transform::brownian(move |time| total - before(time).unwrap_or(total)));
    }
    model.dual().filter(|_| model.initial_state().is_none() && model.curve().is_none())?.transform()
}

/// The Asian option, of which the last forward's worth makes the average strike.
pub(super) fn contract(problem: &Problem) -> Result<Contract, Error> {
    let (schedule, logs) = (problem.schedule(), problem.log_forwards());
    let (last, end, total) = (logs.len() - 1, problem.dates().end(), schedule.total_weight());
    let (mut times, mut log_forwards, mut weights) = (Vec::new(), Vec::new(), Vec::new());
    for (date, time, weight) in schedule.averaged().rev().filter(|fixing| fixing.0 < last) {
        times.push(end - time);
        log_forwards.push(logs[date] - logs[last]);
        weights.push(weight / total);
    }
    // The known fixings are as one at time 0.
    times.push(end);
    log_forwards.push(0.0);
    weights.push(problem.known_average(|price| price) / problem.last_forward());

    let of_last = schedule.weights.get(last).map_or(0.0, |weight| weight / total);
    let payoff = if problem.terms().right == Right::Call { Payoff::Put } else { Payoff::Call };
    Contract::asian(Fixings::new(&times, &log_forwards)?, &weights, of_last, payoff, &[1.0])
}
