//! `reference`, and the references of `run` and `converge`.

mod in_runs;
mod known;
mod random;

use quasipath::Reference;
use quasipath_tests::study;

fn reference(example: &str, changes: &str) -> Reference {
    let report = study(example, changes).and_then(|study| study.reference());
    report.unwrap_or_else(|error| panic!("{example} with {changes}: {error}")).results()[0]
}

/// Checks that the error is at most `most`, and holds a `truth` that is known to within `slack`.
#[track_caller]
fn assert_holds(found: Reference, [truth, slack]: [f64; 2], most: f64, case: &str) {
    assert!(found.error() <= most, "{case}: {found:?}");
    assert!((found.reference() - truth).abs() <= found.error() + slack, "{case}: {found:?}");
}
