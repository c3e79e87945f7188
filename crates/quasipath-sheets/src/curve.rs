//! A sheet with the nodes of a curve.

use crate::error::Error;
use crate::grid::Grid;
use crate::header;
use crate::hints::Hints;
use crate::numbers::{self, Unit};
use crate::roles::{self, Role, TIME, in_header, is_derived, name_the_column};
use crate::series::{Series, unheaded_columns};
use crate::table::{Column, Table};
use crate::times::When;

/// What a curve's values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// Zero rates.
    Rate,
    /// Dividend yields.
    Dividend,
    /// Forward prices.
    Forward,
    /// Implied volatilities.
    Volatility,
}

impl Quantity {
    fn role(self) -> Role {
        match self {
            Self::Rate => Role {
                holds: "zero rates",
                names: "rate zero zerorate yield interest zins zinssatz taux",
                loose_names: "value mid r",
                other_things: "dividend div foreign forward fwd par swap discount df factor price \
                               settle vol volatility sigma",
            },
            Self::Dividend => Role {
                holds: "dividend yields",
                names: "dividend div yield foreign dividende",
                loose_names: "value mid rate q",
                other_things: "zero interest domestic amount cash forward fwd discount df factor \
                               price settle vol volatility sigma",
            },
            Self::Forward => Role {
                holds: "forward prices",
                names: "forward fwd future price settle settlement close last px preis kurs prix",
                loose_names: "value mid rate f",
                other_things: "strike spot point zero interest yield dividend discount df factor \
                               vol volatility sigma volume",
            },
            Self::Volatility => Role {
                holds: "volatilities",
                names: "volatility volatilities vol sigma σ iv impliedvol volatilität volatilité",
                loose_names: "value mid implied atm",
                other_things: "forward fwd variance rate yield dividend discount df factor price \
                               settle strike volume",
            },
        }
    }

    fn unit(self) -> Unit {
        if self == Self::Forward { Unit::Money } else { Unit::Fraction }
    }

    /// A size that tells times from values in a sheet with no header: 100% a year, or 500%.
    fn ceiling(self) -> f64 {
        match self {
            Self::Rate | Self::Dividend => 1.0,
            Self::Volatility => 5.0,
            Self::Forward => f64::INFINITY,
        }
    }
}

/// One row of a curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Node {
    /// Its line in the file, counted from 1.
    pub line: usize,
    /// When the value applies.
    pub when: When,
    /// The value, which is finite and may have any sign. A percentage comes as a fraction.
    pub value: f64,
}

/// Reads at least one node, in rising order of time.
///
/// # Errors
/// If the sheet is damaged, too large, or could be read in two ways.
pub fn read_curve(bytes: &[u8], quantity: Quantity, hints: &Hints) -> Result<Vec<Node>, Error> {
    let (grid, role) = (Grid::read(bytes)?, quantity.role());
    let mut table = header::table(&grid, &role, hints.column.as_deref())?;
    let (time, value) = match table.header {
        Some(_) => headed_columns(&table, &role, hints)?,
        None => unheaded_columns(&table, quantity.ceiling(), hints)?,
    };
    let Some(value) = value else {
        return Err(Error::new(format!(
            "has no column of {} beside {} in line {}; add one headed \"value\"",
            role.holds,
            table.column(time),
            table.first_line()
        )));
    };
    let series = Series::read(&mut table, time, [value], hints)?;
    let values = numbers::read_all(table.column(value), quantity.unit(), series.notation)?;
    let node = |(row, line, when): (usize, usize, When)| Node { line, when, value: values[row] };
    Ok(series.rows.into_iter().map(node).collect())
}

/// The columns of times and of values.
fn headed_columns(
    table: &Table<'_>,
    role: &Role,
    hints: &Hints,
) -> Result<(usize, Option<usize>), Error> {
    let time = roles::time_column(table)?.index;
    let mut free: Vec<Column<'_>> = table.columns().filter(|c| c.index != time).collect();
    if let Some(column) = roles::value_column(table, &free, role, hints.column.as_deref())? {
        return Ok((time, Some(column.index)));
    }
    free.retain(|column| column.has_numbers() && !column.counts_rows());
    let column = roles::only(table, role, &free, name_the_column)?;
    if let Some(column) = column
        && let heading = column.heading()
        && (role.rules_out(heading) || is_derived(heading) || is_time(column))
    {
        return Err(Error::new(format!(
            "has only {column}{} for its values, and that heading does not say {}; if it holds \
             them, write column = {heading} beside `file`",
            in_header(table),
            role.holds
        )));
    }
    Ok((time, column.map(|column| column.index)))
}

/// Whether it gives the times again, as "Days" does. "3 month" names a rate.
fn is_time(column: Column<'_>) -> bool {
    TIME.is_mentioned(column.heading()) && !column.heading().text.contains(char::is_numeric)
}
