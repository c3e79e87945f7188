//! Rows of data under their headings.

use crate::cell::{Cell, has_digit, is_date, is_number, is_value};
use crate::error::{Error, quote};
use crate::grid::{MAX_ROWS, Row, too_many_rows};
use crate::heading::Heading;

pub(crate) struct Table<'a> {
    /// The row of headings, if the file has one.
    pub(crate) header: Option<Row<'a>>,
    pub(crate) separator: Option<u8>,
    headings: Vec<Heading>,
    /// For each column, its first few cells that are filled.
    samples: Vec<Vec<&'a str>>,
    rows: Vec<Row<'a>>,
}

/// Enough cells to tell what a column holds, even if some are damaged.
const SAMPLE: usize = 16;

impl<'a> Table<'a> {
    /// `rows` are all that follow the header and its units. Comments and closing notes are dropped.
    pub(crate) fn new(
        separator: Option<u8>,
        header: Option<Row<'a>>,
        units: Option<Row<'a>>,
        rows: &[Row<'a>],
    ) -> Result<Self, Error> {
        let is_note = |row: &Row<'_>| !row.texts().any(has_digit) && is_prose(*row);
        let end = rows.iter().rposition(|row| !is_note(row)).map_or(0, |last| last + 1);
        let rows: Vec<Row<'a>> = rows[..end].iter().copied().filter(|r| !is_comment(*r)).collect();
        if let Some(row) = rows.get(MAX_ROWS) {
            return Err(too_many_rows(row.line));
        }
        if rows.is_empty() {
            return Err(Error::new(match header {
                Some(Row { line, .. }) => {
                    format!("has no rows of data below its header in line {line}; add at least one")
                }
                None => "is empty but for notes; add a header and at least one row".into(),
            }));
        }
        let width = rows.iter().chain(&header).map(|row| row.width()).max().unwrap_or(0);
        let text = |row: Option<Row<'a>>, column| row.map_or("", |row| row.cell(column).text);
        let headings = (0..width).map(|j| Heading::new(text(header, j), text(units, j))).collect();
        let mut samples = vec![Vec::new(); width];
        for row in &rows {
            for (sample, text) in samples.iter_mut().zip(row.texts()) {
                if sample.len() < SAMPLE && !text.is_empty() {
                    sample.push(text);
                }
            }
        }
        let table = Self { header, separator, headings, samples, rows };
        table.refuse_overflow()?;
        Ok(table)
    }

    /// The columns that have a heading or hold anything.
    pub(crate) fn columns(&self) -> impl Iterator<Item = Column<'_>> {
        let all = (0..self.headings.len()).map(|index| self.column(index));
        all.filter(|column| !column.heading().text.is_empty() || !column.is_empty())
    }

    pub(crate) fn column(&self, index: usize) -> Column<'_> {
        Column { table: self, index }
    }

    /// Drops the rows that have only a remark, in a column that is not one of `read`.
    pub(crate) fn drop_remarks(&mut self, read: &[usize]) {
        self.rows.retain(|row| {
            read.iter().any(|&column| !row.cell(column).text.is_empty())
                || row.texts().any(is_value)
        });
    }

    /// The line of the header or, if there is none, of the first row.
    pub(crate) fn first_line(&self) -> usize {
        self.header.or(self.rows.first().copied()).map_or(1, |row| row.line)
    }

    /// The headings, for a message.
    pub(crate) fn listed_headings(&self) -> String {
        const SHOWN: usize = 8;
        let mut headings = self.headings.iter().filter(|heading| !heading.text.is_empty());
        let shown: Vec<String> = headings.by_ref().take(SHOWN).map(Heading::to_string).collect();
        shown.join(", ") + if headings.next().is_some() { " and more" } else { "" }
    }

    /// Refuses a row that runs past the header, as when a decimal comma has split a number.
    fn refuse_overflow(&self) -> Result<(), Error> {
        let Some(header) = self.header else { return Ok(()) };
        let fewest_fields = self.rows.iter().map(|row| row.fields).min().unwrap_or(0);
        for &row in &self.rows {
            let is_long = row.width() > header.width()
                || row.fields > header.fields && row.fields > fewest_fields;
            if is_long
                && self.separator == Some(b',')
                && let Some(number) = split_number(row)
            {
                return Err(Error::new(format!(
                    "has more cells in line {} than headings in line {}; if {} is one number, put \
                     it in quotes or separate the cells with semicolons, and if not, give every \
                     column a heading",
                    row.line,
                    header.line,
                    quote(&number)
                )));
            }
            let mut beyond = (header.width()..row.width()).map(|column| row.cell(column));
            if let Some(cell) = beyond.find(|cell| is_value(cell.text)) {
                return Err(Error::new(format!(
                    "has {cell}, to the right of the last heading in line {}; give its column a \
                     heading, or delete it",
                    header.line
                )));
            }
        }
        Ok(())
    }
}

/// The first two cells that would be one number with a comma between them.
fn split_number(row: Row<'_>) -> Option<String> {
    let pairs = row.texts().zip(row.texts().skip(1));
    let mut pairs = pairs.filter(|(left, right)| has_digit(left) && has_digit(right));
    pairs.find_map(|(left, right)| Some(format!("{left},{right}")).filter(|both| is_number(both)))
}

/// Whether it is one cell of several words. One word, such as "TBD", may stand for a value.
fn is_prose(row: Row<'_>) -> bool {
    row.texts().filter(|text| !text.is_empty()).count() == 1 && row.first().text.contains(' ')
}

fn is_comment(row: Row<'_>) -> bool {
    row.first().text.starts_with("# ") && !row.texts().any(is_value)
}

#[derive(Clone, Copy)]
pub(crate) struct Column<'a> {
    table: &'a Table<'a>,
    pub(crate) index: usize,
}

impl<'a> Column<'a> {
    pub(crate) fn heading(self) -> &'a Heading {
        &self.table.headings[self.index]
    }

    pub(crate) fn cells(self) -> impl Iterator<Item = Cell<'a>> {
        self.table.rows.iter().map(move |row| row.cell(self.index))
    }

    /// Its first few cells that are filled.
    pub(crate) fn sample(self) -> impl Iterator<Item = &'a str> {
        self.table.samples[self.index].iter().copied()
    }

    pub(crate) fn is_empty(self) -> bool {
        self.sample().next().is_none()
    }

    pub(crate) fn has_dates(self) -> bool {
        self.sample().any(is_date)
    }

    /// Whether it has numbers other than dates such as 20261221.
    pub(crate) fn has_numbers(self) -> bool {
        self.sample().any(|text| is_number(text) && !is_date(text))
    }

    /// Whether it only counts the rows, from 0 or 1.
    pub(crate) fn counts_rows(self) -> bool {
        let counts_from = |first| self.sample().zip(first..).all(|(text, i)| text.parse() == Ok(i));
        self.sample().count() > 1 && (counts_from(0_usize) || counts_from(1))
    }
}

impl std::fmt::Display for Column<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.heading() {
            heading if heading.text.is_empty() => write!(f, "column {}", self.index + 1),
            heading => write!(f, "the column {heading}"),
        }
    }
}
