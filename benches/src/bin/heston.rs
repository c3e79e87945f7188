//! A European call under each Heston scheme, on one thread, from set-up to price.

use asset_models::{Discretization, Heston, Model, Scheme};
use batch_math::{exp, lanes, normal_cdf, sum};
use path_builders::{Ordering, TimeGrid};
use qmc_points::{PointSet, Scramble};
use quasipath_benches::report;

type Failure = Box<dyn std::error::Error>;

const WIDTH: usize = 256;
const PATHS: u64 = 1 << 17;
const STEPS: usize = 32;

/// The call at the money by Black's formula, given the variance path, as PyFENG prices it.
fn price(model: &Model, settings: &Discretization, paths: u64) -> Result<f64, Failure> {
    let simulator = model.simulator(settings, &TimeGrid::even(1.0, 1)?)?;
    let simulator = simulator.conditional().ok_or("the scheme has no clock")?;
    let points =
        PointSet::sobol(simulator.dimension(), Scramble::Linear)?.replicate(1, 0, paths)?;
    let (mut worker, mut call, mut total) = (simulator.worker(WIDTH), [0.0; WIDTH], 0.0);
    for start in (0..paths).step_by(WIDTH) {
        let block = worker.simulate(&points.block(start));
        let spread = &block.loadings().ok_or("the paths have no loadings")?[0];
        lanes!(mut call, x = block.log_price()[0], spread => {
            let d = x / spread;
            *call = exp(x + 0.5 * spread * spread) * normal_cdf(d + spread) - normal_cdf(d);
        });
        total += sum(&call);
    }
    Ok(total / paths as f64)
}

fn main() -> Result<(), Failure> {
    // Case 3 of Glasserman and Kim (2008). FastQ needs a smaller sigma.
    let rough = Model::from(Heston::new(0.09, 1.0, 0.09, 1.0, -0.3)?);
    let smooth = rough.with_parameter("sigma", 0.5)?;
    for scheme in rough.schemes() {
        let model = if scheme == Scheme::FASTQ { &smooth } else { &rough };
        let steps = match scheme {
            Scheme::BROADIE_KAYA | Scheme::GAMMA_EXPANSION | Scheme::POISSON_GAMMA_EXPANSION => 1,
            _ => STEPS,
        };
        let settings = Discretization::new(scheme).with_ordering(Ordering::Sequential);
        let settings = settings.with_steps(steps).with_terms(8);
        price(model, &settings, WIDTH as u64)?;
        report(scheme.name(), PATHS * steps as u64, || price(model, &settings, PATHS));
    }
    Ok(())
}
