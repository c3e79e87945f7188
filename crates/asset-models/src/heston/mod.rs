//! The Heston (1993) model.

mod bias;
mod candidates;
mod drift;
mod sampler;
mod schemes;

use path_builders::TimeGrid;

use crate::error::within;
use crate::model::Dynamics;
use crate::scheme::Entry;
use crate::{Cir, Discretization, Error};

/// A price whose variance is a square-root process, driven with correlation `rho`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Heston {
    pub(crate) variance: Cir,
    pub(crate) rho: f64,
}

impl Heston {
    /// The model whose variance starts at `v0`, with the ranges of [`Cir::new`] and |rho| up to 1.
    pub fn new(v0: f64, kappa: f64, theta: f64, sigma: f64, rho: f64) -> Result<Self, Error> {
        let variance = Cir::new(within("v0", v0, 0.0..=100.0)?, kappa, theta, sigma)?;
        Ok(Self { variance, rho: within("rho", rho, -1.0..=1.0)? })
    }

    /// Adds the risk premium `lambda`, of either sign, to the variance's rate of reversion.
    pub fn with_risk_premium(self, lambda: f64) -> Result<Self, Error> {
        Ok(Self { variance: self.variance.with_risk_premium(lambda)?, ..self })
    }
}

impl Dynamics for Heston {
    const KIND: &'static str = "heston";
    const REQUIRED: &'static [&'static str] = &["v0", "kappa", "theta", "sigma", "rho"];
    const OPTIONAL: &'static [&'static str] = &["lambda"];
    const SCHEMES: &'static [Entry<Self>] = schemes::SCHEMES;

    fn from_values(values: &[f64]) -> Result<Self, Error> {
        Self::new(values[0], values[1], values[2], values[3], values[4])?
            .with_risk_premium(values[5])
    }

    fn values(&self) -> Vec<f64> {
        let Cir { x0, kappa, theta, sigma, lambda } = self.variance;
        vec![x0, kappa, theta, sigma, self.rho, lambda]
    }

    fn candidates(&self, dates: &TimeGrid, bias: f64) -> Vec<Discretization> {
        Self::candidates(self, dates, bias)
    }

    fn bias(&self, settings: &Discretization, dates: &TimeGrid) -> Option<f64> {
        Self::bias(self, settings, dates)
    }
}
