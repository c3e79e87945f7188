//! Prints the variance reduction factors of `docs/variance-reduction.md`.
//!
//! Usage: `variance_reduction [auto | orderings]`.

use quasipath::{Error, Price};
use quasipath_tests::{rounded, study};

const SIZES: &str = "sampling.points=16384; sampling.replicates=64; sampling.reference=false";

const SERIES: &str = "method.scheme=poisson-gamma-expansion; method.steps=1";

const ESTIMATORS: [&str; 4] = [
    "method.estimator=plain",
    "method.estimator=conditional; method.control=none",
    "method.estimator=conditional; method.control=forward",
    "method.estimator=conditional; method.control=geometric",
];

/// Each built-in Asian, with changes that make its neighbours.
const NEIGHBOURS: [(&str, [&str; 4]); 4] = [
    ("vg-asian", ["model.nu=0.5", "model.sigma=0.2", "model.theta=-0.25", "option.maturity=2"]),
    ("heston-asian", ["model.sigma=1.3", "model.rho=-0.7", "model.v0=0.04", "model.kappa=2"]),
    ("heston-long-asian", ["model.sigma=1.3", "model.rho=-0.6", "model.v0=0.06", "model.kappa=1"]),
    ("ousv-asian", ["model.xi=0.15", "model.rho=-0.85", "model.sigma0=0.3", "model.kappa=2"]),
];
const CONTRACTS: [&str; 4] =
    ["option.strike=90", "option.strike=112", "option.fixings=6", "option.fixings=24"];

fn price(example: &str, changes: &str) -> Result<Price, Error> {
    Ok(study(example, &format!("{SIZES}; {changes}"))?.run()?.results()[0].clone())
}

fn vrf(price: &Price) -> f64 {
    price.vrf().map_or(f64::INFINITY, |vrf| vrf.estimate())
}

fn by_auto() -> Result<(), Error> {
    println!(
        "| Example | Choice | Price | VRF | 95% interval | Worst neighbour |\n|---|---|---|---|---|---|"
    );
    for (example, models) in NEIGHBOURS {
        let found = price(example, "")?;
        let mut worst = (f64::INFINITY, "");
        for change in models.into_iter().chain(CONTRACTS) {
            let factor = vrf(&price(example, change)?);
            worst = if factor < worst.0 { (factor, change) } else { worst };
        }
        let [low, high] = found.vrf().map_or([f64::NAN; 2], |vrf| vrf.interval()).map(rounded);
        let method = found.method();
        let ordering = method.ordering().map_or("", |ordering| ordering.name());
        println!(
            "| `{example}` | `{}`, {ordering}, {} | {:.9} ± {:.1e} | {} | {low} to {high} | {} (`{}`) |",
            method.scheme(),
            method.point_set(),
            found.price(),
            found.std_error(),
            rounded(vrf(&found)),
            rounded(worst.0),
            worst.1,
        );
    }
    Ok(())
}

fn by_ordering() -> Result<(), Error> {
    println!(
        "\n| Example | Ordering | Plain | Conditional | With `forward` | With `geometric` |\n|---|---|---|---|---|---|"
    );
    let schemes = [
        ("black-scholes-asian", "option.strike=100".to_owned()),
        ("vg-asian", "method.scheme=bgbs-b".to_owned()),
        ("heston-asian", format!("{SERIES}; method.terms=1")),
        ("heston-long-asian", format!("{SERIES}; method.terms=4")),
        ("ousv-asian", "method.scheme=kl".to_owned()),
    ];
    for (example, scheme) in schemes {
        for ordering in ["sequential", "bridge", "kl"] {
            let cell = |estimator| {
                Ok(rounded(vrf(&price(
                    example,
                    &format!("{scheme}; method.ordering={ordering}; {estimator}"),
                )?)))
            };
            let cells: Vec<String> =
                ESTIMATORS.into_iter().map(cell).collect::<Result<_, Error>>()?;
            println!("| `{example}` | {ordering} | {} |", cells.join(" | "));
        }
    }
    Ok(())
}

fn main() -> Result<(), Error> {
    let wants = |table: &str| std::env::args().nth(1).is_none_or(|wanted| wanted == table);
    wants("auto").then(by_auto).transpose()?;
    wants("orderings").then(by_ordering).transpose().map(drop)
}
