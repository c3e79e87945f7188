//! Control variates: quantities that move with the payoff and whose means are known.

use batch_math::{exp, lanes};

use super::Control;
use super::averages::{Averages, Shape};
use crate::Error;
use crate::contract::{OptionKind, Right};
use crate::problem::Problem;

/// One control, with its mean.
#[derive(Debug)]
pub(super) enum Variate {
    Average(f64),
    LastPrice(f64),
    GeometricAverage(f64),
    /// For each strike, a payoff on the geometric average. `None` where its mean is not known.
    GeometricPayoff(Vec<Option<(Shape, f64)>>),
}

impl Control {
    /// The strongest control that a problem can have, short of its own answer.
    pub(super) fn strongest(problem: &Problem) -> Self {
        if problem.model.kind().is_short_rate()
            || problem.schedule.future == 0
            || problem.contract.kind == OptionKind::VarianceSwap
        {
            Self::None
        } else if problem.is_arithmetic() && problem.schedule.future > 1 {
            Self::Geometric
        } else {
            Self::Forward
        }
    }

    pub(super) fn check(self, problem: &Problem) -> Result<(), Error> {
        let allowed = match Self::strongest(problem) {
            Self::None if self != Self::None => "\"none\"",
            Self::Forward if self == Self::Geometric => "\"none\" or \"forward\"",
            _ => return Ok(()),
        };
        Err(Error::input(
            "method.control",
            format!("is \"{self}\", but this option allows only {allowed}"),
        ))
    }
}

/// The controls of a problem. With `bounded`, those that grow with the price are left out.
pub(super) fn variates(problem: &Problem, control: Control, bounded: bool) -> Vec<Variate> {
    let mut variates = Vec::new();
    if control != Control::None && !bounded {
        variates.push(Variate::Average(problem.future_forward()));
        if problem.dates().len() > 1 {
            variates.push(Variate::LastPrice(problem.market.forward(problem.dates().end())));
        }
    }
    if let Some(law) = (control == Control::Geometric).then(|| problem.geometric_law()).flatten() {
        // The strike is as far from the geometric average's mean as from the arithmetic one's.
        let ratio = law.mean() / problem.future_forward();
        let digital = problem.contract.kind == OptionKind::Digital;
        let put = |&strike: &f64| {
            let strike = ratio * problem.future_strike(strike);
            let mean = if digital {
                law.digital(Right::Put, strike)
            } else {
                law.vanilla(Right::Put, strike)
            };
            Some((Shape { sign: -1.0, strike, digital }, mean?))
        };
        variates.push(Variate::GeometricPayoff(problem.strikes().iter().map(put).collect()));
        if !bounded {
            variates.push(Variate::GeometricAverage(law.mean()));
        }
    }
    variates
}

impl Variate {
    /// Fills `out` with the control for the strike of this index, and returns its mean.
    pub(super) fn fill(&self, averages: &Averages, strike: usize, out: &mut [f64]) -> f64 {
        match *self {
            Self::Average(mean) => {
                out.copy_from_slice(averages.arithmetic());
                mean
            }
            Self::LastPrice(mean) => {
                out.copy_from_slice(averages.last_price());
                mean
            }
            Self::GeometricAverage(mean) => {
                lanes!(mut out, centre = averages.log_geometric(), spread = averages.spread() => {
                    *out = exp((0.5 * spread).mul_add(spread, centre));
                });
                mean
            }
            Self::GeometricPayoff(ref payoffs) => {
                let Some((payoff, mean)) = payoffs[strike] else {
                    out.fill(0.0);
                    return 0.0;
                };
                averages.geometric_payoff(payoff, [0.0, 1.0], out);
                mean
            }
        }
    }

    /// About the largest coefficient that makes sense for this control.
    pub(super) fn plausible_coefficient(&self, problem: &Problem) -> f64 {
        let in_prices = !matches!(self, Self::GeometricPayoff(_));
        if problem.contract.kind == OptionKind::Digital && in_prices {
            3.0 / (problem.future_forward() * problem.log_spread().clamp(1e-3, 1.0))
        } else {
            3.0
        }
    }
}
