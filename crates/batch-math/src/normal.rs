//! The standard normal law's density and tails. `scripts/coefficients.py` fits the ratio.

use crate::elementary::{exp, polynomial};

const FRAC_1_SQRT_2PI: f64 = 0.3989422804014327;

// Mills' ratio on the whole half-line. No coefficient is negative, so nothing cancels.
const NUMERATOR: [f64; 11] = [
    1.2533141373155003,
    2.1478741445417597,
    1.8186579963230938,
    0.9858924166417986,
    0.3758545775879537,
    0.10490002166242303,
    0.02169306836786301,
    0.003288903841128902,
    0.00035157550283571027,
    2.413787726998364e-05,
    8.209845898691465e-07,
];
const DENOMINATOR: [f64; 12] = [
    1.0,
    2.5116401792803993,
    2.9550780579867832,
    2.154580926914318,
    1.0844560325972097,
    0.396852704014843,
    0.10814064976768466,
    0.02204300190122191,
    0.0033130417184017475,
    0.00035239648742556507,
    2.4137877269983666e-05,
    8.209845898691465e-07,
];

/// Mills' ratio, P(Z > t) over the density at t, for t >= 0, within 1e-15 relative.
///
/// It is sqrt(pi/2) erfcx(t / sqrt(2)).
#[inline(always)]
pub fn mills_ratio(t: f64) -> f64 {
    // From here on the ratio is 1/t to rounding, and further out the polynomials overflow.
    let far = t > 1e9;
    let numerator = if far { 1.0 } else { polynomial(t, &NUMERATOR) };
    let denominator = if far { t } else { polynomial(t, &DENOMINATOR) };
    numerator / denominator
}

/// The standard normal density, within 1e-15 relative.
#[inline(always)]
pub fn normal_pdf(z: f64) -> f64 {
    let z = z.clamp(-40.0, 40.0);
    // The rounding error of z^2 would cost z^2/2 ulp.
    let square = z * z;
    let lost = z.mul_add(z, -square);
    exp(-0.5 * square) * lost.mul_add(-0.5 * FRAC_1_SQRT_2PI, FRAC_1_SQRT_2PI)
}

/// P(Z <= z) for a standard normal Z, within 2e-15 relative.
#[inline(always)]
pub fn normal_cdf(z: f64) -> f64 {
    let tail = normal_pdf(z) * mills_ratio(z.abs());
    if z > 0.0 { 1.0 - tail } else { tail }
}
