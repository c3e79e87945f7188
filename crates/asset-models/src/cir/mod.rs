//! The square-root process (Cox, Ingersoll and Ross, 1985).

pub(crate) mod calm;
mod candidates;
pub(crate) mod defaults;
pub(crate) mod engine;
pub(crate) mod integral;
mod measure;
pub(crate) mod process;
mod schemes;
pub(crate) mod variance;

use path_builders::TimeGrid;

use crate::error::within;
use crate::model::Dynamics;
use crate::scheme::Entry;
use crate::{Discretization, Error};

/// The short rate dx = (kappa theta - (kappa + lambda) x) dt + sigma sqrt(x) dW.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cir {
    pub(crate) x0: f64,
    pub(crate) kappa: f64,
    pub(crate) theta: f64,
    pub(crate) sigma: f64,
    pub(crate) lambda: f64,
}

impl Cir {
    /// The process from `x0`, with no risk premium. Any parameter may be 0; kappa may be up to
    /// 1000, and the others up to 100.
    pub fn new(x0: f64, kappa: f64, theta: f64, sigma: f64) -> Result<Self, Error> {
        Ok(Self {
            x0: within("x0", x0, 0.0..=100.0)?,
            kappa: within("kappa", kappa, 0.0..=1000.0)?,
            theta: within("theta", theta, 0.0..=100.0)?,
            sigma: within("sigma", sigma, 0.0..=100.0)?,
            lambda: 0.0,
        })
    }

    /// Adds the risk premium `lambda`, of either sign and up to 1000, to the rate of reversion.
    pub fn with_risk_premium(self, lambda: f64) -> Result<Self, Error> {
        Ok(Self { lambda: within("lambda", lambda, -1000.0..=1000.0)?, ..self })
    }
}

impl Dynamics for Cir {
    const KIND: &'static str = "cir";
    const REQUIRED: &'static [&'static str] = &["x0", "kappa", "theta", "sigma"];
    const OPTIONAL: &'static [&'static str] = &["lambda"];
    const SHORT_RATE: bool = true;
    const SCHEMES: &'static [Entry<Self>] = schemes::SCHEMES;

    fn from_values(values: &[f64]) -> Result<Self, Error> {
        Self::new(values[0], values[1], values[2], values[3])?.with_risk_premium(values[4])
    }

    fn values(&self) -> Vec<f64> {
        vec![self.x0, self.kappa, self.theta, self.sigma, self.lambda]
    }

    fn candidates(&self, dates: &TimeGrid, bias: f64) -> Vec<Discretization> {
        Self::candidates(self, dates, bias)
    }

    fn bias(&self, settings: &Discretization, dates: &TimeGrid) -> Option<f64> {
        Self::bias(self, settings, dates)
    }
}
