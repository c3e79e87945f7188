//! What can go wrong, and whose fault it is.

use std::fmt::{self, Display};

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The study, or a file that it names, is at fault. The command exits with 2.
    Input,
    /// Anything else. The command exits with 1.
    Failure,
}

/// A refusal or a failure, with a message for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    key: Option<String>,
    message: String,
}

impl Error {
    /// Bad input at `key`. The problem is the rest of a sentence: "is -1, but must be positive".
    pub(crate) fn input(key: impl Into<String>, problem: impl Display) -> Self {
        Self { kind: ErrorKind::Input, key: Some(key.into()), message: problem.to_string() }
    }

    pub(crate) fn failure(message: impl Display) -> Self {
        Self { kind: ErrorKind::Failure, key: None, message: message.to_string() }
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The key of the study that is at fault, such as `"model.nu"`.
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.key {
            Some(key) => write!(formatter, "{key} {}", self.message),
            None => formatter.write_str(&self.message),
        }
    }
}

impl std::error::Error for Error {}

impl From<asset_models::Error> for Error {
    fn from(error: asset_models::Error) -> Self {
        match error {
            asset_models::Error::Parameter { name, problem, .. } => {
                Self::input(format!("model.{name}"), problem)
            }
            asset_models::Error::Setting { name, problem, .. } => {
                Self::input(format!("method.{name}"), problem)
            }
            other => Self::input("model", format!("cannot be simulated at these dates: {other}")),
        }
    }
}

impl From<rqmc::Error> for Error {
    fn from(error: rqmc::Error) -> Self {
        match error {
            rqmc::Error::NotFinite { value, .. } => Self::input(
                "model",
                format!("and option give a payoff of {value} on some path, but it must be finite"),
            ),
            other => Self::failure(other),
        }
    }
}

/// Passes a number from `low` to `high`.
pub(crate) fn within(key: &str, value: f64, low: f64, high: f64) -> Result<(), Error> {
    if (low..=high).contains(&value) {
        return Ok(());
    }
    Err(Error::input(key, format!("is {value:?}, but must be from {low:?} to {high:?}")))
}
