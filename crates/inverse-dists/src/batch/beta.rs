//! Beta quantiles of a column with one pair of shapes.

use crate::{Beta, Error, Law};

/// The quantiles of one beta law.
#[derive(Clone, Debug)]
pub struct BetaTable(Beta);

impl BetaTable {
    /// The table of these shapes.
    pub fn new(a: f64, b: f64) -> Result<Self, Error> {
        Beta::new(a, b).map(Self)
    }

    /// The quantile of each `u`.
    pub fn quantiles(&self, u: &[f64], out: &mut [f64]) {
        self.0.quantiles(u, out);
    }

    /// The quantile y of each `u`, and 1 - y, each with relative accuracy.
    pub fn shares(&self, u: &[f64], y: &mut [f64], one_minus_y: &mut [f64]) {
        for ((y, rest), &u) in y.iter_mut().zip(one_minus_y).zip(u) {
            (*y, *rest) = self.0.shares(u);
        }
    }
}
