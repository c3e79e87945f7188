//! Continued fractions.

/// The regimes that use a fraction need under 100 terms.
const MOST_TERMS: u32 = 500;

/// b0 + a1 / (b1 + a2 / (b2 + ...)), where `terms(n)` is (an, bn), or NaN if it does not converge.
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
            return sum * unit;
        }
        if denominator.abs() > 1e100 {
            previous *= 1e-100;
            denominator *= 1e-100;
            determinant *= 1e-200;
        }
    }
    f64::NAN
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_fraction_that_converges_has_a_value() {
        let root_two = continued_fraction(1.0, |_| (1.0, 2.0));
        assert!((root_two - std::f64::consts::SQRT_2).abs() < 1e-15);
        // Brouncker's fraction for 4 / pi gains a digit for ten times the terms.
        assert!(continued_fraction(1.0, |n| ((2.0 * n - 1.0) * (2.0 * n - 1.0), 2.0)).is_nan());
    }
}
