//! The Heston and CIR schemes against closed forms, Fourier prices and published tables.

mod cir;
mod corners;
mod heston;
mod limits;
mod span;

use asset_models::{Discretization, Heston, Model, Paths, Simulator};
use batch_math::{exp, lanes, ln, normal_cdf, sum};
use path_builders::TimeGrid;
use qmc_points::{PointSet, Scramble};

const WIDTH: usize = 128;
const REPLICATES: u64 = 16;
/// Student's t with 15 degrees of freedom exceeds this once in 6,000 trials.
const STANDARD_ERRORS: f64 = 5.0;

fn heston([v0, kappa, theta, sigma, rho]: [f64; 5]) -> Model {
    Heston::new(v0, kappa, theta, sigma, rho).unwrap().into()
}

fn one_date(maturity: f64) -> TimeGrid {
    TimeGrid::even(maturity, 1).unwrap()
}

/// A mean and its standard error.
#[derive(Clone, Copy, Debug)]
struct Estimate {
    mean: f64,
    error: f64,
}

impl Estimate {
    /// Of `value`, which fills a column, over replicates of 2^`power` Sobol' points.
    fn new(simulator: &Simulator, power: u32, value: impl Fn(&Paths, &mut [f64])) -> Self {
        let (count, mut worker) = (1 << power, simulator.worker(WIDTH));
        let set = PointSet::sobol(simulator.dimension(), Scramble::Linear).unwrap();
        let replicate = |index| {
            let points = set.replicate(0, index, count).unwrap();
            let block = |start| {
                let (paths, mut values) = (worker.simulate(&points.block(start)), [0.0; WIDTH]);
                value(paths, &mut values);
                if let Some(log_weight) = paths.log_weight() {
                    lanes!(mut values, log_weight => *values *= exp(log_weight));
                }
                sum(&values)
            };
            (0..count).step_by(WIDTH).map(block).sum::<f64>() / count as f64
        };
        let means: Vec<f64> = (0..REPLICATES).map(replicate).collect();
        let (n, total) = (REPLICATES as f64, sum(&means));
        let squares: f64 = means.iter().map(|x| (x - total / n) * (x - total / n)).sum();
        Self { mean: total / n, error: (squares / (n * (n - 1.0))).sqrt() }
    }

    /// Checks the mean against a `truth` that may itself be `slack` away.
    #[track_caller]
    fn assert_near(self, truth: f64, slack: f64, case: impl std::fmt::Debug) {
        let is_near = (self.mean - truth).abs() <= STANDARD_ERRORS * self.error + slack;
        assert!(is_near, "{case:?}: {self:?} against {truth}");
    }
}

/// The discounted call on a spot of 100 at the last date, by Black's formula given the rest.
fn call(
    model: &Model,
    settings: &Discretization,
    dates: &TimeGrid,
    [rate, strike]: [f64; 2],
    power: u32,
) -> Estimate {
    let simulator = model.simulator(settings, dates).unwrap().conditional().unwrap();
    let (last, strike) = (dates.len() - 1, strike * libm::exp(-rate * dates.end()));
    Estimate::new(&simulator, power, |paths, call| {
        lanes!(mut call, x = paths.log_price()[last], spread = paths.loadings().unwrap()[last] => {
            let d = (x - ln(strike / 100.0)) / spread.max(1e-100);
            let forward = 100.0 * exp(x + 0.5 * spread * spread);
            *call = forward * normal_cdf(d + spread) - strike * normal_cdf(d);
        });
    })
}

/// That call at no interest, from the model's transform.
fn fourier_call(model: &Model, maturity: f64, strike: f64) -> f64 {
    100.0 * model.log_average(&one_date(maturity), &[1.0]).unwrap().call(strike / 100.0).unwrap()
}
