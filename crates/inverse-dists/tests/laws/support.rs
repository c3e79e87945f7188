//! Measures of error, and the parameters and probabilities that the tests run through.

use inverse_dists::batch::{
    BesselTable, NoncentralChi2Table, inverse_gaussian_quantiles, poisson_quantiles,
};
use inverse_dists::{Bessel, InverseGaussian, Law, NoncentralChi2, Poisson};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::RngExt;
use rand_pcg::Pcg64;

/// Every layout of table, both sides of each change of layout, and the ends of the range.
pub(crate) const SHAPES: [f64; 16] = [
    1e-20, 1e-9, 1e-3, 0.03, 0.045, 0.08, 0.1499, 0.15, 0.21, 1.0, 1.001, 3.33, 30.0, 1e4, 1e12,
    1e20,
];

pub(crate) const STANDARD: Family = Family::InverseGaussian { mean: 1.0 };
pub(crate) const FAMILIES: [Family; 4] =
    [Family::Poisson, Family::Bessel { nu: -0.96 }, Family::NoncentralChi2 { dof: 0.08 }, STANDARD];

/// Laws that differ in the parameter that a batch routine takes a lane.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Family {
    Poisson,
    Bessel { nu: f64 },
    NoncentralChi2 { dof: f64 },
    InverseGaussian { mean: f64 },
}

impl Family {
    pub(crate) fn law(self, parameter: f64) -> Box<dyn Law> {
        match self {
            Self::Poisson => Box::new(Poisson::new(parameter).unwrap()),
            Self::Bessel { nu } => Box::new(Bessel::new(nu, parameter).unwrap()),
            Self::NoncentralChi2 { dof } => Box::new(NoncentralChi2::new(dof, parameter).unwrap()),
            Self::InverseGaussian { mean } => {
                Box::new(InverseGaussian::new(mean, parameter).unwrap())
            }
        }
    }

    /// The batch quantiles, from a new table.
    pub(crate) fn batch(self, parameters: &[f64], u: &[f64]) -> Vec<f64> {
        let mut out = vec![-1.0; u.len()];
        match self {
            Self::Poisson => poisson_quantiles(parameters, u, &mut out),
            Self::Bessel { nu } => BesselTable::new(nu).unwrap().quantiles(parameters, u, &mut out),
            Self::NoncentralChi2 { dof } => {
                NoncentralChi2Table::new(dof).unwrap().quantiles(parameters, u, &mut out);
            }
            Self::InverseGaussian { mean } => {
                let shapes: Vec<_> = parameters.iter().map(|shape| shape / mean).collect();
                inverse_gaussian_quantiles(&shapes, u, &mut out);
                out.iter_mut().for_each(|x| *x *= mean);
            }
        }
        out
    }

    pub(crate) fn is_count(self) -> bool {
        matches!(self, Self::Poisson | Self::Bessel { .. })
    }
}

/// The relative error, where a subnormal number may also be off by a few of its steps.
pub(crate) fn error(value: f64, truth: f64) -> f64 {
    assert!(!value.is_nan(), "NaN in place of {truth:e}");
    if value == truth || (value - truth).abs() < 1e-322 { 0.0 } else { (value / truth - 1.0).abs() }
}

pub(crate) fn worst(errors: impl Iterator<Item = f64>) -> f64 {
    errors.fold(0.0, f64::max)
}

pub(crate) fn assert_rising(x: &[f64], slack: f64, case: impl std::fmt::Debug) {
    for pair in x.windows(2) {
        assert!(pair[0] <= pair[1] || error(pair[0], pair[1]) < slack, "{case:?}: {pair:?}");
    }
}

pub(crate) fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub(crate) fn power_of_ten(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (low..high).prop_map(libm::exp10)
}

/// A shape up to this power of ten either way, with extra weight where the regimes meet.
pub(crate) fn shape(power: f64) -> impl Strategy<Value = f64> {
    prop_oneof![power_of_ten(-power, power), power_of_ten(-4.0, 8.0), power_of_ten(-1.5, 2.0)]
}

pub(crate) fn probability() -> impl Strategy<Value = f64> {
    prop_oneof![
        power_of_ten(-1.0, 0.0),
        power_of_ten(-16.0, 0.0),
        power_of_ten(-300.0, 0.0),
        power_of_ten(-15.9, 0.0).prop_map(|q| 1.0 - q),
    ]
}

/// The ends of the segments of (0, 1/2], and the points between them where the error peaks.
fn ladder() -> impl Iterator<Item = f64> {
    let octave = |n: i32, steps: i32| {
        (0..=steps).map(move |i| libm::ldexp(1.0 + f64::from(i) / f64::from(steps), -n))
    };
    (2..20).flat_map(move |n| octave(n, if n < 4 { 64 } else { 16 }))
}

/// In rising order: both ends, and each point of the ladder with its neighbours, in both tails and
/// under each map of `more`.
pub(crate) fn uniforms(more: &[&dyn Fn(f64) -> f64]) -> Vec<f64> {
    let mut u = vec![5e-324, 1e-300, 1e-30, 1.0 - 1e-15];
    u.extend(ladder().flat_map(|v| [v, 1.0 - v]));
    u.extend(more.iter().flat_map(|map| ladder().take(330).map(map)));
    u = u.into_iter().flat_map(|u| [u.next_down(), u, u.next_up()]).chain([0.0, 1.0]).collect();
    u.retain(|u| (0.0..=1.0).contains(u));
    u.sort_by(f64::total_cmp);
    u.dedup();
    u
}

/// The logarithm of the tail at which the root of a small shape is 1 - 2v.
pub(crate) fn ln_root_tail(shape: f64, v: f64) -> f64 {
    shape * libm::log1p(-2.0 * v)
}

/// Parameters with even logarithms between these powers of ten, and probabilities that are
/// uniform or have even log odds.
pub(crate) fn draw(rng: &mut Pcg64, lanes: usize, low: f64, high: f64) -> (Vec<f64>, Vec<f64>) {
    let lane = |k| {
        let reach = [0.0, 0.0, 12.0, 36.0][k % 4];
        let odds = libm::exp(reach * rng.random_range(-1.0..1.0));
        let u = if reach > 0.0 { odds / (1.0 + odds) } else { rng.random() };
        (libm::exp10(rng.random_range(low..high)), u)
    };
    (0..lanes).map(lane).unzip()
}
