//! The error against the number of points.

use quasipath::{Convergence, Level, PointSetKind, Report};

use super::extras::Outcome;
use super::methods::{captioned, in_groups};
use super::page::Page;
use super::strikes::{focused, listed_strikes};
use super::study::report_page;
use crate::chart::{self, Line, Pen, SERIES, Scale};
use crate::digits::grouped;
use crate::grid::Grid;
use crate::labels::{at_strike, interval_heading, labels, names, strike};
use crate::table::analyses::{levels, yardstick};

const POINTS: chart::Titled = (Scale::Binary, "points of a replicate");

const RMSE_CAPTION: &str = "The RMSE: the standard error with the distance from the reference. It \
    stops falling where a scheme's bias takes over.";

pub(crate) fn converge(report: &Report<Convergence>) -> String {
    let describe = |it: &Convergence| format!("{}; dimension {}", it.method(), it.dimension());
    report_page("converge", report, describe, |page| {
        page.heading("Convergence");
        let charted: Vec<_> = focused(report).into_iter().enumerate().collect();
        figures(page, report, &charted, None);
        let listed = listed_strikes(page, report);
        let rows = (report.by_method().enumerate())
            .flat_map(|(index, results)| listed.iter().map(move |&at| (index, &results[at])));
        tables(page, report, rows, &charted);
    })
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
    let varying: Vec<_> = results.iter().copied().filter(|(_, it)| it.rate().is_some()).collect();
    let Some((_, first)) = varying.first() else {
        if !results.is_empty() {
            page.paragraph("There is zero variance, to rounding, and so no rate.");
        }
        return;
    };
    let (names, strike) = (names(report), at_strike(first.strike()));
    let plain = plain.filter(|&deviation| deviation > 0.0);
    let errors_caption = format!(
        "The standard error of the price{strike}, from {} replicates. Marks are measured; a line \
         is the power law that fits them.{}",
        grouped(first.replicates()),
        if plain.is_some() {
            " Plain Monte Carlo is scaled from the baseline of method 1."
        } else {
            ""
        },
    );
    let prices_caption = format!("The price itself, with its {}.", interval_heading(report));
    let scale = plain.map(|deviation| deviation / (first.replicates() as f64).sqrt());
    let figures = [
        captioned(errors(&varying, &names, scale), &errors_caption),
        captioned(rmse(&varying, &names), RMSE_CAPTION),
        captioned(prices(&varying, &names), &prices_caption),
    ];
    page.figures(figures.concat());
}

/// `plain` is the standard error of plain Monte Carlo at one point a replicate.
fn errors(results: &[(usize, &Convergence)], names: &[String], plain: Option<f64>) -> Vec<String> {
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
    let lines: Vec<Line> = results.iter().filter_map(line).collect();
    let is_random =
        |(_, it): &(usize, &Convergence)| it.method().point_set() == PointSetKind::Random;
    let guide = match plain {
        Some(scale) => Some((scale, "plain Monte Carlo")),
        // A method on random points shows the slope already.
        None if names.len() <= SERIES && results.iter().any(is_random) => None,
        None => {
            let scales = lines.iter().map(|line| line.path[0].1 * line.path[0].0.sqrt());
            Some((2.0 * scales.fold(0.0, f64::max), "the slope of Monte Carlo"))
        }
    };
    let guide = guide.zip(span(&lines)).map(|((scale, label), ends)| {
        let path = ends.map(|n| (n, power_law(scale, 0.5, n)));
        Line::new(Pen::Guide, path).label(format!("{label} (rate 0.5)"))
    });
    chart::lines(POINTS, (Scale::Log, "standard error"), &in_groups(lines, guide.as_slice()))
}

fn rmse(results: &[(usize, &Convergence)], names: &[String]) -> Vec<String> {
    let line = |&(index, result): &(usize, &Convergence)| {
        let path = result.levels().iter().filter_map(|it| Some((it.points() as f64, it.rmse()?)));
        Line::new(Pen::Series(index), path).label(&names[index]).marked()
    };
    chart::lines(POINTS, (Scale::Log, "RMSE"), &in_groups(results.iter().map(line), &[]))
}

fn prices(results: &[(usize, &Convergence)], names: &[String]) -> Vec<String> {
    let line = |&(index, result): &(usize, &Convergence)| {
        // A little to one side, or the intervals of the methods would hide each other.
        let side = (index % SERIES) as f64 - 0.5 * (names.len().min(SERIES) - 1) as f64;
        let x = |level: &Level| level.points() as f64 * libm::exp2(0.1 * side);
        let levels = || result.levels().iter();
        let whiskers = levels().map(|it| it.interval().map(|end| (x(it), end))).collect();
        let line = Line::new(Pen::Series(index), levels().map(|it| (x(it), it.price())));
        Line { whiskers, ..line.label(&names[index]).marked() }
    };
    let lines: Vec<Line> = results.iter().map(line).collect();
    let reference = results.first().and_then(|(_, result)| result.reference());
    let guide = reference.zip(span(&lines)).map(|(reference, ends)| {
        Line::new(Pen::Guide, ends.map(|n| (n, reference))).label("the reference")
    });
    chart::lines(POINTS, (Scale::Linear, "price"), &in_groups(lines, guide.as_slice()))
}

/// The fewest and the most points of any line.
fn span(lines: &[Line]) -> Option<[f64; 2]> {
    chart::extent(lines.iter().flat_map(|line| &line.path).map(|&(points, _)| points))
}

/// In logarithms, since a huge scale may meet a tiny power.
fn power_law(scale: f64, rate: f64, points: f64) -> f64 {
    libm::exp(libm::log(scale) - rate * libm::log(points))
}

/// The rates of `rows`, and the levels of `charted`.
fn tables<'a, R>(
    page: &mut Page,
    report: &Report<R>,
    rows: impl Iterator<Item = (usize, &'a Convergence)>,
    charted: &[(usize, &Convergence)],
) {
    let (labels, interval) = (labels(report), interval_heading(report));
    let has_strikes = report.results().len() > labels.len();
    let mut grid =
        Grid::new("<>><>>", ["method", "strike", "rate", &interval, "points", "replicates"]);
    for (index, result) in rows {
        let points = |level: Option<&Level>| grouped(level.map_or(0, |it| it.points()));
        let bounds = result.rate_interval().map(|[low, high]| format!("{low:.2} to {high:.2}"));
        grid.row([
            if labels.len() > 1 { labels[index].clone() } else { String::new() },
            strike(result.strike().filter(|_| has_strikes)),
            result.rate().map_or("none".to_owned(), |rate| format!("{rate:.2}")),
            bounds.unwrap_or_default(),
            format!("{} to {}", points(result.levels().first()), points(result.levels().last())),
            grouped(result.replicates()),
        ]);
    }
    let caption = "The error falls as the points to the power of minus the rate, over these sizes:";
    page.table(caption, &grid);
    if !charted.is_empty() {
        page.folded("The price at each size", |page| {
            for &(index, result) in charted {
                let caption = format!("Method {}{}:", index + 1, at_strike(result.strike()));
                page.table(&caption, &levels(result));
                yardstick(result).iter().for_each(|it| page.note(it));
            }
        });
    }
}
