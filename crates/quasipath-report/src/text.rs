//! Reports as text for a terminal.

use quasipath::{ChosenMethod, Convergence, Explanation, Fit, Price, Reference, Report};

use crate::digits::grouped;
use crate::escape::printable;
use crate::labels::{interval_heading, strike};
use crate::outline::outline;
use crate::table::analyses::{SHARES, STATISTICS, levels, shares, statistics, yardstick};
use crate::table::price::{COMPARISONS, REDUCTIONS, View, size};
use crate::table::reference;
use crate::wrap::wrap;

pub(crate) fn run(report: &Report) -> String {
    let method = |(number, prices): (usize, &[Price])| {
        describe(number, prices[0].method(), &size(&prices[0]))
    };
    let view = View::new(report);
    let notes =
        (view.notes().into_iter()).map(|(number, note)| wrap(&format!("Method {number}: "), &note));
    let greek_notes: String = view.greek_notes().map(|note| wrap("", note)).collect();
    let blocks = [
        Some((1..).zip(report.by_method()).map(method).collect()),
        view.prices().finish(),
        view.references().finish(),
        view.reductions().finish().map(|grid| grid + &wrap("", REDUCTIONS)),
        view.comparisons().finish().map(|grid| format!("{COMPARISONS}\n{grid}")),
        view.greeks().finish().map(|grid| grid + &greek_notes),
        Some(notes.collect()).filter(|text: &String| !text.is_empty()),
    ];
    document(report, blocks.into_iter().flatten())
}

pub(crate) fn reference(report: &Report<Reference>) -> String {
    let grid = reference::prices(report.results().iter(), report.results().len() > 1);
    document(report, [format!("{grid}{}", wrap("", &reference::caption(report)))])
}

pub(crate) fn converge(report: &Report<Convergence>) -> String {
    let block = |(number, result): (usize, &Convergence)| {
        let grid = levels(result);
        let verdict = match result.rate().zip(result.rate_interval()) {
            Some((rate, [low, high])) => format!(
                "The error falls as n^-r at the rate r = {rate:.2} ({}: {low:.2} to {high:.2}). \
                     Plain Monte Carlo has 0.5.",
                interval_heading(report)
            ),
            None => "There is zero variance, to rounding, and so no rate.".to_owned(),
        };
        let (replicates, dimension) = (grouped(result.replicates()), result.dimension());
        let size = format!(
            "{replicates} replicates in dimension {dimension}{}",
            and_strike(result.strike())
        );
        let remarks: String =
            [verdict].into_iter().chain(yardstick(result)).map(|it| wrap("", &it)).collect();
        format!("{}\n{grid}{remarks}", describe(number, result.method(), &size))
    };
    let numbered = (1..).zip(report.by_method());
    let results = numbered.flat_map(|(number, results)| results.iter().map(move |it| (number, it)));
    document(report, results.map(block))
}

pub(crate) fn explain(report: &Report<Explanation>) -> String {
    let block = |(number, result): (usize, &Explanation)| {
        let size = format!("dimension {}{}", result.dimension(), and_strike(result.strike()));
        format!(
            "{}\n{}{}",
            describe(number, result.method(), &size),
            shares(result).finish().unwrap_or_default(),
            summary(result)
        )
    };
    document(report, (1..).zip(report.results()).map(block).chain([wrap("", SHARES)]))
}

fn summary(result: &Explanation) -> String {
    let truncation = result.truncation_dimension().zip(result.truncation_bounds());
    let mean = result.mean_dimension().zip(result.mean_dimension_std_error());
    let Some(((truncation, [low, high]), (mean, error))) = truncation.zip(mean) else {
        return "There is zero variance, to rounding, and so none to explain.\n".to_owned();
    };
    let bounds = if low == high { String::new() } else { format!(" ({low} to {high})") };
    format!(
        "Effective dimension by truncation, for 99% of the variance: {truncation}{bounds}\n\
         Mean dimension: {mean:.2}, with a standard error of {error:.2}\n"
    )
}

pub(crate) fn fit(report: &Report<Fit>) -> String {
    let method = |(number, fit): (usize, &Fit)| {
        let size = format!("{} paths in dimension {}", grouped(fit.paths()), fit.dimension());
        describe(number, fit.method(), &size)
    };
    let methods = (1..).zip(report.results()).map(method).collect();
    document(report, [methods, format!("{}{}", statistics(report), wrap("", STATISTICS))])
}

/// The study's outline, then `blocks`: paragraphs and tables that each end in a newline.
fn document<R>(report: &Report<R>, blocks: impl IntoIterator<Item = String>) -> String {
    let heading = outline(report.study()).iter().flatten().map(|line| wrap("", line)).collect();
    [heading].into_iter().chain(blocks).collect::<Vec<String>>().join("\n")
}

/// A method in full, with the size of its run.
fn describe(number: usize, method: &ChosenMethod, size: &str) -> String {
    wrap(&format!("Method {number}: "), &printable(&format!("{method}; {size}")))
}

fn and_strike(value: Option<f64>) -> String {
    value.map(|_| format!("; strike {}", strike(value))).unwrap_or_default()
}
