//! Why a sheet is refused.

use std::fmt;

/// Why a sheet is refused, as the rest of a sentence that starts with the file's name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self(cause.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// The start of `text` in quotes, safe to print.
pub(crate) fn quote(text: &str) -> String {
    const SHOWN: usize = 40;
    let mut characters = text.chars();
    let mut quoted = String::from('"');
    for c in characters.by_ref().take(SHOWN) {
        match c {
            '\'' => quoted.push(c),
            _ => quoted.extend(c.escape_debug()),
        }
    }
    quoted + if characters.next().is_some() { "...\"" } else { "\"" }
}
