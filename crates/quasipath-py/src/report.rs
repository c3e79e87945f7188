//! Reports as the command shows them.

use pyo3::prelude::*;

/// What to know of the Greek of this name, if it could be mistaken for another.
#[pyfunction]
pub(crate) fn greek_note(name: &str) -> Option<&'static str> {
    quasipath_report::greek_note(name)
}
