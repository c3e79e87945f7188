//! Values that need no simulation. `docs/reference-prices.md` gives the methods and their accuracy.

mod black_scholes;
mod cir;
mod fourier;
mod heston;
mod legendre;
mod log_average;
mod moments;
mod ousv;
mod riccati;
mod sensitivity;
mod variance_gamma;

use path_builders::TimeGrid;

pub use cir::StateLaw;
pub use log_average::LogAverage;

use crate::Model;

/// A step of a grid, and the weight of the log price's move over it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leg {
    length: f64,
    weight: f64,
}

/// What is known of a model in closed form. Maturities are finite and not negative.
pub(crate) trait Reference {
    fn has_moment(&self, order: f64, maturity: f64) -> bool;

    fn log_average(&self, _legs: Vec<Leg>) -> Option<LogAverage> {
        None
    }

    fn expected_variance(&self, _maturity: f64) -> Option<f64> {
        None
    }

    fn expected_squared_returns(&self, _steps: &[f64], _carry: f64) -> Option<f64> {
        None
    }

    fn bond(&self, _maturity: f64) -> Option<f64> {
        None
    }

    fn state_law(&self, _maturity: f64) -> Option<StateLaw> {
        None
    }
}

/// X(t) is the logarithm of the price over its forward; for a short rate, of the discount factor.
///
/// An `Option` is `None` if the model has no such value, if an argument is outside its range, or
/// if the value overflows.
impl Model {
    /// The law of the sum over the steps of `weights[i]` times the move of X over step `i`.
    ///
    /// There must be one weight a date, from 0 to 1. One date with weight 1 gives European
    /// options, and the weights n/n, ..., 1/n give the geometric average of n dates.
    ///
    /// ```
    /// use asset_models::{Heston, Model};
    /// use path_builders::TimeGrid;
    ///
    /// let model = Model::from(Heston::new(0.04, 0.5, 0.04, 1.0, -0.9)?);
    /// let law = model.log_average(&TimeGrid::even(10.0, 1)?, &[1.0]).unwrap();
    /// assert!((100.0 * law.call(1.0).unwrap() - 13.0846701370).abs() < 1e-9);
    /// # Ok::<(), asset_models::Error>(())
    /// ```
    pub fn log_average(&self, dates: &TimeGrid, weights: &[f64]) -> Option<LogAverage> {
        if weights.len() != dates.len() || !weights.iter().all(|w| (0.0..=1.0).contains(w)) {
            return None;
        }
        let mut legs: Vec<Leg> = Vec::new();
        for (&length, &weight) in dates.steps().iter().zip(weights) {
            match legs.last_mut() {
                Some(leg) if leg.weight == weight => leg.length += length,
                _ => legs.push(Leg { length, weight }),
            }
        }
        legs.pop_if(|leg| leg.weight == 0.0);
        self.reference().log_average(legs)
    }

    /// Whether the mean of e^(`order` X) is finite at `maturity`.
    pub fn has_moment(&self, order: f64, maturity: f64) -> bool {
        maturity <= 0.0 || self.reference().has_moment(order, maturity)
    }

    /// The mean quadratic variation of X up to `maturity`: its integrated variance, or for variance
    /// gamma the sum of its squared jumps.
    pub fn expected_variance(&self, maturity: f64) -> Option<f64> {
        self.reference().expected_variance(checked(maturity)?).and_then(checked)
    }

    /// The mean sum of the squared log returns between dates, if the forward grows at rate `carry`.
    pub fn expected_squared_returns(&self, dates: &TimeGrid, carry: f64) -> Option<f64> {
        self.reference().expected_squared_returns(dates.steps(), carry).and_then(checked)
    }

    /// The price of a zero-coupon bond that pays 1, under a short-rate model.
    pub fn bond(&self, maturity: f64) -> Option<f64> {
        self.reference().bond(checked(maturity)?).and_then(checked)
    }

    /// The law of the CIR rate or the Heston variance at `maturity`, unless that is not random.
    pub fn state_law(&self, maturity: f64) -> Option<StateLaw> {
        self.reference().state_law(checked(maturity)?)
    }
}

/// Passes a value that is finite and not negative.
fn checked(value: f64) -> Option<f64> {
    (0.0..f64::INFINITY).contains(&value).then_some(value)
}

/// The mean sum of squared returns of a Lévy process with this mean and variance a year.
fn squared_returns(steps: &[f64], mean: f64, variance: f64) -> f64 {
    steps.iter().map(|h| (variance + mean * mean * h) * h).sum()
}
