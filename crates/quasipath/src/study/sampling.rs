//! The `[sampling]` table.

use crate::error::{Error, count_within};

/// How many points a study uses.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Sampling {
    pub(crate) points: Option<u64>,
    pub(crate) replicates: u64,
    pub(crate) confidence: f64,
    pub(crate) baseline_paths: u64,
    pub(crate) tolerance: Option<f64>,
    pub(crate) max_evaluations: u64,
    pub(crate) reference: Option<bool>,
}

impl Default for Sampling {
    fn default() -> Self {
        Self::new()
    }
}

impl Sampling {
    pub(crate) const DEFAULT_POINTS: u64 = 1 << 14;
    pub(crate) const MAX_POINTS: u64 = 1 << 40;
    pub(crate) const MAX_EVALUATIONS: u64 = 1 << 50;
    const MAX_REPLICATES: u64 = 1 << 20;

    /// 32 replicates of 16,384 points, 95% intervals and 262,144 baseline paths.
    pub fn new() -> Self {
        Self {
            points: None,
            replicates: 32,
            confidence: 0.95,
            baseline_paths: 1 << 18,
            tolerance: None,
            max_evaluations: 1 << 30,
            reference: None,
        }
    }

    /// Sets the points of a replicate, up to 2^40.
    pub fn points(self, points: u64) -> Self {
        Self { points: Some(points), ..self }
    }

    /// Sets the independent randomisations, from 2 to 2^20.
    pub fn replicates(self, replicates: u64) -> Self {
        Self { replicates, ..self }
    }

    /// Sets the level of every interval.
    pub fn confidence(self, confidence: f64) -> Self {
        Self { confidence, ..self }
    }

    /// Sets the paths of plain Monte Carlo behind the variance reduction factor. 0 turns it off.
    pub fn baseline_paths(self, baseline_paths: u64) -> Self {
        Self { baseline_paths, ..self }
    }

    /// Makes a run grow until the half-width of every price's interval is at most this. For
    /// [`Study::reference`](crate::Study::reference) it is the error to reach.
    pub fn tolerance(self, half_width: f64) -> Self {
        Self { tolerance: Some(half_width), ..self }
    }

    /// Sets the most points times replicates that a tolerance may grow to. The default is 2^30.
    pub fn max_evaluations(self, max_evaluations: u64) -> Self {
        Self { max_evaluations, ..self }
    }

    /// Says whether a run computes a reference price that takes a recursion. By default it does if
    /// that adds at most a fifth to its work.
    pub fn reference(self, is_wanted: bool) -> Self {
        Self { reference: Some(is_wanted), ..self }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let refuse = |key, value: f64, allowed| {
            Err(Error::input(key, format!("is {value:?}, but must be {allowed}")))
        };
        count_within("sampling.points", self.points.unwrap_or(1), 1, Self::MAX_POINTS)?;
        count_within("sampling.replicates", self.replicates, 2, Self::MAX_REPLICATES)?;
        count_within("sampling.max_evaluations", self.max_evaluations, 1, Self::MAX_EVALUATIONS)?;
        if self.baseline_paths != 0 {
            count_within("sampling.baseline_paths", self.baseline_paths, 2, Self::MAX_POINTS)
                .map_err(|error| error.advise("0 turns the baseline off"))?;
        }
        if !(self.confidence > 0.0 && self.confidence < 1.0) {
            return refuse("sampling.confidence", self.confidence, "between 0 and 1, such as 0.95");
        }
        match self.tolerance.filter(|&width| !(width > 0.0 && width.is_finite())) {
            Some(width) => refuse("sampling.tolerance", width, "positive and finite"),
            None => Ok(()),
        }
    }
}
