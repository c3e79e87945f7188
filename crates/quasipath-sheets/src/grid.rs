//! Bytes to rows of cells.

use qmc_points::decode_text;

use crate::cell::{Cell, has_digit, push_tidied};
use crate::error::{Error, quote};
use crate::separator;

/// The largest file that is read: 16 MiB.
pub const MAX_BYTES: u64 = 16 << 20;
/// The most rows of data. Empty rows do not count.
pub const MAX_ROWS: usize = 100_000;
/// The most columns, up to the last that holds anything.
pub const MAX_COLUMNS: usize = 1000;
/// The most rows that are not empty, down to and with the header.
pub(crate) const MAX_HEADER_ROWS: usize = 200;
/// A spreadsheet may write every one of its columns, however empty.
const MAX_FIELDS: usize = 16_384;

/// The rows of a file that hold a letter or a digit.
pub(crate) struct Grid {
    /// None if the file is a single column.
    pub(crate) separator: Option<u8>,
    /// Every cell, end to end.
    text: String,
    /// Cell i is `text[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<u32>,
    rows: Vec<Extent>,
}

struct Extent {
    line: usize,
    cells: std::ops::Range<usize>,
    fields: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    /// The line on which it starts, counted from 1.
    pub(crate) line: usize,
    /// How many cells were written, with the empty ones at its end.
    pub(crate) fields: usize,
    text: &'a str,
    bounds: &'a [u32],
}

impl<'a> Row<'a> {
    /// The number of cells up to the last that is filled.
    pub(crate) fn width(self) -> usize {
        self.bounds.len() - 1
    }

    /// A cell past the row's end is empty.
    pub(crate) fn cell(self, column: usize) -> Cell<'a> {
        let text = match self.bounds.get(column..column + 2) {
            Some(&[start, end]) => &self.text[start as usize..end as usize],
            _ => "",
        };
        Cell { line: self.line, text }
    }

    pub(crate) fn texts(self) -> impl Iterator<Item = &'a str> {
        (0..self.width()).map(move |column| self.cell(column).text)
    }

    /// The first cell that is filled.
    pub(crate) fn first(self) -> Cell<'a> {
        self.cell(self.texts().position(|text| !text.is_empty()).unwrap_or(0))
    }
}

impl Grid {
    pub(crate) fn read(bytes: &[u8]) -> Result<Self, Error> {
        let text = text_of(bytes)?;
        let (separator, text) = match separator::declared(&text) {
            Some((separator, rest)) => (Some(separator), rest),
            None => (separator::detect(&text), &*text),
        };
        // The text has no zero byte, so that splits nothing.
        let delimiter = separator.unwrap_or(0);
        let text = with_plain_quotes(text, delimiter.into())?;
        let mut grid = Self { separator, text: String::new(), bounds: vec![0], rows: Vec::new() };
        let (mut reader, mut record) =
            (separator::reader(&text, delimiter), csv::StringRecord::new());
        let (mut start, mut line) = (0, 1);
        let unreadable = |error| Error::new(format!("cannot be read as CSV: {error}"));
        while reader.read_record(&mut record).map_err(unreadable)? {
            // The reader passes over empty lines before a record, and counts them as part of it.
            let end = reader.position().byte() as usize;
            let ends_line = |byte: &&u8| **byte == b'\n';
            let read = &text.as_bytes()[start..end];
            grid.push(line + read.iter().take_while(ends_line).count(), &record)?;
            (start, line) = (end, line + read.iter().filter(ends_line).count());
        }
        if grid.rows.is_empty() {
            return Err(Error::new("is empty; save the sheet again, with its header and rows"));
        }
        Ok(grid)
    }

    pub(crate) fn rows(&self) -> Vec<Row<'_>> {
        let row = |extent: &Extent| Row {
            line: extent.line,
            fields: extent.fields,
            text: &self.text,
            bounds: &self.bounds[extent.cells.start..=extent.cells.end],
        };
        self.rows.iter().map(row).collect()
    }

    fn push(&mut self, line: usize, record: &csv::StringRecord) -> Result<(), Error> {
        if !record.as_slice().contains(char::is_alphanumeric) {
            return Ok(());
        }
        if self.rows.len() == MAX_ROWS + MAX_HEADER_ROWS {
            return Err(too_many_rows(line));
        }
        let first = self.bounds.len() - 1;
        let mut end = first;
        for (column, field) in record.iter().enumerate() {
            self.refuse_swallowed_row(line, column, field)?;
            let before = self.text.len();
            push_tidied(field, &mut self.text);
            self.bounds.push(self.text.len() as u32);
            if self.text.len() > before {
                end = first + column + 1;
            }
        }
        if end - first > MAX_COLUMNS {
            return Err(too_many_columns(line));
        }
        self.bounds.truncate(end + 1);
        self.rows.push(Extent { line, cells: first..end, fields: record.len() });
        Ok(())
    }

    /// Two stray quotes, such as ditto marks, make one cell of all the rows between them.
    fn refuse_swallowed_row(&self, line: usize, column: usize, field: &str) -> Result<(), Error> {
        let Some(separator) = self.separator.map(char::from) else { return Ok(()) };
        let is_row = |text: &&str| {
            text.matches(separator).count() >= column.max(1)
                && text.split(separator).take(2).any(has_digit)
        };
        match field.lines().skip(1).find(is_row) {
            None => Ok(()),
            Some(row) => Err(Error::new(format!(
                "has a quote in line {line} that takes what looks like another row, {}, into its \
                 cell; remove the quote, or the line break in the cell",
                quote(row)
            ))),
        }
    }
}

pub(crate) fn too_many_rows(line: usize) -> Error {
    Error::new(format!(
        "has more than {MAX_ROWS} rows by line {line}; save only the rows that are needed"
    ))
}

fn too_many_columns(line: usize) -> Error {
    Error::new(format!(
        "has more than {MAX_COLUMNS} columns in line {line}; save only the columns that are needed"
    ))
}

fn text_of(bytes: &[u8]) -> Result<String, Error> {
    if bytes.len() as u64 > MAX_BYTES {
        return Err(Error::new(format!(
            "is larger than {} MiB; save only the rows and columns that are needed",
            MAX_BYTES >> 20
        )));
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Error::new("is a workbook or an archive, not text; save the sheet as CSV"));
    }
    let text = decode_text(bytes);
    match text.find('\0') {
        None => Ok(text),
        Some(place) => Err(Error::new(format!(
            "has a zero byte in line {}, so it is not text; save the sheet as CSV",
            1 + text[..place].matches('\n').count()
        ))),
    }
}

/// Drops the padding before opening quotes, which `csv` would take as the start of an unquoted cell.
///
/// It also refuses what `csv` would accept at any cost: a quote that is never closed, which takes
/// in the rest of the file, and a row of endless fields.
fn with_plain_quotes(text: &str, separator: char) -> Result<String, Error> {
    #[derive(Clone, Copy)]
    enum Place {
        Padding,
        Unquoted,
        Quoted,
        AfterQuote,
    }
    let mut plain = String::with_capacity(text.len());
    let (mut place, mut cell_start) = (Place::Padding, 0);
    let (mut line, mut quote_line, mut fields) = (1, 1, 1);
    for c in text.chars() {
        place = match (place, c) {
            (Place::Quoted, '"') => Place::AfterQuote,
            (Place::Quoted, _) | (Place::AfterQuote, '"') => Place::Quoted,
            (Place::Padding, '"') => {
                plain.truncate(cell_start);
                quote_line = line;
                Place::Quoted
            }
            _ if c == separator || c == '\n' => {
                fields = if c == '\n' { 1 } else { fields + 1 };
                cell_start = plain.len() + 1;
                Place::Padding
            }
            (Place::Padding, _) if c.is_whitespace() => Place::Padding,
            _ => Place::Unquoted,
        };
        if fields > MAX_FIELDS {
            return Err(too_many_columns(line));
        }
        line += usize::from(c == '\n');
        plain.push(c);
    }
    match place {
        Place::Quoted => Err(Error::new(format!(
            "has a quote in line {quote_line}, before {}, that is never closed; close or remove it",
            quote(plain[cell_start + 1..].lines().next().unwrap_or_default())
        ))),
        _ => Ok(plain),
    }
}
