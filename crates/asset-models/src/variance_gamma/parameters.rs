//! The parameters of the variance-gamma model, their ranges, and what follows from them.

use crate::Error;
use crate::parameter::{Parameter, VOLATILITY};

pub(super) const THETA: Parameter = Parameter::new("theta", -100.0, 100.0);
pub(super) const NU: Parameter = Parameter::new("nu", 1e-12, 1000.0);

/// Brownian motion with drift `theta` and volatility `sigma`, on a gamma clock with mean rate 1
/// and variance rate `nu`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VarianceGamma {
    pub(crate) theta: f64,
    pub(crate) sigma: f64,
    pub(crate) nu: f64,
}

impl VarianceGamma {
    /// The model with |theta| and sigma up to 100, and nu from 1e-12 to 1000.
    ///
    /// The price has a mean only if (theta + sigma^2/2) nu < 1. Other parameters are refused.
    pub fn new(theta: f64, sigma: f64, nu: f64) -> Result<Self, Error> {
        let model =
            Self { theta: THETA.check(theta)?, sigma: VOLATILITY.check(sigma)?, nu: NU.check(nu)? };
        let growth = model.growth();
        if growth >= 1.0 {
            let problem = format!(
                "is {nu:?}, which with theta = {theta:?} and sigma = {sigma:?} leaves no martingale \
                 correction: (theta + sigma^2/2) nu is {growth:.4}, but must be below 1"
            );
            return Err(Error::parameter("nu", problem));
        }
        Ok(model)
    }

    pub(super) fn growth(&self) -> f64 {
        (self.theta + 0.5 * self.sigma * self.sigma) * self.nu
    }

    /// The drift that makes the price a martingale.
    pub(crate) fn omega(&self) -> f64 {
        libm::log1p(-self.growth()) / self.nu
    }

    /// The scales of the rising and the falling gamma process whose difference this one is.
    pub(crate) fn jump_scales(&self) -> [f64; 2] {
        let (drift, product) = (self.theta * self.nu, 0.5 * self.sigma * self.sigma * self.nu);
        let larger = 0.5 * ((drift * drift + 4.0 * product).sqrt() + drift.abs());
        // From the product, because the difference of the roots would cancel.
        let smaller = if larger > 0.0 { product / larger } else { 0.0 };
        if drift >= 0.0 { [larger, smaller] } else { [smaller, larger] }
    }
}
