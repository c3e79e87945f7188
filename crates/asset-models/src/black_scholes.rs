//! Geometric Brownian motion, and its one scheme.

use path_builders::{Ordering, TimeGrid};

use crate::model::Dynamics;
use crate::parameter::{Parameter, VOLATILITY};
use crate::scheme::SchemeEntry;
use crate::{Design, Discretization, Draws, Error, Exactness, Increments, Kernel, Sampler, Scheme};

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
    const KIND: &'static str = "black-scholes";
    const PARAMETERS: &'static [Parameter] = &[VOLATILITY];
    const SCHEMES: &'static [SchemeEntry<Self>] = &[SchemeEntry {
        scheme: Scheme::EXACT,
        defaults: |_, _, _| Discretization::new(Scheme::EXACT).with_ordering(Ordering::Kl),
        build: |model, settings, dates| {
            let variance = model.sigma * model.sigma;
            Ok(Box::new(Lognormal { variance, dates: dates.clone(), ordering: settings.order() }))
        },
    }];

    fn from_values(values: &[f64]) -> Result<Self, Error> {
        Self::new(values[0])
    }

    fn values(&self) -> Vec<f64> {
        vec![self.sigma]
    }

    fn candidates(&self, _: &TimeGrid, _: f64) -> Vec<Discretization> {
        let exact = Discretization::new(Scheme::EXACT);
        vec![exact.with_ordering(Ordering::Kl), exact.with_ordering(Ordering::Bridge)]
    }

    fn bias(&self, _: &Discretization, _: &TimeGrid) -> Option<f64> {
        Some(0.0)
    }
}

struct Lognormal {
    variance: f64,
    dates: TimeGrid,
    ordering: Ordering,
}

impl Sampler for Lognormal {
    fn design(&self) -> Design {
        Design::new(Vec::new())
            .with_clock(self.ordering, 0)
            .with_exactness(Exactness::Exact)
            .with_integrated_variance()
    }

    fn kernel(&self, _width: usize) -> Box<dyn Kernel + '_> {
        Box::new(|_: &Draws<'_>, out: &mut Increments| {
            for (i, h) in self.dates.steps().iter().enumerate() {
                out.clock[i].fill(self.variance * h);
                out.drift[i].fill(-0.5 * self.variance * h);
            }
            if let Some(integral) = &mut out.integrated_variance {
                integral.as_mut_slice().copy_from_slice(out.clock.as_slice());
            }
        })
    }
}
