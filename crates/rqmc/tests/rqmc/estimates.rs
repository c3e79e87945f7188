//! Means, intervals and variance ratios against closed forms and SciPy.

use proptest::prelude::*;
use rqmc::{Estimate, Integration, Scramble, VarianceRatio, from_fn};

use crate::asian::{Asian, Payoff};
use crate::support::{assert_close, config, korobov, random, sobol};

fn of(means: &[f64], points: u64, confidence: f64) -> Estimate {
    Estimate::from_replicates(means.to_vec(), points, confidence).unwrap()
}

const POWERS: [f64; 5] = [1.0, 2.0, 4.0, 8.0, 16.0];

/// SciPy's `sem`, `t.interval` and `kurtosis`.
#[test]
fn the_interval_is_students() {
    let estimate = of(&POWERS, 1, 0.95);
    assert_eq!(estimate.mean(), 6.2);
    assert_close(estimate.std_error(), 2.727636339397171, 1e-14);
    assert_close(estimate.interval().low, -1.3731325632789027, 1e-11);
    assert_close(estimate.interval().high, 13.773132563278903, 1e-11);
    assert_close(estimate.kurtosis().unwrap(), 2.3259408602150526, 1e-13);
    assert_eq!(estimate.to_string(), "6.2 ± 7.6");
}

/// The ratio times SciPy's `f.ppf([0.01, 0.99], 7, 4)`.
#[test]
fn the_f_interval_and_efficiency_between_two_runs() {
    let method = of(&[1.0, 1.5, 1.25, 0.5, 2.0, 1.75, 0.25, 1.0], 10, 0.98);
    let ratio = VarianceRatio::between(&of(&POWERS, 100, 0.5), &method).unwrap().finite().unwrap();
    assert_close(ratio.estimate, 1044.8652037617558, 1e-13);
    assert_close(ratio.f_interval.low, 133.16075793323174, 1e-10);
    assert_close(ratio.f_interval.high, 15647.648125343378, 1e-10);
    assert!(ratio.caution.is_some());
    let efficiency = ratio.efficiency(1.0, 4.0).unwrap();
    assert_eq!(efficiency.estimate, ratio.estimate / 4.0);
    assert_eq!(efficiency.interval.high, ratio.interval.high / 4.0);
    assert_eq!(efficiency.f_interval.low, ratio.f_interval.low / 4.0);
    assert_eq!((ratio.efficiency(1.0, 0.0), ratio.efficiency(0.0, 1.0)), (None, None));
}

/// Black and Scholes: 100 (2 Φ(0.1) - 1).
#[test]
fn a_european_call_has_its_closed_form() {
    let call = Asian { payoff: Payoff::Bridge, dates: 1, sigma: 0.2, strike: 100.0 };
    for set in [sobol(1, Scramble::Linear), sobol(1, Scramble::Owen), korobov(1, 4093, 1)] {
        let run = Integration::new(call).point_set(set).confidence(0.999).run().unwrap();
        assert!(run.estimate(0).interval().contains(7.965567455405804));
        assert!(run.estimate(0).half_width() < 0.005);
    }
}

/// The exponential law has mean 1, variance 1 and kurtosis 9.
#[test]
fn the_baseline_has_the_moments_of_the_integrand() {
    let exponential = from_fn(1, |u| -libm::log(u[0]));
    let run = Integration::new(exponential).baseline_paths(1_000_003).baseline().unwrap();
    assert_eq!((run.points(), run.replicates()), (1, 1_000_003));
    assert_close(run.estimate(0).mean(), 1.0, 0.004);
    assert_close(run.estimate(0).std_error(), 0.001, 0.006);
    assert_close(run.estimate(0).kurtosis().unwrap(), 9.0, 0.04);
}

/// Owen's scramble stratifies one coordinate, which divides the variance of u by n².
#[test]
fn a_huge_reduction_about_a_huge_mean_is_found() {
    let offset = from_fn(1, |u| 1e7 + u[0]);
    let mut integration = Integration::new(offset).replicates(200).baseline_paths(1 << 16);
    let run = integration.run().unwrap();
    let ratio = run.vrf(0).unwrap().finite().unwrap();
    assert!(ratio.interval.contains(16384.0 * 16384.0), "{ratio}");
    assert!(ratio.interval.high < 2.0 * ratio.interval.low, "{ratio}");
    assert!(run.efficiency(0).is_some());
}

#[test]
fn variance_that_is_only_rounding_is_a_plain_outcome() {
    let vrf = |function: fn(&[f64]) -> f64, exact: f64| {
        let integration = Integration::new(from_fn(1, function)).points(1024);
        let run = integration.baseline_paths(1000).run().unwrap();
        assert!(run.estimate(0).interval().contains(exact));
        assert!(!run.estimate(0).has_variance() && run.efficiency(0).is_none());
        run.vrf(0).unwrap()
    };
    assert_eq!(vrf(|_| 0.0, 0.0), VarianceRatio::BothConstant);
    assert_eq!(vrf(|_| 0.1 + 0.2, 0.3), VarianceRatio::BothConstant);
    assert_eq!(vrf(|u| (u[0] + 0.7) * 3.0 - 3.0 * u[0], 2.1), VarianceRatio::BothConstant);
    assert_eq!(vrf(|u| if u[0] < 0.25 { 0.3 } else { -0.1 }, 0.0), VarianceRatio::MethodConstant);
    let missed = VarianceRatio::between(&of(&[0.0; 9], 1, 0.95), &of(&POWERS, 1, 0.95));
    assert_eq!(missed.unwrap(), VarianceRatio::ReferenceConstant);
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn the_mean_of_a_constant_is_that_constant(value in -1e9..1e9, points in 1..3000_u64) {
        let integration = Integration::new(from_fn(1, |_| value)).points(points).replicates(3);
        let run = integration.baseline_paths(points + 1).run().unwrap();
        prop_assert_eq!(run.estimate(0).replicate_means(), [value; 3]);
        prop_assert_eq!(run.estimate(0).mean(), value);
        prop_assert_eq!(run.baseline().unwrap().estimate(0).mean(), value);
    }

    /// Fourth powers of these values overflow or underflow.
    #[test]
    fn ratios_do_not_depend_on_the_scale(exponent in -900..900, seed: u64) {
        let ratio = |scale: f64| {
            let integration = Integration::new(from_fn(1, |u| scale / (u[0] + 0.01))).seed(seed);
            let mut integration = integration.point_set(random(1)).points(16).baseline_paths(700);
            integration.run().unwrap().vrf(0).unwrap().finite().unwrap()
        };
        prop_assert_eq!(ratio(libm::scalbn(1.0, exponent)), ratio(1.0));
    }

    #[test]
    fn any_ratio_is_finite_ordered_and_reversible(
        top in prop::collection::vec(-1e3..1e3, 2..40),
        bottom in prop::collection::vec(-1e-3..1e-3, 2..40),
        confidence in prop_oneof![0.5..0.999, Just(1.0 - f64::EPSILON / 2.0), Just(1e-300)],
    ) {
        let top = of(&top, 1, confidence);
        let bottom = Estimate::from_replicates(bottom, 1 << 20, confidence).unwrap();
        prop_assert!(top.half_width().is_finite() && top.interval().contains(top.mean()));
        let ratio = VarianceRatio::between(&top, &bottom).unwrap().finite().unwrap();
        let inverse = VarianceRatio::between(&bottom, &top).unwrap().finite().unwrap();
        prop_assert!(ratio.interval.low > 0.0 && ratio.interval.contains(ratio.estimate));
        prop_assert!(ratio.interval.high.is_finite() && ratio.f_interval.high.is_finite());
        if confidence < 0.999 {
            assert_close(ratio.interval.low * inverse.interval.high, 1.0, 1e-9);
        }
    }
}
