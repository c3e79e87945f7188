//! Closed-form and Fourier prices of the contracts that have one.

use asset_models::LogAverage;

use crate::contract::{OptionKind, Right};
use crate::problem::Problem;

/// The law of the geometric average of the future fixings, raised to a power.
#[derive(Debug)]
pub(crate) struct GeometricLaw {
    /// The same function of the forwards.
    level: f64,
    log_average: LogAverage,
}

impl GeometricLaw {
    pub(crate) fn new(problem: &Problem, power: f64) -> Option<Self> {
        let dates = problem.schedule.future_dates();
        let each = power / dates.len() as f64;
        let weights: Vec<f64> =
            (1..=dates.len()).rev().map(|later| (later as f64 * each).min(1.0)).collect();
        let level =
            libm::exp(each * dates.iter().map(|&t| problem.market.log_forward(t)).sum::<f64>());
        Some(Self { level, log_average: problem.model.log_average(problem.dates(), &weights)? })
    }

    pub(crate) fn mean(&self) -> f64 {
        self.level * self.log_average.mean()
    }

    /// The mean of a call's or a put's payoff.
    pub(crate) fn vanilla(&self, right: Right, strike: f64) -> Option<f64> {
        let (law, strike) = (&self.log_average, strike / self.level);
        Some(self.level * if right == Right::Call { law.call(strike) } else { law.put(strike) }?)
    }

    /// The chance of ending in the money.
    pub(crate) fn digital(&self, right: Right, strike: f64) -> Option<f64> {
        let (law, strike) = (&self.log_average, strike / self.level);
        if right == Right::Call {
            law.probability_above(strike)
        } else {
            law.probability_below(strike)
        }
    }
}

impl Problem {
    /// The exact price at each strike, where one is known.
    pub(crate) fn references(&self) -> Vec<Option<f64>> {
        let mean_payoff = self.mean_payoff();
        self.strikes().iter().map(|&strike| Some(self.discount() * mean_payoff(strike)?)).collect()
    }

    fn mean_payoff(&self) -> Box<dyn Fn(f64) -> Option<f64> + '_> {
        let (kind, right, future) = (self.contract.kind, self.contract.right, self.schedule.future);
        let settled = move |average: f64, strike: f64| {
            let gain = right.sign() * (average - strike);
            if kind == OptionKind::Digital { f64::from(gain > 0.0) } else { gain.max(0.0) }
        };
        match kind {
            OptionKind::Bond => Box::new(|_| self.model.bond(self.contract.maturity)),
            OptionKind::VarianceSwap => {
                let end = self.dates().end();
                let total = match self.contract.fixings {
                    Some(_) => {
                        self.model.expected_squared_returns(self.dates(), self.market.carry())
                    }
                    None => self.model.expected_variance(end),
                };
                Box::new(move |strike| Some(total? / end - strike))
            }
            OptionKind::GeometricAsian => {
                let known = libm::exp(self.known_log_average());
                if future == 0 {
                    return Box::new(move |strike| Some(settled(known, strike)));
                }
                let law = GeometricLaw::new(self, self.future_share());
                Box::new(move |strike| Some(known * law.as_ref()?.vanilla(right, strike / known)?))
            }
            _ if self.is_arithmetic() => {
                let (known, share) = (self.known_average(), self.future_share());
                let mean = if future == 0 { known } else { known + share * self.future_forward() };
                // The two averages of a single fixing are the same.
                let law = (future == 1).then(|| self.geometric_law()).flatten();
                Box::new(move |strike| {
                    if future == 0 || strike <= known {
                        Some(settled(mean, strike))
                    } else if kind == OptionKind::Digital {
                        law?.digital(right, (strike - known) / share)
                    } else {
                        Some(share * law?.vanilla(right, (strike - known) / share)?)
                    }
                })
            }
            _ => Box::new(|_| None),
        }
    }
}
