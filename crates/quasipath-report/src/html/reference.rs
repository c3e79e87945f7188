//! The page of `reference`.

use quasipath::{Reference, Report};

use super::methods::captioned;
use super::strikes::listed_strikes;
use super::study::page;
use crate::chart::{self, Line, Pen, Scale};
use crate::table::reference::{caption, prices};

pub(crate) fn reference(report: &Report<Reference>) -> String {
    let results = report.results();
    page(["reference", report.version()], report.study(), Vec::new(), report.warnings(), |page| {
        page.heading("Reference prices");
        let listed = listed_strikes(page, report);
        let rows = listed.iter().map(|&at| &results[at]);
        page.table(&caption(report), &prices(rows, results.len() > 1));

        let price = by_strike(results, "price", |it| Some(it.reference()));
        let smile = by_strike(results, "implied volatility", Reference::implied_volatility);
        let figures = [
            captioned(price, "The price at every strike."),
            captioned(smile, "The Black-Scholes volatility that gives it, where it tells one."),
        ];
        page.figures(figures.concat());
    })
}

/// The chart of a quantity, if it has a value at several strikes.
fn by_strike(results: &[Reference], title: &str, of: fn(&Reference) -> Option<f64>) -> Vec<String> {
    let mut path: Vec<_> = results.iter().filter_map(|it| it.strike().zip(of(it))).collect();
    path.sort_by(|a, b| a.0.total_cmp(&b.0));
    let line = (path.len() > 1).then(|| Line::new(Pen::Series(0), path).marked());
    chart::lines((Scale::Linear, "strike"), (Scale::Linear, title), &[Vec::from_iter(line)])
}
