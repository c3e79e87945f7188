//! The beta quantile at any shapes: a first estimate, and its refinement.

use crate::law::Tails;
use crate::special::{IncompleteBeta, Shares, Side, Tail};
use crate::{Gamma, Normal, root};

/// With a larger tail than this, and no small shape, the point is too far from both ends for their
/// leading powers to help.
const CENTRAL: f64 = 1e-3;

/// A beta law, with no use made of a closed form.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct GeneralBeta {
    pub(crate) ratios: IncompleteBeta,
}

impl GeneralBeta {
    pub(crate) fn new(a: f64, b: f64) -> Self {
        Self { ratios: IncompleteBeta::new(a, b) }
    }

    pub(crate) fn shapes(&self) -> (f64, f64) {
        self.ratios.shapes(Side::Lower)
    }

    /// One tail at an x inside the interval.
    pub(crate) fn tail(&self, x: f64) -> Tail {
        self.ratios.evaluate(Shares::from_end(Side::Lower, x)).tail
    }

    pub(crate) fn solve(&self, target: Tail) -> Shares {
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
        if let Some(odds) = self.central_odds(target) {
            return Estimate::Odds(odds);
        }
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
            self.lopsided_odds(target, |tail| Gamma::unchecked(a.min(b)).estimate(tail))
        } else {
            nearly_normal_odds(a, b, Normal.solve(target))
        };
        Estimate::Odds(odds.max(lower).min(1.0 / upper))
    }

    /// A close estimate from one normal quantile, for the laws and tails that have one.
    fn central_odds(&self, target: Tail) -> Option<f64> {
        let (a, b) = self.shapes();
        let (small, large) = (a.min(b), a.max(b));
        if target.mass.factor < CENTRAL || target.mass.log != 0.0 {
            None
        } else if small >= 5.0 && small >= large.sqrt() {
            Some(nearly_normal_odds(a, b, Normal.solve(target)))
        } else if small == 0.5 && large >= 2.0 {
            // The law behind Student's t. A gamma variable of shape 1/2 is half a squared normal.
            Some(self.lopsided_odds(target, |Tail { side, mass }| {
                let above = if side == Side::Upper { mass.factor } else { 1.0 - mass.factor };
                let z = Normal.invert(Side::Upper, 0.5 * above);
                0.5 * z * z
            }))
        } else {
            None
        }
    }

    /// For b much above a, -(b + (a - 1) / 2) ln(1 - x) is nearly gamma with shape a.
    fn lopsided_odds(&self, target: Tail, gamma_quantile: impl Fn(Tail) -> f64) -> f64 {
        let (a, b) = self.shapes();
        let (small, large) = (a.min(b), a.max(b));
        let side = if a <= b { target.side } else { target.side.opposite() };
        let gamma = gamma_quantile(Tail { side, ..target });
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
