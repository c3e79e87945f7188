//! The tables of one law against the direct routines.

use inverse_dists::batch::{BetaTable, GammaTable, normal_quantiles};
use inverse_dists::{Beta, Gamma, Law, Normal};
use proptest::prelude::*;

use crate::support::{SHAPES, assert_rising, config, error, ln_root_tail, shape, uniforms, worst};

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

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn fixed_tables_match_at_random_shapes(a in shape(20.0), b in shape(20.0)) {
        assert!(gamma_table_error(a) < 1e-10 && beta_table_error(a, b) < 1e-10);
    }
}
