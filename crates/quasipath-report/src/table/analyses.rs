//! The tables of `converge`, `explain` and `fit`.

use quasipath::{Convergence, Explanation, Fit, Report};

use crate::digits::{Precision, bound, factor, grouped, small};
use crate::grid::Grid;
use crate::labels::labels;

pub(crate) const SHARES: &str = "Shares are of the variance of what the method averages. Alone: \
    explained by the coordinate itself. Total: with its interactions. So far: by it and all \
    before it together.";

pub(crate) const STATISTICS: &str = "The square-root process at maturity against its exact \
    law, by Kolmogorov-Smirnov, Cramér-von Mises and Anderson-Darling. The critical \
    values hold for random points only.";

pub(crate) fn levels(result: &Convergence) -> Grid {
    let mut grid = Grid::new(">>>>>", ["points", "price", "std error", "RMSE", "bias"]);
    for level in result.levels() {
        let price = Precision::new(level.price(), level.std_error()).show(level.price());
        let [rmse, bias] = [level.rmse(), level.bias()].map(|it| it.map(small).unwrap_or_default());
        grid.row([grouped(level.points()), price, small(level.std_error()), rmse, bias]);
    }
    grid
}

/// What the bias and the RMSE of [`levels`] are measured from.
pub(crate) fn yardstick(result: &Convergence) -> Option<String> {
    let (reference, error) = result.reference().zip(result.reference_error())?;
    Some(format!(
        "The bias is the price less the reference, {} within {}. The RMSE is the root of the \
         squares of the standard error and the bias.",
        Precision::new(reference, error).show(reference),
        bound(error),
    ))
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
