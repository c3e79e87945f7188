//! The direct routines: closed forms, ends, refusals and properties.

use std::f64::consts::FRAC_PI_2;

use inverse_dists::{Beta, Gamma, Law, Normal};
use proptest::prelude::*;
use rand::distr::Distribution;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::{config, error, power_of_ten, probability, shape};

#[test]
fn ends_give_the_support() {
    let infinity = f64::INFINITY;
    let mut laws: Vec<(Box<dyn Law>, f64, f64)> = vec![(Box::new(Normal), -infinity, infinity)];
    for a in [1e-20, 0.3, 1.0, 50.0, 1e20] {
        laws.push((Box::new(Gamma::new(a).unwrap()), 0.0, infinity));
        laws.push((Box::new(Beta::new(a, 70.0).unwrap()), 0.0, 1.0));
    }
    for (law, low, high) in laws {
        assert_eq!((law.quantile(0.0), law.quantile(1.0)), (low, high));
        assert_eq!((law.upper_quantile(1.0), law.upper_quantile(0.0)), (low, high));
        for x in [low, -f64::MAX, -infinity] {
            assert_eq!((law.cdf(x), law.survival(x)), (0.0, 1.0));
        }
        for x in [high, 1e304, f64::MAX, infinity] {
            assert_eq!((law.cdf(x), law.survival(x)), (1.0, 0.0));
        }
        for u in [-1e-300, -0.2, 1f64.next_up(), infinity, f64::NAN] {
            assert!(law.quantile(u).is_nan() && law.upper_quantile(u).is_nan(), "{u}");
        }
        assert!(law.cdf(f64::NAN).is_nan() && law.survival(f64::NAN).is_nan());
    }
}

#[test]
fn bad_shapes_are_refused_by_name() {
    for bad in [0.0, -1.0, 1e-301, 1e301, f64::INFINITY, f64::NAN] {
        assert!(Gamma::new(bad).is_err(), "{bad}");
        assert!(Beta::new(bad, 1.0).is_err() && Beta::new(1.0, bad).is_err(), "{bad}");
    }
    let message = Beta::new(2.0, 1e-30).unwrap_err().to_string();
    assert_eq!(message, "the beta law's shape b must be from 1e-20 to 1e20, not 1e-30");
}

#[test]
fn moments_match_the_integral_of_the_quantile() {
    let u: Vec<_> = (0..20_000).map(|i| (f64::from(i) + 0.5) / 20_000.0).collect();
    let mut x = u.clone();
    for law in [&Normal as &dyn Law, &Gamma::new(2.5).unwrap(), &Beta::new(0.4, 3.0).unwrap()] {
        law.quantiles(&u, &mut x);
        let mean = x.iter().sum::<f64>() / 20_000.0;
        let variance = x.iter().map(|x| (x - mean) * (x - mean)).sum::<f64>() / 20_000.0;
        assert!((mean - law.mean()).abs() < 1e-4 && error(variance, law.variance()) < 1e-3);
    }
}

#[test]
fn a_sample_inverts_one_draw() {
    fn check(law: impl Law + Distribution<f64>) {
        let (mut rng, mut twin) = (Pcg64::seed_from_u64(1), Pcg64::seed_from_u64(1));
        for _ in 0..100 {
            let u = twin.next_u64() as f64 / u64::MAX as f64;
            assert!((law.cdf(law.sample(&mut rng)) - u).abs() < 1e-13);
        }
    }
    check(Normal);
    check(Gamma::new(0.7).unwrap());
    check(Beta::new(2.0, 5.0).unwrap());
}

#[test]
fn tails_join_where_the_methods_change() {
    fn check(law: &dyn Law, x: f64) {
        let (below, above) = (x * (1.0 - 1e-15), x * (1.0 + 1e-15));
        assert!(error(law.cdf(below), law.cdf(above)) < 1e-12, "{x}");
        assert!(error(law.survival(below), law.survival(above)) < 1e-12, "{x}");
    }
    for a in [1e-9, 0.01, 0.99, 1.0, 9.9, 10.0, 19.9, 20.0, 100.0] {
        // The last two solve x / a - 1 - ln(x / a) = 0.32, the edge of the uniform expansion.
        for x in [2.0, a, a + 1.0, 0.3975398159117748 * a, 2.026125201107303 * a] {
            check(&Gamma::new(a).unwrap(), x);
        }
        for b in [1e-9, 0.5, 3.0, 41.0, 1e6] {
            check(&Beta::new(a, b).unwrap(), (a + 1.0) / (a + b + 2.0));
        }
    }
    for a in [1.0, 10.0, 20.0, 1e13_f64] {
        for u in [1e-200, 1e-9, 0.3, 0.5, 0.9, 1.0 - 1e-12] {
            let [below, at] = [a.next_down(), a].map(|a| Gamma::new(a).unwrap().quantile(u));
            assert!(error(below, at) < 3e-13, "{a} {u}");
            let [below, at] = [a.next_down(), a].map(|a| Beta::new(a, 1e19).unwrap().quantile(u));
            assert!(error(below, at) < 3e-13, "{a} {u}");
        }
    }
}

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
        check_inverse(&Beta::new(a, b).unwrap(), p);
    }

    #[test]
    fn closed_forms_match(a in shape(20.0), u in probability()) {
        assert!(error(Gamma::new(1.0).unwrap().quantile(u), -libm::log1p(-u)) < 1e-12);
        // Chi-square with one degree of freedom.
        let z = Normal.quantile(0.5 * u);
        assert!(error(Gamma::new(0.5).unwrap().upper_quantile(u), 0.5 * z * z) < 1e-12);
        // The power law and the arcsine law.
        let (x, y) = Beta::new(a, 1.0).unwrap().shares(u);
        let log = libm::log(u) / a;
        assert!(error(x, libm::exp(log)) < 1e-12 && error(y, -libm::expm1(log)) < 1e-12);
        let sine = libm::sin(FRAC_PI_2 * u);
        assert!(error(Beta::new(0.5, 0.5).unwrap().quantile(u), sine * sine) < 1e-12);
    }

    #[test]
    fn two_tiny_shapes_split_by_the_logistic_curve(a in power_of_ten(-15.0, -13.0), t in -30.0..30.0) {
        // As a goes to 0, P(log odds <= t) = 1/2 + a t / 2 + O(a^2 t^2).
        let u = 0.5 + 0.5 * a * t;
        let (x, y) = Beta::new(a, a).unwrap().shares(u);
        assert!(error(x / y, libm::exp((2.0 * u - 1.0) / a)) < a * (t * t + 10.0) + 1e-13);
    }
}
