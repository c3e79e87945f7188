//! The spot price and the rates.

/// The largest price, strike or barrier. Fourth powers of payoffs must stay finite.
pub(crate) const MAX_PRICE: f64 = 1e30;

/// The smallest price.
pub(crate) const MIN_PRICE: f64 = 1e-30;

/// The spot price, with a constant interest rate and dividend yield, both continuous.
///
/// A [`Study`](crate::Study) takes dates and curves beside it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Market {
    pub(crate) spot: f64,
    pub(crate) rate: f64,
    pub(crate) dividend: f64,
}

impl Market {
    /// This spot price, with no interest and no dividend.
    pub fn new(spot: f64) -> Self {
        Self { spot, rate: 0.0, dividend: 0.0 }
    }

    /// Sets the interest rate.
    #[must_use]
    pub fn rate(self, rate: f64) -> Self {
        Self { rate, ..self }
    }

    /// Sets the dividend yield.
    #[must_use]
    pub fn dividend(self, dividend: f64) -> Self {
        Self { dividend, ..self }
    }
}
