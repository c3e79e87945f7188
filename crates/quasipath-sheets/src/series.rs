//! What fixings and curves have in common: a column of times, and values beside it.

use crate::cell::{Cell, is_value};
use crate::error::Error;
use crate::hints::{DecimalMark, Hints};
use crate::number::{Numeral, Scale};
use crate::numbers::Notation;
use crate::roles::in_header;
use crate::table::{Column, Table};
use crate::times::{self, MAX_YEARS, When};

/// The times of a table's rows.
pub(crate) struct Series {
    /// The index, line and time of each row, in rising order of time.
    pub(crate) rows: Vec<(usize, usize, When)>,
    pub(crate) notation: Notation,
}

impl Series {
    /// Drops the table's remarks and reads its times. `values` are the other columns that are read.
    pub(crate) fn read(
        table: &mut Table<'_>,
        time: usize,
        values: impl IntoIterator<Item = usize>,
        hints: &Hints,
    ) -> Result<Self, Error> {
        let read: Vec<usize> = values.into_iter().chain([time]).collect();
        table.drop_remarks(&read);
        let (column, notation) = (table.column(time), Notation::of(table, &read, hints.decimal));
        if column.is_empty() {
            return Err(Error::new(format!(
                "has nothing in {column}{}; give every row a date or a time",
                in_header(table)
            )));
        }
        refuse_unsplit_rows(table, column)?;
        let times = times::read(column, hints.date_order, notation)?;
        let lines: Vec<usize> = column.cells().map(|cell| cell.line).collect();
        let order = times::rising_order(column, &times)?;
        Ok(Self { rows: order.into_iter().map(|i| (i, lines[i], times[i])).collect(), notation })
    }
}

/// Names the cause where spaces stand between the cells, or quotes around each whole row.
fn refuse_unsplit_rows(table: &Table<'_>, column: Column<'_>) -> Result<(), Error> {
    let is_row = |cell: &Cell<'_>| {
        let pieces = cell.text.split([' ', ',', ';', '|']).filter(|piece| !piece.is_empty());
        !is_value(cell.text) && pieces.take(2).filter(|piece| is_value(piece)).count() == 2
    };
    match column.cells().next().filter(is_row) {
        Some(cell) if table.columns().count() == 1 => Err(Error::new(format!(
            "has {cell} as one cell; separate the cells with commas, semicolons, tabs or bars, \
             outside any quotes"
        ))),
        _ => Ok(()),
    }
}

/// The columns of times and of values in a table with no header, if it has only one reading.
///
/// No value is as large as `ceiling`, so a column that reaches it can only be the times.
pub(crate) fn unheaded_columns(
    table: &Table<'_>,
    ceiling: f64,
    hints: &Hints,
) -> Result<(usize, Option<usize>), Error> {
    let columns: Vec<Column<'_>> = table.columns().collect();
    let found = match columns[..] {
        _ if hints.column.is_some() => None,
        [only] if only.has_dates() => Some((only.index, None)),
        [a, b] if a.has_dates() && !b.has_dates() => Some((a.index, Some(b.index))),
        [a, b] if b.has_dates() && !a.has_dates() => Some((b.index, Some(a.index))),
        [a, b] if !is_split_decimal(table, a, b) => {
            let rules_out_swap = |years: Vec<f64>| {
                ordered_years(b).is_none() || years.iter().any(|years| years.abs() >= ceiling)
            };
            ordered_years(a).is_some_and(rules_out_swap).then_some((a.index, Some(b.index)))
        }
        _ => None,
    };
    found.ok_or_else(|| {
        let first = columns.first().and_then(|column| column.cells().next());
        Error::new(format!(
            "has no header above {} to say which column is which; add one, such as \
             \"date,price\" or \"time,value\"",
            first.map(|cell| cell.to_string()).unwrap_or_default()
        ))
    })
}

/// The column's numbers, if they could be times in years that rise or fall.
fn ordered_years(column: Column<'_>) -> Option<Vec<f64>> {
    let years = |text| {
        let numeral = Numeral::parse(text)?;
        let value = |mark| numeral.value(mark, Scale::Units);
        let years = value(DecimalMark::Point).into_iter().chain(value(DecimalMark::Comma));
        let is_plain = numeral.scale == Scale::Units && numeral.currency.is_none();
        years.min_by(f64::total_cmp).filter(|years| is_plain && years.abs() <= MAX_YEARS)
    };
    let years: Vec<f64> = column.cells().map(|cell| years(cell.text)).collect::<Option<_>>()?;
    (years.is_sorted() || years.iter().rev().is_sorted()).then_some(years)
}

/// Whether two columns could be one, with decimal commas.
fn is_split_decimal(table: &Table<'_>, whole: Column<'_>, fraction: Column<'_>) -> bool {
    let has_points = whole.cells().chain(fraction.cells()).any(|cell| cell.text.contains('.'));
    table.separator == Some(b',') && !has_points
}
