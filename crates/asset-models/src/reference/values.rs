//! A model's closed forms, with their arguments and their values checked.

use path_builders::TimeGrid;

use super::{LogAverage, StateLaw};
use crate::{Cusp, Leg, Model, Transform};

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
        self.closed_forms().log_average(legs)
    }

    /// The law of the moves of X, from which `fourier_recursion` prices Asians, barriers and lookbacks.
    pub fn transform(&self) -> Option<Transform> {
        self.closed_forms().transform()
    }

    /// Whether the mean of e^(`order` X) is finite at `maturity`.
    pub fn has_moment(&self, order: f64, maturity: f64) -> bool {
        maturity <= 0.0 || self.closed_forms().has_moment(order, maturity)
    }

    /// The mean quadratic variation of X up to `maturity`: its integrated variance, or for variance
    /// gamma the sum of its squared jumps.
    pub fn expected_variance(&self, maturity: f64) -> Option<f64> {
        self.closed_forms().expected_variance(checked(maturity)?).and_then(checked)
    }

    /// The mean sum of the squared log returns between dates, if the forward grows at rate `carry`.
    pub fn expected_squared_returns(&self, dates: &TimeGrid, carry: f64) -> Option<f64> {
        self.expected_squared_returns_on_curve(dates, &vec![carry; dates.len()])
    }

    /// The same, if the forward grows at one of `carries` over each step.
    pub fn expected_squared_returns_on_curve(
        &self,
        dates: &TimeGrid,
        carries: &[f64],
    ) -> Option<f64> {
        let carries = (carries.len() == dates.len()).then_some(carries)?;
        self.closed_forms().expected_squared_returns(dates.steps(), carries).and_then(checked)
    }

    /// Where the law of X at `maturity` is not smooth, if anywhere.
    pub fn cusp(&self, maturity: f64) -> Option<Cusp> {
        self.closed_forms().cusp(checked(maturity)?)
    }

    /// The price of a zero-coupon bond that pays 1, under a short-rate model.
    pub fn bond(&self, maturity: f64) -> Option<f64> {
        self.closed_forms().bond(checked(maturity)?).and_then(checked)
    }

    /// The law of the CIR rate or the Heston variance at `maturity`, unless that is not random.
    pub fn state_law(&self, maturity: f64) -> Option<StateLaw> {
        self.closed_forms().state_law(checked(maturity)?)
    }
}

/// Passes a value that is finite and not negative.
fn checked(value: f64) -> Option<f64> {
    (0.0..f64::INFINITY).contains(&value).then_some(value)
}
