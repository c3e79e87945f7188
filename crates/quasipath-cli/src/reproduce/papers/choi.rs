//! Choi (2025): OUSV calls by one step of the Karhunen-Loève scheme.

use quasipath::{Contract, Control, Market, OptionKind, Ordering::Kl, Ousv};

use super::subjects::SPOT;
use crate::failure::Failure;
use crate::reproduce::claim::{Case, Claim, Size, Subject, Work, counted};
use crate::reproduce::records::{Record, records};
use crate::reproduce::rule::Quantity::{self, Bias, ControlledBias};

const CASES: &str = include_str!("../data/choi-prices.csv");
const BIASES: &str = include_str!("../data/choi-bias.csv");

const PRICES: &str = "Tables 1 to 3: prices of the calls.";

/// Each table of biases, with its column and strike.
const TABLES: [(&str, &str, f64, Quantity); 3] = [
    ("Tables 1 to 3: biases of the spot price, a call struck at 0.", "spot", 0.0, Bias),
    ("Tables 1 to 3: biases of the calls.", "call", SPOT, Bias),
    ("Tables 1 to 3: the same with the martingale control.", "controlled", SPOT, ControlledBias),
];

/// The runs whose mean is a published bias.
const RUNS: f64 = 16_000.0;

pub(super) fn claims(size: Size) -> Result<Vec<Claim>, Failure> {
    let mut claims = Vec::new();
    for record in records(CASES) {
        let (case, price) = (case(PRICES, &record, SPOT)?, (&record, "price"));
        claims.push(case.read("Fourier", Quantity::Formula, price, case.subject.formula()?)?);
        let method = case.subject.bias_method("kl", 1, Kl)?.control(Control::Forward);
        let work = Work::Price { method, most_paths: size.pick(1 << 18, 1 << 24) };
        claims.push(case.read("kl, default terms", Quantity::Price, price, work)?);
    }
    for (table, column, strike, quantity) in TABLES {
        for record in records(BIASES) {
            let (case, terms) = (case(table, &record, strike)?, record.number("terms")? as usize);
            let method = case.subject.bias_method("kl", 1, Kl)?.terms(terms);
            let work = Work::Price { method, most_paths: size.pick(1 << 22, 1 << 26) };
            let label = counted("kl", terms, "term");
            let claim = case.read(label, quantity, (&record, column), work)?;
            claims.push(claim.with_noise(record.number(&format!("{column}_rmse"))? / RUNS.sqrt()));
        }
    }
    Ok(claims)
}

fn case(table: &'static str, record: &Record, strike: f64) -> Result<Case, Failure> {
    let subject = Subject {
        model: Ousv::new(0.2, 4.0, 0.2, 0.1, -0.7)?.into(),
        market: Some(Market::new(SPOT).rate(0.09531)),
        contract: Contract::new(OptionKind::European, record.number("years")?),
    };
    Ok(Case { table, name: format!("T = {}", record.text("years")), subject, strike: Some(strike) })
}
