//! Lattice points against exact fractions, and the searches against exhaustive ones.

use std::f64::consts::{PI, TAU};

use proptest::prelude::*;
use qmc_points::{PointSet, Shift};

use crate::{column, files, mean, raw_rows, seeded};

/// Weighted P2 as it is defined, with the weights 0.1 / j.
fn p2(vector: &[u64], n: u64) -> f64 {
    let factor = |k: u64, (j, z): (usize, &u64)| {
        let x = (k * z % n) as f64 / n as f64;
        1.0 + 0.1 / (j + 1) as f64 * 2.0 * PI * PI * (x * x - x + 1.0 / 6.0)
    };
    let products =
        (0..n).map(|k| vector.iter().enumerate().map(|z| factor(k, z)).product::<f64>() - 1.0);
    products.sum::<f64>() / n as f64
}

fn korobov(dimension: usize, n: u64, generator: Option<u64>) -> PointSet {
    PointSet::korobov(dimension, n, generator, Shift::Plain).unwrap()
}

fn constructed(dimension: usize, n: u64) -> Vec<u64> {
    PointSet::lattice(dimension, n, Shift::Plain).unwrap().generating_vector().unwrap().to_vec()
}

/// Avramidis, L'Ecuyer and Tremblay (2003), table 1.
#[test]
fn the_papers_sizes_get_its_generators() {
    for (n, a) in [(4093, 1397), (8191, 7151), (16381, 5693)] {
        let set = korobov(3, n, None);
        assert_eq!(set.generator(), Some(a));
        assert_eq!(set.generating_vector().unwrap(), [1, a, a * a % n]);
    }
    assert_eq!(korobov(3, 4093, Some(5)).generator(), Some(5));
}

#[test]
fn the_korobov_search_matches_an_exhaustive_one() {
    for (dimension, n) in [(2, 610), (3, 7), (5, 1000), (8, 1024), (12, 1021), (32, 360), (4, 2310)]
    {
        let merit = |set: PointSet| p2(set.generating_vector().unwrap(), n);
        let all =
            (1..=n / 2).filter_map(|a| PointSet::korobov(dimension, n, Some(a), Shift::Plain).ok());
        let best = all.map(merit).fold(f64::INFINITY, f64::min);
        assert!(merit(korobov(dimension, n, None)) <= best * (1.0 + 1e-8), "{dimension}, {n}");
    }
}

#[test]
fn a_sampled_korobov_search_beats_the_published_neighbour() {
    let merit = |n| p2(korobov(32, n, None).generating_vector().unwrap(), n);
    assert!(merit(16_384) < merit(16_381));
}

#[test]
fn searches_keep_thousands_of_coordinates_apart() {
    for n in [8192, 8209] {
        for vector in
            [korobov(2000, n, None).generating_vector().unwrap().to_vec(), constructed(2000, n)]
        {
            let distinct: std::collections::BTreeSet<u64> =
                vector.iter().map(|&z| z.min(n - z)).collect();
            assert_eq!(distinct.len(), 2000, "{n}");
        }
    }
}

#[test]
fn each_constructed_component_is_the_best_that_is_left() {
    for n in [5, 7, 8, 16, 17, 101, 128, 131, 257, 509, 512] {
        let candidates = || (1..=n / 2).filter(|z| n % 2 == 1 || z % 2 == 1);
        let vector = constructed(candidates().count().min(10), n);
        for j in 1..vector.len() {
            let with = |z| p2(&[&vector[..j], &[z]].concat(), n);
            let left = candidates().filter(|z| !vector[..j].contains(z));
            let best = left.map(with).fold(f64::INFINITY, f64::min);
            assert!((with(vector[j]) / best - 1.0).abs() < 1e-9, "n = {n}, component {j}");
        }
    }
}

/// A study that leaves the choice to the search must get the same points from every release.
#[test]
fn choices_are_pinned() {
    let generators = [(32, 1 << 14), (200, 10_000), (16, 1 << 40)]
        .map(|(d, n)| korobov(d, n, None).generator().unwrap());
    let ends = [1 << 16, 16_381].map(|n| constructed(64, n)).map(|z| [z[1], z[2], z[63]]);
    assert_eq!(
        (generators, ends),
        ([5571, 2523, 542370801437], [[25015, 11675, 28789], [3711, 6099, 3810]])
    );
}

#[test]
fn the_smallest_lattices_work() {
    for n in 1..=8 {
        let sets =
            [PointSet::korobov(9, n, None, Shift::Baker), PointSet::lattice(9, n, Shift::Baker)];
        for set in sets.into_iter().take(if n == 6 { 1 } else { 2 }) {
            let mut last: Vec<f64> =
                raw_rows(&set.unwrap(), 0, n as usize).into_iter().skip(8).step_by(9).collect();
            last.sort_by(f64::total_cmp);
            assert!(last.into_iter().eq((0..n).map(|k| k as f64 / n as f64)));
        }
    }
}

/// A lattice integrates a wave exactly unless h . z is a multiple of n, and then it sees a constant.
#[test]
fn a_shifted_lattice_integrates_waves_as_its_dual_says() {
    let points = korobov(2, 89, Some(55)).replicate(3, 0, 89).unwrap();
    let [x, y] = [0, 1].map(|j| column(&points, j, 0, 89));
    for (h1, h2) in (1..12).flat_map(|h1| (-12..12).map(move |h2| (h1, h2))) {
        let wave = |(x, y): (&f64, &f64)| libm::cos(TAU * (f64::from(h1) * x + f64::from(h2) * y));
        let expected = if (h1 + 55 * h2) % 89 == 0 { wave((&x[0], &y[0])) } else { 0.0 };
        assert!((mean(x.iter().zip(&y).map(wave)) - expected).abs() < 1e-13, "{h1}, {h2}");
    }
}

#[test]
fn the_first_points_of_a_base_2_file_are_the_smaller_lattices() {
    let file = files::parse("2\n1024\n1\n275");
    let set = PointSet::lattice_from_file(&file, 2, Shift::Plain).unwrap();
    for n in [2, 8, 64, 1024] {
        let mut rows = raw_rows(&set, 0, n).as_chunks::<2>().0.to_vec();
        rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
        assert_eq!(
            rows.as_flattened(),
            raw_rows(&korobov(2, n as u64, Some(275 % n as u64)), 0, n)
        );
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn shifted_points_are_the_exact_ones_plus_the_shift(
        size in 1..=52u32, less in 0..3u64, z: u64, start: u64, seed: u64,
    ) {
        let n = (1 << size) - less.min((1 << size) - 2);
        let Ok(file) = qmc_points::PointFile::parse(&format!("1\n{n}\n{}", (z % n) | 1)) else { return Ok(()) };
        let (start, length) = (start % n, 40.min(n - start % n) as usize);
        let [plain, baker] = [Shift::Plain, Shift::Baker].map(|how| PointSet::lattice_from_file(&file, 1, how).unwrap());
        let exact = raw_rows(&plain, start, length);
        let [plain, baker] = [plain, baker].map(|set| set.replicate(seed, 0, n).unwrap());
        let shift = column(&plain, 0, 0, 1)[0];
        let (shifted, folded) = (column(&plain, 0, start, length), column(&baker, 0, start, length));
        for i in 0..length {
            let gap = shifted[i] - shift - exact[i];
            prop_assert!((gap - gap.round()).abs() <= 2.0 * f64::EPSILON);
            prop_assert!((folded[i] - (1.0 - (2.0 * shifted[i] - 1.0).abs())).abs() <= f64::EPSILON);
        }
    }
}
