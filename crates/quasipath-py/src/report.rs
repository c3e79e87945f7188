//! Reports as the command shows them.

use pyo3::prelude::*;
use quasipath::{Convergence, Explanation, Fit, Price, Reference, Report};
use quasipath_report::Render;

use crate::failure::{bad_input, exception};
use crate::launch::{Caller, launch};

/// The JSON `document` of a command, as "text", "csv" or "html".
#[pyfunction]
pub(crate) fn render(
    py: Python<'_>,
    command: String,
    document: String,
    format: String,
    threads: Option<usize>,
) -> PyResult<String> {
    launch(py, threads, move |caller| match command.as_str() {
        "run" => in_format(Report::<Price>::from_json(&document), &format, caller),
        "reference" => in_format(Report::<Reference>::from_json(&document), &format, caller),
        "converge" => in_format(Report::<Convergence>::from_json(&document), &format, caller),
        "explain" => in_format(Report::<Explanation>::from_json(&document), &format, caller),
        "fit" => in_format(Report::<Fit>::from_json(&document), &format, caller),
        other => Err(bad_input(format!("{other:?} is not a command"))),
    })
}

fn in_format(
    report: Result<impl Render, quasipath::Error>,
    format: &str,
    caller: &Caller,
) -> PyResult<String> {
    let report = report.map_err(exception)?;
    match format {
        "text" => Ok(report.to_text()),
        "csv" => Ok(report.to_csv()),
        "html" => Ok(report.to_html_with(|_| caller.flow())),
        other => Err(bad_input(format!("{other:?} is not a format"))),
    }
}

/// What to know of the Greek of this name, if it could be mistaken for another.
#[pyfunction]
pub(crate) fn greek_note(name: &str) -> Option<&'static str> {
    quasipath_report::greek_note(name)
}
