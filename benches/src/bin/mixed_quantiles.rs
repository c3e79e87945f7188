//! Poisson, Bessel, noncentral chi-square and inverse Gaussian quantiles, with a parameter a lane.

use std::hint::black_box;

use inverse_dists::batch::{
    BesselTable, NoncentralChi2Table, inverse_gaussian_quantiles, poisson_quantiles,
};
use inverse_dists::{Bessel, InverseGaussian, Law, NoncentralChi2, Poisson};
use quasipath_benches::report;
use rand::{RngExt, SeedableRng};

const LANES: usize = 1 << 15;
const COLUMN: usize = 256;
/// A batch run goes over the lanes this often, and builds its table once.
const PASSES: usize = 32;

/// Uniforms, and parameters whose logarithms are uniform.
struct Case {
    name: String,
    parameters: Vec<f64>,
    u: Vec<f64>,
}

impl Case {
    fn new(law: &str, low: f64, high: f64) -> Self {
        let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
        let lane = |_| (low * libm::pow(high / low, rng.random()), rng.random::<f64>());
        let (parameters, u) = (0..LANES).map(lane).unzip();
        Self { name: format!("{law} {low} to {high}"), parameters, u }
    }

    fn columns<F>(&self, what: &str, make: impl Fn() -> F) -> &Self
    where
        F: FnMut(&[f64], &[f64], &mut [f64]),
    {
        report(&format!("{}, {what}", self.name), (PASSES * LANES) as u64, || {
            let (mut routine, mut out) = (make(), [0.0; COLUMN]);
            for _ in 0..PASSES {
                for (parameters, u) in self.parameters.chunks(COLUMN).zip(self.u.chunks(COLUMN)) {
                    routine(parameters, u, black_box(&mut out));
                }
            }
        });
        self
    }

    /// Makes the law anew for each variate, as SciPy's functions must.
    fn each(&self, what: &str, value: impl Fn(f64, f64) -> f64) -> &Self {
        let lanes = || self.parameters.iter().zip(&self.u).map(|(&x, &u)| value(x, u));
        report(&format!("{}, {what}", self.name), LANES as u64, || lanes().sum::<f64>());
        self
    }
}

fn main() {
    for (low, high) in [(0.001, 1.0), (0.001, 30.0), (30.0, 1e4)] {
        Case::new("Poisson, mean", low, high)
            .columns("batch", || poisson_quantiles)
            .each("direct", |mean, u| Poisson::new(mean).unwrap().quantile(u));
    }
    for (dof, low, high) in [(0.08, 0.01, 100.0), (3.0, 0.01, 100.0), (3.0, 100.0, 1e4)] {
        let law = |l| NoncentralChi2::new(black_box(dof), l).unwrap();
        Case::new(&format!("chi-square {dof}, noncentrality"), low, high)
            .columns("batch", || {
                let table = NoncentralChi2Table::new(dof).unwrap();
                move |l: &[f64], u: &[f64], out: &mut [f64]| table.quantiles(l, u, out)
            })
            .each("direct", |l, u| law(l).quantile(u))
            .each("cdf", |l, u| law(l).cdf(dof + l + 2.0 * u * l.sqrt()));
    }
    Case::new("inverse Gaussian, shape", 0.01, 10.0)
        .columns("batch", || inverse_gaussian_quantiles)
        .each("direct", |shape, u| InverseGaussian::new(1.0, shape).unwrap().quantile(u));
    Case::new("Bessel -0.96, z", 0.01, 100.0)
        .columns("batch", || {
            let table = BesselTable::new(-0.96).unwrap();
            move |z: &[f64], u: &[f64], out: &mut [f64]| table.quantiles(z, u, out)
        })
        .columns("moments", || {
            let (table, mut variance) = (BesselTable::new(-0.96).unwrap(), [0.0; COLUMN]);
            move |z: &[f64], _: &[f64], mean: &mut [f64]| {
                table.moments(z, mean, black_box(&mut variance))
            }
        })
        .each("direct", |z, u| Bessel::new(-0.96, z).unwrap().quantile(u));
}
