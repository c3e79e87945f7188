//! The strikes that a page shows, of a study that has many.

use std::collections::BTreeSet;

use quasipath::Report;

use super::page::Page;
use super::study;
use crate::digits::grouped;

/// The most rows of a table of methods and strikes, while that leaves a method three strikes.
const MAX_ROWS: usize = 500;

/// The index of the strike that stands for a list: the nearest to the spot, where a payoff is least
/// likely to be constant. For a strike that is no price, it is the middle one.
pub(super) fn focus<R>(report: &Report<R>) -> usize {
    let tables = study::tables(report.study());
    let strikes = tables["option"]["strike"].as_array().map_or(&[][..], Vec::as_slice);
    let spot = tables["market"]["spot"].as_f64().filter(|_| study::has_price_strike(&tables));
    let Some(spot) = spot else { return strikes.len() / 2 };
    let distance = |at: &usize| (strikes[*at].as_f64().unwrap_or(spot) - spot).abs();
    (0..strikes.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
}

/// Each method's result at the [`focus`].
pub(super) fn focused<R>(report: &Report<R>) -> Vec<&R> {
    let at = focus(report);
    report.by_method().map(|results| &results[at]).collect()
}

/// The indices of the strikes that tables show: all, or the focus and an even choice of others.
pub(super) fn listed_strikes<R>(page: &mut Page, report: &Report<R>) -> BTreeSet<usize> {
    let methods = report.by_method().len();
    let (strikes, most) = (report.results().len() / methods, (MAX_ROWS / methods).max(3));
    if strikes <= most {
        return (0..strikes).collect();
    }
    let even = (0..most - 1).map(|step| step * (strikes - 1) / (most - 2));
    let listed: BTreeSet<usize> = even.chain([focus(report)]).collect();
    page.note(&format!(
        "The tables show {} of {} strikes, spread over the list. --out FILE.csv saves all.",
        listed.len(),
        grouped(strikes as u64),
    ));
    listed
}
