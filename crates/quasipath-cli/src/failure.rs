//! Why the command ends early, and so its exit status.

use std::io;

use quasipath::ErrorKind;

#[derive(Debug)]
pub(crate) enum Failure {
    /// Exit status 2.
    Input(String),
    /// Exit status 1.
    Other(String),
    /// Exit status 1, for a write that failed.
    Output(io::Error),
    /// The reader has all that it wants, as `head` does. That is no error.
    ClosedPipe,
}

impl From<quasipath::Error> for Failure {
    fn from(error: quasipath::Error) -> Self {
        match error.kind() {
            ErrorKind::Input => Self::Input(error.to_string()),
            _ => Self::Other(error.to_string()),
        }
    }
}

impl From<quasipath::asset_models::Error> for Failure {
    fn from(error: quasipath::asset_models::Error) -> Self {
        quasipath::Error::from(error).into()
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Output(error),
        }
    }
}
