//! Properties of the direct routines, over every parameter that they accept.

use inverse_dists::{Bessel, InverseGaussian, Law, NoncentralChi2, Poisson};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::SeedableRng;
use rand::distr::Distribution;

use crate::{Family, relative_error};

/// Mostly where the regimes meet, and sometimes at any size.
fn size(least_power: f64) -> impl Strategy<Value = f64> {
    prop_oneof![-3.0..3.0, -1.0..2.0, -8.0..16.0, least_power..299.0].prop_map(libm::exp10)
}

fn size_or_zero() -> impl Strategy<Value = f64> {
    prop_oneof![9 => size(-299.0), 1 => Just(0.0)]
}

fn any_law() -> impl Strategy<Value = (Family, f64)> {
    prop_oneof![
        1 => (Just(Family::Poisson), size_or_zero()),
        1 => (size_or_zero().prop_map(|a| Family::Bessel { nu: a - 1.0 }), size_or_zero()),
        4 => (size_or_zero().prop_map(|dof| Family::NoncentralChi2 { dof }), size_or_zero()),
        2 => (Just(Family::InverseGaussian { mean: 1.0 }), size(-199.0)),
    ]
}

fn small_tail() -> impl Strategy<Value = f64> {
    prop_oneof![-2.0..0.0, -16.0..0.0, -299.0..0.0].prop_map(|power| 0.5 * libm::exp10(power))
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(30_000)
    })]

    /// The probability lies between the tails just either side of its quantile.
    #[test]
    fn quantiles_invert_tails((family, parameter) in any_law(), p in small_tail()) {
        let law = family.law(parameter);
        let around = |x: f64| {
            assert!((0.0..f64::INFINITY).contains(&x), "{x}");
            let is_exact = family.is_count() && x < 1e12;
            let gap = if is_exact { 0.5 } else { 1e-12 * x + 1e-300 };
            (x - gap, x + gap)
        };
        let (less, more) = (p * (1.0 - 1e-12), p * (1.0 + 1e-12));
        let (before, after) = around(law.quantile(p));
        prop_assert!(law.cdf(before) <= more && law.cdf(after) >= less, "lower {after:e}");
        let (before, after) = around(law.upper_quantile(p));
        prop_assert!(law.survival(before) >= less && law.survival(after) <= more, "upper {after:e}");
    }

    #[test]
    fn quantiles_rise((family, parameter) in any_law(), u in small_tail(), step in -15.0..0.0) {
        let (law, next) = (family.law(parameter), u * (1.0 + libm::exp10(step)));
        prop_assert!(law.quantile(next) >= law.quantile(u) * (1.0 - 1e-12));
        prop_assert!(law.upper_quantile(u) >= law.upper_quantile(next) * (1.0 - 1e-12));
    }

    #[test]
    fn tails_add_up_to_one((family, parameter) in any_law(), x in size_or_zero()) {
        let law = family.law(parameter);
        let (lower, upper) = (law.cdf(x), law.survival(x));
        prop_assert!(lower >= 0.0 && upper >= 0.0 && (lower + upper - 1.0).abs() < 1e-14, "{lower} {upper}");
        prop_assert!(law.mean() >= 0.0 && law.variance() >= 0.0);
    }
}

/// A count's quantile steps up exactly at each of its own tail probabilities. These are the inputs
/// at which too narrow a margin on the expansion would show.
#[test]
fn counts_step_at_their_tails() {
    let orders = [-1.0, -0.96, 0.0, 3.0, 20.0, 150.0].map(|nu| Family::Bessel { nu });
    for family in orders.into_iter().chain([Family::Poisson]) {
        for parameter in (0..120).map(|k| 6.0 * libm::exp(0.05 * f64::from(k))) {
            let law = family.law(parameter);
            let (first, last) = (law.quantile(1e-200), law.upper_quantile(1e-200));
            for n in (first as u32..last as u32).step_by(1 + parameter as usize / 30).map(f64::from)
            {
                let (below, above) = (law.cdf(n), law.survival(n));
                let pair = if below < 0.5 {
                    (law.quantile(below), law.quantile(below.next_up()))
                } else {
                    (law.upper_quantile(above), law.upper_quantile(above.next_down()))
                };
                assert_eq!(pair, (n, n + 1.0), "{family:?} {parameter}");
            }
        }
    }
}

#[test]
fn ends_and_bad_probabilities() {
    let families = [
        Family::Poisson,
        Family::Bessel { nu: 0.5 },
        Family::NoncentralChi2 { dof: 0.1 },
        Family::InverseGaussian { mean: 2.0 },
    ];
    for law in families.map(|family| family.law(3.0)) {
        assert_eq!((law.quantile(0.0), law.quantile(1.0)), (0.0, f64::INFINITY));
        assert_eq!((law.upper_quantile(1.0), law.upper_quantile(0.0)), (0.0, f64::INFINITY));
        for p in [-1e-20, 1.0 + 1e-15, f64::INFINITY, f64::NAN] {
            assert!(law.quantile(p).is_nan() && law.upper_quantile(p).is_nan());
        }
        for (x, lower) in
            [(f64::NEG_INFINITY, 0.0), (-1e-9, 0.0), (f64::MAX, 1.0), (f64::INFINITY, 1.0)]
        {
            assert_eq!((law.cdf(x), law.survival(x)), (lower, 1.0 - lower));
        }
        assert!(law.cdf(f64::NAN).is_nan() && law.survival(f64::NAN).is_nan());
    }
    for family in
        [Family::Poisson, Family::Bessel { nu: -1.0 }, Family::NoncentralChi2 { dof: 0.0 }]
    {
        let constant = family.law(0.0);
        assert_eq!([0.0, 0.5, 1.0].map(|u| constant.quantile(u)), [0.0; 3]);
        assert_eq!((constant.cdf(0.0), constant.mean(), constant.variance()), (1.0, 0.0, 0.0));
    }
}

#[test]
fn bad_parameters_are_named() {
    for bad in [-1.5, f64::NAN, f64::INFINITY] {
        let errors = [
            (Poisson::new(bad).unwrap_err(), "mean"),
            (Bessel::new(bad, 1.0).unwrap_err(), "nu"),
            (Bessel::new(1.0, bad).unwrap_err(), "z"),
            (NoncentralChi2::new(bad, 1.0).unwrap_err(), "dof"),
            (NoncentralChi2::new(1.0, bad).unwrap_err(), "noncentrality"),
            (InverseGaussian::new(bad, 1.0).unwrap_err(), "mean"),
            (InverseGaussian::new(1.0, bad).unwrap_err(), "shape"),
        ];
        for (error, name) in errors {
            let message = error.to_string();
            assert!(
                message.contains(&format!("{name} must")) && message.ends_with(&bad.to_string())
            );
        }
    }
    assert!(InverseGaussian::new(1e200, 1e-200).is_err());
}

#[test]
fn samples_have_the_stated_moments() {
    fn check(law: impl Law + Distribution<f64> + Copy) {
        const DRAWS: usize = 40_000;
        let rng = rand_pcg::Pcg64::seed_from_u64(1);
        let gaps: Vec<_> = law.sample_iter(rng).take(DRAWS).map(|x| x - law.mean()).collect();
        let bias = gaps.iter().sum::<f64>() / DRAWS as f64;
        let variance = gaps.iter().map(|gap| gap * gap).sum::<f64>() / DRAWS as f64;
        // About four standard errors, at a kurtosis of 10 or less.
        assert!(bias.abs() < 4.0 * (law.variance() / DRAWS as f64).sqrt());
        assert!(relative_error(variance, law.variance()) < 0.06);
    }
    check(Poisson::new(7.5).unwrap());
    check(Bessel::new(-0.9, 6.0).unwrap());
    check(NoncentralChi2::new(0.5, 4.0).unwrap());
    check(InverseGaussian::new(3.0, 9.0).unwrap());
}
