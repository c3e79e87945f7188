//! Control variates: quantities that move with the payoff and whose means are known.

use batch_math::{exp, lanes};

use super::Problem;
use super::averages::{Averages, Shape};
use super::companion::Companion;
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
        /// The lower bound on an arithmetic average's payoff, and the first terms of what it leaves out.
        Bound = "bound",
        /// European puts and digitals at the strike and the barriers, whose means are Fourier integrals.
        /// For a variance swap with a barrier, the swap without it.
        Vanilla = "vanilla",
    }
}

/// Which variates an estimator wants.
#[derive(Clone, Copy)]
pub(crate) struct Wanted<'a> {
    pub(crate) control: Control,
    /// Whether those that grow with the price must be left out.
    pub(crate) bounded: bool,
    /// For each strike, 1 if a payoff among them should be a call and -1 if a put. `None` is puts.
    pub(crate) signs: Option<&'a [f64]>,
    /// Whether delta needs their derivatives.
    pub(crate) slopes: bool,
    pub(crate) is_conditional: bool,
}

/// A payoff on the geometric average, with its mean.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Priced {
    pub(super) payoff: Shape,
    pub(super) mean: f64,
    /// The mean's derivative as the spot is scaled from 1, if that is wanted and known.
    pub(super) slope: Option<f64>,
}

/// One control, with its mean.
#[derive(Debug)]
pub(crate) enum Variate {
    Average(f64),
    LastPrice(f64),
    GeometricAverage(f64),
    /// For each strike, a payoff on the geometric average. `None` where its mean is not known.
    GeometricPayoff(Vec<Option<Priced>>),
    /// A term of the series of a [`Bound`](super::Bound), which fills it.
    OfBound,
    /// One that the option brings for itself.
    Own(Box<dyn Companion>),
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
pub(super) fn forwards(problem: &Problem, wanted: Wanted<'_>) -> Vec<Variate> {
    let mut variates = Vec::new();
    if wanted.control != Control::None && !wanted.bounded {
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
            Self::Own(ref own) => own.fill(averages, strike, out),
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
            Self::OfBound => {
                out.fill(0.0);
                0.0
            }
            Self::GeometricPayoff(ref payoffs) => {
                let Some(Priced { payoff, mean, .. }) = payoffs[strike] else {
                    out.fill(0.0);
                    return 0.0;
                };
                averages.geometric(0.0, 1.0).pay(payoff, out);
                mean
            }
        }
    }

    /// The same for its derivative as the spot is scaled from 1. `None` if that has no known mean.
    pub(crate) fn fill_slope(
        &self,
        averages: &Averages,
        strike: usize,
        out: &mut [f64],
    ) -> Option<f64> {
        if let Self::Own(own) = self {
            return own.fill_slope(averages, strike, out);
        }
        let Self::GeometricPayoff(payoffs) = self else {
            return Some(self.fill(averages, strike, out));
        };
        let Priced { payoff, slope, .. } = payoffs[strike]?;
        slope.inspect(|_| averages.geometric(0.0, 1.0).slope(payoff, out))
    }

    /// Whether it is a price, whatever the option pays.
    pub(crate) fn is_price(&self) -> bool {
        !matches!(self, Self::Own(_) | Self::GeometricPayoff(_) | Self::OfBound)
    }

    /// How many times the `usual` error its mean may have.
    pub(crate) fn relative_error(&self, usual: f64) -> f64 {
        if let Self::Own(own) = self { own.error() / usual } else { 1.0 }
    }
}
