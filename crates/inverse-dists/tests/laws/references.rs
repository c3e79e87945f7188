//! Against high-precision values.

use std::collections::BTreeMap;

use inverse_dists::batch::{BesselTable, BetaTable, GammaTable, normal_quantiles};
use inverse_dists::{Beta, Gamma, Law, Normal};

use crate::support::{Family, error};

/// The roots of each CDF, solved at 90 digits. The last seven are ones that other libraries get wrong.
const GRID: &str = include_str!("../data/grid.csv");
/// From `scripts/continuous_references.py`.
const CONTINUOUS: &str = include_str!("../data/continuous.csv");
/// From `scripts/count_references.py`.
const COUNTS: &str = include_str!("../data/counts.csv");

/// A line of data, which starts with a law's name and parameters.
struct Row {
    line: &'static str,
    cells: Vec<&'static str>,
    /// The cells as numbers, with NaN for those that are none.
    numbers: Vec<f64>,
}

fn rows(csv: &'static str) -> impl Iterator<Item = Row> {
    csv.lines().skip(1).map(|line| {
        let cells: Vec<_> = line.split(',').collect();
        let numbers = cells.iter().map(|cell| cell.parse().unwrap_or(f64::NAN)).collect();
        Row { line, cells, numbers }
    })
}

impl Row {
    /// The family and the lane's parameter, unless the law's table is for a fixed shape.
    fn family(&self) -> Option<(Family, f64)> {
        let (a, b) = (self.numbers[1], self.numbers[2]);
        match self.cells[0] {
            "poisson" => Some((Family::Poisson, a)),
            "bessel" => Some((Family::Bessel { nu: a }, b)),
            "ncx2" => Some((Family::NoncentralChi2 { dof: a }, b)),
            "invgauss" => Some((Family::InverseGaussian { mean: a }, b)),
            _ => None,
        }
    }

    fn law(&self) -> Box<dyn Law> {
        match (self.cells[0], self.family()) {
            (_, Some((family, parameter))) => family.law(parameter),
            ("normal", _) => Box::new(Normal),
            ("gamma", _) => Box::new(Gamma::new(self.numbers[1]).unwrap()),
            _ => Box::new(Beta::new(self.numbers[1], self.numbers[2]).unwrap()),
        }
    }

    fn batch_quantile(&self, u: f64) -> f64 {
        let (a, b, mut x) = (self.numbers[1], self.numbers[2], [0.0]);
        match (self.cells[0], self.family()) {
            (_, Some((family, parameter))) => return family.batch(&[parameter], &[u])[0],
            ("normal", _) => normal_quantiles(&[u], &mut x),
            ("gamma", _) => GammaTable::new(a).unwrap().quantiles(&[u], &mut x),
            _ => BetaTable::new(a, b).unwrap().quantiles(&[u], &mut x),
        }
        x[0]
    }

    fn is_lower(&self) -> bool {
        self.cells[3] == "lower"
    }

    fn tail(&self, x: f64) -> f64 {
        if self.is_lower() { self.law().cdf(x) } else { self.law().survival(x) }
    }

    fn quantile(&self, p: f64) -> f64 {
        if self.is_lower() { self.law().quantile(p) } else { self.law().upper_quantile(p) }
    }
}

/// The worst error of each law and quantity.
#[derive(Default)]
struct Errors(BTreeMap<(&'static str, &'static str), f64>);

impl Errors {
    fn check(&mut self, row: &Row, what: &'static str, value: f64, truth: f64, tolerance: f64) {
        let error = error(value, truth);
        assert!(error <= tolerance, "{what} {value:e} is off by {error:e}: {}", row.line);
        let worst = self.0.entry((row.cells[0], what)).or_insert(0.0);
        *worst = error.max(*worst);
    }

    fn print(&self, expected: usize) {
        assert_eq!(self.0.len(), expected, "a law has no rows");
        self.0.iter().for_each(|((law, what), error)| println!("{law} {what}: {error:.1e}"));
    }
}

#[test]
fn quantiles_match_the_grid() {
    for row in rows(GRID) {
        let [_, _, _, u, x] = row.numbers[..] else { panic!("{}", row.line) };
        let (law, batch) = (row.law(), row.batch_quantile(u));
        assert!(error(law.quantile(u), x) < 1e-12, "{}", row.line);
        let is_close = match row.family() {
            None => error(batch, x) < 1e-10,
            Some((family, _)) if family.is_count() => false,
            Some(_) => error(batch, x) < 1e-4 && (law.cdf(batch) - u).abs() < 1e-8,
        };
        assert!(batch == x || is_close, "{}: {batch:e}", row.line);
    }
}

#[test]
fn continuous_laws_match_at_random_parameters() {
    let mut errors = Errors::default();
    for row in rows(CONTINUOUS) {
        let [_, a, b, _, p, x, y, tail] = row.numbers[..] else { panic!("{}", row.line) };
        errors.check(&row, "quantile", row.quantile(p), x, 1e-12);
        errors.check(&row, "tail", row.tail(x), tail, 1e-12);
        if row.is_lower() && row.family().is_none() {
            errors.check(&row, "table", row.batch_quantile(p), x, 1e-10);
        }
        if row.cells[0] == "beta" {
            // 1 - x has the law with the shapes exchanged, and the other tail.
            let ((a, b), share) = if row.is_lower() { ((a, b), y) } else { ((b, a), x) };
            let (mut near, mut far) = ([0.0], [0.0]);
            BetaTable::new(a, b).unwrap().shares(&[p], &mut near, &mut far);
            errors.check(&row, "table", far[0], share, 1e-10);
            errors.check(&row, "quantile", Beta::new(a, b).unwrap().shares(p).1, share, 1e-12);
        }
    }
    errors.print(13);
}

#[test]
fn counts_match_at_random_parameters() {
    let mut errors = Errors::default();
    for row in rows(COUNTS) {
        if let ("moments", &[_, nu, z, _, mean, variance]) = (row.cells[3], &row.numbers[..]) {
            let (mut means, mut variances) = ([0.0], [0.0]);
            BesselTable::new(nu).unwrap().moments(&[z], &mut means, &mut variances);
            errors.check(&row, "moments", row.law().mean(), mean, 1e-14);
            errors.check(&row, "moments", row.law().variance(), variance, 1e-14);
            errors.check(&row, "batch moments", means[0], mean, 1e-12);
            errors.check(&row, "batch moments", variances[0], variance, 1e-12);
            continue;
        }
        let [_, _, _, _, p, n] = row.numbers[..] else { panic!("{}", row.line) };
        let nudge = if row.is_lower() { 1e-11 * p } else { -1e-11 * p };
        errors.check(&row, "tail", row.tail(n), p, 1e-12);
        errors.check(&row, "quantile", row.quantile(p - nudge), n, 0.0);
        errors.check(&row, "quantile", row.quantile(p + nudge), n + 1.0, 0.0);
    }
    errors.print(6);
}
