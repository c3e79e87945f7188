//! The ends of each support, degenerate laws, and what is refused.

use inverse_dists::batch::{BetaTable, GammaTable, gamma_quantiles, normal_quantiles};
use inverse_dists::{Bessel, Beta, Gamma, InverseGaussian, Law, NoncentralChi2, Normal, Poisson};

use crate::support::{FAMILIES, Family, SHAPES, STANDARD, error};

const CONSTANT_AT_ZERO: [Family; 3] =
    [Family::Poisson, Family::Bessel { nu: -1.0 }, Family::NoncentralChi2 { dof: 0.0 }];

#[test]
fn ends_give_the_support() {
    let infinity = f64::INFINITY;
    let mut laws: Vec<(Box<dyn Law>, f64, f64)> = vec![(Box::new(Normal), -infinity, infinity)];
    for a in [1e-20, 0.3, 1.0, 50.0, 1e20] {
        laws.push((Box::new(Gamma::new(a).unwrap()), 0.0, infinity));
        laws.push((Box::new(Beta::new(a, 70.0).unwrap()), 0.0, 1.0));
        laws.extend(FAMILIES.map(|family| (family.law(a), 0.0, infinity)));
    }
    for (law, low, high) in laws {
        assert_eq!((law.quantile(0.0), law.quantile(1.0)), (low, high), "{law:?}");
        assert_eq!((law.upper_quantile(1.0), law.upper_quantile(0.0)), (low, high), "{law:?}");
        for x in [low - 1e-9, -f64::MAX, -infinity] {
            assert_eq!((law.cdf(x), law.survival(x)), (0.0, 1.0), "{law:?}");
        }
        for x in [high, 1e304, f64::MAX, infinity] {
            assert_eq!((law.cdf(x), law.survival(x)), (1.0, 0.0), "{law:?}");
        }
        for u in [-1e-300, -0.2, 1f64.next_up(), infinity, f64::NAN] {
            assert!(law.quantile(u).is_nan() && law.upper_quantile(u).is_nan(), "{law:?} {u}");
        }
        assert!(law.cdf(f64::NAN).is_nan() && law.survival(f64::NAN).is_nan(), "{law:?}");
    }
}

#[test]
fn continuous_laws_have_no_mass_at_zero() {
    for a in SHAPES {
        let (gamma, beta) = (Gamma::new(a).unwrap(), Beta::new(a, 70.0).unwrap());
        let chi2 = NoncentralChi2::new(a, 1.0).unwrap();
        for law in [&gamma as &dyn Law, &beta, &chi2, &*STANDARD.law(a)] {
            assert_eq!((law.cdf(0.0), law.survival(0.0)), (0.0, 1.0), "{law:?}");
        }
    }
}

#[test]
fn degenerate_laws_are_constant() {
    for family in CONSTANT_AT_ZERO {
        let constant = family.law(0.0);
        assert_eq!([0.0, 0.5, 1.0].map(|u| constant.quantile(u)), [0.0; 3]);
        assert_eq!((constant.cdf(0.0), constant.mean(), constant.variance()), (1.0, 0.0, 0.0));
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
fn edge_shapes_give_their_limits() {
    let mut x = [1.0; 8];
    let shapes = [0.0, 0.0, 0.0, -0.0, 5e-324, 5e-324, f64::MAX, f64::MAX];
    gamma_quantiles(&shapes, &[0.0, 0.7, 1.0, 0.2, 0.9, 1.0, 0.3, 1e-20], &mut x);
    assert_eq!(x, [0.0, 0.0, 0.0, 0.0, 0.0, f64::INFINITY, f64::MAX, f64::MAX]);
    gamma_quantiles(&[-1e-9, -0.5, -7.0, f64::INFINITY, f64::NAN], &[0.4; 5], &mut x[..5]);
    assert!(x[..5].iter().all(|x| x.is_nan()));
}

#[test]
fn a_bad_probability_gives_nan() {
    let u = [-5e-324, -1e-300, -0.3, 1f64.next_up(), 1.6, f64::INFINITY, -f64::INFINITY, f64::NAN];
    let check = |fill: &dyn Fn(&mut [f64])| {
        let mut x = [0.0; 8];
        fill(&mut x);
        assert!(x.iter().all(|x| x.is_nan()), "{x:?}");
    };
    check(&|x| normal_quantiles(&u, x));
    for a in SHAPES {
        check(&|x| gamma_quantiles(&[a; 8], &u, x));
        check(&|x| GammaTable::new(a).unwrap().quantiles(&u, x));
        for b in SHAPES {
            check(&|x| BetaTable::new(a, b).unwrap().quantiles(&u, x));
        }
    }
}

#[test]
fn ends_and_bad_lanes() {
    for family in FAMILIES {
        for parameter in [0.5, 1e3] {
            assert_eq!(family.batch(&[parameter; 2], &[0.0, 1.0]), [0.0, f64::INFINITY]);
            let bad = family.batch(&[parameter; 4], &[-1e-9, 1.5, f64::INFINITY, f64::NAN]);
            assert!(bad.iter().all(|x| x.is_nan()), "{family:?} {bad:?}");
        }
        let bad = family.batch(&[-1e-9, -50.0, f64::NEG_INFINITY, f64::NAN], &[0.3; 4]);
        assert!(bad.iter().all(|x| x.is_nan()), "{family:?} {bad:?}");
    }
    for family in CONSTANT_AT_ZERO.into_iter().chain([STANDARD]) {
        assert_eq!(family.batch(&[0.0; 3], &[0.0, 0.7, 1.0]), [0.0; 3], "{family:?}");
    }
    for family in &FAMILIES[..3] {
        assert!(family.batch(&[f64::INFINITY; 2], &[0.3, 0.9]).iter().all(|x| x.is_nan()));
    }
    assert_eq!(STANDARD.batch(&[f64::INFINITY; 3], &[1e-9, 0.3, 0.99]), [1.0; 3]);
    // Levy's median is the shape over the square of the normal quartile, 0.6744897501960817.
    assert!(error(STANDARD.batch(&[1e-290], &[0.5])[0], 2.198109338317732e-290) < 1e-14);
}
