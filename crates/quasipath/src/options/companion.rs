//! A control that an option brings for itself.

use std::fmt::Debug;

use super::averages::Averages;

/// How far the mean of a Fourier integral may be off: a price, as a share of the forward, and a chance.
pub(crate) const PRICE_ERROR: f64 = 1e-12;
pub(crate) const CHANCE_ERROR: f64 = 1e-10;

/// A quantity of known mean, in the unit of the option's payment. Strikes go by their index.
pub(crate) trait Companion: Debug + Send + Sync {
    /// Fills `out` with it, and returns its mean.
    fn fill(&self, averages: &Averages, strike: usize, out: &mut [f64]) -> f64;

    /// The same for its derivative as the spot is scaled from 1. `None` if that has no known mean.
    fn fill_slope(&self, _averages: &Averages, _strike: usize, _out: &mut [f64]) -> Option<f64> {
        None
    }

    /// How far its mean may be off.
    fn error(&self) -> f64;
}
