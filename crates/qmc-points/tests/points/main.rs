//! The point sets against SciPy, against exact variances, and against their own definitions.

mod blocks;
mod damaged_files;
mod files;
mod lattices;
mod limits;
mod nets;
mod randomness;
mod split;
mod text;

use proptest::prelude::ProptestConfig;
use proptest::test_runner::RngSeed;
use qmc_points::{PointSet, Points, Scramble, Shift, Uniforms};

const SCRAMBLES: [Scramble; 3] = [Scramble::DigitalShift, Scramble::Linear, Scramble::Owen];

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Every kind of set with every randomisation, each with at least 1,024 points in 5 dimensions.
fn every_set() -> Vec<(String, PointSet)> {
    let mut sets =
        vec![("burley".into(), PointSet::burley(5)), ("random".into(), PointSet::random(5))];
    let (net, vector) =
        (files::dense_net(), files::parse("5\n2^20\n1\n182667\n469891\n498753\n110447"));
    for how in SCRAMBLES {
        sets.push((format!("sobol {how:?}"), PointSet::sobol(5, how)));
        sets.push((format!("net file {how:?}"), PointSet::net_from_file(&net, 5, how)));
    }
    for how in [Shift::Plain, Shift::Baker] {
        sets.push((format!("korobov {how:?}"), PointSet::korobov(5, 1500, None, how)));
        sets.push((format!("lattice {how:?}"), PointSet::lattice(5, 1024, how)));
        sets.push((format!("lattice file {how:?}"), PointSet::lattice_from_file(&vector, 5, how)));
    }
    sets.into_iter().map(|(name, set)| (name, set.unwrap())).collect()
}

fn column(points: &Points, coordinate: usize, start: u64, length: usize) -> Vec<f64> {
    let mut out = vec![f64::NAN; length];
    points.block(start).fill(coordinate, &mut out);
    out
}

fn raw_rows(set: &PointSet, start: u64, count: usize) -> Vec<f64> {
    let mut out = vec![f64::NAN; count * set.dimension()];
    set.unrandomized(start + count as u64).unwrap().fill_rows(start, &mut out);
    out
}

/// The 52 binary digits of a coordinate.
fn digits(u: f64) -> u64 {
    (u * (1u64 << 52) as f64) as u64
}

/// The sum of `(2 i + 1) digits(values[i])` modulo 2^61 - 1, which any one wrong digit changes.
fn checksum(values: &[f64]) -> u64 {
    let terms = values.iter().zip(0..).map(|(&u, i)| (2 * i + 1) * u128::from(digits(u)));
    (terms.sum::<u128>() % ((1 << 61) - 1)) as u64
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

/// Fails if `heads` is more than 5.5 standard deviations from half: once in 26 million, by chance.
#[track_caller]
fn assert_fair(heads: usize, tosses: usize, what: impl std::fmt::Debug) {
    let z = (2.0 * heads as f64 - tosses as f64) / (tosses as f64).sqrt();
    assert!(z.abs() < 5.5, "{what:?}: {heads} of {tosses}");
}

/// Fails unless each of the last `width` bits of the words is a fair coin.
#[track_caller]
fn assert_fair_bits(words: &[u64], width: u32, what: impl std::fmt::Debug) {
    for bit in 0..width {
        assert_fair(
            words.iter().filter(|&word| word >> bit & 1 == 1).count(),
            words.len(),
            (&what, bit),
        );
    }
}
