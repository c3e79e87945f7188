//! A point depends on the seed, replicate, index and coordinate, and on nothing else.

use std::sync::LazyLock;

use proptest::prelude::*;
use qmc_points::{PointSet, derive_seed};

use crate::{SCRAMBLES, checksum, column, digits, every_set, seeded};

static SETS: LazyLock<Vec<(String, PointSet)>> = LazyLock::new(every_set);

/// These are the promise that a seed's points never change. The other tests show that they are right.
#[test]
fn bits_are_pinned() {
    let pinned = [
        ("burley", 0x11426006789e9179),
        ("random", 0x1655cc7df4cfd3c1),
        ("sobol DigitalShift", 0x1823d65d7216f6fd),
        ("net file DigitalShift", 0x45931fbe752b4c4),
        ("sobol Linear", 0x19645fb1a0b42f99),
        ("net file Linear", 0x16a5ea919ee6905f),
        ("sobol Owen", 0xcb0a1c40e6f16f4),
        ("net file Owen", 0x1452205b8e8200f4),
        ("korobov Plain", 0x15c747db40d46258),
        ("lattice Plain", 0x1cb344a80d9f93bd),
        ("lattice file Plain", 0xc3181e80d9f9335),
        ("korobov Baker", 0x1798e8915f708207),
        ("lattice Baker", 0x1c6f03d31193574),
        ("lattice file Baker", 0xb02792e1550d91d),
    ];
    let found = SETS.iter().map(|(name, set)| {
        let (points, mut rows) = (set.replicate(2024, 3, set.capacity()).unwrap(), vec![0.0; 1000]);
        points.fill_rows(0, &mut rows[..500]);
        points.fill_rows(set.capacity() / 3, &mut rows[500..]);
        (name.as_str(), checksum(&rows))
    });
    assert_eq!(found.collect::<Vec<_>>(), pinned);
    assert_eq!(derive_seed(2024, 3), 0x9ef9d531c304abb1);
}

#[test]
fn padding_past_the_capacity_is_inside_the_cube() {
    for (name, set) in SETS.iter() {
        let points = set.replicate(1, 0, 1).unwrap();
        for start in [set.capacity() - 3, u64::MAX - 20] {
            assert!(column(&points, 4, start, 70).iter().all(|&u| 0.0 < u && u < 1.0), "{name}");
        }
    }
}

#[test]
fn a_coordinate_does_not_depend_on_the_dimension() {
    let first = |set: PointSet| column(&set.replicate(5, 6, 100).unwrap(), 2, 0, 100);
    for how in SCRAMBLES {
        assert_eq!(
            first(PointSet::sobol(3, how).unwrap()),
            first(PointSet::sobol(900, how).unwrap())
        );
    }
    for make in [PointSet::random, PointSet::burley] {
        assert_eq!(first(make(3).unwrap()), first(make(256).unwrap()));
    }
}

#[test]
fn rows_are_the_columns_transposed() {
    let points = PointSet::random(19).unwrap().replicate(1, 2, 200).unwrap();
    let mut rows = vec![0.0; 19 * 150];
    points.fill_rows(7, &mut rows);
    for j in 0..19 {
        assert!(rows.iter().skip(j).step_by(19).eq(&column(&points, j, 7, 150)));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_block_and_any_count_give_the_same_midpoints(
        seed: u64, position: u64, scale in 0..52u32, skip in 0..70usize, length in 0..70usize, j in 0..5usize,
    ) {
        for (name, set) in SETS.iter() {
            let start = (position >> 12 >> scale) % (set.capacity() - 160) / 16 * 16;
            let whole = column(&set.replicate(seed, 1, set.capacity()).unwrap(), j, start, 160);
            for count in [1, start + 160] {
                let part = column(&set.replicate(seed, 1, count).unwrap(), j, start + skip as u64, length);
                prop_assert_eq!(&part[..], &whole[skip..][..length], "{}", name);
            }
            for u in whole {
                prop_assert!(u < 1.0 && u == (digits(u) as f64 + 0.5) * f64::EPSILON, "{name}: {u}");
            }
        }
    }

    #[test]
    fn every_bit_of_the_seed_and_the_replicate_counts(seed: u64, replicate: u64, bit in 0..64u32) {
        for (name, set) in SETS.iter() {
            let origin = |seed, replicate| column(&set.replicate(seed, replicate, 1).unwrap(), 0, 0, 1);
            prop_assert_ne!(origin(seed, replicate), origin(seed ^ 1 << bit, replicate), "{}", name);
            prop_assert_ne!(origin(seed, replicate), origin(seed, replicate ^ 1 << bit), "{}", name);
        }
    }
}
