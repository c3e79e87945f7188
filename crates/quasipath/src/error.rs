//! What can go wrong, and whose fault it is.

use std::fmt::{self, Display};

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The study, or a file that it names, is at fault. The command exits with 2.
    Input,
    /// The progress callback asked to stop.
    Cancelled,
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

    /// Bad input that has no key, or none yet.
    pub(crate) fn invalid(message: impl Display) -> Self {
        Self { kind: ErrorKind::Input, key: None, message: message.to_string() }
    }

    pub(crate) fn cancelled() -> Self {
        Self { kind: ErrorKind::Cancelled, ..Self::failure("the run was cancelled") }
    }

    pub(crate) fn at(self, key: impl Into<String>) -> Self {
        Self { key: Some(key.into()), ..self }
    }

    /// Gives a subject, such as a file's name, to a message that has no key for one.
    pub(crate) fn about(self, subject: impl Display) -> Self {
        match self.key {
            Some(_) => self,
            None => Self { message: format!("{subject} {}", self.message), ..self },
        }
    }

    pub(crate) fn advise(self, advice: &str) -> Self {
        let joint = if self.message.ends_with('?') { " Also," } else { ";" };
        Self { message: format!("{}{joint} {advice}", self.message), ..self }
    }

    /// Names the method at fault, if the study has several.
    pub(crate) fn in_method(self, index: usize, methods: usize) -> Self {
        if methods == 1 || self.key.is_none() {
            return self;
        }
        Self { message: format!("{} (in method {})", self.message, index + 1), ..self }
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The key of the study that is at fault, such as `"model.nu"`.
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    /// What follows the key, if there is one, and else the whole message.
    pub fn message(&self) -> &str {
        &self.message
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
            rqmc::Error::Overflow { .. } => {
                Self::input("model", "and option give payoffs that are too large to sum")
            }
            rqmc::Error::Invalid { .. } | rqmc::Error::Points(_) => {
                Self::invalid(format!("the study is beyond a limit: {error}"))
            }
            rqmc::Error::Cancelled => Self::cancelled(),
            rqmc::Error::Executor(cause) => cause.downcast().map_or_else(Self::failure, |own| *own),
            other => Self::failure(other),
        }
    }
}

/// Carries an error through an executor of `rqmc`, to be unwrapped on the other side.
impl From<Error> for rqmc::Error {
    fn from(error: Error) -> Self {
        Self::Executor(Box::new(error))
    }
}

/// Passes a count from `low` to `high`.
pub(crate) fn count_within(key: &str, value: u64, low: u64, high: u64) -> Result<(), Error> {
    if (low..=high).contains(&value) {
        return Ok(());
    }
    Err(Error::input(key, format!("is {value}, but must be from {low} to {high}")))
}

/// Passes a number from `low` to `high`.
pub(crate) fn within(key: &str, value: f64, low: f64, high: f64) -> Result<(), Error> {
    if (low..=high).contains(&value) {
        return Ok(());
    }
    Err(Error::input(key, format!("is {value:?}, but must be from {low:?} to {high:?}")))
}
