//! The weighted P2 criterion, which both searches minimise:
//!
//! ```text
//! P2(z) = -1 + (1/n) sum over k of the product over j of (1 + weight(j) kernel(k z_j / n))
//! ```
//!
//! It is the variance of the shifted lattice on a function whose Fourier coefficient at h has the
//! square `product of weight(j) / h_j^2` over the non-zero h_j (Sloan and Joe 1994).

use std::f64::consts::PI;

/// The weight of a coordinate, counted from 0. Leading coordinates matter most in a bridge, but a
/// slow decay still spreads the late ones, which a sequential path needs.
pub(super) fn weight(coordinate: usize) -> f64 {
    0.1 / (coordinate + 1) as f64
}

/// The sum of exp(2 pi i h x) / h^2 over h other than 0, for x from -1 to 1.
#[inline(always)]
pub(super) fn kernel(x: f64) -> f64 {
    2.0 * PI * PI * (x * x - x.abs() + 1.0 / 6.0)
}

/// `(1 + excess)(1 + term) - 1`. Products are held less one, since P2 is what is left of them.
#[inline(always)]
pub(super) fn extend(excess: f64, term: f64) -> f64 {
    excess + term * (1.0 + excess)
}
