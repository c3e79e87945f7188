//! What can go wrong.

use std::fmt::Display;
use std::ops::RangeInclusive;

/// Why an integration or a statistic has no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting or an argument is outside its range.
    #[error("{name} is {value}, but must be {allowed}")]
    #[non_exhaustive]
    Invalid {
        /// The setting, as the builder names it.
        name: &'static str,
        /// Its value.
        value: String,
        /// What it may be.
        allowed: String,
    },
    /// The point set cannot give the points asked of it.
    #[error(transparent)]
    Points(#[from] qmc_points::Error),
    /// A quantile of the t, F or chi-square law could not be set up.
    #[error(transparent)]
    Quantile(#[from] inverse_dists::Error),
    /// The integrand returned NaN or an infinity. This is the first such point in index order.
    #[error(
        "output {output} of the integrand is {value} at point {point} of replicate {replicate}, \
         but must be finite"
    )]
    #[non_exhaustive]
    NotFinite {
        /// The output, from 0.
        output: usize,
        /// The replicate, from 0.
        replicate: u64,
        /// The index of the point, from 0.
        point: u64,
        /// What the integrand returned.
        value: f64,
    },
    /// The values are finite, but their sum is not.
    #[error("output {output} of the integrand is too large to sum; scale it to below 1e290")]
    #[non_exhaustive]
    Overflow {
        /// The output, from 0.
        output: usize,
    },
    /// The progress callback or a [`Sink`](crate::Sink) asked to stop.
    #[error("the run was cancelled")]
    Cancelled,
    /// An [`Executor`](crate::Executor) failed, or gave the wrong number of values.
    #[error(transparent)]
    Executor(Box<dyn std::error::Error + Send + Sync>),
}

impl Error {
    pub(crate) fn invalid(name: &'static str, value: impl Display, allowed: impl Display) -> Self {
        Self::Invalid { name, value: value.to_string(), allowed: allowed.to_string() }
    }
}

pub(crate) fn check_range(
    name: &'static str,
    value: u64,
    range: RangeInclusive<u64>,
) -> Result<(), Error> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(Error::invalid(name, value, format!("from {} to {}", range.start(), range.end())))
}

pub(crate) fn check_positive(name: &'static str, value: f64) -> Result<(), Error> {
    if value > 0.0 && value.is_finite() {
        return Ok(());
    }
    Err(Error::invalid(name, value, "positive and finite"))
}

pub(crate) fn check_confidence(confidence: f64) -> Result<(), Error> {
    if confidence > 0.0 && confidence < 1.0 {
        return Ok(());
    }
    Err(Error::invalid("confidence", confidence, "between 0 and 1, such as 0.95"))
}

pub(crate) fn check_all_finite(name: &'static str, values: &[f64]) -> Result<(), Error> {
    match values.iter().find(|value| !value.is_finite()) {
        Some(value) => Err(Error::invalid(name, value, "finite")),
        None => Ok(()),
    }
}
