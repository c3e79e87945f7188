//! Prints how the default method fares against the reference engines, on seeded random Asians and
//! Europeans: how often its intervals hold, and whether its errors lean to one side.
//!
//! Usage: `bias [STUDIES [POINTS [FIRST]]]`.

use quasipath::{Error, Report};
use quasipath_tests::contracts::Case;
use quasipath_tests::study;
use rayon::prelude::*;

/// A reference judges a price only if its bound is below this share of the standard error.
const FINE_ENOUGH: f64 = 0.5;

fn run(number: u64, points: u64) -> Result<Report, Error> {
    let case = Case::average(number);
    let european =
        "option.kind=european; option.fixings=null; option.weights=null; option.past_fixings=null";
    let kind = if number % 5 == 4 { european } else { "" };
    let sampling =
        format!("sampling.points={points}; sampling.baseline_paths=0; sampling.reference=true");
    study(case.example, &format!("{case}; {kind}; {sampling}"))?.run()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let argument = |at, default| std::env::args().nth(at).map_or(Ok(default), |text| text.parse());
    let (studies, points, first): (u64, u64, u64) =
        (argument(1, 200)?, argument(2, 65536)?, argument(3, 0)?);
    let reports = (first..first + studies).into_par_iter().map(|number| run(number, points));
    let (mut errors, mut covered, mut coarse, mut contradicted) = (Vec::new(), 0, 0, 0);
    for (number, report) in (first..).zip(reports.collect::<Result<Vec<_>, _>>()?) {
        let price = &report.results()[0];
        let (Some(bias), Some(bound)) = (price.bias(), price.reference_error()) else { continue };
        let ([low, high], error) = (price.interval(), price.std_error());
        if bias.abs() > 3.5 * error + bound {
            contradicted += 1;
            let (method, warnings) = (price.method(), report.warnings());
            eprintln!(
                "{number}: {bias:e} off, for {error:e} and {bound:e}, by {method} {warnings:?}"
            );
        }
        if bound < FINE_ENOUGH * error {
            covered += usize::from((low..=high).contains(&(price.price() - bias)));
            errors.push(bias / error);
        } else {
            coarse += 1;
        }
    }
    let mean =
        |of: fn(f64) -> f64| errors.iter().copied().map(of).sum::<f64>() / errors.len() as f64;
    println!("{} studies were judged, and {coarse} had too coarse a reference", errors.len());
    println!("{covered} intervals held the reference");
    println!(
        "errors in standard errors: mean {:.2}, root mean square {:.2}",
        mean(|z| z),
        mean(|z| z * z).sqrt()
    );
    println!("{contradicted} of all were beyond 3.5 standard errors and the reference's bound");
    Ok(())
}
