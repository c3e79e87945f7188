//! Sheets as people save them.

mod any_bytes;
mod columns;
mod dates;
mod layout;
mod numbers;

use jiff::civil::{Date, date};
use quasipath_sheets::{Error, Hints, Quantity, When, read_curve, read_fixings};

const CLEAN: &str = "date,price,weight\n2026-12-01,78.45,1\n2026-12-15,1079.1,2.5\n2027-01-04,,1\n";

const DATES: [Date; 3] = [date(2026, 12, 1), date(2026, 12, 15), date(2027, 1, 4)];

type Row = (When, Option<f64>, Option<f64>);

/// What `CLEAN` says.
fn clean_rows() -> Vec<Row> {
    let [first, second, third] = DATES.map(When::Date);
    vec![
        (first, Some(78.45), Some(1.0)),
        (second, Some(1079.1), Some(2.5)),
        (third, None, Some(1.0)),
    ]
}

fn fixings_with(sheet: impl AsRef<[u8]>, hints: &Hints) -> Result<Vec<Row>, Error> {
    let fixings = read_fixings(sheet.as_ref(), hints)?;
    Ok(fixings.iter().map(|fixing| (fixing.when, fixing.price, fixing.weight)).collect())
}

fn fixings(sheet: impl AsRef<[u8]>) -> Result<Vec<Row>, Error> {
    fixings_with(sheet, &Hints::default())
}

fn values_with(sheet: &str, quantity: Quantity, hints: &Hints) -> Result<Vec<f64>, Error> {
    Ok(read_curve(sheet.as_bytes(), quantity, hints)?.iter().map(|node| node.value).collect())
}

fn values(sheet: &str, quantity: Quantity) -> Result<Vec<f64>, Error> {
    values_with(sheet, quantity, &Hints::default())
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, parts: &[&str]) {
    let message = result.expect_err(parts[0]).to_string();
    for part in parts {
        assert!(message.contains(part), "no {part:?} in: {message}");
    }
}
