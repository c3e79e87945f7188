//! Reference values against outside truth, and the OUSV schemes against the reference values.

mod fourier;
mod moments;
mod ousv;

use asset_models::{Model, ModelKind};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn model(kind: &str, values: &[f64]) -> Model {
    let kind = ModelKind::ALL.iter().find(|known| known.name() == kind).unwrap();
    let given: Vec<_> = kind.parameters().into_iter().zip(values.iter().copied()).collect();
    kind.with_parameters(&given).unwrap()
}

/// The weights of the moves in the geometric average of `count` dates.
fn average_weights(count: usize) -> Vec<f64> {
    (0..count).map(|i| (count - i) as f64 / count as f64).collect()
}

#[track_caller]
fn assert_near(value: f64, truth: f64, tolerance: f64) {
    assert!((value - truth).abs() <= tolerance, "{value} is not within {tolerance:e} of {truth}");
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Values up to `most`, with the corners at and near 0.
fn size(most: f64) -> impl Strategy<Value = f64> {
    prop_oneof![1 => Just(0.0), 1 => Just(1e-15), 1 => Just(1e-8), 7 => 0.01..most]
}

fn correlation() -> impl Strategy<Value = f64> {
    prop_oneof![1 => Just(-1.0), 1 => Just(1.0), 4 => -1.0..1.0]
}
