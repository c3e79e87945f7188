//! The library's errors as Python's exceptions.

use std::fmt::Display;

use pyo3::PyErr;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use quasipath::{Error, ErrorKind};

pub(crate) fn bad_input(message: impl Display) -> PyErr {
    PyValueError::new_err(message.to_string())
}

pub(crate) fn failure(message: impl Display) -> PyErr {
    PyRuntimeError::new_err(message.to_string())
}

pub(crate) fn exception(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::Input => bad_input(error),
        _ => failure(error),
    }
}
