//! Intervals cover as often as they say, or come with a caution.

use inverse_dists::{Law, Normal};
use rqmc::{Caution, Estimate, Integration, VarianceRatio, from_fn};

use crate::asian::{Asian, Payoff};
use crate::measure::measure;
use crate::support::random;

/// With 500 seeds a share near 95% has a deviation of one point, and the bounds allow for it.
#[test]
fn intervals_cover_on_lognormal_options() {
    for (payoff, dates) in [
        (Payoff::Sequential, 4),
        (Payoff::Bridge, 16),
        (Payoff::Conditional, 4),
        (Payoff::Digital, 4),
        (Payoff::Put, 1),
    ] {
        let option = Asian { payoff, dates, sigma: 0.3, strike: 100.0 };
        for found in measure(&option, 64, 500).unwrap() {
            assert!((91.5..98.0).contains(&found.mean), "{dates}: {found:?}");
            assert!(found.robust >= 93.0, "{dates}: {found:?}");
            // Normal replicates need a width of 2.75.
            assert!(found.median_width < 1.5 * found.needed_width.max(2.75), "{dates}: {found:?}");
            assert!(found.cautioned < 25.0, "{dates}: {found:?}");
        }
    }
}

#[test]
fn the_linear_scramble_defeats_the_f_interval_but_not_the_robust_one() {
    let smooth = from_fn(2, |u| (0.5 + u[0]) * (0.75 + 0.5 * u[1]));
    let [linear, owen, _] = measure(&smooth, 128, 1000).unwrap();
    assert!(linear.textbook < 70.0 && linear.robust >= 93.0, "{linear:?}");
    assert!(linear.cautioned > 50.0 && owen.cautioned < 3.0, "{linear:?} {owen:?}");
}

/// The variance of exp(Z) is e (e - 1), its kurtosis is 114, and the variance of u is 1/12.
#[test]
fn a_heavy_tailed_baseline_widens_the_interval() {
    let exact = 12.0 * std::f64::consts::E * (std::f64::consts::E - 1.0);
    let (mut robust, mut textbook) = (0, 0);
    for seed in 0..600 {
        let lognormal = from_fn(1, |u| libm::exp(Normal.quantile(u[0])));
        let baseline = Integration::new(lognormal).seed(seed).baseline_paths(8192).baseline();
        let uniform = Integration::new(from_fn(1, |u| u[0])).point_set(random(1)).seed(seed);
        let method = uniform.points(1).replicates(2000).run().unwrap();
        let ratio = VarianceRatio::between(baseline.unwrap().estimate(0), method.estimate(0));
        let ratio = ratio.unwrap().finite().unwrap();
        robust += usize::from(ratio.interval.contains(exact));
        textbook += usize::from(ratio.f_interval.contains(exact));
    }
    assert!(robust >= 558 && textbook < 360, "{robust} {textbook}");
}

#[test]
fn each_caution_has_its_cause() {
    let of = |means: Vec<f64>| Estimate::from_replicates(means, 1, 0.95).unwrap();
    let even = |count: u32| of((0..count).map(f64::from).collect());
    let outlier = of((0..31).map(f64::from).chain([500.0]).collect());
    let caution = |top: &Estimate, bottom: &Estimate| {
        VarianceRatio::between(top, bottom).unwrap().finite().unwrap().caution
    };
    assert_eq!((even(32).caution(), caution(&even(32), &even(32))), (None, None));
    assert!(matches!(even(5).caution(), Some(Caution::FewReplicates { advised: 32, .. })));
    assert!(matches!(outlier.caution(), Some(Caution::Skewed { advised: 128, .. })));
    let heavy = caution(&even(32), &outlier).unwrap();
    assert!(matches!(heavy, Caution::HeavyTails { .. }));
    assert!(heavy.to_string().ends_with("use 128 replicates or more"));

    let pole = Integration::new(from_fn(1, |u| 1.0 / u[0])).baseline_paths(4096).baseline();
    let short = caution(pole.unwrap().estimate(0), &even(32));
    assert!(matches!(short, Some(Caution::ShortBaseline { advised: 16384, .. })));
}
