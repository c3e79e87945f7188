//! Payoffs that need more of a path than its averages. Each comes down to one level a path, to be
//! compared with any strike.

use asset_models::Paths;
use batch_math::lanes;

use super::averages::Averages;
use crate::contract::{BarrierKind, OptionKind, PricePaths};
use crate::problem::Problem;

/// Fills `level`, and `alive` with 1 or, where a barrier cancels the payment, 0.
pub(super) fn levels(
    problem: &Problem,
    paths: &Paths,
    averages: &Averages,
    [level, alive]: [&mut [f64]; 2],
) {
    let (contract, last) = (&problem.contract, averages.last_price());
    alive.fill(1.0);
    match contract.kind {
        OptionKind::AverageStrike => {
            let (known, share) = (problem.known_average(), problem.future_share());
            lanes!(mut level, last, mean = averages.arithmetic() => *level = last - share.mul_add(mean, known));
        }
        OptionKind::Lookback if contract.strikes.is_empty() => {
            extreme(problem, averages, -contract.right.sign(), level);
            lanes!(mut level, last => *level = last - *level);
        }
        OptionKind::Lookback => extreme(problem, averages, contract.right.sign(), level),
        OptionKind::Barrier => {
            let (side, if_reached) = match contract.barrier_kind {
                Some(BarrierKind::UpAndIn) => (1.0, 1.0),
                Some(BarrierKind::DownAndIn) => (-1.0, 1.0),
                Some(BarrierKind::DownAndOut) => (-1.0, 0.0),
                Some(BarrierKind::UpAndOut) | None => (1.0, 0.0),
            };
            let barrier = contract.barrier.unwrap_or(f64::INFINITY);
            extreme(problem, averages, side, alive);
            lanes!(mut alive => *alive = if side * (*alive - barrier) >= 0.0 { if_reached } else { 1.0 - if_reached });
            level.copy_from_slice(last);
        }
        OptionKind::VarianceSwap => realised_variance(problem, paths, level),
        _ => match &contract.payoff {
            Some(payoff) => {
                let dates = problem.dates().dates();
                payoff.0.pay(
                    &PricePaths { dates, prices: &averages.prices, state: paths.state() },
                    level,
                );
            }
            None => level.copy_from_slice(last),
        },
    }
}

/// The highest fixing if `side` is 1, and the lowest if it is -1.
fn extreme(problem: &Problem, averages: &Averages, side: f64, out: &mut [f64]) {
    let known = problem.schedule.known.iter().map(|price| side * price);
    out.fill(side * known.fold(f64::NEG_INFINITY, f64::max));
    for price in averages.prices.iter().take(problem.schedule.future) {
        lanes!(mut out, price => *out = if side * price <= side * *out { *out } else { price });
    }
}

fn realised_variance(problem: &Problem, paths: &Paths, out: &mut [f64]) {
    let (dates, log_price) = (problem.dates(), paths.log_price());
    let a_year = 1.0 / dates.end();
    out.fill(0.0);
    if let Some(integrals) = paths.integrated_variance() {
        return integrals.iter().for_each(|part| lanes!(mut out, part => *out += a_year * part));
    }
    for (i, h) in dates.steps().iter().enumerate() {
        // The first step starts from 0.
        let (carry, keep) = (problem.market.carry() * h, f64::from(i > 0));
        lanes!(mut out, x = log_price[i], before = log_price[i.saturating_sub(1)] => {
            let change = carry + keep.mul_add(-before, x);
            *out = (a_year * change).mul_add(change, *out);
        });
    }
}
