//! The incomplete gamma ratios P(a, x) and Q(a, x), in a time that does not grow with a.

use super::fraction::continued_fraction;
use super::log_gamma::{LN_SQRT_2PI, STIRLING_FROM, deviance, ln_factorial, stirling_error};
use super::uniform::{self, Expansion};
use super::{Evaluation, Scaled, Side, Tail};

/// Either series needs under 60 terms in its regime. One that runs out gives NaN.
const MOST_TERMS: u32 = 200;

/// The ratios of one shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct IncompleteGamma {
    a: f64,
    /// ln Γ(a + 1), less a ln a - a in Stirling's range.
    normaliser: f64,
}

impl IncompleteGamma {
    pub(crate) fn new(a: f64) -> Self {
        let normaliser = if a < STIRLING_FROM {
            ln_factorial(a)
        } else {
            LN_SQRT_2PI + 0.5 * libm::log(a) + stirling_error(a)
        };
        Self { a, normaliser }
    }

    pub(crate) fn shape(&self) -> f64 {
        self.a
    }

    /// ln Γ(a + 1) / a.
    pub(crate) fn ln_factorial_root(&self) -> f64 {
        let rest = if self.a < STIRLING_FROM { 0.0 } else { libm::log(self.a) - 1.0 };
        self.normaliser / self.a + rest
    }

    /// ln(x^a e^-x / Γ(a + 1)), with no cancellation at large a.
    fn ln_prefactor(&self, x: f64) -> f64 {
        let a = self.a;
        let power = if a < STIRLING_FROM { a * libm::log(x) - x } else { -deviance(a, x, x - a) };
        power - self.normaliser
    }

    /// The density of ln x.
    pub(crate) fn density(&self, x: f64) -> Scaled {
        Scaled { factor: self.a, log: self.ln_prefactor(x) }
    }

    /// One tail at any x.
    pub(crate) fn tail(&self, x: f64) -> Tail {
        if x > 0.0 && x < 1e305 {
            return self.evaluate(x).tail;
        }
        let side = if x > 0.0 { Side::Upper } else { Side::Lower };
        Tail { side, mass: if x.is_nan() { x } else { 0.0 }.into() }
    }

    /// The law at a positive, finite x.
    pub(crate) fn evaluate(&self, x: f64) -> Evaluation {
        let (a, score) = (self.a, self.a - x);
        let log = if a < STIRLING_FROM {
            self.ln_prefactor(x)
        } else {
            let deviance = deviance(a, x, -score);
            if uniform::applies(a, deviance) {
                return Expansion::GAMMA.evaluate(a, deviance, score);
            }
            -deviance - self.normaliser
        };
        let density = Scaled { factor: a, log };
        let (side, mass) = if a < 1.0 && x < 2.0 {
            // Every term of ln P is in proportion to a, so its complement Q is accurate too.
            let rest = libm::log1p(a * alternating_series(a, x));
            (Side::Lower, Scaled { factor: 1.0, log: a * libm::log(x) - self.normaliser + rest })
        } else if x < a + 1.0 {
            (Side::Lower, Scaled { factor: rising_series(a, x), log })
        } else {
            // Legendre's fraction (DLMF 8.9.2), two steps at a time.
            let first = 1.0 - score;
            let fraction = continued_fraction(first, |n| (n * (a - n), first + 2.0 * n));
            (Side::Upper, density.times(1.0 / fraction))
        };
        Evaluation { tail: Tail { side, mass }, density, score }
    }
}

/// The sum from n = 1 of (-x)^n / (n! (a + n)) (DLMF 8.7.1).
fn alternating_series(a: f64, x: f64) -> f64 {
    let (mut sum, mut power) = (0.0, 1.0);
    for n in (1..MOST_TERMS).map(f64::from) {
        power *= -x / n;
        sum += power / (a + n);
        if power.abs() < f64::EPSILON {
            return sum;
        }
    }
    f64::NAN
}

/// The sum from n = 0 of x^n / ((a + 1) ... (a + n)) (DLMF 8.7.1).
fn rising_series(a: f64, x: f64) -> f64 {
    let (mut sum, mut term) = (1.0, 1.0);
    for n in (1..MOST_TERMS).map(f64::from) {
        term *= x / (a + n);
        sum += term;
        if term < 0.25 * f64::EPSILON * sum {
            return sum;
        }
    }
    f64::NAN
}
