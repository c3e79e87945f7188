//! The one scheme of Black-Scholes, whether its volatility is a number or a curve.

use path_builders::Ordering;

use crate::scheme::Built;
use crate::{Design, Discretization, Draws, Exactness, Increments, Kernel, Sampler, Scheme};

pub(crate) const KIND: &str = "black-scholes";

pub(crate) const DEFAULTS: Discretization =
    Discretization::new(Scheme::EXACT).with_ordering(Ordering::Kl);

pub(crate) fn candidates() -> Vec<Discretization> {
    vec![DEFAULTS, DEFAULTS.with_ordering(Ordering::Bridge)]
}

/// The scheme whose log price has these variances over the steps.
pub(crate) fn build(variances: Vec<f64>, settings: &Discretization) -> Built {
    Ok(Box::new(Lognormal { variances, ordering: settings.order() }))
}

struct Lognormal {
    variances: Vec<f64>,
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
            for (i, &variance) in self.variances.iter().enumerate() {
                out.clock[i].fill(variance);
                out.drift[i].fill(-0.5 * variance);
            }
            if let Some(integral) = &mut out.integrated_variance {
                integral.as_mut_slice().copy_from_slice(out.clock.as_slice());
            }
        })
    }
}
