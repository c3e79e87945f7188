//! The beta law.

use std::fmt;

use crate::error::{Error, require};
use crate::law::{Tails, implement_law};
use crate::special::{IncompleteBeta, Shares, Side, Tail};
use crate::{Gamma, Normal, root};

/// The beta law, whose density is x^(a - 1) (1 - x)^(b - 1) / B(a, b).
///
/// ```
/// use inverse_dists::{Beta, Law};
///
/// // The quantile rounds to 1, and its complement is still accurate.
/// let (x, rest) = Beta::new(1.0, 0.01)?.shares(0.5);
/// assert_eq!(x, 1.0);
/// assert!((rest * (1u128 << 100) as f64 - 1.0).abs() < 1e-13);
/// # Ok::<(), inverse_dists::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Beta {
    pub(crate) ratios: IncompleteBeta,
}

impl Beta {
    /// The law with these shapes.
    ///
    /// # Errors
    /// Unless both shapes are from 1e-20 to 1e20.
    pub fn new(a: f64, b: f64) -> Result<Self, Error> {
        for (name, shape) in [("shape a", a), ("shape b", b)] {
            require((1e-20..=1e20).contains(&shape), "beta", name, shape, "from 1e-20 to 1e20")?;
        }
        Ok(Self { ratios: IncompleteBeta::new(a, b) })
    }

    /// The shapes (a, b).
    pub fn shapes(&self) -> (f64, f64) {
        self.ratios.shapes(Side::Lower)
    }

    /// The quantile x of `u`, and 1 - x, each with relative accuracy.
    pub fn shares(&self, u: f64) -> (f64, f64) {
        let Shares { x, y } = match Tail::smaller(Side::Lower, u) {
            None => Shares::from_end(Side::Lower, f64::NAN),
            Some(end) if end.mass.factor == 0.0 => Shares::from_end(end.side, 0.0),
            Some(target) => self.solve_shares(target),
        };
        (x, y)
    }

    pub(crate) fn solve_shares(&self, target: Tail) -> Shares {
        match self.estimate(target) {
            Estimate::Exact(point) => point,
            Estimate::Odds(start) => self.refine(target, start),
        }
    }

    pub(crate) fn refine(&self, target: Tail, start_odds: f64) -> Shares {
        let evaluate = |odds| self.ratios.evaluate(Shares::from_odds(odds));
        let (a, b) = self.shapes();
        let derivatives = |odds| {
            let Shares { x, y } = Shares::from_odds(odds);
            [1.0, y - x].map(|factor| -(a + b) * x * y * factor)
        };
        Shares::from_odds(root::solve_to_fifth_order(target, start_odds, evaluate, derivatives))
    }

    fn estimate(&self, target: Tail) -> Estimate {
        // The inverse of each tail's leading power. The odds lie between `lower` and 1 / `upper`.
        let mut leading = [0.0; 2];
        for side in [target.side, target.side.opposite()] {
            let (a, b) = self.ratios.shapes(side);
            let x = libm::exp(target.on(side).ln_over(self.ratios.leading(side)) / a);
            let correction = x * (a + b) / (a + 1.0);
            if x.max(correction) < 1e-17 {
                return Estimate::Exact(Shares::from_end(side, x));
            }
            if x.max(correction) < 0.1 {
                return Estimate::seen_from(side, x / (1.0 - correction));
            }
            leading[side as usize] = x;
        }
        let [lower, upper] = leading;

        let (a, b) = self.shapes();
        let odds = if a.max(b) <= 1.0 {
            if lower < upper { lower } else { 1.0 / upper }
        } else if a.min(b) < 1.0 || a.min(b) < a.max(b).sqrt() {
            self.lopsided_odds(target)
        } else {
            nearly_normal_odds(a, b, Normal.solve(target))
        };
        Estimate::Odds(odds.max(lower).min(1.0 / upper))
    }

    /// For b much above a, -(b + (a - 1) / 2) ln(1 - x) is nearly gamma with shape a.
    fn lopsided_odds(&self, target: Tail) -> f64 {
        let (a, b) = self.shapes();
        let (small, large) = (a.min(b), a.max(b));
        let side = if a <= b { target.side } else { target.side.opposite() };
        let gamma = Gamma::unchecked(small).estimate(Tail { side, ..target });
        let odds = libm::expm1(gamma / (large + 0.5 * (small - 1.0)));
        if a <= b { odds } else { 1.0 / odds }
    }
}

/// A first answer.
enum Estimate {
    Exact(Shares),
    Odds(f64),
}

impl Estimate {
    fn seen_from(side: Side, odds: f64) -> Self {
        Self::Odds(if side == Side::Lower { odds } else { 1.0 / odds })
    }
}

/// The odds whose normal score is z, for shapes of 1 or more (Abramowitz and Stegun, 26.5.22).
fn nearly_normal_odds(a: f64, b: f64, z: f64) -> f64 {
    let (r, s) = (1.0 / (2.0 * a - 1.0), 1.0 / (2.0 * b - 1.0));
    let (h, lambda) = (2.0 / (r + s), (z * z - 3.0) / 6.0);
    let w = -z * (h + lambda).sqrt() / h - (s - r) * (lambda + 5.0 / 6.0 - 2.0 / (3.0 * h));
    a / b * libm::exp(-2.0 * w)
}

impl Tails for Beta {
    fn support(&self) -> (f64, f64) {
        (0.0, 1.0)
    }

    fn probability(&self, side: Side, x: f64) -> f64 {
        self.ratios.tail(x).on(side).value()
    }

    fn solve(&self, target: Tail) -> f64 {
        self.solve_shares(target).x
    }

    fn moments(&self) -> (f64, f64) {
        let (a, b) = self.shapes();
        (a / (a + b), a * b / ((a + b) * (a + b) * (a + b + 1.0)))
    }
}

implement_law!(Beta);

impl fmt::Debug for Beta {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (a, b) = self.shapes();
        f.debug_struct("Beta").field("a", &a).field("b", &b).finish()
    }
}
