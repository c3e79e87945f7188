//! Why a grid or a process was refused.

use crate::Ordering;

/// The most dates that a grid may have.
pub(crate) const MAX_DATES: usize = 1 << 20;

/// Why a grid or a process was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A grid would have no dates, or more than [`MAX_DATES`](crate::TimeGrid::MAX_DATES).
    #[error("a time grid has from 1 to {MAX_DATES} dates, not {count}")]
    #[non_exhaustive]
    DateCount {
        /// The number asked for.
        count: usize,
    },
    /// A date is not finite, or not after the one before it (time 0, for the first).
    #[error("dates must be finite and increase from 0, but {date} follows {previous}")]
    #[non_exhaustive]
    DateOrder {
        /// The date before.
        previous: f64,
        /// The date at fault.
        date: f64,
    },
    /// A parameter of a process is outside its range.
    #[error("{name} is {value}, but must be {allowed}")]
    #[non_exhaustive]
    Parameter {
        /// The parameter.
        name: &'static str,
        /// Its value.
        value: f64,
        /// Its range, in words.
        allowed: &'static str,
    },
    /// The process has no such construction.
    #[error("this process cannot be built in {ordering} order")]
    #[non_exhaustive]
    Ordering {
        /// The ordering asked for.
        ordering: Ordering,
    },
    /// The parameters and the grid give a law that the quantile routines refuse.
    #[error(transparent)]
    Quantile(#[from] inverse_dists::Error),
}

/// Passes `value` if it is finite and `valid`.
pub(crate) fn require(
    name: &'static str,
    value: f64,
    valid: bool,
    allowed: &'static str,
) -> Result<(), Error> {
    if value.is_finite() && valid { Ok(()) } else { Err(Error::Parameter { name, value, allowed }) }
}
