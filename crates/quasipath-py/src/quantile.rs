//! Quantiles of arrays. A parameter has one value, or one for each probability.

use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use quasipath::quantiles::{Quantiles, Route};

use crate::failure::exception;
use crate::launch::step_through;

/// The lanes of one step.
const PIECE: usize = 1024;

/// Writes the quantile of each `u` to `out`.
#[pyfunction]
pub(crate) fn quantiles(
    py: Python<'_>,
    law: &str,
    parameters: Vec<PyReadonlyArray1<f64>>,
    u: PyReadonlyArray1<f64>,
    upper: bool,
    tabulated: bool,
    mut out: PyReadwriteArray1<f64>,
) -> PyResult<()> {
    let parameters = parameters.iter().map(|all| all.as_slice()).collect::<Result<Vec<_>, _>>()?;
    let route = Route::new(upper, tabulated);
    let law = py.detach(|| Quantiles::new(law.parse()?, &parameters, route)).map_err(exception)?;
    let pieces = u.as_slice()?.chunks(PIECE).zip(out.as_slice_mut()?.chunks_mut(PIECE));
    let steps = pieces.enumerate().map(|(at, (u, out))| law.fill(at * PIECE, u, out));
    step_through(py, steps.map(|step| step.map_err(exception)))
}
