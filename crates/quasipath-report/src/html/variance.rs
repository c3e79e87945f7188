//! The variance by coordinate.

use quasipath::{Explanation, Report, Share};

use super::extras::{Outcome, found};
use super::methods::{CHARTED, captioned, in_groups, statements};
use super::page::Page;
use super::study::report_page;
use crate::chart::{self, Bar, Line, Pen, Scale};
use crate::digits::grouped;
use crate::grid::Grid;
use crate::labels::{at_strike, labels, names};
use crate::table::analyses::{SHARES, shares};

const HEADING: &str = "Variance by coordinate";

/// Shares from fewer points in all come with a caution.
const ROUGH: u64 = 2048;

pub(crate) fn explain(report: &Report<Explanation>) -> String {
    let describe = |it: &Explanation| format!("{}; dimension {}", it.method(), it.dimension());
    report_page("explain", report, describe, |page| {
        page.heading(HEADING);
        show(page, report, &report.results().iter().enumerate().collect::<Vec<_>>());
    })
}

/// The part of the page of `run`.
pub(super) fn section(page: &mut Page, report: &Report, outcomes: &[Outcome<Explanation>]) {
    page.heading(HEADING);
    let results = found(page, "shares", outcomes);
    show(page, report, &results);
}

/// `results` have their methods' indices.
fn show<R>(page: &mut Page, report: &Report<R>, results: &[(usize, &Explanation)]) {
    let (constant, varying): (Vec<_>, Vec<_>) =
        results.iter().copied().partition(|(_, result)| result.shares().is_empty());
    let nothing = "there is zero variance, to rounding, and so none to explain.";
    statements(page, constant.iter().map(|(index, _)| (index + 1, nothing.to_owned())));
    let Some((_, first)) = varying.first() else { return };
    let (names, strike) = (names(report), at_strike(first.strike()));
    page.paragraph(&format!("These are Sobol' indices{strike}. {SHARES}"));

    let rough =
        varying.iter().filter(|(_, it)| it.points().saturating_mul(it.replicates()) < ROUGH);
    let caution = "the shares rest on few points, and are rough. More points sharpen them.";
    statements(page, rough.map(|(index, _)| (index + 1, caution.to_owned())));

    let labels = report.labels();
    let bars =
        varying.iter().filter(|(index, _)| *index < CHARTED).filter_map(|&(index, result)| {
            let singles = result.shares().iter().filter(|share| share.first() == share.last());
            let leader = singles.clone().max_by(|a, b| a.total().total_cmp(&b.total()))?.first();
            let shown = Some(singles.count()).filter(|&count| count < result.dimension());
            let among = shown.map(|count| format!(" of the first {count}")).unwrap_or_default();
            let caption = format!(
                "Method {} ({}). Coordinate {leader} ({}) has the largest share{among}.",
                index + 1,
                labels[index],
                result.coordinates()[leader - 1],
            );
            Some((bars(result)?, caption))
        });
    let line = |&(index, result): &(usize, &Explanation)| {
        let path = result.shares().iter().map(|it| (it.last() as f64, percent(it.cumulative())));
        Line::new(Pen::Series(index), path).label(&names[index]).marked()
    };
    let most = varying.iter().map(|(_, result)| result.dimension()).max().unwrap_or(1) as f64;
    let guide = Line::new(Pen::Guide, [(1.0, 99.0), (most, 99.0)]).label("99%");
    let groups = in_groups(varying.iter().filter(|it| it.1.dimension() > 1).map(line), &[guide]);
    let (x, y) = ((Scale::Binary, "leading coordinates"), (Scale::Linear, "share so far (%)"));
    let caption = "The share that the leading coordinates explain together.";
    page.figures(bars.chain(captioned(chart::lines(x, y, &groups), caption)));

    let caption = "Effective dimension: the leading coordinates that explain 99% of the variance, \
                   and the mean number that interact, with its standard error:";
    page.table(caption, &dimensions(report, &varying));
    page.folded("What each coordinate drives, and its shares", |page| {
        for &(index, result) in &varying {
            page.table(&format!("Method {}:", index + 1), &shares(result));
        }
    });
}

/// Noise may put a share a little outside 0 to 1.
fn percent(share: f64) -> f64 {
    100.0 * share.clamp(0.0, 1.0)
}

fn bars(result: &Explanation) -> Option<String> {
    let is_group = |share: &Share| share.first() < share.last();
    let grouped_from = result.shares().iter().find(|share| is_group(share)).map(Share::first);
    let label = |share: &Share| match share.last() {
        last if is_group(share) => Some(format!("≤{last}")),
        last => (last == 1 || last % 5 == 0 || result.dimension() <= 12).then(|| last.to_string()),
    };
    let bar = |share: &Share| Bar {
        label: label(share),
        is_set_off: Some(share.first()) == grouped_from,
        part: percent(share.first_order()),
        whole: percent(share.total()),
        interval: [-2.0, 2.0].map(|z| percent(share.total() + z * share.total_std_error())),
    };
    let groups = grouped_from.map(|first| format!(", in groups from {first}"));
    let x = format!("coordinate{}", groups.unwrap_or_default());
    let bars: Vec<_> = result.shares().iter().map(bar).collect();
    chart::bars([&x, "share of variance (%)"], ["alone", "total, with two standard errors"], &bars)
}

fn dimensions<R>(report: &Report<R>, results: &[(usize, &Explanation)]) -> Grid {
    let heading = ["method", "dimension", "for 99%", "mean", "points", "replicates"];
    let (mut grid, labels) = (Grid::new("<>>>>>", heading), labels(report));
    for &(index, result) in results {
        let truncation = result.truncation_dimension().zip(result.truncation_bounds());
        let truncation = truncation.map(|(count, [low, high])| match low == high {
            true => count.to_string(),
            false => format!("{count} ({low} to {high})"),
        });
        let mean = result.mean_dimension().zip(result.mean_dimension_std_error());
        grid.row([
            if labels.len() > 1 { labels[index].clone() } else { String::new() },
            result.dimension().to_string(),
            truncation.unwrap_or_default(),
            mean.map(|(mean, error)| format!("{mean:.2} ± {error:.2}")).unwrap_or_default(),
            grouped(result.points()),
            grouped(result.replicates()),
        ]);
    }
    grid
}
