//! Values join where one method, cell or patch hands over to the next.

use inverse_dists::batch::{NoncentralChi2Table, gamma_quantiles};
use inverse_dists::{Bessel, Beta, Gamma, Law};

use crate::support::{FAMILIES, Family, STANDARD, error, uniforms, worst};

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

/// Past a spread of 3000 the tails come from the expansion and not from sums.
#[test]
fn bessel_tails_are_continuous_where_sums_end() {
    let (summed, expanded) = (Bessel::new(0.0, 3.6e7 - 1e-8), Bessel::new(0.0, 3.6e7 + 1e-8));
    let (summed, expanded) = (summed.unwrap(), expanded.unwrap());
    for gap in [0.0, 3e3, 2e4, 1e5] {
        assert!(error(summed.cdf(1.8e7 - gap), expanded.cdf(1.8e7 - gap)) < 1e-9);
        assert!(error(summed.survival(1.8e7 + gap), expanded.survival(1.8e7 + gap)) < 1e-9);
    }
}

#[test]
fn varying_shapes_join_between_cells() {
    let u = uniforms(&[]);
    for (a, gap) in [(1.25, 1e-11), (3.0, 1e-6), (12.0, 1e-11)] {
        let [below, above] = [a - 1e-14, a + 1e-14].map(|a| {
            let mut x = u.clone();
            gamma_quantiles(&vec![a; u.len()], &u, &mut x);
            x
        });
        assert!(worst(below.into_iter().zip(above).map(|(x, y)| error(x, y))) < gap, "{a}");
    }
}

/// The largest gap that survives bisection of `f` between `low` and `high`, relative to the value.
///
/// It follows the half that is further from a straight line, so it ends at a jump if there is one.
fn jump(f: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    let bend = |a: f64, b: f64| {
        let at = |share: f64| f(a + share * (b - a));
        (at(0.0) - 4.0 * at(0.25) + 6.0 * at(0.5) - 4.0 * at(0.75) + at(1.0)).abs()
    };
    while high - low > 1e-15 * high {
        let middle = 0.5 * (low + high);
        *(if bend(low, middle) > bend(middle, high) { &mut high } else { &mut low }) = middle;
    }
    error(f(low), f(high))
}

#[test]
fn patches_meet() {
    let table = NoncentralChi2Table::new(0.7).unwrap();
    let chi2 = |l: f64, u: f64| {
        let mut x = [0.0];
        table.quantiles(&[l], &[u], &mut x);
        x[0]
    };
    let gaussian = |shape: f64, u: f64| STANDARD.batch(&[shape], &[u])[0];
    for f in [&chi2 as &dyn Fn(f64, f64) -> f64, &gaussian] {
        for k in (1..199).map(f64::from) {
            assert!(jump(|u| f(2.5, u), 0.005 * k, 0.005 * (k + 1.0)) < 1e-12, "u {k}");
            let parameter = libm::exp(0.05 * k - 4.0);
            assert!(jump(|p| f(p, 0.4), parameter, 1.052 * parameter) < 1e-12, "parameter {k}");
        }
    }
    assert!(jump(|x| libm::exp(x) + if x > 0.3021 { 1e-9 } else { 0.0 }, 0.3, 0.305) > 1e-10);
}

/// The sweep runs through every column of patches and into the direct routine at both ends.
#[test]
fn quantiles_rise_with_u() {
    let u: Vec<_> =
        (-15_000..15_000).map(|k| 1.0 / (1.0 + libm::exp(-1e-3 * f64::from(k)))).collect();
    let small = [0.0, 1e-3, 3.0].map(|dof| Family::NoncentralChi2 { dof });
    for family in FAMILIES.into_iter().chain(small) {
        for parameter in [1e-4, 0.3, 5.0, 22.0, 1e4] {
            let x = family.batch(&vec![parameter; u.len()], &u);
            assert!(x.is_sorted(), "{family:?} {parameter}");
        }
    }
}
