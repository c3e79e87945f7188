//! Complex roots, logarithms and exponentials without branches, for use inside `lanes!`.
//!
//! Those of [`crate::complex`] call `libm`, which does not vectorise. Arguments here are far from
//! overflow, and errors are a few ulp of the result's modulus, or of 1 for a logarithm.

use std::f64::consts::TAU;

use batch_math::polynomial;

use crate::complex::Complex;

/// 2 pi less its nearest `f64`.
const TAU_REST: f64 = 2.4492935982947064e-16;
/// Adding 1.5 * 2^52 rounds to an integer.
const ROUND: f64 = 6_755_399_441_055_744.0;

/// (-1)^j / (2j + `first`)!: the series of the cosine for 0, and of sin(x)/x for 1.
const fn taylor(first: usize) -> [f64; 12] {
    let mut series = [1.0; 12];
    let mut j = 1;
    while j < series.len() {
        series[j] = -series[j - 1] / ((2 * j + first) * (2 * j + first - 1)) as f64;
        j += 1;
    }
    series
}

/// The series of atan(x)/x in -x^2, which is long enough up to tan(pi/8).
const ATAN: [f64; 20] = {
    let mut series = [1.0; 20];
    let mut j = 1;
    while j < series.len() {
        series[j] /= (2 * j + 1) as f64;
        j += 1;
    }
    series
};

#[inline(always)]
pub(super) fn exp(z: Complex) -> Complex {
    let turns = z.im.mul_add(1.0 / TAU, ROUND) - ROUND;
    let half = 0.5 * turns.mul_add(-TAU_REST, turns.mul_add(-TAU, z.im));
    let cos = polynomial(half * half, &const { taylor(0) });
    let sin = polynomial(half * half, &const { taylor(1) }) * half;
    let modulus = batch_math::exp(z.re);
    Complex::new(modulus * (cos - sin) * (cos + sin), modulus * 2.0 * sin * cos)
}

/// The principal logarithm, away from the negative axis.
#[inline(always)]
pub(super) fn ln(z: Complex) -> Complex {
    // Adding its modulus to a number halves its argument.
    let height = z.im * z.im;
    let modulus = z.re.mul_add(z.re, height).sqrt();
    let half = z.re + modulus;
    let quarter = half + (2.0 * modulus * half).sqrt();
    let tangent = z.im / (quarter + quarter.mul_add(quarter, height).sqrt());
    Complex::new(batch_math::ln(modulus), 8.0 * tangent * polynomial(-tangent * tangent, &ATAN))
}

/// The root whose real part is not negative.
#[inline(always)]
pub(super) fn sqrt(z: Complex) -> Complex {
    let larger = (0.5 * (z.norm_sqr().sqrt() + z.re.abs())).sqrt();
    let smaller = 0.5 * z.im.abs() / larger;
    let (re, im) = if z.re >= 0.0 { (larger, smaller) } else { (smaller, larger) };
    Complex::new(re, im.copysign(z.im))
}

#[inline(always)]
pub(super) fn reciprocal(z: Complex) -> Complex {
    z.conj() * (1.0 / z.norm_sqr())
}
