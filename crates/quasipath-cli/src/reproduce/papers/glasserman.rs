//! Glasserman and Kim (2008): one-year Heston calls by the gamma expansion and by QE.

use quasipath::{Contract, OptionKind, Ordering::Sequential};

use super::subjects::{SPOT, heston};
use crate::failure::Failure;
use crate::reproduce::claim::{Case, Claim, Size, Work, counted};
use crate::reproduce::records::{Record, records};
use crate::reproduce::rule::Quantity;

const CASES: &str = include_str!("../data/glasserman-cases.csv");
const BIASES: &str = include_str!("../data/glasserman-bias.csv");

const PRICES: &str = "Table 5: prices of the calls. The paper omits its rate, which is 0.03.";
const EXPANSION: &str = "Table 5: biases of the gamma expansion, with X2 and Z from tables.";
const QE: &str = "Table 6: biases of QE, without martingale correction.";

pub(super) fn claims(size: Size) -> Result<Vec<Claim>, Failure> {
    let mut claims = Vec::new();
    for record in records(CASES) {
        let (case, price) = (case(PRICES, &record)?, (&record, "price"));
        claims.push(case.read("Fourier", Quantity::Formula, price, case.subject.formula()?)?);
        let method = case.subject.bias_method("broadie-kaya", 1, Sequential)?;
        let work = Work::Price { method, most_paths: size.pick(1 << 15, 1 << 21) };
        claims.push(case.read("broadie-kaya", Quantity::Price, price, work)?);
    }
    for record in records(BIASES) {
        let (scheme, count) = (record.text("scheme"), record.number("count")? as usize);
        let is_qe = scheme == "qe";
        let case = case(if is_qe { QE } else { EXPANSION }, &record.join(CASES, "case")?)?;
        let (label, method) = if is_qe {
            (counted(scheme, count, "step"), case.subject.bias_method(scheme, count, Sequential)?)
        } else {
            let method = case.subject.bias_method(scheme, 1, Sequential)?;
            (counted(scheme, count, "term"), method.terms(count).tables(true))
        };
        let work = Work::Price { method, most_paths: size.pick(1 << 20, 1 << 26) };
        claims.push(case.read(label, Quantity::Bias, (&record, "bias"), work)?);
    }
    Ok(claims)
}

fn case(table: &'static str, record: &Record) -> Result<Case, Failure> {
    let subject = heston(record, 0.03, Contract::new(OptionKind::European, 1.0))?;
    Ok(Case { table, name: format!("case {}", record.text("case")), subject, strike: Some(SPOT) })
}
