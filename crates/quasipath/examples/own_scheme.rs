//! A Heston scheme of your own: Euler steps whose variance is reflected at zero. It gets the
//! conditional estimator, the bias against the Fourier price and `fit` like any built-in one.
//!
//! `cargo run --release -p quasipath --example own_scheme`

use std::error::Error;

use quasipath::asset_models::{Design, Draws, Exactness, Factor, Increments, Kernel, Sampler};
use quasipath::batch_math::{Block, lanes};
use quasipath::{
    Contract, Heston, Market, Method, Model, OptionKind, Ordering, Sampling, Study, TimeGrid,
};

/// Time steps from one date to the next.
const STEPS: usize = 32;

struct Reflected {
    parameters: [f64; 5],
    grid: TimeGrid,
}

impl Reflected {
    fn new(model: &Model, dates: &TimeGrid) -> Result<Self, String> {
        let [("v0", v0), (_, kappa), (_, theta), (_, sigma), (_, rho), ("lambda", 0.0)] =
            model.parameters()[..]
        else {
            return Err("it needs the Heston model with no risk premium".into());
        };
        let grid = dates.refine(STEPS).map_err(|error| error.to_string())?;
        Ok(Self { parameters: [v0, kappa, theta, sigma, rho], grid })
    }
}

impl Sampler for Reflected {
    fn design(&self) -> Design {
        Design::new(vec![Factor::new("variance", &self.grid, Ordering::Sequential)])
            .with_clock(Ordering::Bridge, 0)
            .with_exactness(Exactness::Martingale)
            .with_state("variance")
    }

    /// Given the variance's normals z, the log price is its `drift` plus a Brownian motion that
    /// runs for the time `clock`.
    fn kernel(&self, width: usize) -> Box<dyn Kernel + '_> {
        let [v0, kappa, theta, sigma, rho] = self.parameters;
        let mut scratch = Block::new(3, width);
        Box::new(move |draws: &Draws<'_>, out: &mut Increments| {
            let [v, u, z] = scratch.split();
            v.fill(v0);
            for (date, steps) in self.grid.steps().chunks(STEPS).enumerate() {
                let (drift, clock) = (&mut out.drift[date], &mut out.clock[date]);
                drift.fill(0.0);
                clock.fill(0.0);
                for (rank, &h) in (date * STEPS..).zip(steps) {
                    draws.normal(0, rank, u, z);
                    lanes!(mut v, mut drift, mut clock, z => {
                        let shock = (*v * h).sqrt() * z;
                        *drift += rho * shock - 0.5 * *v * h;
                        *clock += (1.0 - rho * rho) * *v * h;
                        *v = (*v + kappa * (theta - *v) * h + sigma * shock).abs();
                    });
                }
                if let Some(state) = &mut out.state {
                    state[date].copy_from_slice(v);
                }
            }
        })
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let model = Heston::new(0.04, 1.5, 0.04, 0.5, -0.7)?;
    let study = Study::new(model, Contract::new(OptionKind::European, 1.0).strike(100.0))
        .market(Market::new(100.0))
        .sampling(Sampling::new().points(4096))
        .method(Method::new().custom_scheme("reflected", Reflected::new))
        .method(Method::new());

    let (prices, fits) = (study.run()?, study.runner().fit()?);
    for (result, fit) in prices.results().iter().zip(fits.results()) {
        let (bias, error) = (result.bias().ok_or("no reference price")?, result.std_error());
        println!("{}\n  bias {bias:+.4}, standard error {error:.4}", result.method());
        println!("  Kolmogorov-Smirnov distance of the variance {:.4}", fit.ks());
    }
    Ok(())
}
