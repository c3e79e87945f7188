//! Continuous barriers and lookbacks under Black-Scholes, in closed form.

use super::brownian::Brownian;
use super::{Observable, Uncertain, known_extreme};
use crate::options::{Deal, Problem, Unit};

/// Below this variance of the log price, the terms of the formulas overflow.
const LEAST_VARIANCE: f64 = 1e-100;

/// The mean payment at each strike. The barrier, if there is one, has not been reached.
pub(super) fn means(deal: &Deal) -> Result<Vec<Uncertain>, &'static str> {
    let problem = deal.problem();
    let is_touch = deal.unit() == Unit::Cash && problem.terms().strikes.is_empty();
    let mean = match (problem.terms().barrier.is_some(), deal.observable()) {
        (true, Some(Observable::LastPrice)) => barrier,
        (true, _) if is_touch => barrier,
        (true, _) => return Err("a continuous barrier on this kind of option"),
        (false, Some(Observable::Extreme | Observable::LastLessExtreme)) => lookback,
        (false, _) => return Err("continuous fixings on this kind of option"),
    };
    let motion = motion(problem)?;
    Ok(problem.strikes().iter().map(|&strike| mean(deal, motion, strike)).collect())
}

/// The log price, if on the clock of its own variance it has a constant drift.
fn motion(problem: &Problem) -> Result<Brownian, &'static str> {
    let (market, model, end) = (problem.market(), problem.model(), problem.terms().maturity);
    if !model.kind().is_brownian() {
        return Err("a continuous barrier or lookback under this model");
    }
    let of_model = model.curve().into_iter().flat_map(|(_, times, _)| times.iter().copied());
    let knots = Vec::from_iter(market.knots().chain(of_model).filter(|&it| it > 0.0 && it < end));
    let is_driftless = knots.iter().chain([&end]).all(|&time| market.carry(0.0, time) == 0.0);
    if !(knots.is_empty() || is_driftless) {
        return Err("a continuous barrier or lookback on curves");
    }
    let variance = model.expected_variance(end).filter(|&variance| variance > LEAST_VARIANCE);
    let variance = variance.ok_or("a continuous barrier or lookback with no volatility")?;
    Ok(Brownian { growth: market.carry(0.0, end) * end, variance })
}

fn barrier(deal: &Deal, motion: Brownian, strike: f64) -> Uncertain {
    const ALL: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
    let (terms, spot) = (deal.problem().terms(), deal.problem().market().spot());
    let Some(barrier) = terms.barrier else { return Uncertain::ZERO };
    let (sign, log) = (terms.right.sign(), |level: f64| libm::log(level.max(0.0) / spot));
    let in_the_money = if sign > 0.0 { [log(strike), ALL[1]] } else { [ALL[0], log(strike)] };
    let paid = |corridor| match deal.unit() {
        Unit::Cash => motion.surviving(0.0, ALL, corridor),
        _ => {
            let [cash, share] = [0.0, 1.0].map(|it| motion.surviving(it, in_the_money, corridor));
            (share * spot - cash * strike) * sign
        }
    };
    let corridor = [barrier.low, barrier.high].map(log);
    let stays = motion.surviving(0.0, ALL, corridor);
    match barrier.knocks_in {
        true => paid(ALL) - paid(corridor) + stays * barrier.rebate,
        false => paid(corridor) + (Uncertain::rounded(1.0) - stays) * barrier.rebate,
    }
}

fn lookback(deal: &Deal, motion: Brownian, strike: f64) -> Uncertain {
    let (problem, spot) = (deal.problem(), deal.problem().market().spot());
    let (side, known) = known_extreme(deal);
    let known = known.unwrap_or(spot);
    // A floating strike is the last price, whose mean is the forward.
    let (strike, level) = match deal.observable() {
        Some(Observable::LastLessExtreme) => (problem.last_forward(), known),
        _ => (strike, side * (side * known).max(side * strike)),
    };
    let certain = (Uncertain::rounded(level) - Uncertain::rounded(strike)) * side;
    certain + motion.beyond(side, libm::log(level / spot)) * spot
}
