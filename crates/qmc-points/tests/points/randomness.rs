//! Each point is uniform, and what should be independent is.

use qmc_points::{PointSet, derive_seed};

use crate::{assert_fair_bits, column, digits, every_set};

/// Pearson's test on a 16 by 16 grid, both ways: too even a spread is dependence too.
#[track_caller]
fn assert_independent(x: &[f64], y: &[f64], what: impl std::fmt::Debug) {
    for shift in [48, 24, 0] {
        let mut counts = [0.0; 256];
        for (&x, &y) in x.iter().zip(y) {
            counts[((digits(x) >> shift & 15) * 16 + (digits(y) >> shift & 15)) as usize] += 1.0;
        }
        let expected = x.len() as f64 / 256.0;
        let chi2: f64 = counts.iter().map(|c| (c - expected) * (c - expected) / expected).sum();
        // 255 degrees of freedom leave this range about twice in a million.
        assert!((160.0..377.0).contains(&chi2), "{what:?}, bits from {shift}: {chi2}");
    }
}

#[test]
fn a_point_of_any_set_is_uniform_over_replicates() {
    for (name, set) in every_set() {
        let replicates: Vec<_> = (0..4096).map(|r| set.replicate(0, r, 1024).unwrap()).collect();
        for index in [0, 1, 1000] {
            let [x, y] = [0, 4]
                .map(|j| replicates.iter().map(|p| column(p, j, index, 1)[0]).collect::<Vec<_>>());
            assert_independent(&x, &y, (&name, index));
            assert_fair_bits(&y.into_iter().map(digits).collect::<Vec<_>>(), 52, (&name, index));
        }
    }
}

#[test]
fn random_columns_are_independent() {
    let set = PointSet::random(5000).unwrap();
    let draw = |seed, replicate, j, start| {
        column(&set.replicate(seed, replicate, 1 << 50).unwrap(), j, start, 1 << 15)
    };
    let base = draw(0, 0, 0, 0);
    for step in [1, 2, 3, 16, 4096] {
        assert_independent(&base, &draw(step, 0, 0, 0), ("seed", step));
        assert_independent(&base, &draw(derive_seed(0, step - 1), 0, 0, 0), ("stream", step));
        assert_independent(&base, &draw(0, step, 0, 0), ("replicate", step));
        assert_independent(&base, &draw(0, 0, step as usize, 0), ("coordinate", step));
        assert_independent(&draw(step, 0, 0, 0), &draw(0, step, 0, 0), ("swapped", step));
        assert_independent(&draw(0, step, 0, 0), &draw(0, 0, step as usize, 0), ("crossed", step));
    }
    for lag in (0..50).map(|power| 1 << power) {
        assert_independent(&base, &draw(0, 0, 0, lag), ("lag", lag));
    }
}
