//! A sheet of fixings.

use crate::error::Error;
use crate::grid::Grid;
use crate::header;
use crate::hints::Hints;
use crate::numbers::{self, Unit};
use crate::roles::{self, Role, TIME, in_header};
use crate::series::{Series, unheaded_columns};
use crate::table::{Column, Table};
use crate::times::When;

const PRICE: Role = Role {
    holds: "prices",
    names: "price close closing settle settlement last px fixingprice preis kurs prix cours precio \
            prezzo preço prijs цена 价格 価格 가격",
    loose_names: "fixing fix value rate spot level mid",
    other_things: "strike forward fwd average avg weight number no id",
};

const WEIGHT: Role = Role {
    holds: "weights",
    names: "weight weighting wt wgt gewicht gewichtung poids peso вес 权重",
    loose_names: "w",
    other_things: "",
};

/// One row of a sheet of fixings. Its numbers are finite, and may have any sign.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fixing {
    /// Its line in the file, counted from 1.
    pub line: usize,
    /// When the price is fixed.
    pub when: When,
    /// The price, if the row has one.
    pub price: Option<f64>,
    /// The weight, which every fixing of a sheet has, or none.
    pub weight: Option<f64>,
}

/// Reads at least one fixing, in rising order of time.
///
/// # Errors
/// If the sheet is damaged, too large, or could be read in two ways.
pub fn read_fixings(bytes: &[u8], hints: &Hints) -> Result<Vec<Fixing>, Error> {
    let grid = Grid::read(bytes)?;
    let mut table = header::table(&grid, &PRICE, hints.column.as_deref())?;
    let Layout { time, price, weight } = Layout::of(&table, hints)?;
    let series = Series::read(&mut table, time, price.into_iter().chain(weight), hints)?;
    let prices = price.map(|j| numbers::read(table.column(j), Unit::Money, series.notation));
    let weights =
        weight.map(|j| numbers::read_all(table.column(j), Unit::Fraction, series.notation));
    let (prices, weights) = (prices.transpose()?, weights.transpose()?);
    let fixing = |(row, line, when): (usize, usize, When)| Fixing {
        line,
        when,
        price: prices.as_ref().and_then(|prices| prices[row]),
        weight: weights.as_ref().map(|weights| weights[row]),
    };
    Ok(series.rows.into_iter().map(fixing).collect())
}

/// The columns that are read.
struct Layout {
    time: usize,
    price: Option<usize>,
    weight: Option<usize>,
}

impl Layout {
    fn of(table: &Table<'_>, hints: &Hints) -> Result<Self, Error> {
        if table.header.is_none() {
            let (time, price) = unheaded_columns(table, f64::INFINITY, hints)?;
            return Ok(Self { time, price, weight: None });
        }
        let time = roles::time_column(table)?;
        let mut free: Vec<Column<'_>> = table.columns().filter(|c| c.index != time.index).collect();
        let price = roles::value_column(table, &free, &PRICE, hints.column.as_deref())?;
        free.retain(|column| price.is_none_or(|price| column.index != price.index));
        let rename = |_: Column<'_>| "delete or rename the one that is not meant".into();
        let weight = roles::numeric_column(table, &free, &WEIGHT, rename)?;
        free.retain(|column| {
            weight.is_none_or(|weight| column.index != weight.index) && column.has_numbers()
        });
        refuse_lookalike(table, &free, "weight", weight.is_some())?;
        if hints.column.is_none() {
            refuse_lookalike(table, &free, "price", price.is_some())?;
        }
        // Where no heading is understood, one of them may well say "price".
        if price.is_none()
            && !TIME.is_mentioned(time.heading())
            && let Some(column) = free.iter().find(|column| !column.counts_rows())
        {
            return Err(Error::new(format!(
                "has numbers in {column}{}, which may be the prices; head the columns \"date\", \
                 \"price\" and \"weight\", or {}",
                in_header(table),
                roles::name_the_column(*column)
            )));
        }
        let weight = weight.filter(|column| !column.is_empty());
        Ok(Self {
            time: time.index,
            price: price.map(|c| c.index),
            weight: weight.map(|c| c.index),
        })
    }
}

/// Refuses to ignore numbers under a misspelling of `name` or, unless its column `is_found`, under
/// a heading that has `name` in it.
fn refuse_lookalike(
    table: &Table<'_>,
    ignored: &[Column<'_>],
    name: &str,
    is_found: bool,
) -> Result<(), Error> {
    let is_like = |word: &str| {
        if word.contains(name) {
            return !is_found;
        }
        // Two slips make other words of these, unless the start is right: "freight", "prior".
        let slips = strsim::damerau_levenshtein(word.strip_suffix('s').unwrap_or(word), name);
        slips == 1 || slips == 2 && name.len() > 5 && word.starts_with(&name[..1])
    };
    match ignored.iter().find(|column| column.heading().words().any(is_like)) {
        None => Ok(()),
        Some(column) => Err(Error::new(format!(
            "has {column}{}, which looks like \"{name}\"; head it \"{name}\" to have it read, or \
             something else to have it ignored",
            in_header(table)
        ))),
    }
}
