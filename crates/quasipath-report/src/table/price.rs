//! The tables of `run`.

use quasipath::{Factor, Price, Report};

use crate::digits::{Precision, bound, factor, factors, grouped, small};
use crate::grid::Grid;
use crate::labels::{interval_heading, labels, strike};

pub(crate) const REDUCTIONS: &str = "VRF: plain Monte Carlo's variance over the method's, for \
    equally many paths. Efficiency: the same for equal time.";

pub(crate) const COMPARISONS: &str = "Against method 1, where above 1 is better:";

/// What to know of a Greek whose name means something else on a trading desk.
pub fn greek_note(name: &str) -> Option<&'static str> {
    match name {
        "theta" => Some(
            "Here theta is the derivative by the model's parameter theta. For time decay, ask for \
             the Greek time.",
        ),
        "rho" => Some(
            "Here rho is the derivative by the model's correlation rho. For the interest rate, ask \
             for the Greek rate.",
        ),
        _ => None,
    }
}

pub(crate) struct View<'a> {
    report: &'a Report,
    labels: Vec<String>,
    interval: String,
}

impl<'a> View<'a> {
    pub(crate) fn new(report: &'a Report) -> Self {
        let mut labels = labels(report);
        // A single method needs no column.
        if let [only] = &mut labels[..] {
            only.clear();
        }
        Self { report, labels, interval: interval_heading(report) }
    }

    /// Each result with its method's label and, if there are several, its strike.
    fn rows(&self) -> impl Iterator<Item = (String, String, &Price)> {
        self.labels.iter().zip(self.report.by_method()).flat_map(move |(label, prices)| {
            prices.iter().map(move |price| (label.clone(), self.strike(price.strike()), price))
        })
    }

    fn strike(&self, value: Option<f64>) -> String {
        strike(value.filter(|_| self.report.results().len() > self.labels.len()))
    }

    pub(crate) fn prices(&self) -> Grid {
        let mut grid =
            Grid::new("<>>><", ["method", "strike", "price", "std error", &self.interval]);
        for (label, strike, price) in self.rows() {
            let digits = Precision::new(price.price(), price.std_error());
            let (value, interval) = (digits.show(price.price()), digits.interval(price.interval()));
            grid.row([label, strike, value, small(price.std_error()), interval]);
        }
        grid
    }

    pub(crate) fn references(&self) -> Grid {
        let heading = ["method", "strike", "reference", "within", "bias", "in std errors"];
        let mut grid = Grid::new("<>>>>>", heading);
        for (label, strike, price) in self.rows() {
            let Some((reference, bias)) = price.reference().zip(price.bias()) else { continue };
            let error = price.reference_error().unwrap_or(0.0);
            let digits =
                Precision::new(reference, price.std_error().min(1e-6 * reference.abs()).max(error));
            let is_telling = price.note().is_none() && error <= price.std_error();
            let errors = Some(bias / price.std_error()).filter(|z| z.abs() < 1e6 && is_telling);
            let errors = errors.map(|errors| format!("{errors:+.1}")).unwrap_or_default();
            let within = price.reference_error().map(bound).unwrap_or_default();
            grid.row([label, strike, digits.show(reference), within, small(bias), errors]);
        }
        grid
    }

    pub(crate) fn reductions(&self) -> Grid {
        let heading = ["method", "strike", "VRF", &self.interval, "efficiency", &self.interval];
        let mut grid = Grid::new("<>><><", heading);
        for (label, strike, price) in self.rows().filter(|row| row.2.vrf().is_some()) {
            grid.row(
                [[label, strike], cells(price.vrf()), cells(price.timing().efficiency())].concat(),
            );
        }
        grid
    }

    /// Against the first method. The JSON has every pair.
    pub(crate) fn comparisons(&self) -> Grid {
        let ratio = "variance ratio";
        let heading = ["method", "strike", ratio, &self.interval, "efficiency", &self.interval];
        let mut grid = Grid::new("<>><><", heading);
        let comparisons = self.report.comparisons().iter().filter(|pair| pair.against() == 1);
        let later = self.rows().skip(self.report.results().len() / self.labels.len());
        for ((label, strike, price), pair) in later.zip(comparisons) {
            if pair.variance_ratio().is_some() {
                let timed =
                    price.timing().comparisons().first().and_then(|timed| timed.efficiency());
                grid.row([[label, strike], cells(pair.variance_ratio()), cells(timed)].concat());
            }
        }
        grid
    }

    pub(crate) fn greeks(&self) -> Grid {
        let heading = ["method", "strike", "Greek", "value", "std error", &self.interval];
        let mut grid = Grid::new("<><>><", heading);
        for (label, strike, price) in self.rows() {
            for (greek, value) in price.greeks() {
                let digits = Precision::new(value.estimate(), value.std_error());
                grid.row([
                    label.clone(),
                    strike.clone(),
                    greek.to_string(),
                    digits.show(value.estimate()),
                    small(value.std_error()),
                    digits.interval(value.interval()),
                ]);
            }
        }
        grid
    }

    pub(crate) fn greek_notes(&self) -> impl Iterator<Item = &'static str> {
        self.report.results()[0].greeks().iter().filter_map(|(greek, _)| greek_note(greek.name()))
    }

    /// Each statement once for a method, with the first strike that it holds for.
    pub(crate) fn notes(&self) -> Vec<(usize, String)> {
        let mut notes = Vec::new();
        for (number, prices) in (1..).zip(self.report.by_method()) {
            let mut told = Vec::new();
            for (price, note) in prices.iter().filter_map(|price| Some((price, price.note()?))) {
                if told.contains(&note) {
                    continue;
                }
                told.push(note);
                let others = prices.iter().filter(|other| other.note() == Some(note)).count() - 1;
                let place = match (self.strike(price.strike()), others) {
                    (strike, _) if strike.is_empty() => String::new(),
                    (strike, 0) => format!("at strike {strike}, "),
                    (strike, _) => format!("at strike {strike} and {others} more, "),
                };
                notes.push((number, format!("{place}{note}.")));
            }
        }
        notes
    }
}

/// The size and the cost of a method's run, from its first result.
pub(crate) fn size(first: &Price) -> String {
    let baseline = first.timing().baseline_cpu_seconds();
    let baseline = baseline.map(|seconds| format!(", and {seconds:.3} s for the baseline"));
    format!(
        "{} replicates of {} points in dimension {}; {:.3} s of CPU{}{}",
        grouped(first.replicates()),
        grouped(first.points()),
        first.dimension(),
        first.timing().cpu_seconds(),
        baseline.unwrap_or_default(),
        match first.tolerance_met() {
            Some(true) => "; tolerance met",
            Some(false) => "; tolerance not met",
            None => "",
        }
    )
}

fn cells(ratio: Option<Factor>) -> [String; 2] {
    ratio.map(|ratio| [factor(ratio.estimate()), factors(ratio.interval())]).unwrap_or_default()
}
