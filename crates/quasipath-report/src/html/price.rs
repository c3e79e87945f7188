//! The page of `run`.

use std::collections::HashSet;
use std::ops::ControlFlow;

use quasipath::{Factor, Price, Progress, Report};

use super::extras::Extras;
use super::methods::{CHARTED, captioned, in_groups, statements};
use super::page::Page;
use super::strikes::{focused, listed_strikes};
use super::study::report_page;
use super::{convergence, paths, variance};
use crate::chart::{self, Interval, Line, Pen, Scale};
use crate::digits::{factor, grouped, small};
use crate::grid::Grid;
use crate::labels::{at_strike, interval_heading, names, strike};
use crate::table::price::{COMPARISONS, REDUCTIONS, View, size};

/// `observer` watches the analyses that the page adds.
pub(crate) fn run(
    report: &Report,
    mut observer: impl FnMut(Progress) -> ControlFlow<()>,
) -> String {
    let describe = |price: &Price| format!("{}; {}", price.method(), size(price));
    report_page("run", report, describe, |page| {
        let sections = Sections::new(report);
        page.heading("Prices");
        let listed = listed_strikes(page, report);
        let listed = listed.iter().map(|&at| strike(report.results()[at].strike())).collect();
        sections.prices(page, &listed);
        sections.reductions(page, &listed);

        let extras = Extras::new(report);
        let plain = sections.charted[0].baseline().map(|baseline| {
            let paths = sections.baseline_paths as f64;
            baseline.std_error() * paths.sqrt()
        });
        convergence::section(page, report, &extras.convergence(&mut observer), plain);
        variance::section(page, report, &extras.shares(&mut observer));
        paths::section(page, report.study());
    })
}

struct Sections<'a> {
    report: &'a Report,
    view: View<'a>,
    names: Vec<String>,
    /// Each charted method's result at the strike that stands for all.
    charted: Vec<&'a Price>,
    baseline_paths: u64,
    /// For captions: the kind of interval, and the strike that it is at.
    bars: String,
}

impl<'a> Sections<'a> {
    fn new(report: &'a Report) -> Self {
        let charted: Vec<_> = focused(report).into_iter().take(CHARTED).collect();
        let sampling = &super::study::tables(report.study())["sampling"];
        Self {
            report,
            view: View::new(report),
            names: names(report),
            baseline_paths: sampling["baseline_paths"].as_u64().unwrap_or(0),
            bars: format!(
                "{}, with its {}",
                at_strike(charted[0].strike()),
                interval_heading(report)
            ),
            charted,
        }
    }

    fn prices(&self, page: &mut Page, listed: &HashSet<String>) {
        let caption = "The intervals allow for sampling error, and not for a scheme's bias.";
        table(page, caption, &self.view.prices(), listed);
        statements(page, self.view.notes());
        let caption = "Against the reference, which is found without simulation:";
        table(page, caption, &self.view.references(), listed);
        table(page, "Greeks, on the same points:", &self.view.greeks(), listed);
        self.view.greek_notes().for_each(|note| page.note(note));

        let price = self.by_strike((Scale::Linear, "price"), |it| Some(it.price()));
        let error = self.by_strike((Scale::Log, "standard error"), |it| Some(it.std_error()));
        let figures = [
            captioned(price, "The price at every strike."),
            captioned(error, "Its standard error, where that is not zero."),
            self.differences(),
        ];
        page.figures(figures.concat());
    }

    /// The prices beside the reference, or else beside the most precise of them.
    fn differences(&self) -> Vec<(String, String)> {
        let by_error = |a: &usize, b: &usize| {
            self.charted[*a].std_error().total_cmp(&self.charted[*b].std_error())
        };
        // A method without variance may have missed a rare payoff.
        let varying =
            (0..self.charted.len()).filter(|&index| self.charted[index].std_error() > 0.0);
        let Some(best) = varying.min_by(by_error) else { return Vec::new() };
        let (centre, what) = match self.charted[0].reference() {
            Some(reference) => (reference, "the reference".to_owned()),
            None if self.charted.len() == 1 => return Vec::new(),
            None => (self.charted[best].price(), format!("that of method {}", best + 1)),
        };
        let rows = self.rows(|_, price| {
            let difference = price.price() - centre;
            (small(difference), Some((difference, price.interval().map(|end| end - centre))))
        });
        let chart = chart::intervals((Scale::Linear, &format!("price less {what}")), 0.0, &rows);
        captioned(chart, &format!("Each price{}, less {what}.", self.bars))
    }

    fn reductions(&self, page: &mut Page, listed: &HashSet<String>) {
        page.heading("Variance reduction");
        match self.baseline_paths {
            0 => page.paragraph("The baseline is off (baseline_paths = 0), so there is no VRF."),
            _ if self.report.results().iter().all(|price| price.vrf().is_none()) => {
                page.paragraph("A variance is zero, so there is no VRF.");
            }
            paths => page
                .note(&format!("The baseline is {} paths of plain Monte Carlo.", grouped(paths))),
        }
        table(page, REDUCTIONS, &self.view.reductions(), listed);
        table(page, COMPARISONS, &self.view.comparisons(), listed);

        let vrf = self.ratios("variance reduction factor", |_, price| price.vrf());
        let efficiency = self.ratios("efficiency", |_, price| price.timing().efficiency());
        let against_first =
            self.ratios("variance of method 1 over the method's", |number, price| {
                let mut pairs = self.report.comparisons().iter().filter(|pair| pair.against() == 1);
                let pair = pairs.find(|it| it.method() == number && it.strike() == price.strike());
                pair?.variance_ratio().filter(|_| self.baseline_paths == 0)
            });
        let by_strike = self.by_strike((Scale::Log, "variance reduction factor"), |price| {
            price.vrf().map(|vrf| vrf.estimate())
        });
        let bars = &self.bars;
        let figures = [
            captioned(vrf, &format!("The VRF{bars}. Plain Monte Carlo is at 1.")),
            captioned(efficiency, &format!("The efficiency{bars}. It depends on the machine.")),
            captioned(against_first, &format!("The variance ratio{bars}. Method 1 is at 1.")),
            captioned(by_strike, "The VRF at every strike that has one."),
        ];
        page.figures(figures.concat());
    }

    /// A chart of the ratio that `of` finds from a method's number and result.
    fn ratios(&self, title: &str, of: impl Fn(usize, &Price) -> Option<Factor>) -> Option<String> {
        let rows = self.rows(|number, price| match of(number, price) {
            Some(ratio) => (factor(ratio.estimate()), Some((ratio.estimate(), ratio.interval()))),
            None => ("–".to_owned(), None),
        });
        chart::intervals((Scale::Log, title), 1.0, &rows)
    }

    fn rows(
        &self,
        of: impl Fn(usize, &Price) -> (String, Option<(f64, [f64; 2])>),
    ) -> Vec<Interval> {
        let row = |(index, price): (usize, &&Price)| {
            let (text, values) = of(index + 1, price);
            Interval { label: self.names[index].clone(), text, values }
        };
        self.charted.iter().enumerate().map(row).collect()
    }

    /// Charts of a quantity against the strike, if there are several strikes.
    fn by_strike(&self, y: chart::Titled, of: impl Fn(&Price) -> Option<f64>) -> Vec<String> {
        let line = |(index, prices): (usize, &[Price])| {
            let mut path: Vec<_> = prices.iter().filter_map(|it| it.strike().zip(of(it))).collect();
            path.sort_by(|a, b| a.0.total_cmp(&b.0));
            Line::new(Pen::Series(index), path).label(&self.names[index]).marked()
        };
        let methods = self.report.by_method().filter(|prices| prices.len() > 1).enumerate();
        chart::lines((Scale::Linear, "strike"), y, &in_groups(methods.map(line), &[]))
    }
}

/// The rows of a table that are at one of the `listed` strikes.
fn table(page: &mut Page, caption: &str, grid: &Grid, listed: &HashSet<String>) {
    let column = grid.lines().next().and_then(|names| names.iter().position(|it| it == "strike"));
    page.table_of(caption, grid, |row| {
        column.is_none_or(|column| row[column].is_empty() || listed.contains(&row[column]))
    });
}
