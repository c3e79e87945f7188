//! Normal, gamma and beta quantiles, a variate. Each fixed-shape run builds its table.

use inverse_dists::batch::{BetaTable, GammaTable, gamma_quantiles, normal_quantiles};
use inverse_dists::{Beta, Gamma, Law, Normal};
use quasipath_benches::report;
use std::hint::black_box;

/// The uniforms of one pass, in columns as wide as a simulation's.
const COUNT: usize = 1 << 15;
const WIDTH: usize = 256;
const PASSES: usize = 32;

const GAMMA_SHAPES: [f64; 4] = [0.04, 0.5, 3.33, 1000.0];
const BETA_SHAPES: [(f64, f64); 4] = [(0.02, 0.02), (0.21, 0.21), (1.67, 1.67), (30.0, 1000.0)];

/// Uniforms in no order that a branch predictor could learn, from Knuth's MMIX generator.
fn uniforms(mut state: u64) -> Vec<f64> {
    let next = |_| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        ((state >> 12) as f64 + 0.5) * f64::EPSILON
    };
    (0..COUNT).map(next).collect()
}

/// Times `make`, and then `column` on each column's first lane and uniforms.
fn batch<T>(name: &str, make: impl Fn() -> T, column: impl Fn(&T, usize, &[f64], &mut [f64])) {
    let (u, mut out) = (uniforms(1), [0.0; WIDTH]);
    report(name, (PASSES * COUNT) as u64, || {
        let table = make();
        for first in (0..PASSES * COUNT).step_by(WIDTH).map(|lane| lane % COUNT) {
            column(&table, first, &u[first..][..WIDTH], black_box(&mut out));
        }
    });
}

/// Makes the law anew for each variate, as SciPy's functions must.
fn direct<L: Law>(name: &str, make: impl Fn() -> L) {
    let u = uniforms(1);
    report(name, COUNT as u64, || u.iter().map(|&u| make().quantile(u)).sum::<f64>());
}

fn main() {
    batch("normal, batch", || (), |(), _, u, out| normal_quantiles(u, out));
    direct("normal, direct", || Normal);

    for a in GAMMA_SHAPES {
        let table = || GammaTable::new(a).unwrap();
        batch(&format!("gamma {a}, table"), table, |table, _, u, out| table.quantiles(u, out));
        direct(&format!("gamma {a}, direct"), || Gamma::new(black_box(a)).unwrap());
    }
    for (a, b) in BETA_SHAPES {
        let table = || BetaTable::new(a, b).unwrap();
        batch(&format!("beta {a} {b}, table"), table, |table, _, u, out| table.quantiles(u, out));
        direct(&format!("beta {a} {b}, direct"), || Beta::new(black_box(a), black_box(b)).unwrap());
    }

    // Within each of 30 octaves from 2^-13, uniform.
    let spread = |s: f64| (1.0 + s.fract()) * f64::from(1 << s as u32) / 8192.0;
    let shapes: Vec<_> = uniforms(2).into_iter().map(|s| spread(30.0 * s)).collect();
    let column = |_: &(), first, u: &[f64], out: &mut [f64]| {
        gamma_quantiles(&shapes[first..][..WIDTH], u, out);
    };
    batch("gamma, shapes from 1e-4 to 1e5", || (), column);
}
