//! What tables and charts call a method, a strike and an interval.

use quasipath::Report;

use crate::digits;
use crate::escape::printable;

/// The longest label of a method in a table's first column.
const LABEL: usize = 20;

/// Each method's number, with what sets it apart if that is short for all, and else its scheme.
pub(crate) fn labels<R>(report: &Report<R>) -> Vec<String> {
    let labels = report.labels();
    let fits = labels.iter().all(|label| label.len() <= LABEL);
    let shown = |label: &str| printable(label.split(|c| c == ',' && !fits).next().unwrap_or(label));
    (1..).zip(&labels).map(|(number, label)| format!("{number} {}", shown(label))).collect()
}

/// The heading of a column of intervals, such as "95% interval".
pub(crate) fn interval_heading<R>(report: &Report<R>) -> String {
    format!("{}% interval", (100.0 * report.confidence()) as f32)
}

pub(crate) fn strike(strike: Option<f64>) -> String {
    strike.map(digits::exact).unwrap_or_default()
}

/// Each method's number, with what sets it apart from the others, for the key of a chart.
pub(crate) fn names<R>(report: &Report<R>) -> Vec<String> {
    let name =
        |(number, label): (usize, String)| format!("{number} {}", label.replace(" order,", ","));
    (1..).zip(report.labels()).map(name).collect()
}

/// Words for a caption, such as " at strike 100".
pub(crate) fn at_strike(value: Option<f64>) -> String {
    value.map(|_| format!(" at strike {}", strike(value))).unwrap_or_default()
}
