//! What every law offers.

/// A probability law on the real line. Counts are `f64` too.
///
/// A probability of 0 or 1 gives an end of the support. NaN, or a probability outside [0, 1],
/// gives NaN.
pub trait Law {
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
        assert_eq!(u.len(), out.len(), "`u` and `out` must have the same length");
        for (x, &u) in out.iter_mut().zip(u) {
            *x = self.quantile(u);
        }
    }
}

/// The midpoint of one of 2^52 equal cells: never 0 or 1, and its complement is exact.
pub(crate) fn open_uniform(bits: u64) -> f64 {
    ((bits >> 12) as f64 + 0.5) * f64::EPSILON
}

/// Implements rand's `Distribution<f64>` for a [`Law`].
macro_rules! sample_by_inversion {
    ($law:ty) => {
        /// Samples by inversion, with one 64-bit draw a variate.
        impl rand::distr::Distribution<f64> for $law {
            fn sample<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> f64 {
                $crate::Law::quantile(self, $crate::law::open_uniform(rng.next_u64()))
            }
        }
    };
}
pub(crate) use sample_by_inversion;
