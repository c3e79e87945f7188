//! The variance-gamma model (Madan, Carr and Chang, 1998).

mod brownian_gamma;
mod double_gamma;
mod parameters;

use path_builders::TimeGrid;

pub use parameters::VarianceGamma;
use parameters::{NU, THETA};

use crate::model::Dynamics;
use crate::parameter::{Parameter, VOLATILITY};
use crate::scheme::SchemeEntry;
use crate::{Discretization, Error, Scheme};

impl Dynamics for VarianceGamma {
    const KIND: &'static str = "variance-gamma";
    const PARAMETERS: &'static [Parameter] = &[THETA, VOLATILITY, NU];
    const SCHEMES: &'static [SchemeEntry<Self>] = &[
        brownian_gamma::BGSS_A,
        brownian_gamma::BGSS_B,
        double_gamma::DGSS,
        brownian_gamma::BGBS_A,
        brownian_gamma::BGBS_B,
        double_gamma::DGBS,
    ];

    fn from_values(values: &[f64]) -> Result<Self, Error> {
        Self::new(values[0], values[1], values[2])
    }

    fn values(&self) -> Vec<f64> {
        vec![self.theta, self.sigma, self.nu]
    }

    fn candidates(&self, _: &TimeGrid, _: f64) -> Vec<Discretization> {
        [Scheme::BGBS_B, Scheme::DGBS].map(Discretization::new).into()
    }

    fn bias(&self, _: &Discretization, _: &TimeGrid) -> Option<f64> {
        Some(0.0)
    }

    /// Weighting by the price stretches the clock by 1/(1 - growth), and adds sigma^2 to theta.
    fn dual(&self) -> Option<Self> {
        let stretch = 1.0 / (1.0 - self.growth());
        Self::new(
            -(self.theta + self.sigma * self.sigma) * stretch,
            self.sigma * stretch.sqrt(),
            self.nu,
        )
        .ok()
    }

    /// All six schemes have one law, so they share one baseline.
    fn baseline(_: Discretization) -> Discretization {
        Discretization::new(Scheme::BGSS_B)
    }
}
