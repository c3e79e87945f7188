//! The mean of independent replicates, and its interval.

use std::fmt;

use crate::error::{Error, check_all_finite, check_confidence, check_range};
use crate::job::{MAX_POINTS, MAX_REPLICATES};
use crate::laws::student;
use crate::moments::Moments;
use crate::sums::Sum;
use crate::variance::Caution;

/// The least half-width, relative to the mean magnitude of the integrand.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A closed interval with finite ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Interval {
    pub(crate) fn around(centre: f64, half_width: f64) -> Self {
        Self::new(centre - half_width, centre + half_width)
    }

    pub(crate) fn new(low: f64, high: f64) -> Self {
        Self { low: low.max(f64::MIN), high: high.min(f64::MAX) }
    }

    /// Whether `value` lies in the interval.
    pub fn contains(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}

impl From<Interval> for [f64; 2] {
    fn from(interval: Interval) -> Self {
        [interval.low, interval.high]
    }
}

impl fmt::Display for Interval {
    /// Applies a precision to both ends.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match f.precision() {
            Some(digits) => write!(f, "[{:.digits$}, {:.digits$}]", self.low, self.high),
            None => write!(f, "[{}, {}]", self.low, self.high),
        }
    }
}

/// What the estimates of all outputs of a run share.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Design {
    pub(crate) points: u64,
    pub(crate) confidence: f64,
    /// Student's quantile for the number of replicates.
    t: f64,
}

impl Design {
    pub(crate) fn new(points: u64, replicates: u64, confidence: f64) -> Result<Self, Error> {
        Ok(Self { points, confidence, t: student((replicates - 1) as f64, confidence)? })
    }
}

/// The integral of one output. A baseline counts each path as a replicate of one point.
#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    pub(crate) design: Design,
    pub(crate) moments: Moments,
    /// The mean size of the integrand's values, to which rounding is proportional.
    magnitude: f64,
    replicate_means: Vec<f64>,
}

impl Estimate {
    /// The estimate from independent means, each over `points` points, computed by any means.
    ///
    /// # Errors
    /// If there are fewer than two, one is not finite, or `confidence` is not between 0 and 1.
    pub fn from_replicates(means: Vec<f64>, points: u64, confidence: f64) -> Result<Self, Error> {
        check_range("replicates", means.len() as u64, 2..=MAX_REPLICATES)?;
        check_range("points", points, 1..=MAX_POINTS)?;
        check_all_finite("a replicate mean", &means)?;
        check_confidence(confidence)?;
        let design = Design::new(points, means.len() as u64, confidence)?;
        Self::of_means(design, means, 0.0).ok_or(Error::Overflow { output: 0 })
    }

    /// `None` if the means are too large to sum.
    pub(crate) fn of_means(design: Design, means: Vec<f64>, magnitude: f64) -> Option<Self> {
        let sum = Sum::of(means.iter().copied());
        let mut moments = Moments::of(&means);
        moments.mean = sum.mean(moments.count);
        let magnitude = magnitude.max(sum.magnitude / moments.count as f64);
        magnitude.is_finite().then_some(Self { design, moments, magnitude, replicate_means: means })
    }

    pub(crate) fn of_paths(design: Design, moments: Moments) -> Self {
        Self { design, moments, magnitude: moments.magnitude(), replicate_means: Vec::new() }
    }

    /// The mean of the replicates.
    pub fn mean(&self) -> f64 {
        self.moments.mean
    }

    /// The standard deviation of that mean, estimated from the replicates.
    pub fn std_error(&self) -> f64 {
        self.moments.std_dev() / (self.moments.count as f64).sqrt()
    }

    /// Student's t times the standard error, or the rounding error of the mean if that is more.
    pub fn half_width(&self) -> f64 {
        (self.design.t * self.std_error()).max(self.rounding()).min(f64::MAX)
    }

    /// The confidence interval of the integral.
    pub fn interval(&self) -> Interval {
        Interval::around(self.mean(), self.half_width())
    }

    /// Each replicate's mean. A baseline keeps none.
    pub fn replicate_means(&self) -> &[f64] {
        &self.replicate_means
    }

    /// Whether the replicates differ by more than rounding. If not, the integral is exact or every
    /// point missed a rare event: the replicates cannot tell which.
    pub fn has_variance(&self) -> bool {
        self.moments.std_dev() > self.noise()
    }

    /// The sample kurtosis of the replicates, 3 for a normal law, if they have a variance.
    pub fn kurtosis(&self) -> Option<f64> {
        self.has_variance().then_some(self.moments.kurtosis)
    }

    /// A reason to doubt [`interval`](Self::interval).
    pub fn caution(&self) -> Option<Caution> {
        self.has_variance().then(|| Caution::of_mean(&self.moments, self.is_baseline())).flatten()
    }

    /// A reason to doubt the sample variance.
    pub(crate) fn variance_caution(&self) -> Option<Caution> {
        Caution::of_variance(&self.moments, self.is_baseline())
    }

    fn is_baseline(&self) -> bool {
        self.replicate_means().is_empty()
    }

    pub(crate) fn rounding(&self) -> f64 {
        ROUNDING * self.magnitude
    }

    /// The deviation between replicates that rounding explains: 64 units in each value, which
    /// average out, and 2 in their mean.
    pub(crate) fn noise(&self) -> f64 {
        f64::EPSILON * self.magnitude * (64.0 / (self.design.points as f64).sqrt()).max(2.0)
    }
}

impl fmt::Display for Estimate {
    /// The mean and the half-width, which gets two digits.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mean, half_width) = (self.mean(), self.half_width());
        let digits = 1.0 - libm::log10(half_width).floor();
        if (0.0..=16.0).contains(&digits) {
            let digits = digits as usize;
            write!(f, "{mean:.digits$} ± {half_width:.digits$}")
        } else {
            write!(f, "{mean:e} ± {half_width:.1e}")
        }
    }
}
