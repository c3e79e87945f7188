//! Exponentials and logarithms without branches. `scripts/coefficients.py` fits the polynomials.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

/// ln 2 less its nearest `f64`.
const LN_2_REST: f64 = 2.3190468138462996e-17;
/// Adding 1.5 * 2^52 rounds to an integer, which lands in the low bits of the mantissa.
const ROUND: f64 = 6_755_399_441_055_744.0;

/// (e^r - 1 - r) / r^2 for |r| <= ln(2) / 2.
const EXP: [f64; 11] = [
    0.5,
    0.1666666666666667,
    0.04166666666666667,
    0.008333333333326141,
    0.0013888888888883752,
    0.00019841269874800493,
    2.4801587325533363e-05,
    2.7557255425746435e-06,
    2.7557273661348637e-07,
    2.510520637395701e-08,
    2.0914679376583935e-09,
];

/// (2 atanh(s) - 2s) / s^3 in s^2, for |s| <= 3 - 2 sqrt(2).
const ATANH: [f64; 7] = [
    0.666666666666667,
    0.39999999999899505,
    0.28571428625975487,
    0.2222221113479508,
    0.18182889125261723,
    0.15331721600556042,
    0.14616449685043406,
];

/// The polynomial with these coefficients, lowest degree first, by fused Horner steps.
#[inline(always)]
pub fn polynomial<const N: usize>(x: f64, coefficients: &[f64; N]) -> f64 {
    const { assert!(N > 0) };
    let mut value = coefficients[N - 1];
    let mut degree = N - 1;
    while degree > 0 {
        degree -= 1;
        value = value.mul_add(x, coefficients[degree]);
    }
    value
}

/// Writes e^x as 2^k (1 + p) and returns (k + ROUND, p).
#[inline(always)]
fn reduce(x: f64) -> (f64, f64) {
    let shifted = x.mul_add(LOG2_E, ROUND);
    let k = shifted - ROUND;
    let r = k.mul_add(-LN_2_REST, k.mul_add(-LN_2, x));
    (shifted, (r * r).mul_add(polynomial(r, &EXP), r))
}

/// 2^k, for k from -1022 to 1023 in the low bits.
#[inline(always)]
fn power_of_two(k: u64) -> f64 {
    f64::from_bits(k.wrapping_add(1023) << 52)
}

/// e^x, within 1 ulp.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    let (shifted, p) = reduce(x.clamp(-746.0, 710.0));
    // Two factors reach the subnormal numbers and infinity.
    let k = shifted.to_bits();
    let half = k >> 1;
    (1.0 + p) * power_of_two(half) * power_of_two(k - half)
}

/// e^x - 1, within 2 ulp.
#[inline(always)]
pub fn exp_m1(x: f64) -> f64 {
    let (shifted, p) = reduce(x.clamp(-40.0, 710.0));
    // Halved, because 2^k alone overflows just before e^x does.
    let half_scale = power_of_two(shifted.to_bits().wrapping_sub(1));
    let value = 2.0 * half_scale.mul_add(p, half_scale - 0.5);
    if x.abs() < 1e-17 { x } else { value }
}

/// ln x, within 1 ulp. It is minus infinity at 0 and NaN below.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    const LIFT: f64 = (1u64 << 54) as f64;
    let subnormal = x < f64::MIN_POSITIVE;
    let bits = if subnormal { x * LIFT } else { x }.to_bits();

    // x = 2^k (1 + f), with 1 + f from sqrt(1/2) to sqrt(2).
    let biased = bits.wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits()) >> 52;
    let f = f64::from_bits(bits.wrapping_sub(biased.wrapping_sub(1023) << 52)) - 1.0;
    let bias = if subnormal { ROUND + 1023.0 + 54.0 } else { ROUND + 1023.0 };
    let k = f64::from_bits(ROUND.to_bits() | biased) - bias;

    // ln(1 + f) = 2 atanh(s), and 2s = f - s f.
    let s = f / (2.0 + f);
    let correction = s * (s * s).mul_add(polynomial(s * s, &ATANH), -f);
    let value = k.mul_add(LN_2, f + k.mul_add(LN_2_REST, correction));

    let at_or_below_zero = if x == 0.0 { f64::NEG_INFINITY } else { f64::NAN };
    let value = if x > 0.0 { value } else { at_or_below_zero };
    if x == f64::INFINITY { x } else { value }
}

/// ln(1 + x), within 2 ulp.
#[inline(always)]
pub fn ln_1p(x: f64) -> f64 {
    let rounded = 1.0 + x;
    let lost = (x - (rounded - 1.0)) / rounded;
    ln(rounded) + if lost.abs() < 1.0 { lost } else { 0.0 }
}
