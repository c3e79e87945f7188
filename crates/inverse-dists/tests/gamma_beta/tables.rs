//! The batch routines against the direct ones. `-- --nocapture` prints the worst errors.

use inverse_dists::batch::{BetaTable, GammaTable, gamma_quantiles, normal_quantiles};
use inverse_dists::{Beta, Gamma, Law, Normal};
use proptest::prelude::*;

use crate::{config, error, probability, shape};

/// Fills a column from shapes and uniforms.
type Fill<'a> = dyn Fn(&[f64], &[f64], &mut [f64]) + 'a;

/// Every layout, both sides of each change of layout, and the ends of the range.
const SHAPES: [f64; 16] = [
    1e-20, 1e-9, 1e-3, 0.03, 0.045, 0.08, 0.1499, 0.15, 0.21, 1.0, 1.001, 3.33, 30.0, 1e4, 1e12,
    1e20,
];

/// The ends of the segments of (0, 1/2], and the points between them where the error peaks.
fn ladder() -> impl Iterator<Item = f64> {
    let octave = |n: i32, steps: i32| {
        (0..=steps).map(move |i| libm::ldexp(1.0 + f64::from(i) / f64::from(steps), -n))
    };
    (2..20).flat_map(move |n| octave(n, if n < 4 { 64 } else { 16 }))
}

/// In rising order: both ends, and each point of the ladder with its neighbours, in both tails and
/// under each map of `more`.
fn uniforms(more: &[&dyn Fn(f64) -> f64]) -> Vec<f64> {
    let mut u = vec![5e-324, 1e-300, 1e-30, 1.0 - 1e-15];
    u.extend(ladder().flat_map(|v| [v, 1.0 - v]));
    u.extend(more.iter().flat_map(|map| ladder().take(330).map(map)));
    u = u.into_iter().flat_map(|u| [u.next_down(), u, u.next_up()]).chain([0.0, 1.0]).collect();
    u.retain(|u| (0.0..=1.0).contains(u));
    u.sort_by(f64::total_cmp);
    u.dedup();
    u
}

/// The logarithm of the tail at which the root of a small shape is 1 - 2v.
fn ln_root_tail(shape: f64, v: f64) -> f64 {
    shape * libm::log1p(-2.0 * v)
}

fn assert_rising(x: &[f64], slack: f64, case: impl std::fmt::Debug) {
    for pair in x.windows(2) {
        assert!(pair[0] <= pair[1] || error(pair[0], pair[1]) < slack, "{case:?}: {pair:?}");
    }
}

fn worst(errors: impl Iterator<Item = f64>) -> f64 {
    errors.fold(0.0, f64::max)
}

fn gamma_table_error(a: f64) -> f64 {
    let (law, u) = (Gamma::new(a).unwrap(), uniforms(&[&|v| libm::exp(ln_root_tail(a, v))]));
    let mut x = u.clone();
    GammaTable::new(a).unwrap().quantiles(&u, &mut x);
    assert_rising(&x, 1e-12, law);
    worst(u.iter().zip(x).map(|(&u, x)| error(x, law.quantile(u))))
}

fn beta_table_error(a: f64, b: f64) -> f64 {
    let law = Beta::new(a, b).unwrap();
    let u = uniforms(&[
        &|v| if a < b { libm::exp(ln_root_tail(a, v)) } else { -libm::expm1(ln_root_tail(b, v)) },
        &|v| law.cdf(v),
        &|v| law.cdf(1.0 - v),
    ]);
    let (mut x, mut y, mut alone) = (u.clone(), u.clone(), u.clone());
    let table = BetaTable::new(a, b).unwrap();
    table.shares(&u, &mut x, &mut y);
    table.quantiles(&u, &mut alone);
    assert_eq!(x, alone);
    assert_rising(&x, 1e-12, law);
    worst((0..u.len()).map(|i| {
        let direct = law.shares(u[i]);
        error(x[i], direct.0).max(error(y[i], direct.1))
    }))
}

/// The error in u, and the relative error.
fn varying_gamma_errors(a: f64) -> (f64, f64) {
    let (law, u) = (Gamma::new(a).unwrap(), uniforms(&[&|v| libm::exp(ln_root_tail(a, v))]));
    let mut x = u.clone();
    gamma_quantiles(&vec![a; u.len()], &u, &mut x);
    assert_rising(&x, 1e-12, law);
    // Beyond what the rounding of x itself explains.
    let in_u = |(&u, &x): (&f64, &f64)| (law.cdf(x.next_down()) - u).max(u - law.cdf(x.next_up()));
    let relative = u.iter().zip(&x).map(|(&u, &x)| error(x, law.quantile(u)));
    (worst(u.iter().zip(&x).map(in_u)), worst(relative))
}

#[test]
fn normal_table_matches() {
    let u = uniforms(&[]);
    let mut z = u.clone();
    normal_quantiles(&u, &mut z);
    assert_rising(&z, 1e-14, "normal");
    let error = worst(u.iter().zip(z).map(|(&u, z)| error(z, Normal.quantile(u))));
    println!("normal table: {error:.1e}");
    assert!(error < 1e-12);
}

#[test]
fn fixed_tables_match_in_every_layout() {
    let gamma = worst(SHAPES.into_iter().chain([1e-300, 1e13, 1e300]).map(gamma_table_error));
    let beta = worst(SHAPES.into_iter().flat_map(|a| SHAPES.map(|b| beta_table_error(a, b))));
    println!("gamma table: {gamma:.1e}\nbeta table: {beta:.1e}");
    assert!(gamma < 1e-10 && beta < 1e-10);
}

#[test]
fn varying_shapes_match_across_every_cell() {
    let steps = || (1..=28).map(|i| f64::from(i) / 28.0);
    let shapes = steps().flat_map(|s| [s * (2.0 + s), 3.0 / (s * s)]);
    let errors: Vec<_> =
        shapes.chain(SHAPES).chain([1e-300, 1e300]).map(varying_gamma_errors).collect();
    let (in_u, relative) = (worst(errors.iter().map(|e| e.0)), worst(errors.iter().map(|e| e.1)));
    println!("varying gamma: {in_u:.1e} in u, {relative:.1e} relative");
    assert!(in_u < 1e-8 && relative < 1e-6);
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

/// The digest is this code's own output. It catches bits that differ between CPUs or systems, and
/// changes with any change of method.
#[test]
fn bits_are_pinned() {
    let u = uniforms(&[]);
    let (mut x, mut digest) = (u.clone(), 0u64);
    let mut add = |fill: &dyn Fn(&mut [f64])| {
        fill(&mut x);
        digest =
            x.iter().fold(digest, |sum, x| (sum.rotate_left(5) ^ x.to_bits()).wrapping_mul(31));
    };
    add(&|x| normal_quantiles(&u, x));
    for a in SHAPES {
        add(&|x| gamma_quantiles(&vec![a; u.len()], &u, x));
        add(&|x| GammaTable::new(a).unwrap().quantiles(&u, x));
        add(&|x| BetaTable::new(a, 0.08).unwrap().quantiles(&u, x));
    }
    assert_eq!(digest, 9451631911512529247);
}

#[test]
#[should_panic(expected = "same length")]
fn unequal_columns_are_refused() {
    normal_quantiles(&[0.5; 3], &mut [0.0; 2]);
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn fixed_tables_match_at_random_shapes(a in shape(20.0), b in shape(20.0)) {
        assert!(gamma_table_error(a) < 1e-10 && beta_table_error(a, b) < 1e-10);
    }

    #[test]
    fn varying_shapes_match_at_random(a in shape(300.0)) {
        assert!(varying_gamma_errors(a).0 < 1e-8);
    }

    /// A lane alone runs as scalar code, so this also compares the instruction sets.
    #[test]
    fn a_lane_does_not_depend_on_its_neighbours(
        lanes in prop::collection::vec((shape(20.0), probability()), 1..600),
        (a, b) in (shape(20.0), shape(20.0)),
    ) {
        let (shapes, u): (Vec<_>, Vec<_>) = lanes.into_iter().unzip();
        let check = |fill: &Fill<'_>| {
            let (mut together, mut alone) = (u.clone(), [0.0]);
            fill(&shapes, &u, &mut together);
            for (i, x) in together.into_iter().enumerate() {
                fill(&shapes[i..=i], &u[i..=i], &mut alone);
                assert_eq!(x.to_bits(), alone[0].to_bits());
            }
        };
        let (gamma, beta) = (GammaTable::new(a).unwrap(), BetaTable::new(a, b).unwrap());
        check(&gamma_quantiles);
        check(&|_, u, x| normal_quantiles(u, x));
        check(&|_, u, x| gamma.quantiles(u, x));
        check(&|_, u, x| beta.quantiles(u, x));
    }
}
