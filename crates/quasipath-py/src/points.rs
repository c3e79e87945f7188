//! Point sets, and their points as the rows of an array.

use std::path::PathBuf;
use std::str::FromStr;

use numpy::PyReadwriteArray2;
use pyo3::prelude::*;
use quasipath::{Error, Method, Randomization, qmc_points};

use crate::failure::bad_input;
use crate::launch::{launch, step_through};

/// The coordinates that are made between two looks at the clock.
const PIECE: usize = 1 << 16;

/// A point set, named by the keys of a study's method.
#[pyclass(frozen, module = "quasipath._native")]
pub(crate) struct PointSet {
    pub(crate) set: qmc_points::PointSet,
    /// Whether `randomize` is "none".
    pub(crate) is_raw: bool,
}

fn choice<T: FromStr<Err = Error>>(argument: &str, name: Option<&str>) -> PyResult<Option<T>> {
    let refuse = |error: Error| bad_input(format!("{argument} {error}"));
    name.map(|name| name.parse().map_err(refuse)).transpose()
}

#[pymethods]
impl PointSet {
    /// `size` is the name of the argument that gave the number of points, and that number.
    #[new]
    fn new(
        py: Python<'_>,
        dimension: usize,
        size: (String, u64),
        point_set: Option<&str>,
        randomize: Option<&str>,
        generator: Option<u64>,
        file: Option<PathBuf>,
    ) -> PyResult<Self> {
        let randomize = choice("randomize", randomize)?;
        let is_raw = randomize == Some(Randomization::None);
        let mut method = Method::new();
        method = choice("point_set", point_set)?.into_iter().fold(method, Method::point_set);
        method = randomize.filter(|_| !is_raw).into_iter().fold(method, Method::randomize);
        method = generator.into_iter().fold(method, Method::generator);
        method = file.into_iter().fold(method, Method::file);
        let (size_name, count) = size;
        // The library names the keys of a study, which are arguments here.
        let refuse = move |error: Error| {
            let argument = match error.key().unwrap_or_default() {
                "sampling.points" => &size_name,
                _ if error.message().contains("the dimension is") => "dimension",
                key => key.trim_start_matches("method."),
            };
            bad_input(format!("{argument} {}", error.message()))
        };
        // The search for a lattice can be long.
        let set =
            launch(py, Some(1), move |_| method.to_point_set(dimension, count).map_err(refuse))?;
        Ok(Self { set, is_raw })
    }

    /// The most points of a replicate.
    #[getter]
    fn capacity(&self) -> u64 {
        self.set.capacity()
    }

    /// Why the mean over `count` points would be a poor estimate, if it would.
    fn doubt(&self, count: u64) -> Option<String> {
        match self.set.check_count(count) {
            Ok(doubt) => doubt.map(|doubt| doubt.to_string()),
            Err(doubt) => Some(doubt.to_string()),
        }
    }

    /// One randomisation, of which the first `count` points may be read.
    fn replicate(&self, py: Python<'_>, seed: u64, replicate: u64, count: u64) -> PyResult<Points> {
        let points = py.detach(|| {
            let fill: FillRows = if self.is_raw {
                let points = self.set.unrandomized(count)?;
                Box::new(move |start, rows| points.fill_rows(start, rows))
            } else {
                let points = self.set.replicate(seed, replicate, count)?;
                Box::new(move |start, rows| points.fill_rows(start, rows))
            };
            Ok::<_, qmc_points::Error>(Points { dimension: self.set.dimension(), fill })
        });
        points.map_err(bad_input)
    }
}

type FillRows = Box<dyn Fn(u64, &mut [f64]) + Send + Sync>;

/// The points of one replicate.
#[pyclass(frozen, module = "quasipath._native")]
pub(crate) struct Points {
    dimension: usize,
    fill: FillRows,
}

#[pymethods]
impl Points {
    /// Writes points `start..` to the rows of `out`.
    fn fill(&self, py: Python<'_>, start: u64, mut out: PyReadwriteArray2<f64>) -> PyResult<()> {
        let piece = (PIECE / self.dimension).next_power_of_two().max(64);
        let pieces = out.as_slice_mut()?.chunks_mut(piece * self.dimension);
        let steps = pieces.zip((start..).step_by(piece)).map(|(rows, start)| {
            (self.fill)(start, rows);
            Ok(())
        });
        step_through(py, steps)
    }
}
