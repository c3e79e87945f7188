//! `--html`: a report as one file that needs no network and no script.

mod chart;
mod convergence;
mod extras;
mod fit;
mod page;
mod paths;
mod price;
mod study;
mod variance;

use std::collections::BTreeSet;

use quasipath::OutputFile;
use quasipath::{PathStream, Report};

use crate::failure::Failure;
use chart::{Line, Pen, SERIES};
use page::Page;

/// The methods that charts show. Tables show all.
const CHARTED: usize = 4 * SERIES;

/// The most rows of a table of methods and strikes, while that leaves a method three strikes.
const MAX_ROWS: usize = 500;

/// A result that can be shown on a page.
pub(crate) trait Illustrated: Sized {
    fn page(report: &Report<Self>) -> String;
}

pub(crate) fn write<R: Illustrated>(file: &OutputFile, report: &Report<R>) -> Result<(), Failure> {
    save(file, &R::page(report))
}

/// The page of `paths`, with the first few of `count` paths.
pub(crate) fn write_paths(
    file: &OutputFile,
    stream: &PathStream,
    count: u64,
) -> Result<(), Failure> {
    save(file, &paths::page(stream, count)?)
}

fn save(file: &OutputFile, page: &str) -> Result<(), Failure> {
    crate::output::save(file, |out| Ok(out.write_all(page.as_bytes())?))
}

/// Each method's number, with what sets it apart from the others.
fn names<R>(report: &Report<R>) -> Vec<String> {
    let name =
        |(number, label): (usize, String)| format!("{number} {}", label.replace(" order,", ","));
    (1..).zip(report.labels()).map(name).collect()
}

/// The index of the strike that stands for a list: the nearest to the spot, where a payoff is least
/// likely to be constant. For a strike that is no price, it is the middle one.
fn focus<R>(report: &Report<R>) -> usize {
    let tables = study::tables(report.study());
    let strikes = tables["option"]["strike"].as_array().map_or(&[][..], Vec::as_slice);
    let spot = tables["market"]["spot"].as_f64().filter(|_| study::has_price_strike(&tables));
    let Some(spot) = spot else { return strikes.len() / 2 };
    let distance = |at: &usize| (strikes[*at].as_f64().unwrap_or(spot) - spot).abs();
    (0..strikes.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
}

/// Each method's result at the [`focus`].
fn focused<R>(report: &Report<R>) -> Vec<&R> {
    let at = focus(report);
    report.by_method().map(|results| &results[at]).collect()
}

/// The indices of the strikes that tables show: all, or the focus and an even choice of others.
fn listed_strikes<R>(page: &mut Page, report: &Report<R>) -> BTreeSet<usize> {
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
        crate::table::digits::grouped(strikes as u64),
    ));
    listed
}

/// Each statement once, after the numbers of the methods that it holds for.
fn statements(page: &mut Page, said: impl IntoIterator<Item = (usize, String)>) {
    let mut merged: Vec<(Vec<String>, String)> = Vec::new();
    for (number, text) in said {
        match merged.iter_mut().find(|(_, known)| *known == text) {
            Some((numbers, _)) => numbers.push(number.to_string()),
            None => merged.push((vec![number.to_string()], text)),
        }
    }
    for (numbers, text) in merged {
        let plural = if numbers.len() == 1 { "" } else { "s" };
        page.note(&format!("Method{plural} {}: {text}", numbers.join(", ")));
    }
}

/// The lines of the methods in groups that colours can tell apart, each with the same guides.
fn in_groups(lines: impl IntoIterator<Item = Line>, guides: &[Line]) -> Vec<Vec<Line>> {
    let mut groups = vec![Vec::new(); CHARTED / SERIES];
    for line in lines {
        if let Pen::Series(index @ ..CHARTED) = line.pen {
            groups[index / SERIES].push(line);
        }
    }
    groups
        .into_iter()
        .filter(|group| !group.is_empty())
        .map(|group| [&group, guides].concat())
        .collect()
}

/// The charts of one kind. Only the first has the caption in full.
fn captioned(charts: impl IntoIterator<Item = String>, caption: &str) -> Vec<(String, String)> {
    let captions = [caption].into_iter().chain(std::iter::repeat("The same, for further methods."));
    charts.into_iter().zip(captions.map(str::to_owned)).collect()
}

/// Words for a caption, such as " at strike 100".
fn at_strike(strike: Option<f64>) -> String {
    strike.map(|_| format!(" at strike {}", crate::table::strike(strike))).unwrap_or_default()
}
