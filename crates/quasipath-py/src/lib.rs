//! The compiled half of the Python package `quasipath`.
//!
//! The Python half, in `python/quasipath`, turns arguments into text and contiguous arrays, and JSON
//! into objects. `_native.pyi` there declares what this half exports.

mod executor;
mod failure;
mod function;
mod integrate;
mod launch;
mod points;
mod quantile;
mod report;
mod study;
mod surface;

/// The compiled half of quasipath. It is private, and may change in any release.
#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::executor::compute_task;
    #[pymodule_export]
    use crate::integrate::integrate;
    #[pymodule_export]
    use crate::points::{PointSet, Points};
    #[pymodule_export]
    use crate::quantile::quantiles;
    #[pymodule_export]
    use crate::report::{greek_note, render};
    #[pymodule_export]
    use crate::study::{Draft, analyse, example, examples, paths, verify};
    #[pymodule_export]
    use crate::surface::surface;

    #[pymodule_export]
    const VERSION: &str = quasipath::VERSION;
}
