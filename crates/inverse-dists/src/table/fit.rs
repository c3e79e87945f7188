//! Polynomials of degree 7 on [-1, 1].
//!
//! They interpolate at the extrema of the Chebyshev polynomial T7. Both ends are among those, so
//! neighbouring pieces meet to rounding.

use batch_math::Piece;

/// -cos(k π / 7).
pub(crate) const NODES: [f64; 8] = [
    -1.0,
    -0.9009688679024191,
    -0.6234898018587335,
    -0.2225209339563144,
    0.2225209339563144,
    0.6234898018587335,
    0.9009688679024191,
    1.0,
];

/// At the nodes, τ^8 equals this polynomial in τ^2.
const EIGHTH_POWER: [f64; 4] = [-1.0 / 64.0, 25.0 / 64.0, -13.0 / 8.0, 9.0 / 4.0];

/// The coefficients of the polynomial with these values at the nodes.
pub(crate) fn interpolate(mut c: [f64; 8]) -> [f64; 8] {
    // Newton's divided differences, then their nested form multiplied out.
    for order in 1..8 {
        for k in (order..8).rev() {
            c[k] = (c[k] - c[k - 1]) / (NODES[k] - NODES[k - order]);
        }
    }
    for order in (0..7).rev() {
        for k in order..7 {
            c[k] -= NODES[order] * c[k + 1];
        }
    }
    c
}

/// The coefficients of the polynomial that equals this longer one at the nodes.
pub(super) fn economise<const N: usize>(mut c: [f64; N]) -> [f64; 8] {
    for degree in (8..N).rev() {
        for (k, weight) in EIGHTH_POWER.into_iter().enumerate() {
            c[degree - 8 + 2 * k] += weight * c[degree];
        }
    }
    std::array::from_fn(|k| c[k])
}

/// The same polynomial, in `radius` times its variable.
pub(crate) fn piece(coefficients: [f64; 8], radius: f64) -> Piece {
    let (mut scale, step) = (radius, 1.0 / radius);
    Piece(coefficients.map(|c| {
        scale *= step;
        c * scale
    }))
}
