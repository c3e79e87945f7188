//! A column of dates or of times in years, and the order of its rows.

use std::cmp::Ordering;

use jiff::civil::Date;

use crate::cell::{Cell, is_date, is_number};
use crate::dates;
use crate::error::Error;
use crate::heading::Heading;
use crate::hints::DateOrder;
use crate::numbers::{self, Notation, Unit};
use crate::table::Column;

/// A longer time is a count of days, or a year of the calendar.
pub(crate) const MAX_YEARS: f64 = 200.0;

/// When a row applies. All the rows of a sheet are of one kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum When {
    /// A day of the calendar.
    Date(Date),
    /// Years from the valuation date. It is finite, and negative in the past.
    Years(f64),
}

/// The time of every row.
pub(crate) fn read(
    column: Column<'_>,
    order: Option<DateOrder>,
    notation: Notation,
) -> Result<Vec<When>, Error> {
    let heading = column.heading();
    let first = column.sample().find(|text| is_date(text) || is_number(text));
    let dates = match first {
        Some(text) if dates::from_serial(text).is_some() && may_hold_serials(heading) => {
            dates::read_serials(column)?
        }
        Some(text) if is_date(text) => dates::read(column, order)?,
        _ if heading.has("date datum fecha data дата") => dates::read(column, order)?,
        _ => return read_years(column, notation),
    };
    Ok(dates.into_iter().map(When::Date).collect())
}

fn may_hold_serials(heading: &Heading) -> bool {
    heading.has("date datum fecha data дата day maturity maturities expiry expiration delivery")
}

/// Whether numbers under this heading would count something shorter than years.
pub(crate) fn counts_other_periods(heading: &Heading) -> bool {
    heading.has("day week month quarter d m") && !heading.has("year")
}

fn read_years(column: Column<'_>, notation: Notation) -> Result<Vec<When>, Error> {
    let refusal = |cell: Cell<'_>| {
        Error::new(format!(
            "has {cell}, but {column} must hold times in years, such as 0.25, or else dates, such \
             as 2026-12-21; write one of these in every row"
        ))
    };
    let counts_years = !counts_other_periods(column.heading());
    if let Some(cell) = column.cells().find(|cell| !counts_years || !is_number(cell.text)) {
        return Err(refusal(cell));
    }
    let years = numbers::read_all(column, Unit::Years, notation)?;
    let when = |(cell, years): (Cell<'_>, f64)| {
        // Adding zero turns -0 into 0.
        if years.abs() <= MAX_YEARS { Ok(When::Years(years + 0.0)) } else { Err(refusal(cell)) }
    };
    column.cells().zip(years).map(when).collect()
}

/// The rows' indices in rising order of time.
pub(crate) fn rising_order(column: Column<'_>, times: &[When]) -> Result<Vec<usize>, Error> {
    let mut order: Vec<usize> = (0..times.len()).collect();
    order.sort_by(|&i, &j| compare(times[i], times[j]));
    let Some(pair) = order.windows(2).find(|pair| times[pair[0]] == times[pair[1]]) else {
        return Ok(order);
    };
    let cells: Vec<Cell<'_>> = column.cells().collect();
    let kind = if matches!(times[0], When::Date(_)) { "date" } else { "time" };
    Err(Error::new(format!(
        "has the same {kind} twice, {} and {}; keep one row for each {kind}",
        cells[pair[0]], cells[pair[1]]
    )))
}

fn compare(a: When, b: When) -> Ordering {
    match (a, b) {
        (When::Date(a), When::Date(b)) => a.cmp(&b),
        (When::Years(a), When::Years(b)) => a.total_cmp(&b),
        (When::Date(_), When::Years(_)) => Ordering::Less,
        (When::Years(_), When::Date(_)) => Ordering::Greater,
    }
}
