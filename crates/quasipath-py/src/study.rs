//! Studies, and what can be done with them.

use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use quasipath::{Example, PathStream, Report, SavedResult};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::json;

use crate::executor::Queue;
use crate::failure::{bad_input, exception, failure};
use crate::function::{Function, PythonPayoff};
use crate::launch::{Caller, launch};

/// The most values of a matrix of paths: 2 GiB.
const MAX_VALUES: u64 = 1 << 28;

/// The values of the paths that a thread makes at once.
const PIECE: usize = 1 << 15;

/// A study or a result: its content, or the file that holds it.
#[derive(FromPyObject)]
pub(crate) enum Source {
    Content(pyo3::pybacked::PyBackedBytes),
    File(PathBuf),
}

/// A study whose keys have not been checked yet.
#[pyclass(frozen, module = "quasipath._native")]
pub(crate) struct Draft(pub(crate) quasipath::Draft);

#[pymethods]
impl Draft {
    #[new]
    fn new(py: Python<'_>, source: Source, assignments: Vec<String>) -> PyResult<Self> {
        let draft = py.detach(|| {
            let draft = match &source {
                Source::Content(content) => quasipath::Draft::from_reader(&content[..]),
                Source::File(path) => quasipath::Draft::from_file(path),
            };
            assignments.iter().try_fold(draft?, |draft, assignment| draft.set(assignment))
        });
        draft.map(Self).map_err(exception)
    }

    /// Whether it reads as a study, and one without a valuation date.
    fn is_undated(&self, py: Python<'_>) -> bool {
        let study = py.detach(|| self.0.study());
        study.is_ok_and(|study| json!(study)["market"]["valuation_date"].is_null())
    }
}

/// The text of a built-in study.
#[pyfunction]
pub(crate) fn example(name: &str) -> PyResult<&'static str> {
    Ok(Example::find(name).map_err(exception)?.text())
}

/// The name and summary of each built-in study.
#[pyfunction]
pub(crate) fn examples() -> Vec<(&'static str, &'static str)> {
    Example::ALL.iter().map(|example| (example.name(), example.summary())).collect()
}

fn to_json(value: &impl Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(failure)
}

fn report_json<R: Serialize>(report: Result<Report<R>, quasipath::Error>) -> PyResult<String> {
    to_json(&report.map_err(exception)?)
}

/// The JSON of `run`, `reference`, `converge`, `explain` or `fit`.
#[pyfunction]
pub(crate) fn analyse(
    py: Python<'_>,
    command: String,
    draft: Py<Draft>,
    payoff: Option<(Py<PyAny>, bool)>,
    queue: Option<(Py<PyAny>, usize)>,
    checkpoint: Option<PathBuf>,
    threads: Option<usize>,
) -> PyResult<String> {
    launch(py, threads, move |caller| {
        let mut study = draft.get().0.study().map_err(exception)?;
        if let Some((callable, with_states)) = payoff {
            let function = Function::new(callable, "payoff", caller);
            study = study.payoff(PythonPayoff { function, with_states });
        }
        let mut queue = queue.map(|(queue, capacity)| Queue::new(queue, capacity, caller));
        let mut runner = study.runner().progress(|_| caller.flow());
        if let Some(queue) = &mut queue {
            runner = runner.executor(queue);
        }
        if let Some(path) = checkpoint {
            runner = runner.checkpoint(path);
        }
        match command.as_str() {
            "run" => report_json(runner.run()),
            "reference" => report_json(runner.reference()),
            "converge" => report_json(runner.converge()),
            "explain" => report_json(runner.explain()),
            "fit" => report_json(runner.fit()),
            other => Err(bad_input(format!("{other:?} is not a command"))),
        }
    })
}

/// The verdict on a saved result, as JSON.
#[pyfunction]
pub(crate) fn verify(py: Python<'_>, source: Source, threads: Option<usize>) -> PyResult<String> {
    launch(py, threads, move |caller| {
        let saved = match &source {
            Source::Content(content) => SavedResult::from_reader(&content[..]),
            Source::File(path) => SavedResult::from_file(path),
        };
        let saved = saved.map_err(exception)?;
        let verdict = saved.verify_with(|runner| runner.progress(|_| caller.flow()));
        to_json(&verdict.map_err(exception)?)
    })
}

/// JSON that describes some paths, and their prices and states, row after row.
#[pyfunction]
pub(crate) fn paths(
    py: Python<'_>,
    draft: Py<Draft>,
    method: usize,
    skip: u64,
    count: Option<u64>,
    threads: Option<usize>,
) -> PyResult<(String, Vec<Bound<'_, PyArray1<f64>>>)> {
    let (description, matrices) = launch(py, threads, move |caller| {
        let stream = draft.get().0.study().and_then(|study| study.paths(method));
        let stream = stream.map_err(exception)?;
        let description = json!({
            "times": stream.times(),
            "state_name": stream.state_name(),
            "study": stream.study(),
            "warnings": stream.warnings(),
            "warning_details": stream.warning_details(),
        });
        let matrices = simulate(&stream, skip, count.unwrap_or(stream.points()), caller)?;
        Ok((description.to_string(), matrices))
    })?;
    Ok((description, matrices.into_iter().map(|matrix| matrix.into_pyarray(py)).collect()))
}

fn simulate(
    stream: &PathStream,
    skip: u64,
    count: u64,
    caller: &Caller,
) -> PyResult<Vec<Vec<f64>>> {
    let times = stream.times().len();
    let most = MAX_VALUES / times as u64;
    if count > most {
        return Err(bad_input(format!(
            "count is {count}, but at most {most} paths of {times} times can be held at once; \
             take them in stretches, with skip"
        )));
    }
    let mut matrices = vec![Vec::new(); 1 + usize::from(stream.state_name().is_some())];
    for matrix in &mut matrices {
        matrix.try_reserve_exact(count as usize * times).map_err(|_| {
            pyo3::exceptions::PyMemoryError::new_err(format!("{count} paths do not fit in memory"))
        })?;
    }
    let (end, piece) = (skip.saturating_add(count), (PIECE / times).next_power_of_two().max(32));
    let starts: Vec<u64> = (skip..end).step_by(piece).collect();
    for round in starts.chunks(4 * rayon::current_num_threads()) {
        if caller.is_stopped() {
            break;
        }
        let sample = |&start: &u64| stream.sample(start..end.min(start + piece as u64));
        for sample in round.par_iter().map(sample).collect::<Vec<_>>() {
            let sample = sample.map_err(exception)?;
            let parts = [sample.prices()].into_iter().chain(sample.states());
            matrices.iter_mut().zip(parts).for_each(|(all, part)| all.extend_from_slice(part));
        }
    }
    Ok(matrices)
}
