//! The Bessel law.
//!
//! With a = nu + 1 and w = z^2/4, the masses are proportional to w^n / (n! Gamma(n + a)).

use std::fmt;

use batch_math::{normal_cdf, vectorize};

use crate::contour::{Contour, LEAST_RADIUS};
use crate::count::{self, Expansion};
use crate::error::{Error, require};
use crate::law::{Tails, implement_law};
use crate::special::{Side, Tail};

/// From this spread on the expansion is exact to rounding, and the sums are long.
const WIDE: f64 = 3000.0;

/// The Bessel law: a count with masses proportional to (z/2)^(2n) / (n! Γ(n + ν + 1)).
///
/// At z = 0 the count is 0. At ν = -1 and z > 0 it is at least 1.
///
/// ```
/// use inverse_dists::{Bessel, Law};
///
/// let law = Bessel::new(0.5, 1e4)?;
/// assert_eq!(law.quantile(0.5), 4999.0);
/// # Ok::<(), inverse_dists::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Bessel {
    /// nu + 1, which keeps its digits when nu is near -1.
    pub(crate) a: f64,
    pub(crate) z: f64,
}

impl Bessel {
    /// The law of order `nu` and argument `z`.
    ///
    /// # Errors
    /// Unless `nu` is from -1 to 1e300 and `z` from 0 to 1e300.
    pub fn new(nu: f64, z: f64) -> Result<Self, Error> {
        require((-1.0..=1e300).contains(&nu), "Bessel", "nu", nu, "from -1 to 1e300")?;
        require((0.0..=1e300).contains(&z), "Bessel", "z", z, "from 0 to 1e300")?;
        Ok(Self { a: nu + 1.0, z })
    }

    fn saddle(&self) -> Expansion {
        Expansion::bessel(self.a - 1.0, self.z)
    }

    /// The masses up to `last` and beyond it, in a common unit, summed outwards from the mode.
    fn sums(&self, last: f64, centre: f64) -> (f64, f64) {
        // A large unit keeps the smallest probabilities clear of the subnormal numbers.
        const MODE_MASS: f64 = 1e100;
        const UNDERFLOW: f64 = 1e-240;
        const ROUNDING: f64 = 1e-19;
        let (a, half) = (self.a, (0.5 * self.z).max(5e-324));
        let mode = if half * (half / a) <= 1.0 { 0.0 } else { centre.floor().max(1.0) };
        let (mut below, mut above) = (0.0, 0.0);

        let (mut n, mut mass) = (mode, MODE_MASS);
        while mass > UNDERFLOW + ROUNDING * above {
            *(if n <= last { &mut below } else { &mut above }) += mass;
            mass *= half / (n + 1.0) * (half / (n + a));
            n += 1.0;
        }
        let (mut n, mut mass) = (mode, MODE_MASS);
        while n > 0.0 && mass > UNDERFLOW + ROUNDING * below {
            n -= 1.0;
            mass *= (n + a) / half * (n + 1.0) / half;
            *(if n <= last { &mut below } else { &mut above }) += mass;
        }
        (below, above)
    }
}

impl Tails for Bessel {
    fn support(&self) -> (f64, f64) {
        if self.z == 0.0 { (0.0, 0.0) } else { (f64::from(self.a == 0.0), f64::INFINITY) }
    }

    fn probability(&self, side: Side, x: f64) -> f64 {
        let (last, saddle, lower) = (x.floor(), self.saddle(), side == Side::Lower);
        if x.is_nan() {
            x
        } else if x < 0.0 {
            f64::from(!lower)
        } else if self.z == 0.0 || x == f64::INFINITY {
            f64::from(lower)
        } else if saddle.spread >= WIDE {
            vectorize(
                #[inline(always)]
                || normal_cdf(side.sign() * saddle.score(last)),
            )
        } else {
            let (below, above) = self.sums(last, saddle.centre);
            (if lower { below } else { above }) / (below + above)
        }
    }

    fn solve(&self, target: Tail) -> f64 {
        count::solve::<true>(self, self.saddle(), target)
    }

    fn moments(&self) -> (f64, f64) {
        let z = self.z.max(least_argument(self.a));
        let (mean, variance) = NextOrder::new(self.a, z).moments(self.a, z);
        if self.z == 0.0 { (0.0, 0.0) } else { (mean, variance) }
    }
}

implement_law!(Bessel);

impl fmt::Debug for Bessel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bessel").field("nu", &(self.a - 1.0)).field("z", &self.z).finish()
    }
}

/// At a = 0 the moments are ratios of powers of z, which must not underflow.
pub(crate) fn least_argument(a: f64) -> f64 {
    if a == 0.0 { 1e-150 } else { 0.0 }
}

/// Moments of the law of order nu + 1. Those of order nu follow without cancellation, and these
/// stay smooth in z as nu nears -1.
#[derive(Clone, Copy)]
pub(crate) struct NextOrder {
    pub(crate) mean: f64,
    /// One less the variance over the mean.
    pub(crate) deficit: f64,
}

impl NextOrder {
    pub(crate) fn new(a: f64, z: f64) -> Self {
        let radius = libm::hypot(a, z);
        if radius < LEAST_RADIUS {
            Self::by_recurrence(a, z)
        } else {
            Self::by_contour(a, z, radius)
        }
    }

    /// Gauss's continued fraction and its derivative, from an order high enough to be forgotten.
    fn by_recurrence(a: f64, z: f64) -> Self {
        let (mut mean, mut deficit) = (0.0, 0.0);
        for k in (1..=14 + (1.2 * z) as u32).rev() {
            let inverse = 1.0 / (a + f64::from(k) + mean);
            deficit = mean * (1.0 - deficit) * inverse;
            mean = 0.25 * z * z * inverse;
        }
        Self { mean, deficit }
    }

    /// The factorial moments are the averages of (c e^(-i theta))^j, with c the centre.
    fn by_contour(a: f64, z: f64, radius: f64) -> Self {
        let centre = 0.5 * z * (z / (radius + a));
        let (first, second) = vectorize(
            #[inline(always)]
            || {
                let contour = Contour::new(a, radius);
                let total = contour.integral(|_, _| (1.0, 0.0));
                // Powers of e^(-i theta) - 1.
                let first = contour.integral(|v, s| (-v, -s));
                let second = contour.integral(|v, s| (v * v - s * s, 2.0 * v * s));
                (first / total, second / total)
            },
        );
        Self {
            mean: centre * (1.0 + first),
            deficit: centre * (first * first - second) / (1.0 + first),
        }
    }

    /// The mean and variance at order nu = a - 1.
    #[inline(always)]
    pub(crate) fn moments(self, a: f64, z: f64) -> (f64, f64) {
        let inverse = 1.0 / (a + self.mean);
        let mean = 0.25 * z * (z * inverse);
        (mean, mean * (a * inverse + self.deficit * (self.mean * inverse)))
    }
}
