//! The incomplete beta ratio I(x; a, b) and its complement, in a time that does not grow with the
//! shapes.
//!
//! The fraction and its variable λ = ay - bx are from DiDonato and Morris (1992), "Algorithm 708:
//! Significant digit computation of the incomplete beta function ratios", ACM TOMS 18, 360-373.

use super::fraction::continued_fraction;
use super::log_gamma::{LN_SQRT_2PI, deviance, ln_factorial, ln_gamma_increment, stirling_error};
use super::scaled::two_sum;
use super::uniform::{self, Expansion};
use super::{Evaluation, Scaled, Side, Tail};

/// The series needs under 90 terms in its regime. One that runs out gives NaN.
const MOST_TERMS: u32 = 200;

/// A point x of the unit interval and y = 1 - x, each with relative accuracy.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shares {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

impl Shares {
    /// The point at `distance` from the end of the interval on `side`.
    pub(crate) fn from_end(side: Side, distance: f64) -> Self {
        Self { x: distance, y: 1.0 - distance }.seen_from(side)
    }

    /// The quantile of any `u`, where `solve` finds the point with a positive tail.
    pub(crate) fn of_probability(u: f64, solve: impl FnOnce(Tail) -> Self) -> Self {
        match Tail::smaller(Side::Lower, u) {
            None => Self::from_end(Side::Lower, f64::NAN),
            Some(end) if end.mass.factor == 0.0 => Self::from_end(end.side, 0.0),
            Some(target) => solve(target),
        }
    }

    pub(crate) fn from_odds(odds: f64) -> Self {
        if odds <= 1.0 {
            Self::from_end(Side::Lower, odds / (1.0 + odds))
        } else {
            Self::from_end(Side::Upper, 1.0 / (1.0 + odds))
        }
    }

    /// The point x, or the point 1 + x if x has its sign bit set.
    #[inline(always)]
    pub(crate) fn from_signed(x: f64) -> Self {
        let (near, far) = (x.abs(), 1.0 - x.abs());
        if x.is_sign_negative() { Self { x: far, y: near } } else { Self { x: near, y: far } }
    }

    pub(crate) fn odds(self) -> f64 {
        self.x / self.y
    }

    /// The same point, with x as its distance from the end on `side`.
    pub(crate) fn seen_from(self, side: Side) -> Self {
        if side == Side::Lower { self } else { Self { x: self.y, y: self.x } }
    }
}

/// The ratios of one pair of shapes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct IncompleteBeta {
    a: f64,
    b: f64,
    /// The density of the log odds at its mode.
    peak: Scaled,
    /// 1 / (a B(a, b)) and 1 / (b B(a, b)).
    leading: [Scaled; 2],
    expansion: Option<Expansion>,
}

impl IncompleteBeta {
    pub(crate) fn new(a: f64, b: f64) -> Self {
        let (total, size) = (a + b, a * b / (a + b));
        // Symmetric laws are the commonest, and need half the work.
        let both =
            |f: &dyn Fn(f64, f64) -> Scaled| if a == b { [f(a, b); 2] } else { [f(a, b), f(b, a)] };
        let stirling = stirling_error(total) - stirling_error(a) - stirling_error(b);
        let peak = Scaled { factor: size.sqrt(), log: stirling - LN_SQRT_2PI };
        let leading = both(&|a, b| {
            if a < 1.0 {
                small_shape_leading(a, b)
            } else {
                peak.times(1.0 / a).times_exp(a * libm::log1p(b / a) + b * libm::log1p(a / b))
            }
        });
        let expansion = (size >= uniform::LEAST_SIZE).then(|| Expansion::new(a / total, b / total));
        Self { a, b, peak, leading, expansion }
    }

    /// The shape that rules the tail on `side`, and then the other.
    pub(crate) fn shapes(&self, side: Side) -> (f64, f64) {
        if side == Side::Lower { (self.a, self.b) } else { (self.b, self.a) }
    }

    /// The limit of a tail over x^a or y^b, at its end of the interval.
    pub(crate) fn leading(&self, side: Side) -> Scaled {
        self.leading[side as usize]
    }

    /// The density of the log odds.
    pub(crate) fn density(&self, point: Shares) -> Scaled {
        self.peak.times_exp(-self.score_and_deviance(point).1)
    }

    fn score_and_deviance(&self, Shares { x, y }: Shares) -> (f64, f64) {
        let (a, b) = (self.a, self.b);
        // λ, from the smaller share alone and with no rounding before the terms cancel.
        let (total, lost) = two_sum(a, b);
        let score =
            if x <= y { total.mul_add(-x, a) - lost * x } else { total.mul_add(y, -b) + lost * y };
        (score, scaled_deviance(a, total, x, -score) + scaled_deviance(b, total, y, score))
    }

    /// The law at a point inside the interval.
    pub(crate) fn evaluate(&self, point: Shares) -> Evaluation {
        let (score, deviance) = self.score_and_deviance(point);
        let size = self.a * self.b / (self.a + self.b);
        if let Some(expansion) = &self.expansion
            && uniform::applies(size, deviance)
        {
            return expansion.evaluate(size, deviance, score);
        }
        let density = self.peak.times_exp(-deviance);

        // Below x = (a + 1) / (a + b + 2) the lower tail converges faster; above it, the upper.
        let side = if score + point.y - point.x > 0.0 { Side::Lower } else { Side::Upper };
        let ((a, b), point) = (self.shapes(side), point.seen_from(side));
        let mass = if a < 1.0 {
            // Every term of the logarithm is in proportion to a, so the complement is accurate too.
            let rest = libm::log1p(a * binomial_series(a, b, point.x));
            self.leading(side).times_exp(a * libm::log(point.x) + rest)
        } else {
            density.times(1.0 / fraction(a, b, point, side.sign() * score))
        };
        Evaluation { tail: Tail { side, mass }, density, score }
    }
}

/// The deviance of `total * share` from `shape`, even where that product underflows.
fn scaled_deviance(shape: f64, total: f64, share: f64, gap: f64) -> f64 {
    if total * share < f64::MIN_POSITIVE {
        return gap - shape * (libm::log(total / shape) + libm::log(share));
    }
    deviance(shape, total * share, gap)
}

/// 1 / (a B(a, b)) for a < 1, as b / (a + b) times Γ(1 + a + b) / (Γ(1 + a) Γ(1 + b)).
fn small_shape_leading(a: f64, b: f64) -> Scaled {
    let (total, lost) = two_sum(a, b);
    let factor = b / total;
    let rounding = (factor.mul_add(-total, b) - factor * lost) / b;
    Scaled { factor, log: rounding + (ln_gamma_increment(1.0 + b, a) - ln_factorial(a)) }
}

/// The sum from n = 1 of (1 - b) ... (n - b) x^n / (n! (a + n)) (DLMF 8.17.7).
fn binomial_series(a: f64, b: f64, x: f64) -> f64 {
    let (mut sum, mut power) = (0.0, 1.0);
    for n in (1..MOST_TERMS).map(f64::from) {
        power *= (n - b) * x / n;
        sum += power / (a + n);
        if power.abs() < f64::EPSILON {
            return sum;
        }
    }
    f64::NAN
}

/// x^a y^b / (B(a, b) I(x; a, b)).
fn fraction(a: f64, b: f64, Shares { x, y }: Shares, lambda: f64) -> f64 {
    continued_fraction(a * (lambda + 1.0) / (a + 1.0), |n| {
        let ratio = x / (a + 2.0 * n - 1.0);
        let shared = n * (b - n) * ratio;
        let rest = (a + n) * (lambda + 1.0 + n * (1.0 + y)) / (a + 2.0 * n + 1.0);
        ((a + n - 1.0) * (a + b + n - 1.0) * ratio * shared, n + shared + rest)
    })
}
