//! The Heston (1993) model.

mod bias;
mod candidates;
mod drift;
mod sampler;
mod schemes;

use path_builders::TimeGrid;

use crate::cir::{LAMBDA, SIGMA, THETA};
use crate::model::Dynamics;
use crate::parameter::{CORRELATION, Parameter, REVERSION, Role};
use crate::scheme::SchemeEntry;
use crate::{Cir, Discretization, Error, Scheme};

const V0: Parameter = Parameter::new("v0", 0.0, 100.0)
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

impl Dynamics for Heston {
    const KIND: &'static str = "heston";
    const PARAMETERS: &'static [Parameter] =
        &[V0, REVERSION, THETA.with_role(Role::Variance), SIGMA, CORRELATION, LAMBDA];
    const SCHEMES: &'static [SchemeEntry<Self>] = schemes::SCHEMES;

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

    fn draws_counts(scheme: Scheme) -> bool {
        [Scheme::GAMMA_EXPANSION, Scheme::POISSON_GAMMA_EXPANSION, Scheme::POISSON_TD]
            .contains(&scheme)
    }
}
