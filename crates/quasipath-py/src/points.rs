//! Point sets, and their points as the rows of an array.

use std::path::PathBuf;
use std::str::FromStr;

use numpy::PyReadwriteArray2;
use pyo3::prelude::*;
use quasipath::Error;
use quasipath::points::{NamedPoints, PointNames, Rows};

use crate::failure::{bad_input, exception};
use crate::launch::{launch, step_through};

/// The coordinates that are made between two looks at the clock.
const PIECE: usize = 1 << 16;

/// A point set, named by the keys of a study's method.
#[pyclass(frozen, module = "quasipath._native")]
pub(crate) struct PointSet(pub(crate) NamedPoints);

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
        let (mut names, (size_name, count)) = (PointNames::default(), size);
        names.point_set = choice("point_set", point_set)?;
        names.randomize = choice("randomize", randomize)?;
        (names.generator, names.file) = (generator, file);
        let refuse = move |error: Error| match error.key() {
            Some("count") => bad_input(format!("{size_name} {}", error.message())),
            _ => exception(error),
        };
        // The search for a lattice can be long.
        launch(py, Some(1), move |_| NamedPoints::new(names, dimension, count).map_err(refuse))
            .map(Self)
    }

    /// The most points of a replicate.
    #[getter]
    fn capacity(&self) -> u64 {
        self.0.capacity()
    }

    /// Why the mean over `count` points would be a poor estimate, if it would.
    fn doubt(&self, count: u64) -> Option<String> {
        self.0.doubt(count)
    }

    /// One randomisation, of which the first `count` points may be read.
    fn replicate(&self, py: Python<'_>, seed: u64, replicate: u64, count: u64) -> PyResult<Points> {
        let fill = py.detach(|| self.0.rows(seed, replicate, count)).map_err(exception)?;
        Ok(Points { dimension: self.0.dimension(), fill })
    }
}

/// The points of one replicate.
#[pyclass(frozen, module = "quasipath._native")]
pub(crate) struct Points {
    dimension: usize,
    fill: Rows,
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
