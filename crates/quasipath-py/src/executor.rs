//! Both ends of a run on a Python executor.

use std::sync::Arc;
use std::time::Duration;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use quasipath::{Executor, ExecutorError};

use crate::failure::exception;
use crate::launch::{Caller, launch};

const STOPPED: &str = "the run was stopped";

/// A `TaskQueue` of `_executor.py`. It is used on the calling thread alone, since a process pool
/// forks from the thread that submits to it.
pub(crate) struct Queue {
    queue: Arc<Py<PyAny>>,
    capacity: usize,
    caller: Caller,
}

impl Queue {
    pub(crate) fn new(queue: Py<PyAny>, capacity: usize, caller: &Caller) -> Self {
        Self { queue: Arc::new(queue), capacity, caller: caller.clone() }
    }
}

impl Executor for Queue {
    fn submit(&mut self, task: Vec<u8>) -> Result<(), ExecutorError> {
        let queue = Arc::clone(&self.queue);
        let submitted = self
            .caller
            .ask(move |py| queue.call_method1(py, "submit", (PyBytes::new(py, &task),)).map(drop));
        Ok(submitted.ok_or(STOPPED)?)
    }

    fn receive(&mut self, wait: Duration) -> Result<Option<Vec<u8>>, ExecutorError> {
        let queue = Arc::clone(&self.queue);
        let outcome = self
            .caller
            .ask(move |py| queue.call_method1(py, "receive", (wait.as_secs_f64(),))?.extract(py));
        Ok(outcome.ok_or(STOPPED)?)
    }

    fn capacity(&self) -> usize {
        self.capacity
    }
}

/// Computes a task on one thread: the executor decides how many run at once.
#[pyfunction]
pub(crate) fn compute_task(py: Python<'_>, task: Vec<u8>) -> PyResult<Vec<u8>> {
    launch(py, Some(1), move |_| quasipath::compute_task(&task).map_err(exception))
}
