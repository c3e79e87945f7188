//! The error against the number of points.

use quasipath::{Convergence, Report};

use super::chart::{self, Line, Pen, Scale};
use super::extras::Outcome;
use super::page::Page;
use super::study::report_page;
use super::{CHARTED, Illustrated, at_strike, captioned, in_groups, listed_strikes, middle, names};
use crate::table::analyses::levels;
use crate::table::digits::grouped;
use crate::table::{Grid, interval_heading, labels, strike};

impl Illustrated for Convergence {
    fn page(report: &Report<Self>) -> String {
        let describe = |it: &Self| format!("{}; dimension {}", it.method(), it.dimension());
        report_page("converge", report, describe, |page| {
            page.heading("Convergence");
            let middles: Vec<_> = report.by_method().map(middle).enumerate().collect();
            figures(page, report, &middles, None);
            let listed = listed_strikes(page, report);
            let rows = (report.by_method().enumerate())
                .flat_map(|(index, results)| listed.iter().map(move |&at| (index, &results[at])));
            tables(page, report, rows, &middles);
        })
    }
}

/// The part of the page of `run`. `plain` is the standard deviation of one path of its baseline.
pub(super) fn section(
    page: &mut Page,
    report: &Report,
    outcomes: &[Outcome<Convergence>],
    plain: Option<f64>,
) {
    page.heading("Convergence");
    let results = super::extras::found(page, "rate", outcomes);
    figures(page, report, &results, plain);
    tables(page, report, results.iter().copied(), &results);
}

/// `results` have their methods' indices.
fn figures<R>(
    page: &mut Page,
    report: &Report<R>,
    results: &[(usize, &Convergence)],
    plain: Option<f64>,
) {
    let names = names(report);
    let line = |&(index, result): &(usize, &Convergence)| {
        let (rate, scale) = result.rate().zip(result.scale())?;
        let markers: Vec<_> = (result.levels().iter())
            .filter(|level| level.std_error() > 0.0)
            .map(|level| (level.points() as f64, level.std_error()))
            .collect();
        let ends = [markers.first()?.0, markers.last()?.0];
        let fit = Line::new(Pen::Series(index), ends.map(|n| (n, power_law(scale, rate, n))));
        Some(Line { markers, ..fit.label(format!("{} (rate {rate:.2})", names[index])) })
    };
    let lines: Vec<Line> = results.iter().take(CHARTED).filter_map(line).collect();
    let Some((_, first)) = results.first().filter(|_| !lines.is_empty()) else {
        if !results.is_empty() {
            page.paragraph("There is zero variance, to rounding, and so no rate.");
        }
        return;
    };

    let vertices = || lines.iter().flat_map(|line| line.path.iter().copied());
    let counts = || vertices().map(|(points, _)| points);
    let ends = [counts().fold(f64::MAX, f64::min), counts().fold(0.0, f64::max)];
    let (scale, label) = match plain.filter(|&deviation| deviation > 0.0) {
        Some(deviation) => {
            (deviation / (first.replicates() as f64).sqrt(), "plain Monte Carlo, from the baseline")
        }
        // Clear of the lines, of which one may have this very slope.
        None => {
            let starts = lines.iter().map(|line| line.path[0].1 * line.path[0].0.sqrt());
            (2.0 * starts.fold(0.0, f64::max), "the slope of Monte Carlo")
        }
    };
    let guide = Line::new(Pen::Guide, ends.map(|n| (n, power_law(scale, 0.5, n))));
    let groups = in_groups(lines, &[guide.label(format!("{label} (rate 0.5)"))]);
    let caption = format!(
        "The standard error of the price{}, from {} replicates. Marks are measured; a line is the \
         power law that fits them.",
        at_strike(first.strike()),
        grouped(first.replicates()),
    );
    let (x, y) = ((Scale::Binary, "points of a replicate"), (Scale::Log, "standard error"));
    page.figures(captioned(chart::lines(x, y, &groups), &caption));
}

/// In logarithms, since a huge scale may meet a tiny power.
fn power_law(scale: f64, rate: f64, points: f64) -> f64 {
    libm::exp(libm::log(scale) - rate * libm::log(points))
}

/// The rates of `rows`, and the levels of `middles`.
fn tables<'a, R>(
    page: &mut Page,
    report: &Report<R>,
    rows: impl Iterator<Item = (usize, &'a Convergence)>,
    middles: &[(usize, &Convergence)],
) {
    let (labels, interval) = (labels(report), interval_heading(report));
    let has_strikes = report.results().len() > labels.len();
    let mut grid =
        Grid::new("<>><>>", ["method", "strike", "rate", &interval, "points", "replicates"]);
    for (index, result) in rows {
        let points = |level: Option<&quasipath::Level>| grouped(level.map_or(0, |it| it.points()));
        let bounds = result.rate_interval().map(|[low, high]| format!("{low:.2} to {high:.2}"));
        grid.row([
            labels[index].clone(),
            strike(result.strike().filter(|_| has_strikes)),
            result.rate().map_or("none".to_owned(), |rate| format!("{rate:.2}")),
            bounds.unwrap_or_default(),
            format!("{} to {}", points(result.levels().first()), points(result.levels().last())),
            grouped(result.replicates()),
        ]);
    }
    let caption = "The error falls as the points to the power of minus the rate, over these sizes:";
    page.table(caption, &grid);
    if !middles.is_empty() {
        page.folded("The price at each size", |page| {
            for &(index, result) in middles {
                let caption = format!("Method {}{}:", index + 1, at_strike(result.strike()));
                page.table(&caption, &levels(result));
            }
        });
    }
}
