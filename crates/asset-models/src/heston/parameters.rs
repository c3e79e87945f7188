//! The parameters of the Heston model, and their ranges.

use crate::parameter::{CORRELATION, Parameter, Role};
use crate::{Cir, Error};

pub(super) const V0: Parameter = Parameter::new("v0", 0.0, 100.0)
    .with_role(Role::Variance)
    .as_initial_state()
    .with_other_names(&["variance", "initial_variance"]);

/// A price whose variance is a square-root process, driven with correlation `rho`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Heston {
    pub(crate) variance: Cir,
    pub(crate) rho: f64,
}

impl Heston {
    /// The model whose variance starts at `v0`, with the ranges of [`Cir::new`] and |rho| up to 1.
    pub fn new(v0: f64, kappa: f64, theta: f64, sigma: f64, rho: f64) -> Result<Self, Error> {
        let variance = Cir::new(V0.check(v0)?, kappa, theta, sigma)?;
        Ok(Self { variance, rho: CORRELATION.check(rho)? })
    }

    /// Adds the risk premium `lambda`, of either sign, to the variance's rate of reversion.
    pub fn with_risk_premium(self, lambda: f64) -> Result<Self, Error> {
        Ok(Self { variance: self.variance.with_risk_premium(lambda)?, ..self })
    }
}
