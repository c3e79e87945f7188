//! The noncentral chi-square law, in terms of y = x/2, a = dof/2 and m = noncentrality/2.

mod tails;

use std::cell::Cell;
use std::fmt;

use crate::error::{Error, require};
use crate::law::{Tails, implement_law};
use crate::special::{IncompleteGamma, Scaled, Side, Tail};
use crate::{Normal, root};

/// From this variance of Y on, `standardised` gives every quantile to rounding.
const NEARLY_NORMAL: f64 = 1e13;

/// The noncentral chi-square law.
///
/// With no degrees of freedom it has an atom of mass e^(-noncentrality/2) at 0.
///
/// ```
/// use inverse_dists::{Law, NoncentralChi2};
///
/// let x = NoncentralChi2::new(0.01, 60.0)?.quantile(1e-10);
/// assert!((x / 1.5464813472342669 - 1.0).abs() < 1e-13);
/// # Ok::<(), inverse_dists::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct NoncentralChi2 {
    ratios: IncompleteGamma,
    /// ln Gamma(a + 1).
    pub(crate) ln_factorial: f64,
    m: f64,
}

impl NoncentralChi2 {
    /// The law with `dof` degrees of freedom and this noncentrality.
    ///
    /// # Errors
    /// Unless both are from 0 to 1e300.
    pub fn new(dof: f64, noncentrality: f64) -> Result<Self, Error> {
        for (name, value) in [("dof", dof), ("noncentrality", noncentrality)] {
            let is_allowed = (0.0..=1e300).contains(&value);
            require(is_allowed, "noncentral chi-square", name, value, "from 0 to 1e300")?;
        }
        // A smaller a moves no probability by more than 1e-297.
        let a = if dof < 1e-300 { 0.0 } else { 0.5 * dof };
        let ratios = IncompleteGamma::new(a);
        let ln_factorial = if a > 0.0 { a * ratios.ln_factorial_root() } else { 0.0 };
        Ok(Self { ratios, ln_factorial, m: 0.5 * noncentrality.abs() })
    }

    pub(crate) fn a(&self) -> f64 {
        self.ratios.shape()
    }

    pub(crate) fn with_m(&self, m: f64) -> Self {
        Self { m, ..*self }
    }

    /// The quantile of Y.
    pub(crate) fn refine(&self, target: Tail, start: f64) -> f64 {
        let (a, m) = (self.a(), self.m);
        if a + m > 1e6 {
            // The cumulants below would cancel, and the estimate is good enough without them.
            return root::solve(target, start, |y| self.evaluate(y));
        }
        let score = Cell::new(0.0);
        let evaluate = |y| {
            let evaluation = self.evaluate(y);
            score.set(evaluation.score);
            evaluation
        };
        // The score is a - y plus the mean of the Poisson count given y. That count has a Bessel
        // law, and each of its cumulants is the derivative in ln y of the one before.
        root::solve_to_fifth_order(target, start, evaluate, |y| {
            let mean = score.get() - a + y;
            let variance = m * y - mean * (a - 1.0 + mean);
            [variance - y, m * y - variance * (a - 1.0 + 2.0 * mean) - y]
        })
    }

    /// The quantile of Y in standard units, by the Cornish-Fisher series. The error is of the order
    /// of the variance to the power -3/2.
    pub(crate) fn standardised(&self, target: Tail) -> f64 {
        let (z, variance) = (Normal.solve(target), self.a() + 2.0 * self.m);
        let share = self.m / variance;
        let skewness = 2.0 * (1.0 + share) / variance.sqrt();
        let kurtosis = 6.0 * (1.0 + 2.0 * share) / variance;
        let second =
            kurtosis * (z * z - 3.0) / 24.0 - skewness * skewness * (2.0 * z * z - 5.0) / 36.0;
        z + skewness * (z * z - 1.0) / 6.0 + z * second
    }

    /// a ln y for the y at which the first term of the lower tail, e^-m y^a / Gamma(a + 1), is `target`.
    fn excess(&self, target: Tail) -> f64 {
        target.on(Side::Lower).ln_over(self.no_count()) + self.ln_factorial
    }

    /// e^-m. Tiny degrees of freedom magnify errors, so m stays out of the logarithm if it can.
    fn no_count(&self) -> Scaled {
        if (0.25..600.0).contains(&self.m) {
            libm::exp(-self.m).into()
        } else {
            Scaled { factor: 1.0, log: -self.m }
        }
    }

    /// ln y, if y is so small that the first term of the lower tail gives it to rounding.
    pub(crate) fn ln_power_law(&self, target: Tail) -> Option<f64> {
        let (a, excess) = (self.a(), self.excess(target));
        if a == 0.0 {
            return (excess <= 0.0).then_some(f64::NEG_INFINITY);
        }
        (excess < -39.0 * a && excess / a + libm::log1p(self.m / a) < -39.0).then_some(excess / a)
    }

    /// The quantile of Y, roughly.
    pub(crate) fn estimate(&self, target: Tail) -> f64 {
        let (a, m) = (self.a(), self.m);
        let (mean, variance) = (a + m, a + 2.0 * m);

        // Near the origin, a ln y + b y is the excess. Wright's omega function solves that.
        let (excess, b) = (self.excess(target), (m - a) / (1.0 + a));
        let near = if b <= 0.0 {
            libm::exp(excess / a)
        } else if excess > 500.0 * a {
            excess / b
        } else {
            let s = libm::log1p(b / a * libm::exp(excess / a));
            a / b * s * (1.0 - libm::log1p(s) / (2.0 + s))
        };
        if near < 0.25 * (1.0 + a) && b * near < 1.0 + a {
            return near * (1.0 + 0.5 * near * (1.0 + b.max(0.0)) / (1.0 + a));
        }
        if mean < 0.5 {
            // Mostly one exponential variate, which is present with about this probability.
            let depth = -target.on(Side::Upper).ln_over(mean.into());
            return if depth > 0.3 { depth } else { 0.3 };
        }

        // Sankaran's approximation: this power of Y is nearly normal.
        let power = 1.0 - 2.0 / 3.0 * (mean / variance) * (1.0 + m / variance);
        let p = 0.5 * variance / mean / mean;
        let spread = power * (2.0 * p).sqrt();
        let root = 1.0 + power * (power - 1.0) * p + spread * Normal.solve(target);
        if root > 0.05 { mean * libm::exp(libm::log(root) / power) } else { near.min(mean) }
    }
}

impl Tails for NoncentralChi2 {
    fn support(&self) -> (f64, f64) {
        (0.0, if self.a() + self.m == 0.0 { 0.0 } else { f64::INFINITY })
    }

    fn probability(&self, side: Side, x: f64) -> f64 {
        let (a, m, y) = (self.a(), self.m, 0.5 * x);
        let (mean, lower) = (a + m, side == Side::Lower);
        // By Bernstein's inequality the tail this far from the mean is below e^-800.
        let reach = 40.0 * (mean + m).sqrt() + 3200.0 + mean * f64::EPSILON;
        if x.is_nan() {
            x
        } else if x < 0.0 || (x == 0.0 && a > 0.0) || y < mean - reach {
            f64::from(!lower)
        } else if y > mean + reach || mean == 0.0 {
            f64::from(lower)
        } else if x == 0.0 {
            if lower { libm::exp(-m) } else { -libm::expm1(-m) }
        } else {
            // Halving the least positive number would give 0.
            self.evaluate(y.max(5e-324)).tail.on(side).value()
        }
    }

    fn solve(&self, target: Tail) -> f64 {
        let (a, m) = (self.a(), self.m);
        if a + 2.0 * m >= NEARLY_NORMAL {
            return 2.0 * (a + m + (a + 2.0 * m).sqrt() * self.standardised(target));
        }
        match self.ln_power_law(target) {
            Some(log) => libm::exp(log + std::f64::consts::LN_2),
            None => 2.0 * self.refine(target, self.estimate(target)),
        }
    }

    fn moments(&self) -> (f64, f64) {
        (2.0 * (self.a() + self.m), 4.0 * (self.a() + 2.0 * self.m))
    }
}

implement_law!(NoncentralChi2);

impl fmt::Debug for NoncentralChi2 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("NoncentralChi2");
        fields.field("dof", &(2.0 * self.a())).field("noncentrality", &(2.0 * self.m)).finish()
    }
}
