//! Against laws and limits that are known in closed form.

use std::f64::consts::FRAC_PI_2;

use inverse_dists::batch::BesselTable;
use inverse_dists::{Bessel, Beta, Gamma, InverseGaussian, Law, NoncentralChi2, Normal};
use proptest::prelude::*;

use crate::support::{config, error, power_of_ten, probability, shape};

proptest! {
    #![proptest_config(config(20_000))]

    #[test]
    fn exponential_and_squared_normal_laws_match(u in probability()) {
        assert!(error(Gamma::new(1.0).unwrap().quantile(u), -libm::log1p(-u)) < 1e-12);
        // Chi-square with one degree of freedom.
        let z = Normal.quantile(0.5 * u);
        assert!(error(Gamma::new(0.5).unwrap().upper_quantile(u), 0.5 * z * z) < 1e-12);
    }

    /// One step away from a shape that has a closed form, the general routine takes over.
    #[test]
    fn power_and_arcsine_laws_match(a in shape(20.0), u in probability()) {
        let (log, sine) = (libm::log(u) / a, libm::sin(FRAC_PI_2 * u));
        for (one, half) in [(1.0, 0.5), (1f64.next_up(), 0.5f64.next_up())] {
            let (x, y) = Beta::new(a, one).unwrap().shares(u);
            assert!(error(x, libm::exp(log)) < 1e-12 && error(y, -libm::expm1(log)) < 1e-12);
            assert!(error(Beta::new(one, a).unwrap().upper_quantile(u), y) < 1e-12);
            assert!(error(Beta::new(half, half).unwrap().quantile(u), sine * sine) < 1e-12);
        }
        assert_eq!(Beta::new(1.0, 1.0).unwrap().quantile(u), u);
    }

    #[test]
    fn closed_beta_tails_match_the_general_ones(shape in shape(20.0), x in probability()) {
        for (a, b) in [(shape, 1.0), (1.0, shape), (1.0, 1.0), (0.5, 0.5)] {
            let closed = Beta::new(a, b).unwrap();
            let general = Beta::new(a.next_up(), b.next_up()).unwrap();
            assert_eq!(closed.shapes(), (a, b));
            // Tails that underflow agree on nothing but that.
            let close = |value: f64, truth: f64| error(value + 1e-300, truth + 1e-300) < 1e-12;
            assert!(close(closed.cdf(x), general.cdf(x)), "{closed:?}");
            assert!(close(closed.survival(x), general.survival(x)), "{closed:?}");
        }
    }

    #[test]
    fn two_tiny_shapes_split_by_the_logistic_curve(a in power_of_ten(-15.0, -13.0), t in -30.0..30.0) {
        // As a goes to 0, P(log odds <= t) = 1/2 + a t / 2 + O(a^2 t^2).
        let u = 0.5 + 0.5 * a * t;
        let (x, y) = Beta::new(a, a).unwrap().shares(u);
        assert!(error(x / y, libm::exp((2.0 * u - 1.0) / a)) < a * (t * t + 10.0) + 1e-13);
    }
}

/// At one degree of freedom X = (Z + sqrt(noncentrality))^2, at any size.
#[test]
fn one_degree_of_freedom_is_a_squared_normal() {
    for root in [0.5, 3.0, 12.0, 1024.0, 1_048_576.0, 33_554_432.0] {
        let law = NoncentralChi2::new(1.0, root * root).unwrap();
        for z in [-30.0, -5.0, -0.25, 0.0, 1.0, 6.0, 30.0].into_iter().filter(|z| root + z > 0.0) {
            let (x, far) = ((root + z) * (root + z), Normal.survival(z + 2.0 * root));
            let (lower, upper) = (Normal.cdf(z) - far, Normal.survival(z) + far);
            let quantile = if z < 0.0 { law.quantile(lower) } else { law.upper_quantile(upper) };
            assert!(error(quantile, x) < 1e-14, "{root} {z}");
            // The square is exact unless z has a fraction and the root is at its largest.
            if z == z.round() {
                assert!(error(law.cdf(x), lower) < 1e-12, "{root} {z}");
                assert!(error(law.survival(x), upper) < 1e-12, "{root} {z}");
            }
        }
    }
}

#[test]
fn no_noncentrality_is_twice_a_gamma_law() {
    for dof in [1e-3, 0.3, 2.0, 39.0, 41.0, 1e4, 1e12, 1e15, 1e200] {
        let (law, gamma) = (NoncentralChi2::new(dof, 0.0).unwrap(), Gamma::new(0.5 * dof).unwrap());
        for p in [1e-300, 1e-20, 1e-3, 0.4, 0.9] {
            assert!(error(law.quantile(p), 2.0 * gamma.quantile(p)) < 1e-12, "{dof} {p}");
            let upper = 2.0 * gamma.upper_quantile(p);
            assert!(error(law.upper_quantile(p), upper) < 1e-12, "{dof} {p}");
        }
    }
}

/// P(X <= x) at no degrees of freedom is P(Y > noncentrality) for Y with two and noncentrality x.
#[test]
fn no_degrees_of_freedom_mirror_two() {
    for l in [1e-3, 0.7, 9.0, 300.0] {
        let law = NoncentralChi2::new(0.0, l).unwrap();
        for x in [0.0, 1e-6, 0.5, 8.0, 250.0] {
            let mirror = NoncentralChi2::new(2.0, x).unwrap();
            assert!(error(law.cdf(x), mirror.survival(l)) < 1e-13, "{l} {x}");
            assert!(error(law.survival(x), mirror.cdf(l)) < 1e-13, "{l} {x}");
        }
        let atom = libm::exp(-0.5 * l);
        assert_eq!(law.quantile(atom * (1.0 - 1e-9)), 0.0);
        assert!(law.quantile(atom * (1.0 + 1e-9)) > 0.0);
    }
}

/// At order -1/2, twice the count is a Poisson count of mean z that is known to be even.
#[test]
fn bessel_of_order_minus_a_half_is_an_even_poisson_count() {
    for z in [1e-3, 2.0, 19.0, 21.0, 1e6, 1e12, 1e200] {
        let (law, tanh) = (Bessel::new(-0.5, z).unwrap(), libm::tanh(z));
        let sech = 1.0 / libm::cosh(z);
        assert!(error(law.mean(), 0.5 * z * tanh) < 1e-14, "{z}");
        assert!(error(law.variance(), 0.25 * z * (tanh + z * sech * sech)) < 1e-14, "{z}");
        assert!(error(law.cdf(0.0), sech) < 1e-14, "{z}");
    }
}

/// The masses at order -1 are those at order 1, moved up by one.
#[test]
fn bessel_of_order_minus_one_is_one_more_than_order_one() {
    for z in [1e-200, 1e-3, 2.0, 25.0, 1e4] {
        let (law, moved) = (Bessel::new(-1.0, z).unwrap(), Bessel::new(1.0, z).unwrap());
        assert!(error(law.mean(), 1.0 + moved.mean()) < 1e-14, "{z}");
        assert!((law.variance() - moved.variance()).abs() < 1e-14 * law.mean(), "{z}");
        for u in [0.0, 1e-12, 0.3, 0.999] {
            assert_eq!(law.quantile(u), 1.0 + moved.quantile(u), "{z} {u}");
        }
    }
}

/// With z^2 = 2 dof and both tiny, the count is 0 or 1 with equal odds.
#[test]
fn a_tiny_dof_keeps_its_digits() {
    let table = BesselTable::from_dof(2e-40).unwrap();
    let (mut mean, mut variance, mut counts) = ([0.0], [0.0], [0.0; 2]);
    table.moments(&[2e-20], &mut mean, &mut variance);
    table.quantiles(&[2e-20; 2], &[0.499, 0.501], &mut counts);
    assert!((mean[0] - 0.5).abs() < 1e-14 && (variance[0] - 0.25).abs() < 1e-14);
    assert_eq!(counts, [0.0, 1.0]);
}

/// As the mean grows the inverse Gaussian law tends to Levy's, that of shape / Z^2.
#[test]
fn inverse_gaussian_of_vast_mean_is_levy() {
    let law = InverseGaussian::new(1e150, 3.0).unwrap();
    for u in [1e-300, 1e-10, 0.3, 0.9] {
        let z = Normal.quantile(0.5 * u);
        assert!(error(law.quantile(u), 3.0 / (z * z)) < 1e-13, "{u}");
    }
}
