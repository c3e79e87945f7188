//! Columns of text.

use std::fmt;

/// A column whose cells are all empty is left out.
pub struct Grid {
    alignments: &'static str,
    heading: Option<Vec<String>>,
    rows: Vec<Vec<String>>,
}

fn strings(cells: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    cells.into_iter().map(Into::into).collect()
}

impl Grid {
    /// `alignments` has `<` or `>` for each column.
    pub fn new<const N: usize>(alignments: &'static str, heading: [&str; N]) -> Self {
        Self { heading: Some(strings(heading)), ..Self::without_heading(alignments) }
    }

    /// As [`new`](Self::new), for rows alone.
    pub fn without_heading(alignments: &'static str) -> Self {
        Self { alignments, heading: None, rows: Vec::new() }
    }

    /// Adds a row, with a cell for each column.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl Into<String>>) {
        self.rows.push(strings(cells));
    }

    /// The heading, if there is one, and the rows.
    pub(crate) fn lines(&self) -> impl Iterator<Item = &Vec<String>> {
        self.heading.iter().chain(&self.rows)
    }

    /// The index and the alignment of each column that has something to show.
    pub(crate) fn columns(&self) -> impl Iterator<Item = (usize, char)> {
        let is_used = |index: usize| self.rows.iter().any(|row| !row[index].is_empty());
        self.alignments.chars().enumerate().filter(move |&(index, _)| is_used(index))
    }

    /// The text, if there are any rows.
    pub(crate) fn finish(self) -> Option<String> {
        (!self.rows.is_empty()).then(|| self.to_string())
    }
}

impl fmt::Display for Grid {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = || self.lines();
        let columns: Vec<(usize, char, usize)> = (self.columns())
            .map(|(index, side)| {
                (index, side, lines().map(|row| row[index].chars().count()).max().unwrap_or(0))
            })
            .collect();
        for row in lines() {
            let cells = columns.iter().map(|&(index, side, width)| match side {
                '<' => format!("{:<width$}", row[index]),
                _ => format!("{:>width$}", row[index]),
            });
            writeln!(formatter, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        Ok(())
    }
}
