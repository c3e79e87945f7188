//! The functions against `libm` and mpmath, and vector code against scalar code.

use batch_math::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn ulps(a: f64, b: f64) -> u64 {
    if a == b || (a.is_nan() && b.is_nan()) { 0 } else { a.to_bits().abs_diff(b.to_bits()) }
}

fn check_against_libm(x: f64) {
    assert!(ulps(exp(x), libm::exp(x)) <= 1, "exp {x:e}");
    assert!(ulps(exp_m1(x), libm::expm1(x)) <= 2, "exp_m1 {x:e}");
    assert!(ulps(ln(x), libm::log(x)) <= 1, "ln {x:e}");
    assert!(ulps(ln_1p(x), libm::log1p(x)) <= 2, "ln_1p {x:e}");
}

#[test]
fn edges_match_libm() {
    let edges = [0.0, 5e-324, 1e-310, 1e-17, 1.0, 37.5, 709.7, 709.8, 745.0, 746.0, f64::MAX];
    for x in edges.into_iter().chain([f64::INFINITY, f64::NAN]) {
        check_against_libm(x);
        check_against_libm(-x);
    }
}

#[test]
fn normal_tails_match_mpmath() {
    let lower_tails = [
        (-37.3, 8.205494844930773e-305),
        (-20.1, 3.6896808637213897e-90),
        (-8.7, 1.6594208699647843e-18),
        (-3.3, 0.0004834241423837775),
        (-0.9, 0.18406012534675947),
        (-0.001, 0.49960105778608893),
        (0.0, 0.5),
        (2.2, 0.9860965524865014),
    ];
    for (z, truth) in lower_tails {
        assert!((normal_cdf(z) / truth - 1.0).abs() < 2e-15, "{z}");
    }
    assert_eq!([f64::NEG_INFINITY, f64::INFINITY].map(normal_cdf), [0.0, 1.0]);
    assert!((mills_ratio(1e6) / 9.99999999999e-7 - 1.0).abs() < 1e-15);
    assert_eq!(mills_ratio(1e200), 1e-200);
}

#[test]
fn block_columns_are_separate() {
    let mut block = Block::new(3, 2);
    let [last, first] = block.pick([2, 0]);
    last.fill(3.0);
    first.fill(1.0);
    block[1][1] = 2.0;
    assert_eq!(block.clone().as_slice(), [1.0, 1.0, 0.0, 2.0, 3.0, 3.0]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn values_match_libm(wide in -750.0..750.0, near in -2.0..2.0, any in any::<f64>()) {
        [wide, near, any].into_iter().for_each(check_against_libm);
    }

    #[test]
    fn normal_cdf_matches_erfc(z in -4.0..8.0f64) {
        let truth = 0.5 * libm::erfc(-z * std::f64::consts::FRAC_1_SQRT_2);
        prop_assert!((normal_cdf(z) / truth - 1.0).abs() < 5e-15);
    }

    #[test]
    fn vector_code_has_the_scalar_bits(x in prop::collection::vec(-30.0..30.0f64, 0..70)) {
        let mut y = vec![0.0; x.len()];
        lanes!(mut y, x => *y = ln_1p(exp(x)) * ln(normal_cdf(x)) + exp_m1(x));
        for (&x, y) in x.iter().zip(y) {
            prop_assert_eq!(y, ln_1p(exp(x)) * ln(normal_cdf(x)) + exp_m1(x));
        }
    }

    #[test]
    fn sums_of_integers_are_exact(x in prop::collection::vec(-1000..1000i32, 0..70)) {
        let values: Vec<f64> = x.iter().map(|&i| f64::from(i)).collect();
        prop_assert_eq!(sum(&values), f64::from(x.iter().sum::<i32>()));
        prop_assert_eq!(dot(&values, &values), f64::from(x.iter().map(|i| i * i).sum::<i32>()));
    }
}
