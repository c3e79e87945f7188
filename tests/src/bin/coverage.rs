//! Prints how often each model's 95% intervals hold the truth.
//!
//! Usage: `coverage [SEEDS [START OF A LABEL]]`.

use quasipath::{Error, Factor, Price, Report};
use quasipath_tests::study;
use rayon::prelude::*;

const POINTS: u32 = 256;
const SIZES: &str = "sampling.replicates=32; sampling.baseline_paths=8192";

/// A label, a built-in study, and changes to its problem.
const PROBLEMS: [(&str, &str, &str); 7] = [
    ("Black-Scholes Asian", "black-scholes-asian", "option.strike=100"),
    ("Variance-gamma Asian", "vg-asian", ""),
    ("Variance-gamma European", "vg-asian", "option.kind=european"),
    ("Heston Asian", "heston-asian", ""),
    ("Heston Asian, 10 years", "heston-long-asian", ""),
    ("OUSV Asian", "ousv-asian", ""),
    ("CIR bond", "cir-bond", ""),
];

const POINT_SETS: [&str; 3] = [
    "method.randomize=lms",
    "method.randomize=owen",
    "method.point_set=lattice; method.randomize=shift",
];

/// The runs of one method, one a seed.
struct Runs(Vec<Report>);

impl Runs {
    fn new(example: &str, changes: &str, seeds: u64) -> Result<Self, Error> {
        // Resolved once, since the choice is the same for every seed.
        let changes = format!("{SIZES}; sampling.points={POINTS}; {changes}");
        let chosen = study(example, &changes)?.run()?.study().clone();
        let runs = (0..seeds).into_par_iter().map(|seed| chosen.clone().seed(1000 + seed).run());
        runs.collect::<Result<_, _>>().map(Self)
    }

    fn prices(&self) -> impl Iterator<Item = &Price> {
        self.0.iter().map(|report| &report.results()[0])
    }

    fn percent(&self, holds: impl Fn(&Price) -> bool) -> f64 {
        100.0 * self.prices().filter(|price| holds(price)).count() as f64 / self.0.len() as f64
    }

    /// The VRF from all seeds together. Both sides have as many paths.
    fn pooled_vrf(&self) -> f64 {
        let total =
            |error: fn(&Price) -> f64| self.prices().map(|p| error(p) * error(p)).sum::<f64>();
        total(|price| price.baseline().map_or(0.0, |plain| plain.std_error()))
            / total(Price::std_error)
    }

    fn quantile(&self, level: f64, value: impl Fn(Factor) -> f64) -> f64 {
        let mut values: Vec<f64> = self.prices().filter_map(Price::vrf).map(value).collect();
        values.sort_by(f64::total_cmp);
        values.get((level * values.len() as f64) as usize).copied().unwrap_or(f64::NAN)
    }

    /// The columns of the table.
    fn summary(&self, truth: f64) -> [f64; 6] {
        let within = |[low, high]: [f64; 2], value: f64| (low..=high).contains(&value);
        let vrf = self.pooled_vrf();
        let cautioned =
            |report: &&Report| report.warnings().iter().any(|text| text.contains("too narrow"));
        [
            self.percent(|price| within(price.interval(), truth)),
            self.percent(|price| price.vrf().is_some_and(|factor| within(factor.interval(), vrf))),
            self.percent(|price| {
                price.vrf().is_some_and(|factor| within(factor.f_interval(), vrf))
            }),
            self.quantile(0.5, |factor| factor.interval()[1] / factor.interval()[0]),
            self.quantile(0.975, |factor| factor.estimate())
                / self.quantile(0.025, |factor| factor.estimate()),
            100.0 * self.0.iter().filter(cautioned).count() as f64 / self.0.len() as f64,
        ]
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let seeds = std::env::args().nth(1).map_or(Ok(1000), |text| text.parse())?;
    println!(
        "| Option | Estimator | Price, % | VRF, % | VRF by F, % | Width | Needed | Warned, % |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    let start = std::env::args().nth(2).unwrap_or_default();
    for (label, example, problem) in PROBLEMS.into_iter().filter(|row| row.0.starts_with(&start)) {
        let large = format!("{problem}; sampling.points=65536; sampling.baseline_paths=0");
        let large = study(example, &large)?.run()?.results()[0].clone();
        let truth = large.reference().unwrap_or(large.price());
        // A bond has the plain estimator only.
        for estimator in ["auto", "plain"].into_iter().skip(usize::from(example == "cir-bond")) {
            let mut cells = Vec::new();
            for points in POINT_SETS {
                let changes = format!("{problem}; method.estimator={estimator}; {points}");
                cells.push(Runs::new(example, &changes, seeds)?.summary(truth));
            }
            let column = |(j, digits): (usize, usize)| {
                cells
                    .iter()
                    .map(|cell| format!("{:.digits$}", cell[j]))
                    .collect::<Vec<_>>()
                    .join(" / ")
            };
            let columns: Vec<String> =
                [1, 1, 0, 1, 1, 0].into_iter().enumerate().map(column).collect();
            println!("| {label} | {estimator} | {} |", columns.join(" | "));
        }
    }
    Ok(())
}
