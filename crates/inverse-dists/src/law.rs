//! What every law offers.

use std::fmt::Debug;

use crate::column::assert_same_length;
use crate::special::{Side, Tail};

pub(crate) mod sealed {
    pub trait Sealed {}
}

/// A probability law on the real line. Counts are `f64` too.
///
/// A probability of 0 or 1 gives an end of the support. NaN, or a probability outside [0, 1],
/// gives NaN. Only this crate implements the trait, so that it can gain methods.
pub trait Law: sealed::Sealed + Debug + Send + Sync {
    /// P(X <= x).
    fn cdf(&self, x: f64) -> f64;

    /// P(X > x), which keeps its relative accuracy where `1 - cdf(x)` would not.
    fn survival(&self, x: f64) -> f64;

    /// The least x with P(X <= x) >= u.
    fn quantile(&self, u: f64) -> f64;

    /// The least x with P(X > x) <= q: `quantile(1 - q)` without the rounding of `1 - q`.
    fn upper_quantile(&self, q: f64) -> f64;

    /// The mean.
    fn mean(&self) -> f64;

    /// The variance.
    fn variance(&self) -> f64;

    /// [`quantile`](Law::quantile) of each `u`, bit for bit. [`batch`](crate::batch) is faster.
    ///
    /// # Panics
    /// If the slices differ in length.
    fn quantiles(&self, u: &[f64], out: &mut [f64]) {
        assert_same_length([u, out]);
        for (x, &u) in out.iter_mut().zip(u) {
            *x = self.quantile(u);
        }
    }
}

/// What a law provides. [`implement_law`] makes the public traits of it.
pub(crate) trait Tails {
    /// The least and the greatest value, which may be the same.
    fn support(&self) -> (f64, f64);

    /// The probability on `side` of any x. That of x itself counts as lower.
    fn probability(&self, side: Side, x: f64) -> f64;

    /// The point with this tail, which holds more than 0 and at most 1/2.
    fn solve(&self, target: Tail) -> f64;

    /// The mean and the variance.
    fn moments(&self) -> (f64, f64);

    /// The point with any `probability` on `side`.
    fn invert(&self, side: Side, probability: f64) -> f64 {
        let Some(target) = Tail::smaller(side, probability) else { return f64::NAN };
        let (low, high) = self.support();
        match target.side {
            _ if target.mass.factor > 0.0 && low < high => self.solve(target),
            Side::Lower => low,
            Side::Upper => high,
        }
    }
}

/// The midpoint of one of 2^52 equal cells: never 0 or 1, and its complement is exact.
pub(crate) fn open_uniform(bits: u64) -> f64 {
    ((bits >> 12) as f64 + 0.5) * f64::EPSILON
}

/// Implements [`Law`] and rand's `Distribution<f64>` from [`Tails`].
macro_rules! implement_law {
    ($law:ty) => {
        impl $crate::law::sealed::Sealed for $law {}

        impl $crate::Law for $law {
            fn cdf(&self, x: f64) -> f64 {
                self.probability(Side::Lower, x)
            }

            fn survival(&self, x: f64) -> f64 {
                self.probability(Side::Upper, x)
            }

            fn quantile(&self, u: f64) -> f64 {
                self.invert(Side::Lower, u)
            }

            fn upper_quantile(&self, q: f64) -> f64 {
                self.invert(Side::Upper, q)
            }

            fn mean(&self) -> f64 {
                self.moments().0
            }

            fn variance(&self) -> f64 {
                self.moments().1
            }
        }

        /// Samples by inversion, with one 64-bit draw a variate.
        impl rand::distr::Distribution<f64> for $law {
            fn sample<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> f64 {
                self.invert(Side::Lower, $crate::law::open_uniform(rng.next_u64()))
            }
        }
    };
}
pub(crate) use implement_law;
