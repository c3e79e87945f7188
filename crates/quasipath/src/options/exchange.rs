//! The control `geometric` for an average strike: the option to exchange the last price S for the
//! geometric average G, scaled to have the arithmetic average's mean.
//!
//! With v_j the share of the average that is fixed before step j ends, ln(G/S) is minus the sum of v_j
//! times the log price's moves. With the share as numeraire, minus those moves are the moves of the
//! model's dual. So E max(S - G, 0) is the forward times a put on a geometric average of the dual.

use batch_math::{exp, lanes, normal_cdf};

use super::Problem;
use super::averages::Averages;
use super::companion::{Companion, PRICE_ERROR};
use super::controls::Variate;
use super::vanillas::last_price;
use super::window::{LEAST_LOADING, max};

/// G is e^`offset` times the geometric average of the fixings to come, to the `power`.
#[derive(Clone, Copy, Debug)]
struct Average {
    offset: f64,
    power: f64,
    /// G goes as the spot to this power.
    exponent: f64,
    mean: f64,
}

/// max(sign (S - G), 0).
#[derive(Debug)]
struct Exchange {
    average: Average,
    sign: f64,
    mean: Option<f64>,
    /// The mean of sign G, where the option pays.
    paid: Option<f64>,
    error: f64,
}

/// A variate whose mean is not known. It keeps the place of one that a nearby problem may have.
#[derive(Debug)]
struct Missing;

/// The weight of each step in ln(S/G), if the fixings to come have this `share` of the average.
pub(super) fn step_weights(problem: &Problem, share: f64) -> Vec<f64> {
    let schedule = problem.schedule();
    let (unit, mut fixed) = (share / schedule.future_weight(), 1.0 - share);
    let before = |date: usize| {
        let own = schedule.weights.get(date).filter(|&&it| it > 0.0).map_or(0.0, |it| it * unit);
        let before = fixed;
        fixed = (fixed + own).min(1.0);
        before
    };
    (0..problem.dates().len()).map(before).collect()
}

/// The exchange option and G, for an average of this `mean`. The fixings to come have the `share` of
/// that mean, and with the spot they have the share `exponent`.
pub(super) fn variates(problem: &Problem, mean: f64, [share, exponent]: [f64; 2]) -> Vec<Variate> {
    let (schedule, forward, sign) =
        (problem.schedule(), problem.last_forward(), problem.terms().right.sign());
    let dual = problem.model().dual();
    let law =
        dual.and_then(|dual| dual.log_average(problem.dates(), &step_weights(problem, share)));
    let Some(law) = law.filter(|law| law.mean().is_normal()) else {
        return Vec::from([0; 2].map(|_| Variate::Own(Box::new(Missing))));
    };
    // G/S is this times the exponential of the dual's sum.
    let ratio = mean / (forward * law.mean());
    let logs = schedule.averaged().map(|(date, _, weight)| weight * problem.log_forwards()[date]);
    let offset = libm::log(ratio * forward) - share * logs.sum::<f64>() / schedule.future_weight();
    let average = Average { offset, power: share, exponent, mean };

    let strike = 1.0 / ratio;
    let price = if sign > 0.0 { law.put(strike) } else { law.call(strike) };
    let price = price.map(|price| forward * ratio * price);
    let chance =
        || if sign > 0.0 { law.probability_below(strike) } else { law.probability_above(strike) };
    let paid = || Some(sign * forward * chance()? - price?);
    let paid = if exponent == 1.0 { Some(0.0) } else { paid() };
    let error = PRICE_ERROR * forward * ratio.max(1.0);
    let exchange = Exchange { average, sign, mean: price, paid, error };
    vec![Variate::Own(Box::new(exchange)), Variate::Own(Box::new(average))]
}

impl Average {
    fn fill_times(self, scale: f64, averages: &Averages, out: &mut [f64]) -> f64 {
        let Self { offset, power, .. } = self;
        lanes!(mut out, centre = averages.log_geometric(), spread = averages.spread() => {
            let spread = power * spread;
            *out = scale * exp((0.5 * spread).mul_add(spread, power.mul_add(centre, offset)));
        });
        scale * self.mean
    }
}

impl Companion for Average {
    fn fill(&self, averages: &Averages, _: usize, out: &mut [f64]) -> f64 {
        self.fill_times(1.0, averages, out)
    }

    fn fill_slope(&self, averages: &Averages, _: usize, out: &mut [f64]) -> Option<f64> {
        Some(self.fill_times(self.exponent, averages, out))
    }

    fn error(&self) -> f64 {
        PRICE_ERROR * self.mean
    }
}

impl Exchange {
    /// The mean of sign (S - `scale` G) where the option pays (Margrabe, 1978).
    fn fill_with(&self, scale: f64, averages: &Averages, out: &mut [f64]) {
        let (Average { offset, power, .. }, sign, last) =
            (self.average, self.sign, last_price(averages));
        lanes!(mut out, forward = averages.last_price(), x = last.centre, b = last.spread,
            centre = averages.log_geometric(), spread = averages.spread() => {
            let (centre, spread) = (power.mul_add(centre, offset), power * spread);
            let root = (centre - x) / max(b - spread, LEAST_LOADING);
            let average = scale * exp((0.5 * spread).mul_add(spread, centre));
            *out = sign * (forward * normal_cdf(sign * (b - root)) - average * normal_cdf(sign * (spread - root)));
        });
    }
}

impl Companion for Exchange {
    fn fill(&self, averages: &Averages, strike: usize, out: &mut [f64]) -> f64 {
        let Some(mean) = self.mean else { return Missing.fill(averages, strike, out) };
        self.fill_with(1.0, averages, out);
        mean
    }

    fn fill_slope(&self, averages: &Averages, _: usize, out: &mut [f64]) -> Option<f64> {
        let exponent = self.average.exponent;
        let slope = self.mean? + (1.0 - exponent) * self.paid?;
        self.fill_with(exponent, averages, out);
        Some(slope)
    }

    fn error(&self) -> f64 {
        self.error
    }
}

impl Companion for Missing {
    fn fill(&self, _: &Averages, _: usize, out: &mut [f64]) -> f64 {
        out.fill(0.0);
        0.0
    }

    fn error(&self) -> f64 {
        0.0
    }
}
