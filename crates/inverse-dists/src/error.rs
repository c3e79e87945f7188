//! Why a law could not be made.

/// A parameter that a law refuses.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The value is NaN, or lies outside the range in which the law is defined and accurate.
    #[error("the {law} law's {parameter} must be {allowed}, not {value:?}")]
    #[non_exhaustive]
    OutOfRange {
        /// The law's name, such as `gamma`.
        law: &'static str,
        /// The parameter's name, such as `shape`.
        parameter: &'static str,
        /// The value that was given.
        value: f64,
        /// The values that are allowed, in words.
        allowed: &'static str,
    },
}

/// Refuses `value` unless it `is_allowed`. `allowed` completes "must be ...".
pub(crate) fn require(
    is_allowed: bool,
    law: &'static str,
    parameter: &'static str,
    value: f64,
    allowed: &'static str,
) -> Result<(), Error> {
    if is_allowed { Ok(()) } else { Err(Error::OutOfRange { law, parameter, value, allowed }) }
}
