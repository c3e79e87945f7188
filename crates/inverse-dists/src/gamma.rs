//! The gamma law.

use std::fmt;

use crate::error::{Error, require};
use crate::law::{Tails, implement_law};
use crate::special::{IncompleteGamma, Side, Tail};
use crate::{Normal, root};

/// From this shape on, [`nearly_normal`] is exact to rounding for every probability.
pub(crate) const NEARLY_NORMAL: f64 = 1e13;

/// The gamma law with scale 1, whose density is x^(shape - 1) e^-x / Γ(shape).
///
/// ```
/// use inverse_dists::{Gamma, Law};
///
/// let x = Gamma::new(0.04)?.quantile(0.2);
/// assert!((x / 1.9457404243273907e-18 - 1.0).abs() < 1e-13);
/// # Ok::<(), inverse_dists::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Gamma {
    pub(crate) ratios: IncompleteGamma,
}

impl Gamma {
    /// The law with this shape.
    ///
    /// # Errors
    /// Unless the shape is from 1e-300 to 1e300.
    pub fn new(shape: f64) -> Result<Self, Error> {
        let is_allowed = (1e-300..=1e300).contains(&shape);
        require(is_allowed, "gamma", "shape", shape, "from 1e-300 to 1e300")?;
        Ok(Self::unchecked(shape))
    }

    /// The law of a shape that is known to be positive and finite.
    pub(crate) fn unchecked(shape: f64) -> Self {
        Self { ratios: IncompleteGamma::new(shape) }
    }

    /// The shape.
    pub fn shape(&self) -> f64 {
        self.ratios.shape()
    }

    pub(crate) fn refine(&self, target: Tail, start: f64) -> f64 {
        root::solve_to_fifth_order(target, start, |x| self.ratios.evaluate(x), |x| [-x, -x])
    }

    /// The quantile to a few per cent or better.
    pub(crate) fn estimate(&self, target: Tail) -> f64 {
        let a = self.shape();
        if a >= NEARLY_NORMAL {
            return nearly_normal(a, Normal.solve(target));
        }

        // The inverse of the series P = x^a / Γ(a + 1) (1 - a x / (a + 1) + ...).
        let ln_root = target.on(Side::Lower).ln_over(1.0.into()) / a;
        let ln_scale = self.ratios.ln_factorial_root();
        let leading = libm::exp(ln_root + ln_scale);
        let r = leading / (a + 1.0);
        if r < 0.2 {
            return leading * (1.0 + r * (1.0 + r * (1.5 * a + 2.5) / (a + 2.0)));
        }

        if target.side == Side::Upper && a < 200.0 {
            // Q is about x^a e^-x / (Γ(a) (x + 1 - a)).
            let depth = -target.mass.ln_over(a.into()) - a * ln_scale;
            let mut x = depth + (a - 1.0) * libm::log(depth.max(0.0) + 2.0 * a + 1.0);
            if x > 3.0 * a + 1.0 {
                for _ in 0..2 {
                    x = depth + a * libm::log(x) - libm::log(x + 1.0 - a);
                }
                return x;
            }
        }
        if a < 0.5 {
            // Right at both a = 1 and x = 0.
            return -libm::log(-libm::expm1(ln_root)) * libm::exp(ln_scale);
        }
        // Wilson and Hilferty's cube root.
        let root = 1.0 - 1.0 / (9.0 * a) + Normal.solve(target) / (3.0 * a.sqrt());
        a * root * root * root
    }
}

/// The quantile whose normal score is z, by two Cornish-Fisher terms.
#[inline(always)]
pub(crate) fn nearly_normal(shape: f64, z: f64) -> f64 {
    shape + (z * (shape.sqrt() + z * (1.0 / 3.0)) - 1.0 / 3.0)
}

impl Tails for Gamma {
    fn support(&self) -> (f64, f64) {
        (0.0, f64::INFINITY)
    }

    fn probability(&self, side: Side, x: f64) -> f64 {
        self.ratios.tail(x).on(side).value()
    }

    fn solve(&self, target: Tail) -> f64 {
        let start = self.estimate(target);
        // There the estimate's relative error is under x, or under rounding.
        if start < 1e-17 || self.shape() >= NEARLY_NORMAL {
            return start;
        }
        self.refine(target, start)
    }

    fn moments(&self) -> (f64, f64) {
        (self.shape(), self.shape())
    }
}

implement_law!(Gamma);

impl fmt::Debug for Gamma {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gamma").field("shape", &self.shape()).finish()
    }
}
