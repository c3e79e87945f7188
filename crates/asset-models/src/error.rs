//! Why a model or a scheme was refused.

use std::fmt::Display;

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
    /// Refuses a parameter. The problem is the rest of a sentence: "is -1, but must be positive".
    pub fn parameter(name: &str, problem: impl Display) -> Self {
        Self::Parameter { name: name.to_owned(), problem: problem.to_string() }
    }

    /// Refuses a setting of a scheme, likewise.
    pub fn setting(name: &'static str, problem: impl Display) -> Self {
        Self::Setting { name, problem: problem.to_string() }
    }
}
