//! The batch routines against the direct ones. `-- --nocapture` prints the worst errors.

use inverse_dists::batch::{BesselTable, NoncentralChi2Table};
use inverse_dists::{Bessel, Law};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::{Family, relative_error};

const STANDARD: Family = Family::InverseGaussian { mean: 1.0 };
const FAMILIES: [Family; 4] =
    [Family::Poisson, Family::Bessel { nu: -0.96 }, Family::NoncentralChi2 { dof: 0.08 }, STANDARD];

/// Parameters with even logarithms between these powers of ten, and probabilities that are
/// uniform or have even log odds.
fn draw(rng: &mut Pcg64, lanes: usize, low: f64, high: f64) -> (Vec<f64>, Vec<f64>) {
    let lane = |k| {
        let reach = [0.0, 0.0, 12.0, 36.0][k % 4];
        let odds = libm::exp(reach * rng.random_range(-1.0..1.0));
        let u = if reach > 0.0 { odds / (1.0 + odds) } else { rng.random() };
        (libm::exp10(rng.random_range(low..high)), u)
    };
    (0..lanes).map(lane).unzip()
}

/// The largest error in u, beyond what rounding the quantile explains, and the largest relative one.
fn worst_errors(family: Family, parameters: &[f64], u: &[f64]) -> (f64, f64) {
    let (mut in_u, mut relative) = (0f64, 0f64);
    for ((&parameter, &u), x) in parameters.iter().zip(u).zip(family.batch(parameters, u)) {
        let (law, rounding) = (family.law(parameter), 1e-15 * x + 1e-300);
        let error = (law.cdf(x - rounding) - u).max(u - law.cdf(x + rounding));
        assert!(error < 1e-8, "{family:?} {parameter:e} {u:e}: {x:e} is off by {error:e}");
        in_u = in_u.max(error);
        relative = relative.max(relative_error(x + 1e-300, law.quantile(u) + 1e-300));
    }
    (in_u, relative)
}

#[test]
fn noncentral_chi2_is_within_its_error() {
    let mut rng = Pcg64::seed_from_u64(1);
    let usual = (0..40).map(|k| libm::exp10(0.2 * f64::from(k) - 3.0));
    let (mut in_u, mut relative) = (0f64, 0f64);
    for dof in usual.chain([0.0, 1e-300, 1e-30, 1e-9, 1e-5, 1e8, 1e12, 1e30, 1e50, 1e290]) {
        let scale = libm::log10(dof.max(1.0));
        let (mut l, mut u) = draw(&mut rng, 3000, scale - 2.0, scale + 2.0);
        for (low, high) in [(-9.0, 12.0), (-300.0, 300.0)] {
            let wide = draw(&mut rng, 500, low, high);
            l.extend(wide.0);
            u.extend(wide.1);
        }
        l[..50].fill(0.0);
        // At the turn, where u passes the probability of no Poisson count.
        for k in (50..l.len()).step_by(5).filter(|&k| l[k] < 60.0 && dof < 1.0) {
            u[k] = libm::exp(dof * rng.random_range(-25.0..10.0) - 0.5 * l[k]).min(1.0 - 1e-15);
        }
        let errors = worst_errors(Family::NoncentralChi2 { dof }, &l, &u);
        in_u = in_u.max(errors.0);
        relative = if dof > 9e-4 { relative.max(errors.1) } else { relative };
    }
    println!("noncentral chi-square: {in_u:.1e} in u, {relative:.1e} relative from dof 1e-3 on");
    assert!(relative < 1e-4);
}

#[test]
fn inverse_gaussian_is_within_its_error() {
    let mut rng = Pcg64::seed_from_u64(2);
    for (low, high) in [(-2.0, 3.0), (-18.0, 18.0), (-199.0, 299.0)] {
        let (shapes, u) = draw(&mut rng, 20_000, low, high);
        let (in_u, relative) = worst_errors(STANDARD, &shapes, &u);
        println!("inverse Gaussian: {in_u:.1e} in u, {relative:.1e} relative");
        assert!(relative < 1e-6);
    }
}

#[test]
fn counts_equal_the_direct_ones() {
    let mut rng = Pcg64::seed_from_u64(3);
    let orders =
        [-1.0, -1.0 + 1e-15, -0.96, 0.0, 7.0, 300.0, 1e20, 1e300].map(|nu| Family::Bessel { nu });
    for family in orders.into_iter().chain([Family::Poisson]) {
        for (low, high) in [(-3.0, 1.0), (0.5, 2.5), (-6.0, 12.0), (-300.0, 300.0)] {
            let (parameters, mut u) = draw(&mut rng, 2001, low, high);
            // Ties, and their neighbours.
            for k in (0..u.len()).step_by(7) {
                let law = family.law(parameters[k]);
                let tie = law.cdf(law.quantile(u[k]));
                u[k] = [tie, tie.next_up().min(1.0), tie.next_down().max(0.0)][k % 3];
            }
            for ((&parameter, &u), n) in
                parameters.iter().zip(&u).zip(family.batch(&parameters, &u))
            {
                let direct = family.law(parameter).quantile(u);
                let is_vast = direct > 1e12 && relative_error(n, direct) < 1e-12;
                assert!(n == direct || is_vast, "{family:?} {parameter:e} {u:e}: {n} {direct}");
            }
        }
    }
}

#[test]
fn bessel_moments_match_the_direct_ones() {
    let mut rng = Pcg64::seed_from_u64(4);
    let mut worst = 0f64;
    for nu in [-1.0, -1.0 + 1e-12, -0.96, -0.5, 0.0, 2.0, 18.5, 1e3, 1e30, 1e290] {
        let scale = libm::log10(nu + 2.0);
        let mut z = draw(&mut rng, 2000, scale - 3.0, scale + 4.0).0;
        z.extend(draw(&mut rng, 200, -300.0, 300.0).0.into_iter().chain([0.0]));
        let (mut mean, mut variance) = (z.clone(), z.clone());
        BesselTable::new(nu).unwrap().moments(&z, &mut mean, &mut variance);
        for k in 0..z.len() {
            let law = Bessel::new(nu, z[k]).unwrap();
            for (value, truth) in [(mean[k], law.mean()), (variance[k], law.variance())] {
                let error = relative_error(value + 1e-280, truth + 1e-280);
                assert!(error < 1e-12, "{nu} {:e}: {value:e} {truth:e}", z[k]);
                worst = worst.max(error);
            }
        }
    }
    println!("Bessel moments: {worst:.1e}");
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
    relative_error(f(low), f(high))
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

#[test]
fn a_lane_depends_on_nothing_else() {
    let (mut parameters, mut u) = draw(&mut Pcg64::seed_from_u64(5), 333, -3.0, 4.0);
    for family in FAMILIES {
        let together = family.batch(&parameters, &u);
        for k in (0..u.len()).step_by(9) {
            assert_eq!(family.batch(&parameters[k..=k], &u[k..=k]), [together[k]]);
        }
        parameters.reverse();
        u.reverse();
        assert!(family.batch(&parameters, &u).iter().eq(together.iter().rev()));
        assert!(family.batch(&[], &[]).is_empty());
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
    for family in [
        Family::Poisson,
        Family::Bessel { nu: -1.0 },
        Family::NoncentralChi2 { dof: 0.0 },
        STANDARD,
    ] {
        assert_eq!(family.batch(&[0.0; 3], &[0.0, 0.7, 1.0]), [0.0; 3], "{family:?}");
    }
    for family in &FAMILIES[..3] {
        assert!(family.batch(&[f64::INFINITY; 2], &[0.3, 0.9]).iter().all(|x| x.is_nan()));
    }
    assert_eq!(STANDARD.batch(&[f64::INFINITY; 3], &[1e-9, 0.3, 0.99]), [1.0; 3]);
    // Levy's median is the shape over the square of the normal quartile, 0.6744897501960817.
    assert!(relative_error(STANDARD.batch(&[1e-290], &[0.5])[0], 2.198109338317732e-290) < 1e-14);
}

#[test]
#[should_panic(expected = "same length")]
fn unequal_columns_are_refused() {
    Family::Poisson.batch(&[1.0], &[0.5, 0.5]);
}

/// The sums were recorded from this code. Every CPU, and `QUASIPATH_CPU=portable`, must give them.
#[test]
fn bits_are_pinned() {
    let (parameters, u) = draw(&mut Pcg64::seed_from_u64(6), 1000, -3.0, 4.0);
    let sum = |column: &[f64]| column.iter().fold(0u64, |sum, x| sum.rotate_left(7) ^ x.to_bits());
    let (mut mean, mut variance) = (u.clone(), u.clone());
    BesselTable::new(-0.96).unwrap().moments(&parameters, &mut mean, &mut variance);
    let quantiles = FAMILIES.map(|family| sum(&family.batch(&parameters, &u)));
    assert_eq!(
        (quantiles, sum(&mean), sum(&variance)),
        (
            [
                13906354227151539252,
                12959371033151709265,
                18209358877198613365,
                12931100048690489213
            ],
            5648257643881839098,
            15287086858078672679
        )
    );
}
