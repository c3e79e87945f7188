//! The pieces of ln Γ that stay small where ln Γ itself would cancel.

use super::scaled::ln_ratio;

pub(super) const LN_SQRT_2PI: f64 = 0.9189385332046728;

/// From here on, the first term left out of Stirling's series is under 2e-18.
pub(super) const STIRLING_FROM: f64 = 10.0;

/// B(2k) / (2k (2k - 1)), the coefficient of z^(1 - 2k) in Stirling's series (DLMF 5.11.1).
const STIRLING: [f64; 8] = [
    1.0 / 12.0,
    -1.0 / 360.0,
    1.0 / 1260.0,
    -1.0 / 1680.0,
    1.0 / 1188.0,
    -691.0 / 360360.0,
    1.0 / 156.0,
    -3617.0 / 122400.0,
];

/// ln Γ(z) - (z - 1/2) ln z + z - ln sqrt(2π).
pub(super) fn stirling_error(z: f64) -> f64 {
    if z < STIRLING_FROM {
        return libm::lgamma(z) - (z - 0.5) * libm::log(z) + z - LN_SQRT_2PI;
    }
    let r = 1.0 / z;
    r * STIRLING.iter().rfold(0.0, |sum, c| sum * (r * r) + c)
}

/// ln Γ(1 + a), with an error in proportion to a.
pub(super) fn ln_factorial(a: f64) -> f64 {
    if a >= 1.0 {
        return libm::lgamma(1.0 + a);
    }
    // What the rounding of 1 + a loses is put back along a rough digamma function.
    let rounded = 1.0 + a;
    let digamma = -0.5772156649015329 + 1.6449340668482264 * a / (1.0 + 0.73 * a);
    libm::lgamma(rounded) + digamma * (a - (rounded - 1.0))
}

/// ln Γ(z + a) - ln Γ(z) for z >= 1 and a <= 1, with an error in proportion to a.
pub(super) fn ln_gamma_increment(mut z: f64, a: f64) -> f64 {
    // One less than the product of the factors (z + a) / z that raise z into Stirling's range.
    let mut excess = 0.0;
    while z < STIRLING_FROM {
        excess += a / z * (1.0 + excess);
        z += 1.0;
    }
    // s^n - r^n = (s - r) (s^(n-1) + s^(n-2) r + ... + r^(n-1)), and s - r = -a r s.
    let (r, s) = (1.0 / z, 1.0 / (z + a));
    let (mut series, mut powers, mut r_power) = (0.0, 1.0, r);
    for c in STIRLING {
        series += c * powers;
        powers = s * s * powers + r_power * (r + s);
        r_power *= r * r;
    }
    let leading = (z - 0.5) * libm::log1p(a * r) + a * (libm::log(z + a) - 1.0);
    leading - a * r * s * series - libm::log1p(excess)
}

/// x - a - a ln(x / a), given an accurate `gap` = x - a.
pub(crate) fn deviance(a: f64, x: f64, gap: f64) -> f64 {
    let s = gap / (a + x);
    if s.abs() > 0.25 {
        return gap - a * ln_ratio(x, a);
    }
    // ln(x / a) = 2 atanh(s), whose first term cancels most of the gap.
    let atanh_rest = (1..14).rfold(0.0, |sum, k| (sum + 1.0 / f64::from(2 * k + 1)) * (s * s));
    s * (gap - 2.0 * a * atanh_rest)
}
