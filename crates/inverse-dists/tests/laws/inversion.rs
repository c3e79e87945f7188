//! The direct quantiles invert the tails, over every parameter that the laws accept.

use inverse_dists::{Beta, Gamma, Law, Normal};
use proptest::prelude::*;

use crate::support::{Family, config, power_of_ten, probability, shape};

/// Checks that each tail crosses `p` within 1e-12 of its quantile, and that the quantile rises.
fn check_inverse(law: &dyn Law, p: f64) {
    let around = |x: f64| [x - (1e-12 * x.abs() + 1e-322), x + (1e-12 * x.abs() + 1e-322)];
    let (low, high) = (p * (1.0 - 1e-15), p * (1.0 + 1e-15));
    let x = law.quantile(p);
    let [below, above] = around(x).map(|x| law.cdf(x));
    assert!(below <= high && low <= above, "lower: {x:e} has {below:e} to {above:e}");
    assert!(law.quantile(p.next_up()) >= around(x)[0]);

    let x = law.upper_quantile(p);
    let [below, above] = around(x).map(|x| law.survival(x));
    assert!(above <= high && low <= below, "upper: {x:e} has {below:e} to {above:e}");
}

proptest! {
    #![proptest_config(config(20_000))]

    #[test]
    fn normal_round_trips(p in probability()) {
        check_inverse(&Normal, p);
    }

    #[test]
    fn gamma_round_trips(a in shape(300.0), p in probability()) {
        check_inverse(&Gamma::new(a).unwrap(), p);
    }

    #[test]
    fn tiny_gamma_shapes_round_trip(a in power_of_ten(-300.0, -3.0), t in power_of_ten(-3.0, 2.8)) {
        check_inverse(&Gamma::new(a).unwrap(), a * t);
    }

    #[test]
    fn beta_round_trips(a in shape(20.0), b in shape(20.0), p in probability()) {
        for (a, b) in [(a, b), (a, a), (0.5, b), (a, 0.5)] {
            check_inverse(&Beta::new(a, b).unwrap(), p);
        }
    }
}

/// Mostly where the regimes meet, and sometimes at any size.
fn size(least_power: f64) -> impl Strategy<Value = f64> {
    prop_oneof![-3.0..3.0, -1.0..2.0, -8.0..16.0, least_power..299.0].prop_map(libm::exp10)
}

fn size_or_zero() -> impl Strategy<Value = f64> {
    prop_oneof![9 => size(-299.0), 1 => Just(0.0)]
}

fn any_family() -> impl Strategy<Value = (Family, f64)> {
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
    #![proptest_config(config(30_000))]

    /// The probability lies between the tails just either side of its quantile.
    #[test]
    fn quantiles_invert_tails((family, parameter) in any_family(), p in small_tail()) {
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
    fn quantiles_rise((family, parameter) in any_family(), u in small_tail(), step in -15.0..0.0) {
        let (law, next) = (family.law(parameter), u * (1.0 + libm::exp10(step)));
        prop_assert!(law.quantile(next) >= law.quantile(u) * (1.0 - 1e-12));
        prop_assert!(law.upper_quantile(u) >= law.upper_quantile(next) * (1.0 - 1e-12));
    }

    #[test]
    fn tails_add_up_to_one((family, parameter) in any_family(), x in size_or_zero()) {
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
