//! Against high-precision values. `-- --nocapture` prints the worst errors.

use std::collections::BTreeMap;

use inverse_dists::batch::{BetaTable, GammaTable, normal_quantiles};
use inverse_dists::{Beta, Gamma, Law, Normal};

use crate::error;

/// The roots of each CDF, solved at 90 digits. The last five rows are ones that other libraries get wrong.
const GRID: &str = include_str!("../data/gamma-beta-grid.csv");
/// From `scripts/gamma_beta_references.py`, by mpmath at 100 digits.
const RANDOM: &str = include_str!("../data/gamma-beta-random.csv");

fn rows(csv: &str) -> impl Iterator<Item = (Vec<&str>, Vec<f64>)> {
    csv.lines().skip(1).map(|line| {
        let cells: Vec<_> = line.split(',').collect();
        let numbers = cells.iter().map(|cell| cell.parse().unwrap_or(f64::NAN)).collect();
        (cells, numbers)
    })
}

fn law(name: &str, a: f64, b: f64) -> Box<dyn Law> {
    match name {
        "normal" => Box::new(Normal),
        "gamma" => Box::new(Gamma::new(a).unwrap()),
        _ => Box::new(Beta::new(a, b).unwrap()),
    }
}

fn tabulated(name: &str, a: f64, b: f64, u: f64) -> f64 {
    let mut x = [0.0];
    match name {
        "normal" => normal_quantiles(&[u], &mut x),
        "gamma" => GammaTable::new(a).unwrap().quantiles(&[u], &mut x),
        _ => BetaTable::new(a, b).unwrap().quantiles(&[u], &mut x),
    }
    x[0]
}

#[test]
fn grid_rows_match() {
    for (cells, numbers) in rows(GRID) {
        let [_, a, b, u, x] = numbers[..] else { panic!("{cells:?}") };
        assert!(error(law(cells[0], a, b).quantile(u), x) < 1e-12, "{cells:?}");
        assert!(error(tabulated(cells[0], a, b, u), x) < 1e-10, "{cells:?}");
    }
}

#[test]
fn random_rows_match() {
    let mut worst = BTreeMap::new();
    for (cells, numbers) in rows(RANDOM) {
        let [_, a, b, _, probability, x, y, tail] = numbers[..] else { panic!("{cells:?}") };
        let (name, law) = (cells[0], law(cells[0], a, b));
        let mut check = |what, value, truth, tolerance| {
            let error = error(value, truth);
            assert!(error < tolerance, "{what} {value:e} is off by {error:e}: {cells:?}");
            let worst = worst.entry((name, what)).or_insert(0.0);
            *worst = error.max(*worst);
        };
        if cells[3] == "lower" {
            check("quantile", law.quantile(probability), x, 1e-12);
            check("tail", law.cdf(x), tail, 1e-12);
            check("table", tabulated(name, a, b, probability), x, 1e-10);
        } else {
            check("quantile", law.upper_quantile(probability), x, 1e-12);
            check("tail", law.survival(x), tail, 1e-12);
        }
        if name == "beta" {
            // 1 - x has the law with the shapes exchanged, and the other tail.
            let (shapes, share) = if cells[3] == "lower" { ((a, b), y) } else { ((b, a), x) };
            let (mut near, mut far) = ([0.0], [0.0]);
            BetaTable::new(shapes.0, shapes.1).unwrap().shares(&[probability], &mut near, &mut far);
            check("table", far[0], share, 1e-10);
            let direct = Beta::new(shapes.0, shapes.1).unwrap().shares(probability);
            check("quantile", direct.1, share, 1e-12);
        }
    }
    assert_eq!(worst.len(), 9);
    for ((name, what), error) in worst {
        println!("{name} {what}: {error:.1e}");
    }
}
