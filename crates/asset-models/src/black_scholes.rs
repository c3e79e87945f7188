//! Geometric Brownian motion.

use path_builders::TimeGrid;

use crate::black_scholes_curve::BlackScholesCurve;
use crate::model::{Dynamics, Model};
use crate::parameter::{Parameter, VOLATILITY};
use crate::scheme::SchemeEntry;
use crate::{Discretization, Error, Scheme, lognormal};

/// The Black-Scholes model: a constant volatility.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BlackScholes {
    pub(crate) sigma: f64,
}

impl BlackScholes {
    /// The model with volatility `sigma`, from 0 to 100.
    pub fn new(sigma: f64) -> Result<Self, Error> {
        Ok(Self { sigma: VOLATILITY.check(sigma)? })
    }
}

impl Dynamics for BlackScholes {
    const KIND: &'static str = lognormal::KIND;
    const PARAMETERS: &'static [Parameter] = &[VOLATILITY];
    const SCHEMES: &'static [SchemeEntry<Self>] = &[SchemeEntry {
        scheme: Scheme::EXACT,
        defaults: |_, _, _| lognormal::DEFAULTS,
        build: |model, settings, dates| {
            let variance = model.sigma * model.sigma;
            lognormal::build(dates.steps().iter().map(|h| variance * h).collect(), settings)
        },
    }];
    const BROWNIAN: bool = true;

    fn from_values(values: &[f64]) -> Result<Self, Error> {
        Self::new(values[0])
    }

    fn values(&self) -> Vec<f64> {
        vec![self.sigma]
    }

    fn candidates(&self, _: &TimeGrid, _: f64) -> Vec<Discretization> {
        lognormal::candidates()
    }

    fn on_curve(&self, _: &str, times: &[f64], values: &[f64]) -> Option<Result<Model, Error>> {
        Some(BlackScholesCurve::new(times, values).map(Model::from))
    }

    fn bias(&self, _: &Discretization, _: &TimeGrid) -> Option<f64> {
        Some(0.0)
    }
}
