//! Gamma quantiles of a column with one shape.

use crate::{Error, Gamma, Law};

/// The quantiles of one gamma law.
#[derive(Clone, Debug)]
pub struct GammaTable(Gamma);

impl GammaTable {
    /// The table of this shape.
    pub fn new(shape: f64) -> Result<Self, Error> {
        Gamma::new(shape).map(Self)
    }

    /// The quantile of each `u`.
    pub fn quantiles(&self, u: &[f64], out: &mut [f64]) {
        self.0.quantiles(u, out);
    }
}
