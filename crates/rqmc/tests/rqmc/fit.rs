//! Fit statistics against SciPy, and their critical values against simulation.

use rqmc::Fit;

use crate::support::{assert_close, on_threads, random};

fn exponential_fit(sample: &mut [f64]) -> Fit {
    Fit::new(sample, 1.0, 1.0, |x| (-libm::expm1(-x), libm::exp(-x))).unwrap()
}

fn exponentials(seed: u64, count: usize) -> Vec<f64> {
    let mut uniforms = vec![0.0; count];
    random(1).replicate(seed, 0, count as u64).unwrap().fill_rows(0, &mut uniforms);
    uniforms.into_iter().map(|u| -libm::log(u)).collect()
}

/// SciPy's `kstest`, `cramervonmises` and `goodness_of_fit`; the t values by NumPy.
#[test]
fn statistics_match_scipy() {
    let fit = exponential_fit(&mut [0.1, 2.5, 0.7, 1.2, 0.05, 3.9, 0.4, 0.9]);
    assert_close(fit.ks, 0.16791500137610116, 1e-13);
    assert_close(fit.cvm, 0.0377538358840495, 1e-13);
    assert_close(fit.ad.unwrap(), 0.3673263542672629, 1e-13);
    assert_close(fit.mean_t, 0.6187184335382291, 1e-13);
    assert_close(fit.variance_t.unwrap(), 0.7531091737117398, 1e-13);
}

#[test]
fn the_right_law_is_rejected_once_in_twenty() {
    let mut rejected = [0; 4];
    for seed in 0..2000 {
        let fit = exponential_fit(&mut exponentials(seed, 1000));
        let [limit, ..] = fit.critical_values();
        let found = [fit.mean_t.abs(), fit.ks, fit.cvm, fit.ad.unwrap()];
        for (k, limit) in [limit.t, limit.ks, limit.cvm, limit.ad].into_iter().enumerate() {
            rejected[k] += usize::from(found[k] > limit);
        }
    }
    // 100, give or take three deviations of the binomial law.
    assert!(rejected.iter().all(|count| (71..=129).contains(count)), "{rejected:?}");
}

#[test]
fn a_wrong_law_is_rejected_with_the_same_bits_on_any_threads() {
    let wrong = || exponentials(1, 100_000).iter().map(|x| 1.05 * x).collect::<Vec<_>>();
    let fit = on_threads(1, || exponential_fit(&mut wrong()));
    assert_eq!(fit, on_threads(5, || exponential_fit(&mut wrong())));
    let [.., limit] = fit.critical_values();
    assert!(fit.mean_t > limit.t && fit.variance_t.unwrap() > limit.t);
    assert!(fit.ks > limit.ks && fit.cvm > limit.cvm && fit.ad.unwrap() > limit.ad);
}

#[test]
fn undefined_statistics_are_plain_outcomes() {
    assert_eq!(exponential_fit(&mut [0.0, 1.0, 3.0]).ad, None);
    assert!(exponential_fit(&mut [0.5, 1.0, 100.0]).ad.is_some());
    assert_eq!(exponential_fit(&mut [1.0, 1.0]).variance_t, None);
}

#[test]
fn bad_input_is_named() {
    let uniform = |x: f64| (x, 1.0 - x);
    for (result, words) in [
        (Fit::new(&mut [0.5], 0.5, 0.1, uniform), "size of the sample is 1"),
        (Fit::new(&mut [0.5, f64::NAN], 0.5, 0.1, uniform), "sample is NaN"),
        (Fit::new(&mut [0.5, 0.6], 0.5, 0.0, uniform), "variance is 0"),
        (Fit::new(&mut [0.5, 1.5], 0.5, 0.1, uniform), "below 1.5"),
        (Fit::new(&mut [0.5, 0.6], 0.5, 0.1, |_| (f64::NAN, 0.5)), "NaN below"),
    ] {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
