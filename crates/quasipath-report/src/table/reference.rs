//! The table of `reference`.

use quasipath::{Reference, Report};

use crate::digits::{Precision, bound};
use crate::grid::Grid;
use crate::labels::strike;

pub(crate) fn prices<'a>(results: impl Iterator<Item = &'a Reference>, by_strike: bool) -> Grid {
    let heading = ["strike", "reference", "error", "engine", "implied volatility"];
    let mut grid = Grid::new(">>><>", heading);
    for result in results {
        let implied = result.implied_volatility().zip(result.implied_volatility_error());
        grid.row([
            strike(result.strike().filter(|_| by_strike)),
            shown((result.reference(), result.error())),
            bound(result.error()),
            result.engine().to_string(),
            implied.map(shown).unwrap_or_default(),
        ]);
    }
    grid
}

/// A value that its error dwarfs has no digits to show.
fn shown((value, error): (f64, f64)) -> String {
    match value.abs() > 0.01 * error {
        true => Precision::new(value, error).show(value),
        false => "0".to_owned(),
    }
}

pub(crate) fn caption(report: &Report<Reference>) -> String {
    let is_met = report.results().iter().all(Reference::tolerance_met);
    format!(
        "The error is a bound; tolerance {}; {:.3} s of CPU.",
        if is_met { "met" } else { "not met" },
        report.results()[0].timing().cpu_seconds(),
    )
}
