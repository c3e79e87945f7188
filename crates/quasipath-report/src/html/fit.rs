//! The page of `fit`: each scheme's law at maturity against the exact one.

use quasipath::{CdfPoint, Fit, Report};

use super::methods::{CHARTED, captioned, in_groups};
use super::study::{report_page, tables};
use crate::chart::{self, Line, Pen, Scale};
use crate::digits::grouped;
use crate::labels::names;
use crate::table::analyses::{STATISTICS, statistics};

pub(crate) fn fit(report: &Report<Fit>) -> String {
    let describe = |fit: &Fit| {
        let paths = grouped(fit.paths());
        format!("{}; {paths} paths in dimension {}", fit.method(), fit.dimension())
    };
    report_page("fit", report, describe, |page| {
        page.heading("The law at maturity");
        page.table(STATISTICS, &statistics(report));
        page.figures([distributions(report), differences(report)].concat());
    })
}

/// A line for each method, through the points that `of` gives.
fn lines(report: &Report<Fit>, of: impl Fn(&CdfPoint) -> (f64, f64)) -> Vec<Line> {
    let line = |(index, (fit, name)): (usize, (&Fit, String))| {
        Line::new(Pen::Series(index), fit.cdf().iter().map(&of)).label(name).marked()
    };
    report.results().iter().zip(names(report)).enumerate().map(line).collect()
}

fn distributions(report: &Report<Fit>) -> Vec<(String, String)> {
    let points = report.results().iter().take(CHARTED).flat_map(Fit::cdf);
    let mut exact: Vec<_> = points.map(|point| (point.x(), point.exact())).collect();
    exact.sort_by(|a, b| a.0.total_cmp(&b.0));
    // Far from the Feller condition, most of the mass lies in the first pixels of a linear axis.
    let largest = exact.last().map_or(0.0, |point| point.0);
    let is_crowded = exact.iter().any(|&(x, share)| share > 0.5 && x < largest / 100.0);
    let least = exact.iter().map(|point| point.0).find(|&x| x > 0.0).unwrap_or(largest);
    let (scale, floor) = if is_crowded { (Scale::Log, least) } else { (Scale::Linear, f64::MIN) };

    let is_rate = tables(report.study())["model"]["kind"] == "cir";
    let x = if is_rate { "short rate at maturity" } else { "variance at maturity" };
    let guide = Line::new(Pen::Guide, exact).label("exact law");
    let groups =
        in_groups(lines(report, |point| (point.x().max(floor), point.empirical())), &[guide]);
    let caption = format!(
        "The empirical distribution functions and the exact one, at up to 201 quantiles.{}",
        if is_crowded {
            " The axis is logarithmic, with paths that end at zero at its left end."
        } else {
            ""
        }
    );
    captioned(chart::lines((scale, x), (Scale::Linear, "probability"), &groups), &caption)
}

fn differences(report: &Report<Fit>) -> Vec<(String, String)> {
    let first = &report.results()[0];
    let is_one_size = report.results().iter().all(|fit| fit.paths() == first.paths());
    let distance = |level: f64| (level - report.confidence()).abs();
    let limits = first.critical_values().iter().filter(|_| is_one_size);
    let limit = limits.min_by(|a, b| distance(a.level()).total_cmp(&distance(b.level())));
    let band = limit.map(|limit| {
        let edge = |gap: f64| Line::new(Pen::Guide, [(0.0, gap), (1.0, gap)]);
        let level = (100.0 * limit.level()) as f32;
        let label = format!("{level}% Kolmogorov-Smirnov band, for random points");
        vec![edge(limit.ks()).label(label), edge(-limit.ks())]
    });
    let lines = lines(report, |point| (point.exact(), point.empirical() - point.exact()));
    let (x, y) = ((Scale::Linear, "exact probability"), (Scale::Linear, "empirical less exact"));
    let caption = "Their difference, at the same quantiles. The KS statistic is its largest size \
                   over the whole sample.";
    captioned(chart::lines(x, y, &in_groups(lines, &band.unwrap_or_default())), caption)
}
