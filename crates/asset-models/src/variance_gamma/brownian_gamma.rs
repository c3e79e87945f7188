//! Brownian-gamma sampling (Avramidis, L'Ecuyer and Tremblay, 2003): the gamma clock G, then
//! Brownian motion on it.
//!
//! | Paper | Here |
//! |---|---|
//! | G | `clock`, before it is scaled by sigma^2 |
//! | SS, BS | the clock's ordering; the Brownian motion's too, unless `ordering` is set |
//! | (a), (b) | `brownian_tier`: after all of G's coordinates, or taking turns with them |

use batch_math::lanes;
use path_builders::Ordering::{self, Bridge, Sequential};
use path_builders::{GammaPaths, Scratch, TimeGrid};

use super::VarianceGamma;
use crate::scheme::{Built, SchemeEntry};
use crate::{
    Design, Discretization, Draws, Exactness, Factor, Increments, Kernel, Sampler, Scheme,
};

impl Scheme {
    /// Variance gamma: sequential clock, then sequential Brownian motion.
    pub const BGSS_A: Self = Self("bgss-a");
    /// Variance gamma: sequential clock and Brownian motion, taking turns.
    pub const BGSS_B: Self = Self("bgss-b");
    /// Variance gamma: gamma bridge, then Brownian bridge.
    pub const BGBS_A: Self = Self("bgbs-a");
    /// Variance gamma: gamma bridge and Brownian bridge, taking turns.
    pub const BGBS_B: Self = Self("bgbs-b");
}

pub(super) const BGSS_A: SchemeEntry<VarianceGamma> = entry::<false, 1>(Scheme::BGSS_A);
pub(super) const BGSS_B: SchemeEntry<VarianceGamma> = entry::<false, 0>(Scheme::BGSS_B);
pub(super) const BGBS_A: SchemeEntry<VarianceGamma> = entry::<true, 1>(Scheme::BGBS_A);
pub(super) const BGBS_B: SchemeEntry<VarianceGamma> = entry::<true, 0>(Scheme::BGBS_B);

const fn entry<const BRIDGE: bool, const BROWNIAN_TIER: u32>(
    scheme: Scheme,
) -> SchemeEntry<VarianceGamma> {
    const fn order(bridge: bool) -> Ordering {
        if bridge { Bridge } else { Sequential }
    }
    SchemeEntry {
        scheme,
        defaults: |_, settings, _| {
            Discretization::new(settings.scheme).with_ordering(order(BRIDGE))
        },
        build: |model, settings, dates| build(model, settings, dates, order(BRIDGE), BROWNIAN_TIER),
    }
}

struct BrownianGamma {
    model: VarianceGamma,
    dates: TimeGrid,
    clock: GammaPaths,
    design: Design,
}

fn build(
    model: &VarianceGamma,
    settings: &Discretization,
    dates: &TimeGrid,
    clock_order: Ordering,
    brownian_tier: u32,
) -> Built {
    let clock = GammaPaths::new(dates, clock_order, 1.0 / model.nu, model.nu)?;
    let design = Design::new(vec![Factor::new("gamma clock", dates, clock_order)])
        .with_clock(settings.order(), brownian_tier)
        .with_exactness(Exactness::Exact);
    Ok(Box::new(BrownianGamma { model: *model, dates: dates.clone(), clock, design }))
}

impl Sampler for BrownianGamma {
    fn design(&self) -> Design {
        self.design.clone()
    }

    fn kernel(&self, _width: usize) -> Box<dyn Kernel + '_> {
        let (VarianceGamma { theta, sigma, .. }, omega) = (self.model, self.model.omega());
        let mut scratch = Scratch::default();
        Box::new(move |draws: &Draws<'_>, out: &mut Increments| {
            self.clock.fill(&draws.select([0]), &mut out.clock, &mut scratch);
            for (i, &h) in self.dates.steps().iter().enumerate() {
                lanes!(mut drift = out.drift[i], mut clock = out.clock[i] => {
                    *drift = theta.mul_add(*clock, omega * h);
                    *clock *= sigma * sigma;
                });
            }
        })
    }
}
