//! A vectorised Python function, called on blocks from the threads of the pool.

use std::sync::{Mutex, PoisonError};

use numpy::ndarray::{Array2, ShapeBuilder};
use numpy::{IntoPyArray, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use quasipath::batch_math::Block;
use quasipath::{Payoff, PricePaths};

use crate::failure::{bad_input, failure};
use crate::launch::Caller;

/// The values of a row that an error message shows.
const SHOWN: usize = 8;

/// A function from `_arrays.vectorised`: it returns a row of `f64` outputs for each row it is given.
pub(crate) struct Function {
    /// Calls never overlap, so the function need not be thread-safe. This lock is taken before the
    /// GIL and never under it, so the two cannot deadlock.
    callable: Mutex<Py<PyAny>>,
    role: &'static str,
    caller: Caller,
}

impl Function {
    pub(crate) fn new(callable: Py<PyAny>, role: &'static str, caller: &Caller) -> Self {
        Self { callable: Mutex::new(callable), role, caller: caller.clone() }
    }

    /// Writes the outputs, column after column. If that fails, it stops the work and writes NaN.
    pub(crate) fn call(&self, inputs: &[&Block], values: &mut [f64]) {
        let callable = self.callable.lock().unwrap_or_else(PoisonError::into_inner);
        if !self.caller.is_stopped() {
            let called = Python::try_attach(|py| evaluate(callable.bind(py), inputs, values));
            let called = called.unwrap_or_else(|| Err(failure("Python is shutting down")));
            match called.and_then(|()| self.check_finite(inputs[0], values)) {
                Ok(()) => return,
                Err(exception) => self.caller.stop(exception),
            }
        }
        values.fill(f64::NAN);
    }

    fn check_finite(&self, input: &Block, values: &[f64]) -> PyResult<()> {
        let Some(at) = values.iter().position(|value| !value.is_finite()) else { return Ok(()) };
        let shown = |column: &[f64]| format!("{:?}", column[at % input.width()]);
        let mut row: Vec<String> = input.iter().take(SHOWN).map(shown).collect();
        row.extend((input.columns() > SHOWN).then(|| "...".to_owned()));
        let (role, value, row) = (self.role, values[at], row.join(", "));
        Err(bad_input(format!("the {role} is {value} at [{row}], but must be finite")))
    }
}

fn evaluate(callable: &Bound<'_, PyAny>, inputs: &[&Block], values: &mut [f64]) -> PyResult<()> {
    let (py, width) = (callable.py(), inputs[0].width());
    // No array is square, so that a sum along the wrong axis or a transpose has the wrong shape.
    let mut rows = width;
    while rows == inputs[0].columns() || rows == values.len() / width {
        rows += 1;
    }
    let arrays = inputs.iter().map(|block| matrix(block, rows).into_pyarray(py));
    let returned = callable.call1(PyTuple::new(py, arrays)?)?;
    let returned: PyReadonlyArray2<f64> = returned.extract()?;
    for (values, column) in values.chunks_exact_mut(width).zip(returned.as_array().columns()) {
        values.iter_mut().zip(column).for_each(|(value, &returned)| *value = returned);
    }
    Ok(())
}

/// A copy of `block` that the function may keep or change. Rows beyond its width repeat the first.
fn matrix(block: &Block, rows: usize) -> Array2<f64> {
    let mut values = Vec::with_capacity(rows * block.columns());
    for column in block.iter() {
        values.extend_from_slice(column);
        values.extend(std::iter::repeat_n(column[0], rows - column.len()));
    }
    Array2::from_shape_vec((rows, block.columns()).f(), values).expect("every column has `rows`")
}

pub(crate) struct PythonPayoff {
    pub(crate) function: Function,
    pub(crate) with_states: bool,
}

impl Payoff for PythonPayoff {
    fn pay(&self, paths: &PricePaths<'_>, payments: &mut [f64]) {
        match (self.with_states, paths.states()) {
            (false, _) => self.function.call(&[paths.prices()], payments),
            (true, Some(states)) => self.function.call(&[paths.prices(), states], payments),
            (true, None) => {
                let problem = "with_states is True, but this scheme has no variance, volatility \
                               or short rate to give the payoff";
                self.function.caller.stop(bad_input(problem));
                payments.fill(f64::NAN);
            }
        }
    }
}
