//! Sobol' indices of functions for which they are known.

use std::f64::consts::PI;

use rqmc::{EffectiveDimension, Integrand, Integration, Measured, from_fn};

use crate::asian::{Asian, Payoff};

fn analyse(integrand: impl Integrand, resolved: usize, points: u64) -> EffectiveDimension {
    let mut integration = Integration::new(integrand).points(points).replicates(16);
    integration.effective_dimension(0, resolved).unwrap().unwrap()
}

#[track_caller]
fn assert_agrees(found: Measured, exact: f64, largest_error: f64) {
    assert!((found.value - exact).abs() <= 4.5 * found.std_error + 1e-9, "{found:?} {exact}");
    assert!(found.std_error <= largest_error, "{found:?}");
}

/// Ishigami's function with a = 7 and b = 0.1 has the variances V1 = (1 + b π⁴ / 5)² / 2,
/// V2 = a² / 8 and V13 = 8 b² π⁸ / 225. The large mean must not matter.
#[test]
fn ishigami() {
    let function = from_fn(3, |u| {
        let [x, y, z] = [0, 1, 2].map(|j| PI * (2.0 * u[j] - 1.0));
        1e6 + libm::sin(x) * (1.0 + 0.1 * z * z * z * z) + 7.0 * libm::sin(y) * libm::sin(y)
    });
    let b_pi4 = 0.1 * libm::pow(PI, 4.0);
    let parts = [libm::pow(1.0 + b_pi4 / 5.0, 2.0) / 2.0, 49.0 / 8.0, 8.0 * b_pi4 * b_pi4 / 225.0];
    let [s1, s2, s13] = parts.map(|part| part / parts.iter().sum::<f64>());
    let found = analyse(function, 8, 2048);
    let exact = [[s1, s1 + s13, s1], [s2, s2, s1 + s2], [0.0, s13, 1.0]];
    assert_eq!(found.shares.len(), 3);
    for (share, [first_order, total, cumulative]) in found.shares.iter().zip(exact) {
        assert_agrees(share.first_order, first_order, 0.004);
        assert_agrees(share.total, total, 0.004);
        assert_agrees(share.cumulative, cumulative, 0.004);
    }
    assert_agrees(found.mean, 1.0 + s13, 0.004);
    assert_eq!((found.truncation, found.truncation_bounds), (3, [3, 3]));
}

/// For a product of factors with mean 1 and variance v, k coordinates explain (1 + v)^k - 1.
#[test]
fn groups_of_a_product() {
    let v = 0.03;
    let found = analyse(from_fn(20, |u| u.iter().map(|u| 0.7 + 0.6 * u).product()), 3, 2048);
    let closed = |k: usize| (libm::pow(1.0 + v, k as f64) - 1.0) / (libm::pow(1.0 + v, 20.0) - 1.0);
    let ends: Vec<_> = found.shares.iter().map(|share| share.coordinates.end).collect();
    assert_eq!(ends, [1, 2, 3, 6, 12, 20]);
    for share in &found.shares {
        let size = share.coordinates.len();
        assert_agrees(share.first_order, closed(size), 0.01);
        assert_agrees(share.total, 1.0 - closed(20 - size), 0.01);
        assert_agrees(share.cumulative, closed(share.coordinates.end), 0.01);
    }
    assert_agrees(found.mean, 20.0 * (1.0 - closed(19)), 0.03);
}

#[test]
fn the_truncation_dimension_is_found_inside_a_group_of_a_long_sum() {
    let found = analyse(from_fn(2000, |u| u[..20].iter().sum::<f64>() + u[1234]), 4, 32);
    assert_eq!((found.truncation, found.truncation_bounds), (1235, [1235, 1235]));
    assert_eq!(found.shares.len(), 13);
}

/// The end of a bridge explains about 3/4 of the variance of a Brownian average.
#[test]
fn a_bridge_lowers_the_truncation_dimension() {
    let [sequential, bridge] = [Payoff::Sequential, Payoff::Bridge]
        .map(|payoff| analyse(Asian { payoff, dates: 16, sigma: 0.01, strike: 0.0 }, 16, 256));
    // Step j has weight 17 - j, so the last three steps carry 14 of the 1,496 parts of variance.
    assert_agrees(sequential.shares[12].cumulative, 1.0 - 14.0 / 1496.0, 0.001);
    assert_agrees(bridge.shares[0].first_order, 136.0 * 136.0 / 16.0 / 1496.0, 0.01);
    assert!(bridge.truncation_bounds[1] <= 8 && sequential.truncation_bounds[0] >= 13);
}

/// A sum has the least mean dimension and a product of centred factors the greatest, so noise
/// pushes about half of their estimates outwards.
#[test]
fn the_mean_dimension_of_a_small_sample_is_a_possible_one() {
    let sum = from_fn(3, |u| u.iter().sum());
    let product = from_fn(3, |u| u.iter().map(|u| u - 0.5).product());
    for seed in 0..20 {
        for integrand in [&sum as &dyn Integrand, &product] {
            let mut integration = Integration::new(integrand).points(16).replicates(2).seed(seed);
            let mean = integration.effective_dimension(0, 3).unwrap().unwrap().mean;
            assert!((1.0..=3.0).contains(&mean.value) && mean.std_error > 0.0, "{mean:?}");
        }
    }
}

#[test]
fn a_constant_has_no_effective_dimension() {
    let mut constant = Integration::new(from_fn(5, |_| 0.3)).points(64);
    assert_eq!(constant.effective_dimension(0, 4).unwrap(), None);
}
