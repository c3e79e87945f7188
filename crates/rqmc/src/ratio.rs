//! The ratio of two methods' variances: the variance reduction and efficiency factors.

use std::fmt;

use crate::error::Error;
use crate::estimate::{Estimate, Interval};
use crate::laws::f_limits;
use crate::variance::{Caution, LogMargins};

/// The variance of a reference over that of a method, for the same number of points.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum VarianceRatio {
    /// Both have a variance.
    Finite(Ratio),
    /// The method's replicates agree to rounding, but the reference's do not.
    MethodConstant,
    /// The reference's values agree to rounding, but the method's do not: it missed a rare event.
    ReferenceConstant,
    /// Neither varies by more than rounding.
    BothConstant,
}

/// A factor, above 1 where the method beats the reference, with its intervals.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ratio {
    /// The ratio of the sample variances.
    pub estimate: f64,
    /// The interval that allows for heavy tails on both sides.
    pub interval: Interval,
    /// The textbook interval, which assumes normal replicates and is too narrow for most others.
    pub f_interval: Interval,
    /// A reason to doubt even [`interval`](Self::interval).
    pub caution: Option<Caution>,
}

impl VarianceRatio {
    /// Compares two independent runs, at the confidence of `method`. With a baseline as
    /// `reference`, this is the variance reduction factor.
    ///
    /// # Errors
    /// If a quantile cannot be set up, which no estimate is known to cause.
    pub fn between(reference: &Estimate, method: &Estimate) -> Result<Self, Error> {
        Ok(match (reference.has_variance(), method.has_variance()) {
            (true, true) => Self::Finite(Ratio::between(reference, method)?),
            (true, false) => Self::MethodConstant,
            (false, true) => Self::ReferenceConstant,
            (false, false) => Self::BothConstant,
        })
    }

    /// The ratio, if there is one.
    pub fn finite(self) -> Option<Ratio> {
        match self {
            Self::Finite(ratio) => Some(ratio),
            _ => None,
        }
    }
}

impl Ratio {
    fn between(reference: &Estimate, method: &Estimate) -> Result<Self, Error> {
        let confidence = method.design.confidence;
        let deviations = reference.moments.std_dev() / method.moments.std_dev();
        let points = reference.design.points as f64 / method.design.points as f64;
        let estimate = representable(deviations * deviations * points);

        let top = LogMargins::new(&reference.moments, confidence)?;
        let bottom = LogMargins::new(&method.moments, confidence)?;
        // Independent margins add in squares (Zou and Donner's recovery of variance estimates).
        let robust = [-libm::hypot(top.below, bottom.above), libm::hypot(top.above, bottom.below)];
        // A doubt about the reference counts only if its margin is the larger one.
        let doubt = reference.variance_caution().filter(|_| top.above > bottom.below);

        let dof = |e: &Estimate| (e.moments.count - 1) as f64;
        let normal = f_limits(dof(method), dof(reference), confidence)?;

        Ok(Self {
            estimate,
            interval: times(robust.map(libm::exp), estimate),
            f_interval: times(normal, estimate),
            caution: method.variance_caution().or(doubt),
        })
    }

    /// The efficiency factor, given the time that a point costs the reference and the method. The
    /// times count as exact. `None` unless both are positive and finite.
    pub fn efficiency(self, reference_cost: f64, method_cost: f64) -> Option<Self> {
        let factor = reference_cost / method_cost;
        (method_cost > 0.0 && factor > 0.0 && factor.is_finite()).then(|| Self {
            estimate: representable(self.estimate * factor),
            interval: times(self.interval.into(), factor),
            f_interval: times(self.f_interval.into(), factor),
            caution: self.caution,
        })
    }
}

/// Keeps a factor positive and finite, so that it can be saved and drawn on a log axis.
fn representable(factor: f64) -> f64 {
    factor.clamp(f64::MIN_POSITIVE, f64::MAX)
}

fn times([low, high]: [f64; 2], factor: f64) -> Interval {
    Interval::new(representable(low * factor), representable(high * factor))
}

impl fmt::Display for VarianceRatio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finite(ratio) => ratio.fmt(f),
            Self::MethodConstant => f.write_str("the method has no variance beyond rounding"),
            Self::ReferenceConstant => f.write_str("the reference has no variance beyond rounding"),
            Self::BothConstant => f.write_str("there is no variance to reduce"),
        }
    }
}

impl fmt::Display for Ratio {
    /// The estimate and the robust interval.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Interval { low, high } = self.interval;
        let [estimate, low, high] = [self.estimate, low, high].map(|factor| match factor {
            0.1..100.0 => format!("{factor:.2}"),
            100.0..1e6 => format!("{factor:.0}"),
            _ => format!("{factor:.2e}"),
        });
        write!(f, "{estimate} [{low}, {high}]")
    }
}
