//! Scott (2024): daily steps of a square-root process, with Heston options and CIR bonds.

use quasipath::{Cir, Contract, Heston, Market, OptionKind, Ordering, PointSetKind, Right};

use super::subjects::SPOT;
use crate::failure::Failure;
use crate::reproduce::claim::{Case, Claim, Size, Subject, Work};
use crate::reproduce::records::{Record, records};
use crate::reproduce::rule::Quantity;

const PANELS: &str = include_str!("../data/scott-panels.csv");
const FITS: &str = include_str!("../data/scott-fit.csv");
const OPTIONS: &str = include_str!("../data/scott-options.csv");
const BONDS: &str = include_str!("../data/scott-bonds.csv");

const MOMENTS: &str = "Tables 1 and 2: the exact mean and standard deviation at maturity.";
const MEANS: &str = "Table 1: sample means after 91 daily steps.";
const KS: &str = "Table 1: Kolmogorov-Smirnov statistics.";
const CVM: &str = "Table 1: Cramér-von Mises statistics, scaled to 1,000,000 paths.";
const AD: &str = "Table 1: Anderson-Darling statistics, scaled to 1,000,000 paths. One path that \
                  ends at zero makes them infinite.";
const OPTION_PRICES: &str = "Table 3: Heston options, by 182 steps.";
const BOND_PRICES: &str = "Table 4: CIR bonds, by daily steps.";

/// The paths behind each published figure, and behind each verified statistic.
const PATHS: f64 = 1e6;
const VERIFIED_PATHS: f64 = 4e5;

const YEAR: f64 = 365.0;

pub(super) fn claims(size: Size) -> Result<Vec<Claim>, Failure> {
    let mut claims = Vec::new();
    for record in records(PANELS) {
        let (case, [mean, deviation]) = panel(MOMENTS, &record)?;
        let both =
            [("mean", Quantity::ExactMean, mean), ("sd", Quantity::ExactDeviation, deviation)];
        for (column, quantity, value) in both {
            if record.get(column).is_some() {
                claims.push(case.read(column, quantity, (&record, column), Work::Value(value))?);
            }
        }
    }
    let statistics = [
        (MEANS, "mean", Quantity::SampleMean),
        (KS, "ks", Quantity::Ks),
        (CVM, "cvm", Quantity::Cvm),
        (AD, "ad", Quantity::Ad),
    ];
    for statistic in statistics {
        for record in records(FITS).filter(|record| record.get(statistic.1).is_some()) {
            claims.push(fit(&record, statistic, size)?);
        }
    }
    for record in records(OPTIONS) {
        let (case, steps) = (option(&record)?, 182);
        prices(&case, &record, steps, size.pick(1 << 16, 1 << 21), &mut claims)?;
    }
    for record in records(BONDS) {
        let [sigma, years] = record.numbers(["sigma", "years"])?;
        let subject = bond(Cir::new(0.04, 0.5, 0.04, sigma)?.with_risk_premium(-0.25)?, years);
        let name = format!("sigma {sigma}, T = {years}");
        let case = Case { table: BOND_PRICES, name, subject, strike: None };
        prices(&case, &record, (YEAR * years) as usize, size.pick(1 << 12, 1 << 16), &mut claims)?;
    }
    Ok(claims)
}

fn bond(model: Cir, maturity: f64) -> Subject {
    let contract = Contract::new(OptionKind::Bond, maturity);
    Subject { model: model.into(), market: None, contract }
}

/// A panel of Table 1 or 2, with the exact mean and standard deviation.
fn panel(table: &'static str, record: &Record) -> Result<(Case, [f64; 2]), Failure> {
    let [x0, sigma, days] = record.numbers(["x0", "sigma", "days"])?;
    let subject = bond(Cir::new(x0, 0.25, 0.04, sigma)?.with_risk_premium(-0.125)?, days / YEAR);
    let name = format!("panel {}", record.text("panel"));
    let law = subject.model.state_law(days / YEAR);
    let law = law.ok_or_else(|| Failure::Other(format!("{name} has no exact law")))?;
    Ok((Case { table, name, subject, strike: None }, [law.mean(), law.variance().sqrt()]))
}

fn fit(
    record: &Record,
    (table, column, quantity): (&'static str, &str, Quantity),
    size: Size,
) -> Result<Claim, Failure> {
    let ((case, law), scheme) =
        (panel(table, &record.join(PANELS, "panel")?)?, record.text("scheme"));
    let method = case.subject.method(scheme, 91)?.ordering(Ordering::Sequential);
    let (method, paths) =
        (method.point_set(PointSetKind::Random), size.pick(1 << 18, PATHS as u64));
    let work = Work::Fit { method, paths, published_paths: PATHS };
    let mut claim =
        Claim { law: Some(law), ..case.read(scheme, quantity, (record, column), work)? };

    let unit = match quantity {
        Quantity::SampleMean => law[1],
        Quantity::Ks => 1.0,
        _ => PATHS.sqrt(),
    };
    if let Some(verified) = &mut claim.verified {
        verified.noise = unit / VERIFIED_PATHS.sqrt();
    }
    Ok(claim.with_noise(unit / PATHS.sqrt()))
}

fn option(record: &Record) -> Result<Case, Failure> {
    let ([sigma, strike], right) = (record.numbers(["sigma", "strike"])?, record.text("right"));
    let side = if right == "put" { Right::Put } else { Right::Call };
    let subject = Subject {
        model: Heston::new(0.04, 2.0, 0.04, sigma, -0.9)?.with_risk_premium(-0.5)?.into(),
        market: Some(Market::new(SPOT).rate(0.03)),
        contract: Contract::new(OptionKind::European, 91.0 / YEAR).right(side),
    };
    let name = format!("sigma {sigma}, {right} {strike}");
    Ok(Case { table: OPTION_PRICES, name, subject, strike: Some(strike) })
}

/// A row for the formula, and one for each scheme that the record has a price by.
fn prices(
    case: &Case,
    record: &Record,
    steps: usize,
    most_paths: u64,
    claims: &mut Vec<Claim>,
) -> Result<(), Failure> {
    claims.push(case.read(
        "formula",
        Quantity::Formula,
        (record, "price"),
        case.subject.formula()?,
    )?);
    let ordering = if case.strike.is_some() { Ordering::Bridge } else { Ordering::Kl };
    for scheme in ["fastq", "qb2exp", "qbnc1", "qe", "euler-absorbing"] {
        if record.get(scheme).is_some() {
            let method = case.subject.bias_method(scheme, steps, ordering)?;
            let work = Work::Price { method, most_paths };
            let claim = case.read(scheme, Quantity::Price, (record, scheme), work)?;
            claims.push(claim.with_noise(record.number("deviation")? / PATHS.sqrt()));
        }
    }
    Ok(())
}
