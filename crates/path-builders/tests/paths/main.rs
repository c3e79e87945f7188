//! Each builder against the law that it should have.

mod gamma;
mod gaussian;
mod grid;
mod square_root;

use path_builders::TimeGrid;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn seeded(cases: u32) -> ProptestConfig {
    let (rng_seed, failure_persistence) = (RngSeed::Fixed(1), None);
    ProptestConfig { cases, rng_seed, failure_persistence, ..ProptestConfig::default() }
}

/// Even and uneven grids of up to `most` dates.
fn grids(most: usize) -> impl Strategy<Value = TimeGrid> {
    let uneven = prop::collection::vec(0.01..0.3, 1..=most).prop_map(|steps| {
        let dates = steps.iter().scan(0.0, |time, h| {
            *time += h;
            Some(*time)
        });
        TimeGrid::new(dates.collect()).unwrap()
    });
    prop_oneof![uneven, (1..=most).prop_map(|count| TimeGrid::even(1.5, count).unwrap())]
}
