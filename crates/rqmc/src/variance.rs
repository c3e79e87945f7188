//! How far a sample variance may be from the truth, when the sample has heavy tails.

use std::fmt;

use qmc_points::PointSet;

use crate::error::Error;
use crate::laws::{mean_square, tail};
use crate::moments::Moments;

/// What a randomisation leads one to expect of the tails of its replicate means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tails {
    /// Those of the integrand itself, averaged.
    Moderate,
    /// Rare scrambles give much of the variance, as under the linear matrix scramble.
    Heavy,
}

impl Tails {
    /// The tails of the replicates of `set`.
    pub fn of(set: &PointSet) -> Self {
        if set.generating_vector().is_some() { Self::Moderate } else { Self::Heavy }
    }
}

/// A reason why an interval may cover less often than its confidence says.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Caution {
    /// There are too few replicates to judge their tails.
    #[non_exhaustive]
    FewReplicates {
        /// How many to use.
        advised: u64,
    },
}

impl fmt::Display for Caution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::FewReplicates { advised } = self;
        write!(f, "the replicates are too few to judge their tails; use {advised} or more")
    }
}

pub(crate) fn mean_caution(moments: &Moments) -> Option<Caution> {
    (moments.count < 8).then_some(Caution::FewReplicates { advised: 32 })
}

pub(crate) fn variance_caution(moments: &Moments, _: Tails, _: u64) -> Option<Caution> {
    (moments.count < 16).then_some(Caution::FewReplicates { advised: 32 })
}

/// How far the logarithm of the variance may lie below and above that of the sample variance.
pub(crate) fn log_margins(
    moments: &Moments,
    tails: Tails,
    _points: u64,
    confidence: f64,
) -> Result<[f64; 2], Error> {
    let count = moments.count as f64;
    let floor = if tails == Tails::Heavy { 9.0 } else { 4.0 };
    let dof = 2.0 * (count - 1.0) / (moments.kurtosis.max(floor) - 1.0);
    let q = tail(confidence);
    Ok([libm::log(mean_square(dof, 1.0 - q)?), -libm::log(mean_square(dof, q)?)])
}
