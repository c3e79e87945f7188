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

use quasipath::{OutputFile, PathStream, Report};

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
    file.write(|out| Ok(out.write_all(page.as_bytes())?))
}

/// Each method's number, with what sets it apart from the others.
fn names<R>(report: &Report<R>) -> Vec<String> {
    (1..).zip(report.labels()).map(|(number, label)| format!("{number} {label}")).collect()
}

/// The result that stands for a method's strikes: the middle one, as in `explain`.
fn middle<R>(results: &[R]) -> &R {
    &results[results.len() / 2]
}

/// The indices of the strikes that tables show: all, or the ends, the middle and some between.
fn listed_strikes<R>(page: &mut Page, report: &Report<R>) -> Vec<usize> {
    let methods = report.by_method().len();
    let (strikes, most) = (report.results().len() / methods, (MAX_ROWS / methods).max(3));
    if strikes <= most {
        return (0..strikes).collect();
    }
    let gaps = (most - 1) / 2 * 2;
    page.note(&format!(
        "The tables show {} of {} strikes, evenly spaced in the list. --out FILE.csv saves all.",
        gaps + 1,
        crate::table::digits::grouped(strikes as u64),
    ));
    (0..=gaps).map(|step| (step * (strikes - 1)).div_ceil(gaps)).collect()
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
