//! The law of a square-root process at one date.

use inverse_dists::{Law, NoncentralChi2};

/// The law of a square-root process at one date: a multiple of a noncentral chi-square.
///
/// It has an atom at 0 if kappa theta is 0.
#[derive(Clone, Copy, Debug)]
pub struct StateLaw {
    pub(super) law: NoncentralChi2,
    pub(super) scale: f64,
}

impl StateLaw {
    /// The probability of `x` or less.
    pub fn cdf(&self, x: f64) -> f64 {
        self.law.cdf(x / self.scale)
    }

    /// The probability of more than `x`, to full relative accuracy in the upper tail.
    pub fn survival(&self, x: f64) -> f64 {
        self.law.survival(x / self.scale)
    }

    /// The mean.
    pub fn mean(&self) -> f64 {
        self.scale * self.law.mean()
    }

    /// The variance.
    pub fn variance(&self) -> f64 {
        self.scale * (self.scale * self.law.variance())
    }
}
