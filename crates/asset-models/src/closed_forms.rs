//! What a model may know of itself without simulation.

use fourier_recursion::Transform;

use crate::reference::{LogAverage, MoveTransform, StateLaw};

/// A stretch of time, and the weight of the log price's move over it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Leg {
    /// In years. The first leg starts at time 0, and each other where the one before ends.
    pub length: f64,
    /// From 0 to 1.
    pub weight: f64,
}

/// A point where the law of the log price is not smooth: where it ends up if nothing happens.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cusp {
    /// The rate at which the log price then gains on the log forward.
    pub drift: f64,
    /// The chance of ending within x of that point goes as x to this power. It is 0 for an atom.
    pub order: f64,
}

impl Cusp {
    /// With these values of its fields.
    pub const fn new(drift: f64, order: f64) -> Self {
        Self { drift, order }
    }
}

/// What is known of a model in closed form. The more it gives, the more reference prices and
/// control variates it has. [`Model`](crate::Model)'s methods of the same names say what each is.
///
/// Maturities are finite and not negative.
pub trait ClosedForms {
    /// Whether the price has a finite moment of this order at `maturity`.
    fn has_moment(&self, order: f64, maturity: f64) -> bool;

    /// The law of the weighted sum of the moves, over these legs, of the logarithm of the price
    /// over its forward.
    fn log_average(&self, _legs: Vec<Leg>) -> Option<LogAverage> {
        None
    }

    /// The law of the moves of the log price, from which Asians, barriers and lookbacks are priced.
    /// For a Lévy process it is [`Transform::levy`] of its exponent.
    fn transform(&self) -> Option<Transform> {
        None
    }

    /// The joint transform of those moves, which gives averages their strongest control. It follows
    /// from [`transform`](Self::transform) unless the volatility is stochastic.
    #[doc(hidden)]
    fn move_transform(&self) -> Option<MoveTransform> {
        MoveTransform::of_levy(&self.transform()?)
    }

    /// The mean quadratic variation of the log price up to `maturity`.
    fn expected_variance(&self, _maturity: f64) -> Option<f64> {
        None
    }

    /// The mean sum of the squared log returns over steps of these lengths, if the forward grows
    /// at one of `carries` over each.
    fn expected_squared_returns(&self, _steps: &[f64], _carries: &[f64]) -> Option<f64> {
        None
    }

    /// Where the law of the log price at `maturity` is not smooth, if anywhere.
    fn cusp(&self, maturity: f64) -> Option<Cusp> {
        (self.expected_variance(maturity) == Some(0.0)).then_some(Cusp::new(0.0, 0.0))
    }

    /// The price of a zero-coupon bond, under a short rate.
    fn bond(&self, _maturity: f64) -> Option<f64> {
        None
    }

    /// The law of a square-root state at `maturity`.
    fn state_law(&self, _maturity: f64) -> Option<StateLaw> {
        None
    }
}

/// The mean sum of squared returns of a Lévy process with this variance a year, whose mean a year
/// is `mean` of the carry.
pub(crate) fn squared_returns(
    steps: &[f64],
    carries: &[f64],
    mean: impl Fn(f64) -> f64,
    variance: f64,
) -> f64 {
    let means = carries.iter().map(|&carry| mean(carry));
    steps.iter().zip(means).map(|(h, mean)| (variance + mean * mean * h) * h).sum()
}
