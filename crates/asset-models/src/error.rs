//! Why a model or a scheme was refused.

use std::fmt::Display;
use std::ops::RangeInclusive;

/// Why a model or a scheme was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter of the model is missing, unknown or outside its range.
    #[error("{name} {problem}")]
    #[non_exhaustive]
    Parameter {
        /// The parameter.
        name: String,
        /// What is wrong and what is allowed, as the rest of a sentence.
        problem: String,
    },
    /// A setting of a [`Discretization`](crate::Discretization) does not suit the model or dates.
    #[error("{name} {problem}")]
    #[non_exhaustive]
    Setting {
        /// The setting, such as `scheme` or `steps`.
        name: &'static str,
        /// What is wrong and what is allowed, as the rest of a sentence.
        problem: String,
    },
    /// The parameters and the dates give a process that cannot be built.
    #[error(transparent)]
    Path(#[from] path_builders::Error),
}

impl From<inverse_dists::Error> for Error {
    fn from(error: inverse_dists::Error) -> Self {
        Self::Path(error.into())
    }
}

impl Error {
    pub(crate) fn parameter(name: &str, problem: impl Display) -> Self {
        Self::Parameter { name: name.to_owned(), problem: problem.to_string() }
    }

    pub(crate) fn setting(name: &'static str, problem: impl Display) -> Self {
        Self::Setting { name, problem: problem.to_string() }
    }
}

/// Passes a parameter that lies in `range`.
pub(crate) fn within(name: &str, value: f64, range: RangeInclusive<f64>) -> Result<f64, Error> {
    if range.contains(&value) {
        // Adding zero turns -0 into 0.
        return Ok(value + 0.0);
    }
    let (low, high) = range.into_inner();
    Err(Error::parameter(name, format!("is {value:?}, but must be from {low:?} to {high:?}")))
}
