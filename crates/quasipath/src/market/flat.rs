//! The spot price and the rates.

use crate::error::{Error, within};

/// The largest price, strike or barrier. Fourth powers of payoffs must stay finite.
pub(crate) const MAX_PRICE: f64 = 1e30;

/// The spot price, with a constant interest rate and dividend yield, both continuous.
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

    pub(crate) fn check(&self, maturity: f64) -> Result<(), Error> {
        within("market.spot", self.spot, 1e-30, MAX_PRICE)?;
        // Growth by more than e^30 to maturity is a slip of units, and could overflow.
        let most = 30.0 / maturity.max(1.0);
        within("market.rate", self.rate, -most, most)?;
        within("market.dividend", self.dividend, -most, most)
    }

    pub(crate) fn carry(&self) -> f64 {
        self.rate - self.dividend
    }

    pub(crate) fn log_forward(&self, time: f64) -> f64 {
        libm::log(self.spot) + self.carry() * time
    }

    pub(crate) fn forward(&self, time: f64) -> f64 {
        self.spot * libm::exp(self.carry() * time)
    }

    pub(crate) fn discount(&self, time: f64) -> f64 {
        libm::exp(-self.rate * time)
    }
}
