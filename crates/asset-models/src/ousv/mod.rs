//! The Ornstein-Uhlenbeck stochastic volatility model (Schöbel and Zhu, 1999).

mod accuracy;
mod bias;
mod euler;
mod kl;
mod parameters;
mod stepping;
mod tails;

use path_builders::TimeGrid;

pub use parameters::Ousv;
use parameters::{SIGMA0, THETA, XI};

use crate::model::Dynamics;
use crate::parameter::{CORRELATION, Parameter, REVERSION};
use crate::scheme::SchemeEntry;
use crate::wing::{Line, Wing};
use crate::{ClosedForms, Discretization, Error};

impl Dynamics for Ousv {
    const KIND: &'static str = "ousv";
    const PARAMETERS: &'static [Parameter] = &[SIGMA0, REVERSION, THETA, XI, CORRELATION];
    const SCHEMES: &'static [SchemeEntry<Self>] = &[kl::KL, euler::EULER];

    fn from_values(values: &[f64]) -> Result<Self, Error> {
        Self::new(values[0], values[1], values[2], values[3], values[4])
    }

    fn values(&self) -> Vec<f64> {
        vec![self.sigma0, self.kappa, self.theta, self.xi, self.rho]
    }

    fn candidates(&self, dates: &TimeGrid, bias: f64) -> Vec<Discretization> {
        Self::candidates(self, dates, bias)
    }

    fn bias(&self, settings: &Discretization, dates: &TimeGrid) -> Option<f64> {
        self.bias_on(Line::MIDDLE, settings, dates)
    }

    fn wing_bias(&self, settings: &Discretization, dates: &TimeGrid, wing: Wing) -> Option<f64> {
        let end = dates.end();
        let line = wing
            .line(|a| self.has_moment(a, end).then(|| self.terminal_cumulant(a.into(), end).re))?;
        self.bias_on(line, settings, dates)
    }

    /// Weighting by the price takes rho xi off the rate of reversion, which must stay positive.
    fn dual(&self) -> Option<Self> {
        let kappa = self.kappa - self.rho * self.xi;
        let theta = if kappa == self.kappa { self.theta } else { self.kappa * self.theta / kappa };
        Self::new(self.sigma0, kappa, theta, self.xi, -self.rho).ok()
    }
}
