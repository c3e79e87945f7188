//! Why a contract is refused.

/// An argument that describes no contract.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{argument} must {rule}")]
pub struct Error {
    argument: &'static str,
    rule: &'static str,
}

pub(crate) fn require(
    holds: bool,
    argument: &'static str,
    rule: &'static str,
) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error { argument, rule }) }
}
