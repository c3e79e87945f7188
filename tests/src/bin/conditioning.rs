//! Prints the tables of `docs/conditioning.md`.
//!
//! Usage: `conditioning factors|neighbours [WORDS OF A ROW...]`, or `conditioning coverage [CASES [KIND]]`.

use quasipath::{Error, Price};
use quasipath_tests::contracts::{Case, KINDS};
use quasipath_tests::{rounded, study};

const SIZES: &str = "sampling.points=16384; sampling.replicates=64; sampling.reference=false";

/// Each example, with changes that make its neighbours.
const EXAMPLES: [(&str, [&str; 3]); 3] = [
    ("vg-asian", ["model.nu=0.5", "model.sigma=0.2", "model.theta=-0.25"]),
    ("ousv-asian", ["model.xi=0.15", "model.rho=-0.85", "model.sigma0=0.3"]),
    ("heston-asian", ["model.sigma=1.3", "model.rho=-0.7", "model.v0=0.04"]),
];
const DATES: [&str; 3] = ["option.fixings=6", "option.fixings=24", "option.maturity=2"];

/// Each option's label and keys, with changes that make its own neighbours.
const OPTIONS: [(&str, &str, [&str; 2]); 4] = [
    (
        "down-and-out 90",
        "option.kind=barrier; option.barrier=90",
        ["option.strike=110", "option.barrier=95"],
    ),
    (
        "up-and-out 130",
        "option.kind=barrier; option.barrier=130",
        ["option.strike=110", "option.barrier=120"],
    ),
    ("lookback", "option.kind=lookback", ["option.strike=112", "option.strike=null"]),
    (
        "average strike",
        "option.kind=average-strike; option.strike=null",
        ["option.right=put", "option.past_fixings=[95]"],
    ),
];

fn price(example: &str, changes: &str) -> Result<Price, Error> {
    Ok(study(example, changes)?.run()?.results()[0].clone())
}

fn vrf(price: &Price) -> f64 {
    price.vrf().map_or(f64::INFINITY, |vrf| vrf.estimate())
}

/// Prints the cells of each row whose example and label hold all the `words`.
fn table(
    heading: &str,
    words: &[String],
    cells: impl Fn(&dyn Fn(&str) -> Result<Price, Error>, &[&str]) -> Result<String, Error>,
) -> Result<(), Error> {
    println!(
        "| Example | Option | {heading} |\n|---|---|{}",
        "---|".repeat(heading.split('|').count())
    );
    for (example, models) in EXAMPLES {
        for (label, keys, own) in OPTIONS {
            let row = format!("`{example}` | {label}");
            if words.iter().all(|word| row.contains(word)) {
                let priced = |change: &str| price(example, &format!("{SIZES}; {keys}; {change}"));
                println!("| {row} | {} |", cells(&priced, &[&models[..], &DATES, &own].concat())?);
            }
        }
    }
    Ok(())
}

fn factors(words: &[String]) -> Result<(), Error> {
    table("Plain | Conditional | Default | Branches | Efficiency | Miss", words, |priced, _| {
        let plain = priced("method.estimator=plain")?;
        let (bare, found) =
            (priced("method.control=none; method.branches=1")?, priced("sampling.reference=true")?);
        let efficiency = found.timing().efficiency().map_or(f64::NAN, |it| it.estimate());
        let [plain, bare, auto] = [&plain, &bare, &found].map(|it| rounded(vrf(it)));
        let branches = found.method().branches().unwrap_or(1);
        let miss =
            found.bias().map_or(String::new(), |bias| format!("{:.1}", bias / found.std_error()));
        Ok(format!("{plain} | {bare} | {auto} | {branches} | {} | {miss}", rounded(efficiency)))
    })
}

fn neighbours(words: &[String]) -> Result<(), Error> {
    table("Worst neighbour", words, |priced, changes| {
        let mut worst = (f64::INFINITY, "");
        for &change in changes {
            let factor = vrf(&priced(change)?);
            worst = if factor < worst.0 { (factor, change) } else { worst };
        }
        Ok(format!("{} (`{}`)", rounded(worst.0), worst.1))
    })
}

/// How often the default method's 95% intervals hold the price, delta and gamma of random contracts.
fn coverage(cases: u64, only: Option<&String>) -> Result<(), Error> {
    const SEEDS: u64 = 8;
    const KEYS: &str = "greeks=delta,gamma; sampling.baseline_paths=0; sampling.reference=false";
    println!("| Option | Intervals | Price, % | Delta, % | Gamma, % | With a reference, % |");
    println!("|---|---|---|---|---|---|");
    for (number, kind) in
        KINDS.into_iter().enumerate().filter(|it| only.is_none_or(|only| only == it.1))
    {
        let (mut held, mut references) = ([0; 3], 0);
        for case in (0..cases).map(|at| Case::any(70_000 + at * KINDS.len() as u64 + number as u64))
        {
            let sized = |points: u32| {
                study(case.example, &format!("{case}; {KEYS}; sampling.points={points}"))
            };
            let truths = match case.reference_with_greeks() {
                Some(truths) => {
                    references += 1;
                    truths
                }
                None => values(&sized(8192)?.run()?.results()[0]).map(|(value, _)| (value, 0.0)),
            };
            // Resolved once, since the choice is the same for every seed.
            let (chosen, mut own) = (sized(256)?.run()?.study().clone(), [0; 3]);
            for seed in 0..SEEDS {
                let found = values(&chosen.clone().seed(seed).run()?.results()[0]);
                for ((own, (_, [low, high])), (truth, error)) in
                    own.iter_mut().zip(found).zip(truths)
                {
                    *own += u64::from(low - error <= truth && truth <= high + error);
                }
            }
            if own.iter().any(|&count| 2 * count <= SEEDS) {
                eprintln!("{own:?} of {SEEDS} hold {truths:?}: {}: {case}", case.example);
            }
            held.iter_mut().zip(own).for_each(|(held, own)| *held += own);
        }
        let [price, delta, gamma] = held.map(|count| 100.0 * count as f64 / (cases * SEEDS) as f64);
        let (all, share) = (cases * SEEDS, 100 * references / cases);
        println!("| `{kind}` | {all} | {price:.0} | {delta:.0} | {gamma:.0} | {share} |");
    }
    Ok(())
}

/// The price, delta and gamma, each with its interval.
fn values(price: &Price) -> [(f64, [f64; 2]); 3] {
    let greek = |at: usize| (price.greeks()[at].1.estimate(), price.greeks()[at].1.interval());
    [(price.price(), price.interval()), greek(0), greek(1)]
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let words = Vec::from_iter(std::env::args().skip(1));
    match words.split_first().map(|(table, rest)| (table.as_str(), rest)) {
        Some(("factors", rest)) => factors(rest)?,
        Some(("neighbours", rest)) => neighbours(rest)?,
        Some(("coverage", rest)) => {
            coverage(rest.first().map_or(Ok(40), |it| it.parse())?.max(1), rest.get(1))?
        }
        _ => return Err("give factors, neighbours or coverage".into()),
    }
    Ok(())
}
