//! The normal, gamma and beta laws, direct and tabulated.

mod direct;
mod references;
mod tables;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The relative error, where a subnormal number may also be off by a few of its steps.
fn error(value: f64, truth: f64) -> f64 {
    assert!(!value.is_nan(), "NaN in place of {truth:e}");
    if value == truth || (value - truth).abs() < 1e-322 { 0.0 } else { (value / truth - 1.0).abs() }
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn power_of_ten(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (low..high).prop_map(libm::exp10)
}

/// A shape up to this power of ten either way, with extra weight where the regimes meet.
fn shape(power: f64) -> impl Strategy<Value = f64> {
    prop_oneof![power_of_ten(-power, power), power_of_ten(-4.0, 8.0), power_of_ten(-1.5, 2.0)]
}

fn probability() -> impl Strategy<Value = f64> {
    prop_oneof![
        power_of_ten(-1.0, 0.0),
        power_of_ten(-16.0, 0.0),
        power_of_ten(-300.0, 0.0),
        power_of_ten(-15.9, 0.0).prop_map(|q| 1.0 - q),
    ]
}
