//! The tables of `converge`, `explain` and `fit`.

use quasipath::{Convergence, Explanation, Fit, Report};

use super::digits::{Precision, factor, grouped, small};
use super::{Grid, Tabular, describe, interval_heading, labels, strike, wrap};

pub(crate) const SHARES: &str = "Shares are of the variance of what the method averages. Alone: \
    explained by the coordinate itself. Total: with its interactions. So far: by it and all \
    before it together.";

pub(crate) const STATISTICS: &str = "The square-root process at maturity against its exact \
    law, by Kolmogorov-Smirnov, Cramér-von Mises and Anderson-Darling. The critical \
    values hold for random points only.";

fn at_strike(value: Option<f64>) -> String {
    value.map(|_| format!("; strike {}", strike(value))).unwrap_or_default()
}

impl Tabular for Convergence {
    fn blocks(report: &Report<Self>) -> Vec<String> {
        let block = |(number, result): (usize, &Self)| {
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
                at_strike(result.strike())
            );
            format!("{}\n{grid}{}", describe(number, result.method(), &size), wrap("", &verdict))
        };
        let numbered = (1..).zip(report.by_method());
        numbered
            .flat_map(|(number, results)| results.iter().map(move |it| (number, it)))
            .map(block)
            .collect()
    }
}

pub(crate) fn levels(result: &Convergence) -> Grid {
    let mut grid = Grid::new(">>>>", ["points", "price", "std error", "bias"]);
    for level in result.levels() {
        let price = Precision::new(level.price(), level.std_error()).show(level.price());
        let bias = level.bias().map(small).unwrap_or_default();
        grid.row([grouped(level.points()), price, small(level.std_error()), bias]);
    }
    grid
}

impl Tabular for Explanation {
    fn blocks(report: &Report<Self>) -> Vec<String> {
        let block = |(number, result): (usize, &Self)| {
            let size = format!("dimension {}{}", result.dimension(), at_strike(result.strike()));
            format!(
                "{}\n{}{}",
                describe(number, result.method(), &size),
                shares(result).finish().unwrap_or_default(),
                summary(result)
            )
        };
        (1..).zip(report.results()).map(block).chain([wrap("", SHARES)]).collect()
    }
}

pub(crate) fn shares(result: &Explanation) -> Grid {
    let mut grid = Grid::new("><>>>", ["coordinate", "drives", "alone", "total", "so far"]);
    let percent = |share: f64| format!("{:.2}%", 100.0 * share.clamp(0.0, 1.0));
    for share in result.shares() {
        let (first, last) = (share.first(), share.last());
        let drives = &result.coordinates()[first - 1];
        let (place, drives) = match first == last {
            true => (first.to_string(), drives.clone()),
            false => (format!("{first}-{last}"), format!("{drives}, ...")),
        };
        let [alone, total, so_far] =
            [share.first_order(), share.total(), share.cumulative()].map(percent);
        grid.row([place, drives, alone, total, so_far]);
    }
    grid
}

pub(crate) fn summary(result: &Explanation) -> String {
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

impl Tabular for Fit {
    fn blocks(report: &Report<Self>) -> Vec<String> {
        let method = |(number, fit): (usize, &Self)| {
            let size = format!("{} paths in dimension {}", grouped(fit.paths()), fit.dimension());
            describe(number, fit.method(), &size)
        };
        let (fits, grid) = (report.results(), statistics(report));
        vec![(1..).zip(fits).map(method).collect(), format!("{grid}{}", wrap("", STATISTICS))]
    }
}

pub(crate) fn statistics(report: &Report<Fit>) -> Grid {
    let mut grid = Grid::new("<>>>>>", ["method", "mean t", "variance t", "KS", "CvM", "AD"]);
    let fits = report.results();
    for (index, (label, fit)) in labels(report).into_iter().zip(fits).enumerate() {
        grid.row([
            label,
            format!("{:.2}", fit.mean_t()),
            fit.variance_t().map_or("none".to_owned(), |t| format!("{t:.2}")),
            format!("{:.6}", fit.ks()),
            factor(fit.cvm()),
            fit.ad().map_or("infinite".to_owned(), factor),
        ]);
        // The critical value of KS depends on the size of the sample.
        let is_last_of_size = fits.get(index + 1).is_none_or(|next| next.paths() != fit.paths());
        for limit in fit.critical_values().iter().filter(|_| is_last_of_size) {
            let (level, t) = ((100.0 * limit.level()) as f32, format!("±{:.2}", limit.t()));
            let (ks, cvm, ad) =
                (format!("{:.6}", limit.ks()), factor(limit.cvm()), factor(limit.ad()));
            grid.row([format!("  critical, {level}%"), t.clone(), t, ks, cvm, ad]);
        }
    }
    grid
}
