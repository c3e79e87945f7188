//! The routines with a parameter a lane against the direct ones.

use inverse_dists::batch::gamma_quantiles;
use inverse_dists::{Gamma, Law};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::support::{Family, SHAPES, STANDARD};
use crate::support::{assert_rising, config, draw, error, ln_root_tail, shape, uniforms, worst};

/// The error in u, and the relative error.
fn varying_gamma_errors(a: f64) -> (f64, f64) {
    let (law, u) = (Gamma::new(a).unwrap(), uniforms(&[&|v| libm::exp(ln_root_tail(a, v))]));
    let mut x = u.clone();
    gamma_quantiles(&vec![a; u.len()], &u, &mut x);
    assert_rising(&x, 1e-12, law);
    // Beyond what the rounding of x itself explains.
    let in_u = |(&u, &x): (&f64, &f64)| (law.cdf(x.next_down()) - u).max(u - law.cdf(x.next_up()));
    let relative = u.iter().zip(&x).map(|(&u, &x)| error(x, law.quantile(u)));
    (worst(u.iter().zip(&x).map(in_u)), worst(relative))
}

#[test]
fn varying_shapes_match_across_every_cell() {
    let steps = || (1..=28).map(|i| f64::from(i) / 28.0);
    let shapes = steps().flat_map(|s| [s * (2.0 + s), 3.0 / (s * s)]);
    let errors: Vec<_> =
        shapes.chain(SHAPES).chain([1e-300, 1e300]).map(varying_gamma_errors).collect();
    let (in_u, relative) = (worst(errors.iter().map(|e| e.0)), worst(errors.iter().map(|e| e.1)));
    println!("varying gamma: {in_u:.1e} in u, {relative:.1e} relative");
    assert!(in_u < 1e-8 && relative < 1e-6);
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn varying_shapes_match_at_random(a in shape(300.0)) {
        assert!(varying_gamma_errors(a).0 < 1e-8);
    }
}

/// The largest error in u, beyond what rounding the quantile explains, and the largest relative one.
fn worst_errors(family: Family, parameters: &[f64], u: &[f64]) -> (f64, f64) {
    let (mut in_u, mut relative) = (0f64, 0f64);
    for ((&parameter, &u), x) in parameters.iter().zip(u).zip(family.batch(parameters, u)) {
        let (law, rounding) = (family.law(parameter), 1e-15 * x + 1e-300);
        let miss = (law.cdf(x - rounding) - u).max(u - law.cdf(x + rounding));
        assert!(miss < 1e-8, "{family:?} {parameter:e} {u:e}: {x:e} is off by {miss:e}");
        in_u = in_u.max(miss);
        relative = relative.max(error(x + 1e-300, law.quantile(u) + 1e-300));
    }
    (in_u, relative)
}

#[test]
fn noncentral_chi2_is_within_its_error() {
    let mut rng = Pcg64::seed_from_u64(1);
    let usual = (0..40).map(|k| libm::exp10(0.2 * f64::from(k) - 3.0));
    let (mut in_u, mut relative) = (0f64, 0f64);
    for dof in usual.chain([0.0, 1e-300, 1e-30, 1e-9, 1e-5, 1e8, 1e12, 1e30, 1e50, 1e290]) {
        let scale = libm::log10(dof.max(1.0));
        let (mut l, mut u) = draw(&mut rng, 3000, scale - 2.0, scale + 2.0);
        for (low, high) in [(-9.0, 12.0), (-300.0, 300.0)] {
            let wide = draw(&mut rng, 500, low, high);
            l.extend(wide.0);
            u.extend(wide.1);
        }
        l[..50].fill(0.0);
        // At the turn, where u passes the probability of no Poisson count.
        for k in (50..l.len()).step_by(5).filter(|&k| l[k] < 60.0 && dof < 1.0) {
            u[k] = libm::exp(dof * rng.random_range(-25.0..10.0) - 0.5 * l[k]).min(1.0 - 1e-15);
        }
        let errors = worst_errors(Family::NoncentralChi2 { dof }, &l, &u);
        in_u = in_u.max(errors.0);
        relative = if dof > 9e-4 { relative.max(errors.1) } else { relative };
    }
    println!("noncentral chi-square: {in_u:.1e} in u, {relative:.1e} relative from dof 1e-3 on");
    assert!(relative < 1e-4);
}

#[test]
fn inverse_gaussian_is_within_its_error() {
    let mut rng = Pcg64::seed_from_u64(2);
    for (low, high) in [(-2.0, 3.0), (-18.0, 18.0), (-199.0, 299.0)] {
        let (shapes, u) = draw(&mut rng, 20_000, low, high);
        let (in_u, relative) = worst_errors(STANDARD, &shapes, &u);
        println!("inverse Gaussian: {in_u:.1e} in u, {relative:.1e} relative");
        assert!(relative < 1e-6);
    }
}

#[test]
fn counts_equal_the_direct_ones() {
    let mut rng = Pcg64::seed_from_u64(3);
    let orders =
        [-1.0, -1.0 + 1e-15, -0.96, 0.0, 7.0, 300.0, 1e20, 1e300].map(|nu| Family::Bessel { nu });
    for family in orders.into_iter().chain([Family::Poisson]) {
        for (low, high) in [(-3.0, 1.0), (0.5, 2.5), (-6.0, 12.0), (-300.0, 300.0)] {
            let (parameters, mut u) = draw(&mut rng, 2001, low, high);
            // Ties, and their neighbours.
            for k in (0..u.len()).step_by(7) {
                let law = family.law(parameters[k]);
                let tie = law.cdf(law.quantile(u[k]));
                u[k] = [tie, tie.next_up().min(1.0), tie.next_down().max(0.0)][k % 3];
            }
            for ((&parameter, &u), n) in
                parameters.iter().zip(&u).zip(family.batch(&parameters, &u))
            {
                let direct = family.law(parameter).quantile(u);
                let is_vast = direct > 1e12 && error(n, direct) < 1e-12;
                assert!(n == direct || is_vast, "{family:?} {parameter:e} {u:e}: {n} {direct}");
            }
        }
    }
}
