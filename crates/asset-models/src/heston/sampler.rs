//! Joins a square-root scheme to the price that it drives.

use batch_math::lanes;
use path_builders::TimeGrid;

use super::Heston;
use super::drift::{self, Drift};
use crate::cir::calm;
use crate::cir::engine::{Engine, Parts, Plan};
use crate::cir::process::Process;
use crate::scheme::Built;
use crate::{Design, Discretization, Exactness, Kernel, Sampler};

struct HestonSampler {
    engine: Engine,
    drift: Box<dyn Drift>,
    /// 1 - rho^2.
    unexplained: f64,
    exactness: Exactness,
}

pub(super) fn build(
    model: &Heston,
    settings: &Discretization,
    dates: &TimeGrid,
    parts: Parts,
    (drift, exactness): (drift::Builder, Exactness),
) -> Built {
    let process = Process::from(&model.variance);
    let engine = Engine::new(Plan::new("variance", process, settings, dates)?, parts)?;
    // A variance that is certain to rounding is correlated with nothing. All the noise is then
    // in the Brownian motion, which an estimator can integrate out.
    let rho = if process.roughness(dates.end()) < f64::EPSILON { 0.0 } else { model.rho };
    let (drift, exactness) = if calm::applies(&process, dates.end()) {
        (drift::noted(&engine, rho)?, Exactness::Exact)
    } else {
        (drift(&engine, rho)?, exactness)
    };
    Ok(Box::new(HestonSampler { engine, drift, unexplained: (1.0 - rho) * (1.0 + rho), exactness }))
}

impl Sampler for HestonSampler {
    fn design(&self) -> Design {
        let design = self.engine.design(1.0).with_clock(self.engine.plan().settings.order(), 0);
        design.with_integrated_variance().with_exactness(self.exactness)
    }

    fn kernel(&self, width: usize) -> Box<dyn Kernel + '_> {
        let unexplained = self.unexplained;
        Box::new(self.engine.kernel(width, move |segment, date, integral, out| {
            self.drift.add(segment, integral, &mut out.drift[date]);
            lanes!(mut clock = out.clock[date], integral => *clock += unexplained * integral);
            if let Some(total) = &mut out.integrated_variance {
                lanes!(mut total = total[date], integral => *total += integral);
            }
        }))
    }
}
