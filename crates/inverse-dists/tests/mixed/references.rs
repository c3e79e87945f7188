//! Against high-precision values and closed forms. `-- --nocapture` prints the worst errors.

use std::collections::BTreeMap;

use inverse_dists::batch::BesselTable;
use inverse_dists::{Bessel, Gamma, InverseGaussian, Law, NoncentralChi2, Normal};

use crate::{Family, relative_error};

/// Quantiles solved at 90 digits. The last two rows are ones that other libraries get wrong.
const GRID: &str = include_str!("../data/mixed-grid.csv");
/// From `scripts/mixed_references.py`, at 360 digits.
const RANDOM: &str = include_str!("../data/mixed-random.csv");

/// A row's family, its lane parameter, and the cells after those.
fn parse(line: &str) -> (Family, f64, Vec<&str>) {
    let mut cells: Vec<_> = line.split(',').collect();
    let first = number(cells[1]);
    let (family, parameter) = match cells[0] {
        "poisson" => (Family::Poisson, first),
        "bessel" => (Family::Bessel { nu: first }, number(cells[2])),
        "ncx2" => (Family::NoncentralChi2 { dof: first }, number(cells[2])),
        _ => (Family::InverseGaussian { mean: first }, number(cells[2])),
    };
    (family, parameter, cells.split_off(3))
}

fn number(cell: &str) -> f64 {
    cell.parse().unwrap()
}

#[test]
fn quantiles_match_the_grid() {
    for line in GRID.lines().skip(1) {
        let (family, parameter, cells) = parse(line);
        let (law, u, x) = (family.law(parameter), number(cells[0]), number(cells[1]));
        assert!(relative_error(law.quantile(u), x) < 1e-12, "{line}");
        let batch = family.batch(&[parameter], &[u])[0];
        let is_close = relative_error(batch, x) < 1e-4 && (law.cdf(batch) - u).abs() < 1e-8;
        assert!(batch == x || (is_close && !family.is_count()), "{line}: {batch:e}");
    }
}

#[test]
fn tails_quantiles_and_moments_match_at_random_parameters() {
    let mut worst = BTreeMap::new();
    for line in RANDOM.lines().skip(1) {
        let (family, parameter, cells) = parse(line);
        let (law, p, x) = (family.law(parameter), number(cells[1]), number(cells[2]));
        let mut check = |what, value, truth, tolerance| {
            let error = relative_error(value, truth);
            assert!(error <= tolerance, "{line}: {what} {value:e}");
            let entry = worst.entry((line.split(',').next().unwrap(), what)).or_insert(0.0);
            *entry = error.max(*entry);
        };
        if let (Family::Bessel { nu }, "moments") = (family, cells[0]) {
            let (mut mean, mut variance) = ([0.0], [0.0]);
            BesselTable::new(nu).unwrap().moments(&[parameter], &mut mean, &mut variance);
            check("moments", law.mean(), p, 1e-14);
            check("moments", law.variance(), x, 1e-14);
            check("batch moments", mean[0], p, 1e-12);
            check("batch moments", variance[0], x, 1e-12);
            continue;
        }
        let is_lower = cells[0] == "lower";
        let tail = |x| if is_lower { law.cdf(x) } else { law.survival(x) };
        let quantile = |p| if is_lower { law.quantile(p) } else { law.upper_quantile(p) };
        if family.is_count() {
            check("tail", tail(x), p, 1e-12);
            let nudge = if is_lower { 1e-11 * p } else { -1e-11 * p };
            check("quantile", quantile(p - nudge), x, 0.0);
            check("quantile", quantile(p + nudge), x + 1.0, 0.0);
        } else {
            // The printed x is rounded, so its tail may be off by as much as its neighbour's.
            check("tail", tail(x), p, 1e-12 + relative_error(tail(x.next_up()), tail(x)));
            check("quantile", quantile(p), x, 1e-12);
        }
    }
    assert_eq!(worst.len(), 10);
    worst.iter().for_each(|((law, what), error)| println!("{law} {what}: {error:.1e}"));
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
            assert!(relative_error(quantile, x) < 1e-14, "{root} {z}");
            // The square is exact unless z has a fraction and the root is at its largest.
            if z == z.round() {
                assert!(relative_error(law.cdf(x), lower) < 1e-12, "{root} {z}");
                assert!(relative_error(law.survival(x), upper) < 1e-12, "{root} {z}");
            }
        }
    }
}

#[test]
fn no_noncentrality_is_twice_a_gamma_law() {
    for dof in [1e-3, 0.3, 2.0, 39.0, 41.0, 1e4, 1e12, 1e15, 1e200] {
        let (law, gamma) = (NoncentralChi2::new(dof, 0.0).unwrap(), Gamma::new(0.5 * dof).unwrap());
        for p in [1e-300, 1e-20, 1e-3, 0.4, 0.9] {
            assert!(relative_error(law.quantile(p), 2.0 * gamma.quantile(p)) < 1e-12, "{dof} {p}");
            let upper = 2.0 * gamma.upper_quantile(p);
            assert!(relative_error(law.upper_quantile(p), upper) < 1e-12, "{dof} {p}");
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
            assert!(relative_error(law.cdf(x), mirror.survival(l)) < 1e-13, "{l} {x}");
            assert!(relative_error(law.survival(x), mirror.cdf(l)) < 1e-13, "{l} {x}");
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
        assert!(relative_error(law.mean(), 0.5 * z * tanh) < 1e-14, "{z}");
        assert!(relative_error(law.variance(), 0.25 * z * (tanh + z * sech * sech)) < 1e-14, "{z}");
        assert!(relative_error(law.cdf(0.0), sech) < 1e-14, "{z}");
    }
}

/// The masses at order -1 are those at order 1, moved up by one.
#[test]
fn bessel_of_order_minus_one_is_one_more_than_order_one() {
    for z in [1e-200, 1e-3, 2.0, 25.0, 1e4] {
        let (law, moved) = (Bessel::new(-1.0, z).unwrap(), Bessel::new(1.0, z).unwrap());
        assert!(relative_error(law.mean(), 1.0 + moved.mean()) < 1e-14, "{z}");
        assert!((law.variance() - moved.variance()).abs() < 1e-14 * law.mean(), "{z}");
        for u in [0.0, 1e-12, 0.3, 0.999] {
            assert_eq!(law.quantile(u), 1.0 + moved.quantile(u), "{z} {u}");
        }
    }
}

/// Past a spread of 3000 the tails come from the expansion and not from sums.
#[test]
fn bessel_tails_are_continuous_where_sums_end() {
    let (summed, expanded) = (Bessel::new(0.0, 3.6e7 - 1e-8), Bessel::new(0.0, 3.6e7 + 1e-8));
    let (summed, expanded) = (summed.unwrap(), expanded.unwrap());
    for gap in [0.0, 3e3, 2e4, 1e5] {
        assert!(relative_error(summed.cdf(1.8e7 - gap), expanded.cdf(1.8e7 - gap)) < 1e-9);
        assert!(
            relative_error(summed.survival(1.8e7 + gap), expanded.survival(1.8e7 + gap)) < 1e-9
        );
    }
}

/// As the mean grows the inverse Gaussian law tends to Levy's, that of shape / Z^2.
#[test]
fn inverse_gaussian_of_vast_mean_is_levy() {
    let law = InverseGaussian::new(1e150, 3.0).unwrap();
    for u in [1e-300, 1e-10, 0.3, 0.9] {
        let z = Normal.quantile(0.5 * u);
        assert!(relative_error(law.quantile(u), 3.0 / (z * z)) < 1e-13, "{u}");
    }
}
