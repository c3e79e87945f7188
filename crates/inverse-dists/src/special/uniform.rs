//! Temme's uniform expansion about the normal law, for large gamma and beta shapes alike.
//!
//! Temme (1979), "The asymptotic expansion of the incomplete gamma functions", SIAM J. Math. Anal.
//! 10, 757-766. Let ν η² / 2 be the deviance, with ν = ab / (a + b). The density of η is a normal
//! one times η / w, where w = (x - p) / (pq) solves w w' = η (1 + qw) (1 - pw) and p = 1 - q is the
//! beta law's mean. The gamma law is the limit p = 0, with ν = a and w = x / a - 1.

use super::{Evaluation, FRAC_1_SQRT_2PI, Scaled, Side, Tail};

const TERMS: usize = 26;

/// From this ν on, the terms reach rounding error.
pub(super) const LEAST_SIZE: f64 = 20.0;

/// Whether |η| <= 0.8, which is under a quarter of the series' radius of convergence.
pub(super) fn applies(size: f64, deviance: f64) -> bool {
    size >= LEAST_SIZE && deviance <= 0.32 * size
}

/// The Taylor coefficients of η / w.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Expansion([f64; TERMS]);

impl Expansion {
    pub(super) const GAMMA: Self = Self::new(0.0, 1.0);

    pub(super) const fn new(p: f64, q: f64) -> Self {
        // The coefficients of w / η, of its square and of its reciprocal.
        let (mut w, mut square, mut f) = ([1.0; TERMS], [1.0; TERMS], [1.0; TERMS]);
        let mut n = 1;
        while n < TERMS {
            let quadratic = if n >= 2 { p * q * square[n - 2] } else { 0.0 };
            square[n] = ((q - p) * w[n - 1] - quadratic) * (2.0 / (n + 2) as f64);
            // The products go in pairs, with the newest coefficients last, so that none waits.
            let (mut cross, mut quotient) = (0.0, 0.0);
            if n % 2 == 0 {
                (cross, quotient) = (0.5 * w[n / 2] * w[n / 2], w[n / 2] * f[n / 2]);
            }
            let mut i = (n - 1) / 2;
            while i > 0 {
                cross += w[i] * w[n - i];
                quotient += w[i] * f[n - i] + f[i] * w[n - i];
                i -= 1;
            }
            w[n] = 0.5 * square[n] - cross;
            f[n] = -(quotient + w[n]);
            n += 1;
        }
        Self(f)
    }

    /// The law of size ν at the point with this deviance and score.
    pub(super) fn evaluate(&self, size: f64, deviance: f64, score: f64) -> Evaluation {
        let side = if score > 0.0 { Side::Lower } else { Side::Upper };
        let (z, root, inverse) = ((2.0 * deviance).sqrt(), size.sqrt(), 1.0 / size);
        let eta = -side.sign() * z / root;

        // Integration by parts: η / w = c + η B - B' / ν, solved for B from the top term down.
        let (mut b, mut b_above, mut series) = (0.0, 0.0, 0.0);
        for n in (1..TERMS).rev() {
            (b, b_above) = (self.0[n] + (n + 1) as f64 * inverse * b_above, b);
            series = series * eta + b;
        }
        let c = 1.0 + b_above * inverse;

        let mills = batch_math::vectorize(
            #[inline(always)]
            || batch_math::mills_ratio(z),
        );
        let normal = Scaled { factor: FRAC_1_SQRT_2PI, log: -deviance };
        let mass = normal.times(mills - side.sign() * series / (c * root));
        Evaluation { tail: Tail { side, mass }, density: normal.times(root / c), score }
    }
}
