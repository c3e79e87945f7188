//! Bégin, Bédard and Gaillardetz (2014): long Heston calls by four schemes with few steps.

use quasipath::{Contract, Control, OptionKind, Ordering::Sequential};

use super::subjects::heston;
use crate::failure::Failure;
use crate::reproduce::claim::{Case, Claim, Size, Work, counted};
use crate::reproduce::records::{Record, records};
use crate::reproduce::rule::Quantity;

const CASES: &str = include_str!("../data/begin-cases.csv");
const BIASES: &str = include_str!("../data/begin-bias.csv");

const PRICES: &str = "Table 1: prices of European calls, and of Asian calls with yearly fixings.";
const EUROPEAN: &str = "Tables 2 to 4: biases of the European calls in percent, without \
                        martingale correction. The paper prints no signs.";
const ASIAN: &str = "Tables 2 and 5: the same for the Asian calls, from the paper's own prices.";

/// The paths behind each bias, and behind each Asian price.
const BIAS_PATHS: f64 = (1 << 23) as f64;
const PRICE_PATHS: f64 = (1 << 30) as f64;

pub(super) fn claims(size: Size) -> Result<Vec<Claim>, Failure> {
    let mut claims = Vec::new();
    for record in records(CASES) {
        let european = case(PRICES, &record, "european")?;
        let work = european.subject.formula()?;
        claims.push(european.read("Fourier", Quantity::Formula, (&record, "european"), work)?);

        // With these terms the bias is far below the margin, so a control may help.
        let (asian, scheme) = (case(PRICES, &record, "asian")?, "poisson-gamma-expansion");
        let method = asian.subject.bias_method(scheme, 1, Sequential)?;
        let method = method.terms(12).control(Control::Geometric);
        let work = Work::Price { method, most_paths: size.pick(1 << 17, 1 << 22) };
        let claim = asian.read(scheme, Quantity::Price, (&record, "asian"), work)?;
        claims.push(claim.with_noise(record.number("asian_deviation")? / PRICE_PATHS.sqrt()));
    }
    for record in records(BIASES) {
        claims.push(bias(&record, size)?);
    }
    Ok(claims)
}

fn bias(record: &Record, size: Size) -> Result<Claim, Failure> {
    let (given, option) = (record.join(CASES, "case")?, record.text("option"));
    let is_asian = option == "asian";
    let case = case(if is_asian { ASIAN } else { EUROPEAN }, &given, option)?;

    let (scheme, yearly) = (record.text("scheme"), record.number("steps_a_year")?);
    let steps = (yearly * given.number("maturity")?).round() as usize;
    let a_fixing = if is_asian { yearly as usize } else { steps };
    let method = case.subject.bias_method(scheme, a_fixing, Sequential)?;
    let work = Work::Price { method, most_paths: size.pick(1 << 18, 1 << 23) };

    // The European biases fit the true prices, even where Table 1 is wrong.
    let price = given.number(if is_asian { "asian" } else { "european_verified" })?;
    let error = given.number(&format!("{option}_deviation"))? / BIAS_PATHS.sqrt();
    let label = counted(scheme, steps, "step");
    let claim = case.read(label, Quantity::PercentBias, (record, "bias"), work)?;
    Ok(Claim { base: is_asian.then_some(price), ..claim.with_noise(100.0 * error / price) })
}

fn case(table: &'static str, record: &Record, option: &str) -> Result<Case, Failure> {
    let [maturity, strike] = record.numbers(["maturity", "strike"])?;
    let contract = match option {
        "asian" => Contract::new(OptionKind::Asian, maturity).fixings(maturity as usize),
        _ => Contract::new(OptionKind::European, maturity),
    };
    let kind = if table == PRICES { format!(", {option}") } else { String::new() };
    let name = format!("case {}{kind}", record.text("case"));
    Ok(Case { table, name, subject: heston(record, 0.0, contract)?, strike: Some(strike) })
}
