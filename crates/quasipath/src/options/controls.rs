//! Control variates: quantities that move with the payoff and whose means are known.

use batch_math::{exp, lanes};

use super::Problem;
use super::averages::{Averages, Shape};
use crate::named::named_enum;

named_enum! {
    /// Which quantities of known mean are subtracted. Their coefficients come from a pilot run on
    /// other points, so the replicates stay independent.
    Control {
        /// None.
        None = "none",
        /// The average price, whose mean is the average forward. This is the martingale control.
        Forward = "forward",
        /// That, and payoffs on the geometric average, whose means are Fourier integrals.
        Geometric = "geometric",
    }
}

/// One control, with its mean.
#[derive(Debug)]
pub(crate) enum Variate {
    Average(f64),
    LastPrice(f64),
    GeometricAverage(f64),
    /// For each strike, a payoff on the geometric average. `None` where its mean is not known.
    GeometricPayoff(Vec<Option<(Shape, f64)>>),
}

/// The forwards serve any option on a price that has a fixing to come.
pub(super) fn strongest_on_prices(problem: &Problem) -> Control {
    let is_price = !problem.model().kind().is_short_rate();
    if is_price && problem.schedule().future_weight() > 0.0 {
        Control::Forward
    } else {
        Control::None
    }
}

/// The average price and the last price, unless only `bounded` controls are wanted.
pub(super) fn forwards(problem: &Problem, control: Control, bounded: bool) -> Vec<Variate> {
    let mut variates = Vec::new();
    if control != Control::None && !bounded {
        variates.push(Variate::Average(problem.future_forward()));
        if problem.dates().len() > 1 {
            variates.push(Variate::LastPrice(problem.last_forward()));
        }
    }
    variates
}

impl Variate {
    /// Fills `out` with the control for the strike of this index, and returns its mean.
    pub(crate) fn fill(&self, averages: &Averages, strike: usize, out: &mut [f64]) -> f64 {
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
                averages.geometric(0.0, 1.0).pay(payoff, out);
                mean
            }
        }
    }

    /// Whether it is a price, whatever the option pays.
    pub(crate) fn is_price(&self) -> bool {
        !matches!(self, Self::GeometricPayoff(_))
    }
}
