//! The parameters of the OUSV model, and their ranges.

use crate::Error;
use crate::parameter::{CORRELATION, Parameter, REVERSION, Role};

pub(super) const SIGMA0: Parameter = Parameter::new("sigma0", -100.0, 100.0)
    .with_role(Role::Volatility)
    .as_initial_state()
    .with_other_names(&["vol", "volatility", "v0"]);
pub(super) const THETA: Parameter =
    Parameter::new("theta", -100.0, 100.0).with_role(Role::Volatility);
pub(super) const XI: Parameter = Parameter::new("xi", 0.0, 100.0)
    .with_role(Role::StateVolatility)
    .with_other_names(&["eta", "vol_of_vol", "volvol"]);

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
            sigma0: SIGMA0.check(sigma0)?,
            kappa: REVERSION.check(kappa)?,
            theta: THETA.check(theta)?,
            xi: XI.check(xi)?,
            rho: CORRELATION.check(rho)?,
        })
    }
}
