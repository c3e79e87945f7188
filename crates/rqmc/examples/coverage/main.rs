//! Prints the table of how often 95% intervals cover, as in docs/intervals.md.
//!
//! `cargo run --release -p rqmc --example coverage [POINTS [SEEDS]]`

mod asian;
mod measure;

use asian::{Asian, Payoff};
use measure::{Coverage, measure};
use rqmc::{Integrand, from_fn};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1).map(|argument| argument.parse::<u64>());
    let points = arguments.next().unwrap_or(Ok(512))?;
    let seeds = arguments.next().unwrap_or(Ok(1000))?.max(1);

    let asian = |payoff, dates, sigma, strike| Asian { payoff, dates, sigma, strike };
    let product =
        |u: &[f64]| u.iter().zip(1..).map(|(u, j)| 1.0 + (u - 0.5) / f64::from(j)).product();
    let cases: [(&str, &dyn Integrand); 11] = [
        ("Asian, sequential", &asian(Payoff::Sequential, 16, 0.3, 100.0)),
        ("Asian, bridge", &asian(Payoff::Bridge, 16, 0.3, 100.0)),
        ("Asian, 64 dates", &asian(Payoff::Bridge, 64, 0.3, 100.0)),
        ("Asian, strike 150", &asian(Payoff::Bridge, 16, 0.3, 150.0)),
        ("Conditional Asian, 8 dates", &asian(Payoff::Conditional, 8, 0.3, 100.0)),
        ("Digital Asian", &asian(Payoff::Digital, 16, 0.3, 100.0)),
        ("European put", &asian(Payoff::Put, 1, 0.3, 100.0)),
        ("European call", &asian(Payoff::Bridge, 1, 0.3, 100.0)),
        ("European call, volatility 1", &asian(Payoff::Bridge, 1, 1.0, 100.0)),
        ("Smooth product, 8 coordinates", &from_fn(8, product)),
        ("Smooth product, 2 coordinates", &from_fn(2, product)),
    ];
    println!("| Integrand | Mean, % | VRF, % | VRF by F, % | Width | Needed | Cautioned, % |");
    println!("|---|---|---|---|---|---|---|");
    for (name, integrand) in cases {
        let found = measure(integrand, points, seeds)?;
        let cell = |digits: usize, value: fn(&Coverage) -> f64| {
            found.each_ref().map(|one| format!("{:.digits$}", value(one))).join(" / ")
        };
        let cells = [
            cell(1, |one| one.mean),
            cell(1, |one| one.robust),
            cell(0, |one| one.textbook),
            cell(1, |one| one.median_width),
            cell(1, |one| one.needed_width),
            cell(0, |one| one.cautioned),
        ];
        println!("| {name} | {} |", cells.join(" | "));
    }
    Ok(())
}
