//! How far a sample variance may be from the truth when the tails are heavy, and when to doubt.
//!
//! The log of a sample variance has variance near (kurtosis - 1) / count, as in Bonett's interval. But a
//! sample that missed the tail understates both the variance and the kurtosis, so the margin above
//! takes a larger kurtosis than the sample's. The allowances vanish as the count grows. Their
//! constants were set by simulation, which `examples/coverage` repeats.

use std::fmt;

use inverse_dists::{Law, Normal};

use crate::error::Error;
use crate::laws::{mean_square, tail};
use crate::moments::Moments;

/// Fewer replicates than this say next to nothing of their tails.
const FEW: u64 = 16;

/// Student's interval loses about two points of 95 when the count is 8 times the squared skewness.
/// A small sample understates its skewness, hence the larger multiple.
const COUNT_PER_SKEW_SQUARED: f64 = 12.0;

/// With fewer degrees of freedom than this, a handful of values make up the variance.
const FEW_DOF: f64 = 12.0;

/// Beyond this multiple of the sample's kurtosis, the allowance is more guess than measurement.
const LARGE_ALLOWANCE: f64 = 3.5;

/// A reason why an interval may cover less often than its confidence says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Caution {
    /// There are too few replicates to judge their tails.
    #[non_exhaustive]
    FewReplicates {
        /// How many replicates to use.
        advised: u64,
    },
    /// The replicates are too skewed for Student's interval of their mean.
    #[non_exhaustive]
    Skewed {
        /// How many replicates to use.
        advised: u64,
    },
    /// A few replicates make up most of the variance, which may be much larger than it seems.
    #[non_exhaustive]
    HeavyTails {
        /// How many replicates to use.
        advised: u64,
    },
    /// The baseline has too few paths for the tails of the integrand.
    #[non_exhaustive]
    ShortBaseline {
        /// How many baseline paths to use.
        advised: u64,
    },
}

impl fmt::Display for Caution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (cause, advised, what) = match self {
            Self::FewReplicates { advised } => {
                ("the replicates are too few to judge their tails", advised, "replicates")
            }
            Self::Skewed { advised } => ("the replicates are skewed", advised, "replicates"),
            Self::HeavyTails { advised } => {
                ("a few replicates make up most of the variance", advised, "replicates")
            }
            Self::ShortBaseline { advised } => {
                ("the baseline has seen too little of the tails", advised, "baseline paths")
            }
        };
        write!(f, "{cause}, so the interval may be too narrow; use {advised} {what} or more")
    }
}

impl Caution {
    pub(crate) fn of_mean(moments: &Moments, is_baseline: bool) -> Option<Self> {
        let Moments { count, skewness, .. } = *moments;
        let skewed = (count as f64) < COUNT_PER_SKEW_SQUARED * skewness * skewness;
        Self::of(count, is_baseline, skewed.then_some(|advised| Self::Skewed { advised }))
    }

    pub(crate) fn of_variance(moments: &Moments, is_baseline: bool) -> Option<Self> {
        let seen = moments.kurtosis.max(3.0);
        let heavy =
            dof(moments, seen) < FEW_DOF || feared_kurtosis(moments) > LARGE_ALLOWANCE * seen;
        Self::of(
            moments.count,
            is_baseline,
            heavy.then_some(|advised| Self::HeavyTails { advised }),
        )
    }

    fn of(count: u64, is_baseline: bool, doubt: Option<impl Fn(u64) -> Self>) -> Option<Self> {
        let advised = (4 * count).next_power_of_two().max(2 * FEW);
        if is_baseline {
            (count < FEW || doubt.is_some()).then_some(Self::ShortBaseline { advised })
        } else if count < FEW {
            Some(Self::FewReplicates { advised: 2 * FEW })
        } else {
            doubt.map(|caution| caution(advised))
        }
    }
}

/// How far the logarithm of the variance may lie from that of the sample variance.
pub(crate) struct LogMargins {
    pub(crate) below: f64,
    pub(crate) above: f64,
}

impl LogMargins {
    pub(crate) fn new(moments: &Moments, confidence: f64) -> Result<Self, Error> {
        let q = tail(confidence);
        // An outlier that inflates the variance shows in the kurtosis, which cannot pass the count.
        let excess = (moments.kurtosis - 3.0).max(0.0);
        let seen = moments.kurtosis.max(2.5) + 4.0 * excess * excess / moments.count as f64;
        Ok(Self {
            below: Normal.upper_quantile(q) * (2.0 / dof(moments, seen)).sqrt(),
            above: -libm::log(mean_square(dof(moments, feared_kurtosis(moments)).max(1.0), q)?),
        })
    }
}

/// The degrees of freedom of the chi-square law that is as dispersed as the sample variance.
fn dof(moments: &Moments, kurtosis: f64) -> f64 {
    2.0 * (moments.count - 1) as f64 / (kurtosis - 1.0)
}

/// The kurtosis that the law may have, given a sample that may have missed its tail.
fn feared_kurtosis(moments: &Moments) -> f64 {
    let (root, skew_squared) = ((moments.count as f64).sqrt(), moments.skewness * moments.skewness);
    let excess = (moments.kurtosis - 3.0).max(0.0);
    // Pearson's gap is 0 for a law of two values, such as a rare event, and large for a tail that
    // spans many scales, such as a lognormal one or that of the linear scramble.
    let gap = (moments.kurtosis - skew_squared - 1.0).max(0.0);
    3.0 + excess * (1.0 + (4.0 * gap / root).min(8.0)) + 8.0 * (1.0 + skew_squared) / root
}
