//! Joins a square-root scheme to the price that it drives.

use batch_math::lanes;
use path_builders::TimeGrid;

use super::Heston;
use super::drift::{self, Drift};
use crate::cir::calm;
use crate::cir::engine::Engine;
use crate::cir::parts::{Parts, Plan};
use crate::cir::process::Process;
use crate::scheme::Built;
use crate::{Design, Discretization, Exactness, Kernel, Sampler};

/// A smaller roughness moves a price by no more than rounding does.
const CERTAIN: f64 = 1e-14;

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
    let rho = if process.roughness(dates.end()) < CERTAIN { 0.0 } else { model.rho };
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

#[cfg(test)]
mod tests {
    use batch_math::{exp, sum};
    use qmc_points::{PointSet, Scramble};

    use super::*;
    use crate::{Model, Scheme, Simulator};

    /// Far outside its range, so that an error of first order in sigma would show.
    #[test]
    fn the_calm_step_errs_at_second_order() {
        const PATHS: usize = 1 << 17;
        let (dates, settings) = (TimeGrid::even(1.0, 1).unwrap(), Discretization::new(Scheme::QE));
        for (kappa, lambda) in [(0.0, 0.0), (3.0, 0.0), (0.5, -1.0)] {
            let at = |sigma| Heston::new(0.06, kappa, 0.04, sigma, -0.7)?.with_risk_premium(lambda);
            let put = |sigma| Model::from(at(sigma).unwrap()).log_average(&dates, &[1.0])?.put(0.8);
            let price = (drift::noted as drift::Builder, Exactness::Approximate);
            let sampler = build(&at(0.01).unwrap(), &settings, &dates, calm::PARTS, price).unwrap();
            let simulator = Simulator::new(sampler.into(), &dates).unwrap();

            let set = PointSet::sobol(simulator.dimension(), Scramble::Linear).unwrap();
            let points = set.replicate(0, 0, PATHS as u64).unwrap();
            let mut payoff =
                simulator.worker(PATHS).simulate(&points.block(0)).log_price()[0].to_vec();
            lanes!(mut payoff => *payoff = (0.8 - exp(*payoff)).max(0.0));
            let (truth, flat) = (put(0.01).unwrap(), put(0.0).unwrap());
            let error = sum(&payoff) / PATHS as f64 - truth;
            assert!(
                error.abs() < 0.05 * (truth - flat).abs(),
                "{kappa}: {error} of {}",
                truth - flat
            );
        }
    }
}
