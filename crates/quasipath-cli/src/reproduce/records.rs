//! The rows of the data files: comma-separated, after a heading, with `#` for a comment. The last
//! column may hold commas.

use crate::failure::Failure;

pub(super) struct Record {
    heading: &'static str,
    line: &'static str,
}

pub(super) fn records(text: &'static str) -> impl Iterator<Item = Record> {
    let mut lines = text.lines().filter(|line| !line.starts_with('#'));
    let heading = lines.next().unwrap_or_default();
    lines.map(move |line| Record { heading, line })
}

pub(super) fn parse(text: &str) -> Result<f64, Failure> {
    text.parse().map_err(|_| Failure::Other(format!("a built-in table has {text:?} for a number")))
}

impl Record {
    /// The cell in this column, unless it is empty.
    pub(super) fn get(&self, column: &str) -> Option<&'static str> {
        let names = self.heading.split(',');
        let mut cells = names.clone().zip(self.line.splitn(names.count(), ','));
        cells.find(|&(name, _)| name == column).map(|(_, cell)| cell).filter(|it| !it.is_empty())
    }

    pub(super) fn text(&self, column: &str) -> &'static str {
        self.get(column).unwrap_or_default()
    }

    pub(super) fn number(&self, column: &str) -> Result<f64, Failure> {
        parse(self.text(column))
    }

    pub(super) fn numbers<const N: usize>(&self, columns: [&str; N]) -> Result<[f64; N], Failure> {
        let mut numbers = [0.0; N];
        for (number, column) in numbers.iter_mut().zip(columns) {
            *number = self.number(column)?;
        }
        Ok(numbers)
    }

    /// The row of another file that has the same cell in this column.
    pub(super) fn join(&self, text: &'static str, column: &str) -> Result<Self, Failure> {
        let found = records(text).find(|other| other.get(column) == self.get(column));
        found.ok_or_else(|| Failure::Other(format!("no {column} is built in for {}", self.line)))
    }
}
