//! Double-gamma sampling (Avramidis, L'Ecuyer and Tremblay, 2003): the log price as a rising
//! gamma process less a falling one. There is no Brownian motion, and so no clock.

use batch_math::lanes;
use path_builders::{DoubleGammaPaths, Ordering, Scratch, TimeGrid};

use super::VarianceGamma;
use crate::scheme::{Built, SchemeEntry};
use crate::{Design, Discretization, Draws, Error, Exactness, Factor, Increments, Kernel};
use crate::{Sampler, Scheme};

impl Scheme {
    /// Variance gamma: two sequential gamma processes.
    pub const DGSS: Self = Self("dgss");
    /// Variance gamma: two gamma bridges.
    pub const DGBS: Self = Self("dgbs");
}

pub(super) const DGSS: SchemeEntry<VarianceGamma> =
    SchemeEntry { scheme: Scheme::DGSS, defaults, build };
pub(super) const DGBS: SchemeEntry<VarianceGamma> =
    SchemeEntry { scheme: Scheme::DGBS, defaults, build };

fn order_of(scheme: Scheme) -> Ordering {
    if scheme == Scheme::DGBS { Ordering::Bridge } else { Ordering::Sequential }
}

fn defaults(_: &VarianceGamma, settings: &Discretization, _: &TimeGrid) -> Discretization {
    Discretization::new(settings.scheme).with_ordering(order_of(settings.scheme))
}

fn build(model: &VarianceGamma, settings: &Discretization, dates: &TimeGrid) -> Built {
    let (scheme, ordering) = (settings.scheme, order_of(settings.scheme));
    if settings.order() != ordering {
        let problem = format!(
            "is \"{}\", but {scheme} is always in {ordering} order; the bgss and bgbs schemes take any",
            settings.order()
        );
        return Err(Error::setting("ordering", problem));
    }
    let jumps = DoubleGammaPaths::new(dates, ordering, 1.0 / model.nu, model.jump_scales())?;
    Ok(Box::new(DoubleGamma { omega: model.omega(), dates: dates.clone(), ordering, jumps }))
}

struct DoubleGamma {
    omega: f64,
    dates: TimeGrid,
    ordering: Ordering,
    jumps: DoubleGammaPaths,
}

impl Sampler for DoubleGamma {
    fn design(&self) -> Design {
        let factors = ["rises", "falls"].map(|name| Factor::new(name, &self.dates, self.ordering));
        Design::new(factors.into()).with_exactness(Exactness::Exact)
    }

    fn kernel(&self, _width: usize) -> Box<dyn Kernel + '_> {
        let mut scratch = Scratch::default();
        Box::new(move |draws: &Draws<'_>, out: &mut Increments| {
            self.jumps.fill(&draws.select([0, 1]), &mut out.drift, &mut scratch);
            for (drift, h) in out.drift.iter_mut().zip(self.dates.steps()) {
                let correction = self.omega * h;
                lanes!(mut drift => *drift += correction);
            }
        })
    }
}
