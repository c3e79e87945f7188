//! The square-root process (Cox, Ingersoll and Ross, 1985).

pub(crate) mod calm;
mod candidates;
pub(crate) mod defaults;
pub(crate) mod engine;
pub(crate) mod integral;
mod measure;
mod parameters;
pub(crate) mod parts;
pub(crate) mod process;
mod schemes;
pub(crate) mod variance;

use path_builders::TimeGrid;

pub use parameters::Cir;
use parameters::X0;
pub(crate) use parameters::{LAMBDA, SIGMA, THETA};

use crate::model::Dynamics;
use crate::parameter::{Parameter, REVERSION};
use crate::scheme::SchemeEntry;
use crate::{Discretization, Error, Scheme};

impl Dynamics for Cir {
    const KIND: &'static str = "cir";
    const PARAMETERS: &'static [Parameter] = &[X0, REVERSION, THETA, SIGMA, LAMBDA];
    const SHORT_RATE: bool = true;
    const SCHEMES: &'static [SchemeEntry<Self>] = schemes::SCHEMES;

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

    fn draws_counts(scheme: Scheme) -> bool {
        [Scheme::GAMMA_EXPANSION, Scheme::NCI].contains(&scheme)
    }
}
