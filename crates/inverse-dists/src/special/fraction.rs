//! Continued fractions.

/// The regimes that use a fraction need under 100 terms.
const MOST_TERMS: u32 = 500;

/// b0 + a1 / (b1 + a2 / (b2 + ...)), where `terms(n)` is (an, bn).
///
/// It sums the differences of successive convergents, so no division waits for another.
pub(super) fn continued_fraction(b0: f64, terms: impl Fn(f64) -> (f64, f64)) -> f64 {
    // In units of b0, so that huge terms do not overflow the denominators.
    let unit = b0.max(1.0);
    let scale = 1.0 / unit;
    let (mut sum, mut determinant) = (b0 * scale, -1.0);
    let (mut previous, mut denominator) = (0.0, 1.0);
    for n in 1..=MOST_TERMS {
        let (a, b) = terms(f64::from(n));
        let (a, b) = (a * scale * scale, b * scale);
        (previous, denominator) = (denominator, b * denominator + a * previous);
        determinant *= -a;
        let difference = determinant / (previous * denominator);
        sum += difference;
        if difference.abs() <= 0.25 * f64::EPSILON * sum.abs() {
            break;
        }
        if denominator.abs() > 1e100 {
            previous *= 1e-100;
            denominator *= 1e-100;
            determinant *= 1e-200;
        }
    }
    sum * unit
}
