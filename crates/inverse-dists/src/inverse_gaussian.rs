//! The inverse Gaussian law.
//!
//! At mean 1 and shape phi, put c = sqrt(phi x), d = sqrt(phi / x) and t = c - d. With M Mills'
//! ratio, the two tails are the normal density at t times M(-t) + M(c + d) and M(t) - M(c + d).

use batch_math::{mills_ratio, vectorize};

use crate::error::{Error, require};
use crate::law::{Law, Tails, implement_law};
use crate::special::{Evaluation, FRAC_1_SQRT_2PI, Scaled, Side, Tail};
use crate::{Normal, root};

/// The least shape / mean. It keeps every quantile of the law of mean 1 within range.
pub(crate) const LEAST_RATIO: f64 = 1e-200;
/// From this shape / mean on, the law is lognormal to rounding.
const NEARLY_NORMAL: f64 = 1e14;

/// The inverse Gaussian law, whose variance is mean³ / shape.
///
/// ```
/// use inverse_dists::{InverseGaussian, Law};
///
/// let law = InverseGaussian::new(2.0, 0.5)?;
/// assert!((law.survival(law.upper_quantile(1e-100)) / 1e-100 - 1.0).abs() < 1e-11);
/// # Ok::<(), inverse_dists::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InverseGaussian {
    mean: f64,
    /// phi = shape / mean, the shape of X / mean.
    ratio: f64,
}

impl InverseGaussian {
    /// The law with this mean and shape.
    ///
    /// # Errors
    /// Unless both are positive and finite, and shape / mean is from 1e-200 to 1e300.
    pub fn new(mean: f64, shape: f64) -> Result<Self, Error> {
        const LAW: &str = "inverse Gaussian";
        for (name, value) in [("mean", mean), ("shape", shape)] {
            require(value > 0.0 && value.is_finite(), LAW, name, value, "positive and finite")?;
        }
        let ratio = shape / mean;
        let is_allowed = (LEAST_RATIO..=1e300).contains(&ratio);
        require(is_allowed, LAW, "shape", shape, "from 1e-200 to 1e300 times the mean")?;
        Ok(Self { mean, ratio })
    }

    /// The law of mean 1 and a shape that is known to be in range.
    pub(crate) fn standard(shape: f64) -> Self {
        Self { mean: 1.0, ratio: shape }
    }

    /// The law of X / mean at a positive, finite x, given an accurate `gap` = x - 1.
    fn evaluate(&self, x: f64, gap: f64) -> Evaluation {
        let (root_phi, root_x) = (self.ratio.sqrt(), x.sqrt());
        let (c, d) = (root_phi * root_x, root_phi / root_x);
        let t = d * gap;
        let (side, factor) = vectorize(
            #[inline(always)]
            || {
                if t > 50.0 {
                    // The tail underflows, and only guides a search.
                    (Side::Upper, 2.0 * d / t / (c + d))
                } else if self.ratio < 1.0 && d < 0.5 {
                    (Side::Upper, mills_difference(c, d))
                } else if t > 0.0 {
                    (Side::Upper, mills_ratio(t) - mills_ratio(c + d))
                } else {
                    (Side::Lower, mills_ratio(-t) + mills_ratio(c + d))
                }
            },
        );
        let normal = Scaled { factor: FRAC_1_SQRT_2PI, log: -0.5 * t * t };
        let tail = Tail { side, mass: normal.times(factor) };
        Evaluation { tail, density: normal.times(d), score: -0.5 * (1.0 + t * (c + d)) }
    }

    /// The quantile of X / mean.
    pub(crate) fn refine(&self, target: Tail, start: f64) -> f64 {
        let derivatives = |x: f64| [x + 1.0 / x, x - 1.0 / x].map(|sum| -0.5 * self.ratio * sum);
        root::solve_to_fifth_order(target, start, |x| self.evaluate(x, x - 1.0), derivatives)
    }

    /// The quantile of X / mean, roughly: M(t) is about 2 / (t + sqrt(t^2 + 8/pi)).
    pub(crate) fn estimate(&self, target: Tail) -> f64 {
        let phi = self.ratio;
        let rough_mills = |t: f64| 2.0 / (t + (t * t + 2.55).sqrt());
        let outer = |t: f64| (t * t + 4.0 * phi).sqrt();
        let from_score = |t: f64| {
            let root_x = (outer(t) + t.abs()) / (2.0 * phi.sqrt());
            if t > 0.0 { root_x * root_x } else { 1.0 / (root_x * root_x) }
        };
        let (z, mass) = (Normal.solve(target), target.mass.value());
        if target.side == Side::Lower {
            let share = 1.0 + rough_mills(outer(z)) / rough_mills(-z);
            return from_score(Normal.quantile((mass / share).max(f64::MIN_POSITIVE)));
        }
        if phi > 1.0 {
            return from_score(z - 1.0 / outer(z));
        }
        // The least of the Levy law's quantile, which has no drift, and that of the exponential tail.
        let levy = 0.64 * phi / mass / mass;
        let depth = libm::log1p(phi / mass.max(1e-300));
        levy.min(2.0 * depth * depth / (phi * (2.5 + depth)))
    }
}

/// M(c - d) - M(c + d) by its Taylor series, for d < 1/2 and c d < 1.
#[inline(always)]
fn mills_difference(c: f64, d: f64) -> f64 {
    // The terms (-d)^k M^(k)(c) / k! follow from M' = c M - 1.
    let mut even = mills_ratio(c);
    let mut odd = d * c.mul_add(-even, 1.0);
    let mut sum = odd;
    for k in (1..12).map(|j| f64::from(2 * j)) {
        even = (d * d * even - c * d * odd) * (1.0 / k);
        odd = (d * d * odd - c * d * even) * (1.0 / (k + 1.0));
        sum += odd;
    }
    2.0 * sum
}

impl Tails for InverseGaussian {
    fn support(&self) -> (f64, f64) {
        (0.0, f64::INFINITY)
    }

    fn probability(&self, side: Side, x: f64) -> f64 {
        let (x, gap) = (x / self.mean, (x - self.mean) / self.mean);
        if x.is_nan() {
            x
        } else if x <= 0.0 || x > 1e300 {
            f64::from((x > 0.0) == (side == Side::Lower))
        } else {
            self.evaluate(x, gap).tail.on(side).value()
        }
    }

    fn solve(&self, target: Tail) -> f64 {
        if self.ratio >= NEARLY_NORMAL {
            let spread = 1.0 / self.ratio.sqrt();
            let log = spread * (Normal.solve(target) - 0.5 * spread);
            return self.mean + self.mean * libm::expm1(log);
        }
        self.mean * self.refine(target, self.estimate(target))
    }

    fn moments(&self) -> (f64, f64) {
        (self.mean, self.mean * (self.mean / self.ratio))
    }
}

implement_law!(InverseGaussian);
