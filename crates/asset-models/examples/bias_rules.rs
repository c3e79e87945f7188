//! Measures the bias rules on random models and uneven dates, against Fourier prices.
//!
//!     cargo run --release -p asset-models --example bias_rules -- heston 100
//!
//! Each case takes the model's own candidates for a coarse bias. It prints the rule's estimate over
//! the largest bias seen on European and geometric-Asian puts at five strikes each.

use std::collections::BTreeMap;

use asset_models::{Discretization, Heston, Model, Ordering, Ousv, TimeGrid};
use batch_math::{exp, lanes, normal_cdf, sum};
use qmc_points::{PointSet, Scramble};

const WIDTH: usize = 128;
const REPLICATES: u64 = 16;
/// The nanoseconds that a measurement may take, by the simulator's own model.
const BUDGET: f64 = 1e8;
/// The strikes, in standard deviations from the money.
const STRIKES: [f64; 5] = [-1.0, -0.5, 0.0, 0.5, 1.0];
/// A bias counts as seen beyond this many standard errors.
const SEEN: f64 = 6.0;

/// SplitMix64 (Steele, Lea and Flood, 2014).
struct Random(u64);

impl Random {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let x = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        low + (high - low) * ((x ^ (x >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    fn scale(&mut self, low: f64, high: f64) -> f64 {
        libm::exp(self.between(libm::log(low), libm::log(high)))
    }

    fn model(&mut self, kind: &str) -> Model {
        let (kappa, rho) = (self.scale(0.1, 10.0), self.between(-0.95, 0.3));
        if kind == "ousv" {
            let [sigma0, theta] = [(); 2].map(|()| self.scale(0.05, 0.5));
            Ousv::new(sigma0, kappa, theta, self.scale(0.1, 0.8), rho).unwrap().into()
        } else {
            let [v0, theta] = [(); 2].map(|()| self.scale(0.01, 0.25));
            Heston::new(v0, kappa, theta, self.scale(0.2, 2.0), rho).unwrap().into()
        }
    }

    /// A late window, an early one, or intervals of any length.
    fn dates(&mut self) -> TimeGrid {
        let (count, shape) = (self.scale(2.0, 16.0) as usize, self.between(0.0, 3.0) as usize);
        let short = self.scale(0.01, 0.5);
        let lengths = Vec::from_iter((0..count).map(|i| match shape {
            0 if i > 0 => short,
            1 if i + 1 < count => short,
            2 => self.scale(0.01, 1.0),
            _ => 1.0,
        }));
        let (unit, mut date) = (self.scale(0.3, 12.0) / sum(&lengths), 0.0);
        let dates = lengths.iter().map(|length| {
            date += unit * length;
            date
        });
        TimeGrid::new(dates.collect()).unwrap()
    }
}

/// The bias of each put on the geometric average with these weights, and its standard error.
fn biases(
    model: &Model,
    settings: &Discretization,
    dates: &TimeGrid,
    weights: &[f64],
) -> Vec<(f64, f64)> {
    let simulator = model.simulator(settings, dates).unwrap().conditional_on(weights).unwrap();
    let count = ((BUDGET / simulator.cost()) as u64 / REPLICATES).next_power_of_two().max(1024);
    let (set, mut worker) = (
        PointSet::sobol(simulator.dimension(), Scramble::Linear).unwrap(),
        simulator.worker(WIDTH),
    );
    let life: f64 = weights.iter().zip(dates.dates()).map(|(w, t)| w * t).sum();
    let spread = model.expected_variance(life).unwrap().sqrt();
    let replicate = |index| {
        let (points, mut totals) = (set.replicate(0, index, count).unwrap(), [0.0; STRIKES.len()]);
        for start in (0..count).step_by(WIDTH) {
            let paths = worker.simulate(&points.block(start));
            let [mut mean, mut own, mut put] = [[0.0; WIDTH]; 3];
            for (date, &w) in weights.iter().enumerate() {
                lanes!(mut mean, mut own, x = paths.log_price()[date], b = paths.loadings().unwrap()[date] => {
                    (*mean, *own) = (*mean + w * x, *own + w * b);
                });
            }
            for (total, k) in totals.iter_mut().zip(STRIKES.map(|it| it * spread)) {
                lanes!(mut put, mean, own => {
                    let d = (k - mean) / own.max(1e-100);
                    *put = exp(k) * normal_cdf(d) - exp(mean + 0.5 * own * own) * normal_cdf(d - own);
                });
                *total += sum(&put) / count as f64;
            }
        }
        totals
    };
    let (means, n) = (Vec::from_iter((0..REPLICATES).map(replicate)), REPLICATES as f64);
    let of_steps = Vec::from_iter((0..weights.len()).map(|step| sum(&weights[step..]).min(1.0)));
    let law = model.log_average(dates, &of_steps).unwrap();
    let bias = |strike: usize| {
        let mean = means.iter().map(|it| it[strike]).sum::<f64>() / n;
        let squares: f64 = means.iter().map(|it| (it[strike] - mean) * (it[strike] - mean)).sum();
        let truth = law.put(libm::exp(STRIKES[strike] * spread))?;
        Some((mean - truth, (squares / (n * (n - 1.0))).sqrt()))
    };
    (0..STRIKES.len()).filter_map(bias).collect()
}

fn main() {
    let arguments = Vec::from_iter(std::env::args());
    let number =
        |index: usize, default| arguments.get(index).map_or(default, |it| it.parse().unwrap());
    let (kind, first) = (arguments.get(1).map_or("heston", String::as_str), number(3, 0));
    let mut ratios: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
    for case in first..first + number(2, 100) {
        let mut random = Random(case << 32);
        let (model, dates) = (random.model(kind), random.dates());
        let count = dates.len();
        let last = Vec::from_iter((0..count).map(|i| f64::from(i + 1 == count)));
        for settings in model.candidates(&dates, random.scale(3e-4, 5e-3)) {
            let estimate = model.bias(&settings, &dates).unwrap_or(0.0);
            if settings.ordering != Some(Ordering::Kl) || estimate < 5e-5 {
                continue;
            }
            let options = [last.clone(), vec![1.0 / count as f64; count]];
            let all = options.iter().flat_map(|weights| biases(&model, &settings, &dates, weights));
            let seen = all.filter(|(bias, error)| bias.abs() > SEEN * error);
            let Some(largest) = seen.map(|it| it.0.abs()).max_by(f64::total_cmp) else { continue };
            ratios.entry(settings.scheme.name()).or_default().push(estimate / largest);
            if estimate < largest {
                println!("case {case}: {estimate:.1e} for {largest:.1e}");
                println!("  {:?}\n  {:.3?}\n  {settings:?}", model.parameters(), dates.dates());
            }
        }
    }
    for (scheme, mut ratios) in ratios {
        ratios.sort_by(f64::total_cmp);
        let [least, tenth, median] = [0, 1, 5].map(|tenths| ratios[ratios.len() * tenths / 10]);
        let cases = ratios.len();
        println!("{scheme}: {cases} cases; least {least:.2}, 10% {tenth:.2}, median {median:.2}");
    }
}
