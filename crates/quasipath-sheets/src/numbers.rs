//! A column of numbers, with one decimal mark and one unit.

use crate::cell::Cell;
use crate::error::Error;
use crate::hints::DecimalMark::{self, Comma, Point};
use crate::number::{Numeral, Scale};
use crate::table::{Column, Table};

/// What may be written beside a column's numbers.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    /// A currency.
    Money,
    /// Per cent or basis points.
    Fraction,
    /// Nothing.
    Years,
}

/// What is known of the decimal mark from outside a column.
#[derive(Clone, Copy)]
pub(crate) struct Notation {
    /// By the user, which binds every cell.
    stated: Option<DecimalMark>,
    /// By the other columns, which settles a column that does not settle itself.
    shown: Option<DecimalMark>,
    /// Whether 1.234 is a decimal unless shown otherwise, as it is in standard CSV.
    is_standard: bool,
}

impl Notation {
    /// `read` are the columns that are read.
    pub(crate) fn of(table: &Table<'_>, read: &[usize], stated: Option<DecimalMark>) -> Self {
        let cells = || read.iter().flat_map(|&index| table.column(index).cells());
        let rules_out =
            |mark| cells().filter_map(|cell| Numeral::parse(cell.text)).any(|n| !n.allows(mark));
        let (no_point, no_comma) = (rules_out(Point), rules_out(Comma));
        let shown = (no_point != no_comma).then_some(if no_point { Comma } else { Point });
        Self { stated, shown, is_standard: matches!(table.separator, None | Some(b',')) }
    }
}

/// A number for each cell that is filled.
pub(crate) fn read(
    column: Column<'_>,
    unit: Unit,
    notation: Notation,
) -> Result<Vec<Option<f64>>, Error> {
    let not_a_number =
        |cell| Error::new(format!("has {cell}, but {column} must hold numbers; correct the cell"));
    let filled = column.cells().filter(|cell| !cell.text.is_empty());
    let numerals = filled
        .map(|cell| Ok((cell, Numeral::parse(cell.text).ok_or_else(|| not_a_number(cell))?)))
        .collect::<Result<Vec<_>, Error>>()?;
    check_units(column, unit, &numerals)?;
    let mark = decimal_mark(&numerals, notation)?;
    let heading_scale = column.heading().scale();
    let value = |(cell, numeral): &(Cell<'_>, Numeral<'_>)| {
        let scale = if numeral.scale == Scale::Units { heading_scale } else { numeral.scale };
        let too_large = || Error::new(format!("has {cell}, which is too large; correct the cell"));
        numeral.value(mark, scale).ok_or_else(too_large)
    };
    let values = numerals.iter().map(value).collect::<Result<Vec<f64>, Error>>()?;
    if heading_scale == Scale::Units {
        refuse_lost_percent_sign(&numerals, &values)?;
    }
    let mut values = values.into_iter();
    Ok(column.cells().map(|cell| if cell.text.is_empty() { None } else { values.next() }).collect())
}

/// A number for every row.
pub(crate) fn read_all(
    column: Column<'_>,
    unit: Unit,
    notation: Notation,
) -> Result<Vec<f64>, Error> {
    let values = read(column, unit, notation)?;
    match column.cells().find(|cell| cell.text.is_empty()) {
        None => Ok(values.into_iter().flatten().collect()),
        Some(cell) => Err(Error::new(format!(
            "has {cell}, but {column} needs a number in every row; fill it in, or delete the row"
        ))),
    }
}

fn check_units(
    column: Column<'_>,
    unit: Unit,
    numerals: &[(Cell<'_>, Numeral<'_>)],
) -> Result<(), Error> {
    let expected = match unit {
        Unit::Money => "prices",
        Unit::Fraction => "plain numbers or percentages",
        Unit::Years => "years",
    };
    let is_scaled = column.heading().scale() != Scale::Units;
    let mut priced: Option<(Cell<'_>, &str)> = None;
    for &(cell, ref numeral) in numerals {
        if unit != Unit::Fraction && (is_scaled || numeral.scale != Scale::Units) {
            return Err(Error::new(format!(
                "has {cell} as a percentage, but {column} must hold {expected}; write them in full"
            )));
        }
        let Some(currency) = numeral.currency else { continue };
        if unit != Unit::Money {
            return Err(Error::new(format!(
                "has the sum of money {cell}, but {column} must hold {expected}; correct the cell"
            )));
        }
        let (first, first_currency) = *priced.get_or_insert((cell, currency));
        if currency != first_currency {
            return Err(Error::new(format!(
                "has {first} and {cell}; write {column} in one currency"
            )));
        }
    }
    Ok(())
}

/// The mark under which every cell is a number.
fn decimal_mark(
    numerals: &[(Cell<'_>, Numeral<'_>)],
    notation: Notation,
) -> Result<DecimalMark, Error> {
    let against = |mark| numerals.iter().find(|(_, n)| !n.allows(mark)).map(|(cell, _)| cell);
    if let Some(mark) = notation.stated {
        let Some(cell) = against(mark) else { return Ok(mark) };
        return Err(Error::new(format!(
            "has {cell}, which is no number with decimal = \"{}\"; correct the cell or `decimal`",
            if mark == Point { '.' } else { ',' }
        )));
    }
    match (against(Point), against(Comma)) {
        (Some(comma), Some(point)) => Err(Error::new(format!(
            "has a decimal point in {point} and a decimal comma in {comma}; use one of them \
             throughout"
        ))),
        (Some(_), None) => Ok(Comma),
        (None, Some(_)) => Ok(Point),
        (None, None) => {
            let is_open = |(cell, numeral): &&(Cell<'_>, Numeral<'_>)| {
                numeral.is_ambiguous() && !(notation.is_standard && cell.text.contains('.'))
            };
            match (notation.shown, numerals.iter().find(is_open)) {
                (Some(mark), _) => Ok(mark),
                (None, None) => Ok(Point),
                (None, Some((cell, _))) => Err(Error::new(format!(
                    "has {cell}, which could have a decimal mark or a thousands separator; write \
                     decimal = \".\" or decimal = \",\" beside `file`"
                ))),
            }
        }
    }
}

/// Among percentages, 0.039 is a fraction, but 3.9 has lost its sign. Ten times the largest of
/// them lies midway between the two readings.
fn refuse_lost_percent_sign(
    numerals: &[(Cell<'_>, Numeral<'_>)],
    values: &[f64],
) -> Result<(), Error> {
    let largest = |scaled: bool| {
        let sizes = numerals.iter().zip(values);
        let sizes = sizes.filter(|((_, numeral), _)| (numeral.scale != Scale::Units) == scaled);
        sizes.map(|((cell, _), value)| (cell, value.abs())).max_by(|a, b| a.1.total_cmp(&b.1))
    };
    match (largest(true), largest(false)) {
        (Some((percentage, small)), Some((plain, large))) if large > 10.0 * small => {
            Err(Error::new(format!(
                "has {percentage} but {plain}; write the unit in every cell of the column, or in \
                 none"
            )))
        }
        _ => Ok(()),
    }
}
