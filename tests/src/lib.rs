//! Short ways to vary a built-in study, and random contracts for the recursion engines.

mod random_contract;
mod recursion_check;

pub use random_contract::{RandomContract, SPOT};
pub use recursion_check::{against_finer_grid, against_simulator};

pub mod contracts;

use quasipath::{Draft, Error, Price, Report, Study};

/// A built-in study without its methods, and with changes: `table.key=value; table.key=value`.
pub fn study(example: &str, changes: &str) -> Result<Study, Error> {
    let mut changes = changes.split(';').map(str::trim).filter(|change| !change.is_empty());
    changes.try_fold(Draft::example(example)?.set("method=[]")?, Draft::set)?.study()
}

/// A small run of such a study, without a baseline unless the changes ask for one.
///
/// # Panics
/// If the study is refused.
pub fn run(example: &str, changes: &str) -> Report {
    let changes = format!("sampling.points=1024; sampling.baseline_paths=0; {changes}");
    let report = study(example, &changes).and_then(|study| study.run());
    report.unwrap_or_else(|error| panic!("{example} with {changes}: {error}"))
}

/// The first price of [`run`].
pub fn price(example: &str, changes: &str) -> Price {
    run(example, changes).results()[0].clone()
}

/// Two significant digits, with thousands separated.
pub fn rounded(factor: f64) -> String {
    let digits: f64 = format!("{factor:.1e}").parse().unwrap_or(factor);
    let mut text = format!("{digits:.0}");
    for at in (1..text.len()).rev().skip(2).step_by(3) {
        text.insert(at, ',');
    }
    text
}
