//! The Heston (1993) model.

mod bias;
mod candidates;
mod drift;
mod parameters;
mod sampler;
mod schemes;

use path_builders::TimeGrid;

use crate::cir::integral::halves;
use crate::cir::integral::inversion::CDF_ERROR;
use crate::cir::{LAMBDA, SIGMA, THETA};
pub use parameters::Heston;
use parameters::V0;

use crate::model::Dynamics;
use crate::parameter::{CORRELATION, Parameter, REVERSION, Role};
use crate::scheme::SchemeEntry;
use crate::{Cir, ClosedForms, Discretization, Error, Scheme, Wing};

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

    fn wing_bias(&self, settings: &Discretization, dates: &TimeGrid, wing: Wing) -> Option<f64> {
        let end = dates.end();
        let line = wing
            .line(|a| self.has_moment(a, end).then(|| self.terminal_cumulant(a.into(), end).re))?;
        let estimator = bias::Estimator::on_line(self, dates, line)?;
        if settings.scheme == Scheme::BROADIE_KAYA {
            return Some(CDF_ERROR * line.excess);
        }
        let is_tabulated = settings.scheme.is_tabulated();
        let inversion = if is_tabulated { halves::TOLERANCE * line.excess } else { 0.0 };
        let excess = match dates.is_even() {
            true => 1.0,
            false => bias::Estimator::new(self, dates)?.earlier_excess(settings)?,
        };
        Some(excess * estimator.bias(settings)? + inversion)
    }

    /// Weighting by the price takes rho sigma off the rate of reversion.
    fn dual(&self) -> Option<Self> {
        let Cir { sigma, lambda, .. } = self.variance;
        Self { rho: -self.rho, ..*self }.with_risk_premium(lambda - self.rho * sigma).ok()
    }

    fn draws_counts(scheme: Scheme) -> bool {
        [
            Scheme::GAMMA_EXPANSION,
            Scheme::POISSON_GAMMA_EXPANSION,
            Scheme::POISSON_TD,
            Scheme::HYBRID,
        ]
        .contains(&scheme)
    }
}
