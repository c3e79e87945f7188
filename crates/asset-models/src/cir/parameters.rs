//! The parameters of the square-root process, and their ranges.

use crate::Error;
use crate::parameter::{Parameter, REVERSION, Role, Scale};

pub(super) const X0: Parameter = Parameter::new("x0", 0.0, 100.0)
    .with_role(Role::Rate)
    .as_initial_state()
    .with_other_names(&["r0", "v0"]);
pub(crate) const THETA: Parameter = Parameter::new("theta", 0.0, 100.0).with_role(Role::Rate);
pub(crate) const SIGMA: Parameter = Parameter::new("sigma", 0.0, 100.0)
    .with_role(Role::StateVolatility)
    .with_other_names(&["vol", "volatility", "xi", "eta", "vol_of_vol", "volvol"]);
pub(crate) const LAMBDA: Parameter =
    Parameter::new("lambda", -1000.0, 1000.0).with_scale(Scale::Size(0.1)).with_default(0.0);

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
            x0: X0.check(x0)?,
            kappa: REVERSION.check(kappa)?,
            theta: THETA.check(theta)?,
            sigma: SIGMA.check(sigma)?,
            lambda: 0.0,
        })
    }

    /// Adds the risk premium `lambda`, of either sign and up to 1000, to the rate of reversion.
    pub fn with_risk_premium(self, lambda: f64) -> Result<Self, Error> {
        Ok(Self { lambda: LAMBDA.check(lambda)?, ..self })
    }
}
