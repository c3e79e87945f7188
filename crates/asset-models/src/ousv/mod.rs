//! The Ornstein-Uhlenbeck stochastic volatility model (Schöbel and Zhu, 1999).

use crate::Error;
use crate::error::within;
use crate::model::Dynamics;
use crate::scheme::Entry;

/// A price whose volatility follows d sigma = kappa (theta - sigma) dt + xi dW, driven with
/// correlation `rho`. The volatility is Gaussian and may be negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ousv {
    pub(crate) sigma0: f64,
    pub(crate) kappa: f64,
    pub(crate) theta: f64,
    pub(crate) xi: f64,
    pub(crate) rho: f64,
}

impl Ousv {
    /// The model with |sigma0|, |theta| and xi up to 100, kappa from 0 to 1000 and |rho| up to 1.
    pub fn new(sigma0: f64, kappa: f64, theta: f64, xi: f64, rho: f64) -> Result<Self, Error> {
        Ok(Self {
            sigma0: within("sigma0", sigma0, -100.0..=100.0)?,
            kappa: within("kappa", kappa, 0.0..=1000.0)?,
            theta: within("theta", theta, -100.0..=100.0)?,
            xi: within("xi", xi, 0.0..=100.0)?,
            rho: within("rho", rho, -1.0..=1.0)?,
        })
    }
}

impl Dynamics for Ousv {
    const KIND: &'static str = "ousv";
    const REQUIRED: &'static [&'static str] = &["sigma0", "kappa", "theta", "xi", "rho"];
    const SCHEMES: &'static [Entry<Self>] = &[];

    fn from_values(values: &[f64]) -> Result<Self, Error> {
        Self::new(values[0], values[1], values[2], values[3], values[4])
    }

    fn values(&self) -> Vec<f64> {
        vec![self.sigma0, self.kappa, self.theta, self.xi, self.rho]
    }
}
