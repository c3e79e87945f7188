//! Where the header is, in a sheet with a column of dates or times.

use crate::cell::{has_digit, is_date, is_value};
use crate::error::Error;
use crate::grid::{Grid, MAX_HEADER_ROWS, Row};
use crate::heading::{Heading, is_listed};
use crate::roles::{Role, TIME};
use crate::table::Table;

/// What a row of units has under a heading of dates or times.
const TIME_UNITS: &str = "date time year yr y day week month d m dd mm mmm yy yyyy iso utc in unit";

/// The table below any title and notes. `named` is a heading that the user has given.
pub(crate) fn table<'a>(
    grid: &'a Grid,
    values: &Role,
    named: Option<&str>,
) -> Result<Table<'a>, Error> {
    let rows = grid.rows();
    let top = &rows[..rows.len().min(MAX_HEADER_ROWS + 2)];
    let Some((index, time)) = by_headings(top, values, named).or_else(|| above_dates(top)) else {
        let is_title = |row: &&Row<'_>| {
            !row.texts().any(is_value) && !row.first().text.starts_with(|c: char| c.is_numeric())
        };
        let start = top.iter().take_while(is_title).count();
        if start == top.len() {
            return Err(Error::new(format!(
                "starts with {}, and has no table of dates or times; it needs a header such as \
                 \"date,price\", and commas, semicolons, tabs or bars between its cells",
                top[0].first()
            )));
        }
        return Table::new(grid.separator, None, None, &rows[start..]);
    };
    let header = rows[index];
    refuse_data_above(&rows[..index], header, time)?;
    let units = rows.get(index + 1).copied().filter(|&row| is_units(row, time));
    let start = index + 1 + usize::from(units.is_some());
    Table::new(grid.separator, Some(header), units, &rows[start..])
}

/// The row that names a column of times, and that column.
///
/// A title, a row of groups or a row of units may name one too. The header is the row with values
/// below that name, then with the most known headings, and then the last.
fn by_headings(rows: &[Row<'_>], values: &Role, named: Option<&str>) -> Option<(usize, usize)> {
    let has_values: Vec<bool> = rows.iter().map(|row| row.texts().any(is_value)).collect();
    let mut best = None;
    for (index, row) in rows.iter().enumerate().take(MAX_HEADER_ROWS) {
        let is_named = named.is_some_and(|name| row.texts().any(|text| text == name));
        if has_values[index] && !is_named {
            if matches!(best, Some(((true, _), _))) {
                break;
            }
            continue;
        }
        let headings: Vec<Heading> = row.texts().map(|text| Heading::new(text, "")).collect();
        let next_data = (index + 1..rows.len()).find(|&i| has_values[i]).map(|i| rows[i]);
        let heads_values = |j| next_data.is_some_and(|row| is_value(row.cell(j).text));
        let times = (0..headings.len()).filter(|&j| TIME.is_mentioned(&headings[j]));
        let preference = |&j: &usize| (!heads_values(j), !headings[j].has(TIME.names));
        let Some(time) = times.min_by_key(preference) else { continue };
        let is_known = |h: &&Heading| TIME.is_mentioned(h) || values.is_mentioned(h);
        let rank = (heads_values(time), headings.iter().filter(is_known).count());
        if !is_title(*row, next_data) && best.is_none_or(|(best, _)| rank >= best) {
            best = Some((rank, (index, time)));
        }
    }
    best.map(|(_, place)| place)
}

/// Whether it is one phrase above several columns, such as "Fixing dates and prices".
fn is_title(row: Row<'_>, data: Option<Row<'_>>) -> bool {
    let is_phrase = row.width() == 1 && row.first().text.contains(' ');
    is_phrase && data.is_some_and(|data| data.texts().filter(|text| is_value(text)).count() > 1)
}

/// The row of headings, in any language or none, just above the first dates, and their column.
fn above_dates(rows: &[Row<'_>]) -> Option<(usize, usize)> {
    rows.windows(2).enumerate().find_map(|(index, pair)| {
        let time = pair[1].texts().position(is_date)?;
        let is_header = pair[0].width() > 1
            && !pair[0].texts().any(is_value)
            && !has_digit(pair[0].cell(time).text);
        is_header.then_some((index, time))
    })
}

fn is_units(row: Row<'_>, time: usize) -> bool {
    let under_time = Heading::new(row.cell(time).text, "");
    !row.texts().any(is_value) && under_time.words().all(|word| is_listed(word, TIME_UNITS))
}

/// A note may hold a date or a number, but a time with a value beside it is a row of the table.
fn refuse_data_above(above: &[Row<'_>], header: Row<'_>, time: usize) -> Result<(), Error> {
    let is_data = |row: &&Row<'_>| {
        is_value(row.cell(time).text)
            && row.texts().filter(|text| is_value(text)).count() >= header.width().min(2)
    };
    match above.iter().find(is_data) {
        None => Ok(()),
        Some(row) => Err(Error::new(format!(
            "has {}, which looks like data, above its header in line {}; move the row below the \
             header, or delete it",
            row.cell(time),
            header.line
        ))),
    }
}
