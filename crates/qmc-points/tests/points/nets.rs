//! Sobol' points and the three scrambles.

use qmc_points::{PointSet, Points, Scramble};

use crate::{SCRAMBLES, assert_fair_bits, checksum, column, digits, mean, raw_rows};

/// From SciPy 1.17.1, `e = qmc.Sobol(21201, scramble=False)`.
#[test]
fn raw_points_equal_scipy_in_every_dimension() {
    let set = PointSet::sobol(21_201, Scramble::Linear).unwrap();
    // `e.random(64)`, and `e.reset().fast_forward(12345).random(21)`.
    assert_eq!(checksum(&raw_rows(&set, 0, 64)), 0x50000006b21b4d2);
    assert_eq!(checksum(&raw_rows(&set, 12_345, 21)), 0x2b405400b88c3a0);
    // With `bits=52`, the direction numbers `e._sv.T`. The Gray code of 2^(k+1) - 1 is 2^k.
    let directions: Vec<f64> = (0..52).flat_map(|k| raw_rows(&set, (2 << k) - 1, 1)).collect();
    assert_eq!(checksum(&directions), 0x3b405f5330a0aa8);
}

/// Whether each box of 2^-k by 2^(k-m) holds one of the 2^m points from `start`, for every k.
fn is_net(points: &Points, start: u64, m: u32) -> bool {
    let [x, y] = [0, 1].map(|j| column(points, j, start, 1 << m));
    (0..=m).all(|k| {
        let cell = |(&x, &y)| digits(x) >> (52 - k) << (m - k) | digits(y) >> (52 - (m - k));
        is_permutation(x.iter().zip(&y).map(cell).collect())
    })
}

fn is_permutation(mut cells: Vec<u64>) -> bool {
    cells.sort_unstable();
    cells.into_iter().zip(0..).all(|(cell, i)| cell == i)
}

#[test]
fn blocks_are_nets_however_far_out() {
    for how in SCRAMBLES {
        let set = PointSet::sobol(300, how).unwrap();
        let points = set.replicate(1, 0, set.capacity()).unwrap();
        for start in
            [0, 1 << 30, 1 << 32, 1 << 33, (1 << 40) - 1024, 0x5555 << 35, (1 << 52) - 1024]
        {
            assert!(is_net(&points, start, 10), "{how:?} at {start}");
            for j in [2, 17, 299] {
                let block = column(&points, j, start, 1024);
                assert!(is_permutation(block.iter().map(|&u| digits(u) >> 42).collect()));
                assert!(start == 0 || !block.contains(&column(&points, j, 0, 1)[0]));
            }
        }
    }
}

#[test]
fn burley_points_are_a_net() {
    let points = PointSet::burley(256).unwrap().replicate(1, 0, 1 << 16).unwrap();
    assert!(is_net(&points, 0, 16) && is_net(&points, 0, 5) && is_net(&points, 3 << 10, 10));
    let last = column(&points, 255, 0, 1 << 16);
    assert!(is_permutation(last.into_iter().map(|u| digits(u) >> 36).collect()));
}

/// What the scramble does to the digits `x`: the first coordinate takes every value once.
fn flips(points: &Points, x: u64) -> u64 {
    let gray = x.reverse_bits() >> 12;
    let index = (0..52).fold(0, |index, shift| index ^ gray >> shift);
    digits(column(points, 0, index, 1)[0]) ^ x
}

fn replicates(how: Scramble, count: u64) -> Vec<Points> {
    let set = PointSet::sobol(1, how).unwrap();
    (0..count).map(|replicate| set.replicate(7, replicate, set.capacity()).unwrap()).collect()
}

const ANY_DIGITS: u64 = 0x9_e377_9b97_f4a7;

#[test]
fn a_digit_leaves_earlier_flips_alone_and_makes_later_ones_independent() {
    for how in [Scramble::Linear, Scramble::Owen] {
        let replicates = replicates(how, 600);
        for (x, bit) in [0, ANY_DIGITS].into_iter().flat_map(|x| (0..52).map(move |bit| (x, bit))) {
            let changes: Vec<u64> =
                replicates.iter().map(|p| flips(p, x) ^ flips(p, x ^ 1 << bit)).collect();
            assert!(changes.iter().all(|change| change >> bit == 0), "{how:?}, bit {bit}");
            assert_fair_bits(&changes, bit, (how, x, bit));
        }
    }
}

/// Under a linear scramble, the flips at the corners of any parallelogram cancel.
#[test]
fn owen_flips_are_independent_in_fours() {
    let replicates = replicates(Scramble::Owen, 400);
    for (high, gap) in (2..52).flat_map(|high| [(high, 1), (high, 5.min(high))]) {
        let (a, b) = (1 << high, 1 << (high - gap));
        let corners = |p| [0, a, b, a ^ b].iter().fold(0, |sum, x| sum ^ flips(p, x ^ ANY_DIGITS));
        assert_fair_bits(
            &replicates.iter().map(corners).collect::<Vec<_>>(),
            high - gap,
            (high, gap),
        );
    }
}

#[test]
fn one_owen_scramble_avalanches_at_every_digit() {
    let points = &replicates(Scramble::Owen, 1)[0];
    for bit in 1..43 {
        let change = |x: u64| flips(points, x << 43) ^ flips(points, x << 43 | 1 << bit);
        assert_fair_bits(&(0..512).map(change).collect::<Vec<_>>(), bit, bit);
    }
}

/// The errors of the means of `f` over `n` points, whose integral is 0.
fn errors(how: Scramble, n: usize, replicates: u64, f: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    let set = PointSet::sobol(2, how).unwrap();
    let error = |replicate| {
        let points = set.replicate(11, replicate, n as u64).unwrap();
        let [x, y] = [0, 1].map(|j| column(&points, j, 0, n));
        mean(x.into_iter().zip(y).map(|(x, y)| f(x, y)))
    };
    (0..replicates).map(error).collect()
}

fn variance(errors: &[f64]) -> f64 {
    mean(errors.iter().map(|e| e * e))
}

/// In one dimension it is stratified sampling, so the mean of y is normal with variance 1/(12 n^3).
#[test]
fn owen_means_have_the_exact_variance_and_normal_tails() {
    for n in [64, 1024, 8192] {
        let errors = errors(Scramble::Owen, n, 2000, |_, y| y - 0.5);
        let variance = variance(&errors);
        let kurtosis = mean(errors.iter().map(|e| e * e * e * e)) / (variance * variance);
        // Four standard errors: sqrt(2 / 2000) and sqrt(24 / 2000).
        assert!((variance * 12.0 * (n * n * n) as f64 - 1.0).abs() < 0.13, "{n}: {variance}");
        assert!((kurtosis - 3.0).abs() < 0.44, "{n}: {kurtosis}");
    }
}

/// Owen (1997) gives n^-3 log n in two dimensions, which here is a slope of about -2.8.
#[test]
fn owen_variance_falls_as_the_cube_of_the_points() {
    let f = |x: f64, y: f64| y * libm::exp(x * y) - (std::f64::consts::E - 2.0);
    let [few, many] = [1 << 6, 1 << 13].map(|n| variance(&errors(Scramble::Owen, n, 300, f)));
    let slope = libm::log2(many / few) / 7.0;
    assert!((-3.1..-2.7).contains(&slope), "{slope}");
}

/// Matoušek (1998): the two scrambles have the same variance on every function.
#[test]
fn the_linear_scramble_has_the_variance_of_owens() {
    let f = |x: f64, y: f64| f64::from(u8::from(x * x + y * y < 1.0)) - std::f64::consts::FRAC_PI_4;
    let [linear, owen] =
        [Scramble::Linear, Scramble::Owen].map(|how| variance(&errors(how, 64, 20_000, f)));
    assert!((linear / owen - 1.0).abs() < 0.07, "{linear} {owen}");
}
