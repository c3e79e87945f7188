//! The nets that older versions of LatNet Builder print.
//!
//! ```text
//! 2  // Number of columns
//! 2  // Number of rows
//! 4  // Number of points
//! 1  // Dimension of points
//! 1  // Interlacing factor
//! How the net was constructed, on any number of lines
//! //dim = 0
//! 1 0
//! 0 1
//! Merit: 0.5
//! ```

use super::formats::{Content, NOT_INTERLACED, require_dimension, require_first_digit};
use super::line::{Line, is_blank};
use crate::Error;
use crate::column::DIGITS;
use crate::net::{Matrix, Net};

/// A line's data, and the label after its `//` in lower case, without blanks.
struct Labelled<'a> {
    line: Line<'a>,
    label: String,
}

impl<'a> Labelled<'a> {
    fn new(line: Line<'a>) -> Self {
        let text = line.text.split('#').next().unwrap_or_default();
        let (text, label) = text.split_once("//").unwrap_or((text, ""));
        Self {
            line: Line { text, ..line },
            label: label.replace(is_blank, "").to_ascii_lowercase(),
        }
    }

    fn starts_matrix(&self) -> bool {
        self.label.starts_with("dim=")
    }
}

/// The net, or `None` if the lines are of another format.
pub(super) fn net<'a>(lines: impl Iterator<Item = Line<'a>>) -> Option<Result<Content, Error>> {
    let mut lines = lines.map(Labelled::new);
    let columns = lines.find(|line| line.label == "numberofcolumns")?.line;
    Some(read(columns, &lines.collect::<Vec<_>>()))
}

/// `lines` are those after the line of `columns`.
fn read(columns: Line<'_>, lines: &[Labelled<'_>]) -> Result<Content, Error> {
    let start = lines.iter().position(Labelled::starts_matrix).ok_or_else(|| {
        columns.error("no matrices follow this header; have LatNet Builder write them, by `-O net`")
    })?;
    let (header, body) = lines.split_at(start);
    let find = |name: &str| {
        let label = name.replace(' ', "");
        let found = header.iter().find(|line| line.label == label).map(|found| found.line);
        found.ok_or_else(|| columns.error(format!("this header has no line for the {name}")))
    };
    if let Ok(line) = find("interlacing factor") {
        line.require(line.header("the factor", 1..=u128::MAX)? == 1, || NOT_INTERLACED.into())?;
    }
    let width = columns.header("the number of columns", 1..=u64::BITS.into())? as usize;
    let height = find("number of rows")?.header("the number of rows", 1..=u128::BITS.into())?;
    let points = find("number of points")?;
    let count = points.header("the number of points", 0..=u128::MAX)?;
    points.require(count == 1 << width, || {
        format!("the number of points is {count}, but {width} columns give 2^{width}")
    })?;
    let blocks = || body.chunk_by(|_, next| !next.starts_matrix());
    require_dimension(find("dimension of points")?, blocks().count())?;
    let matrices = blocks().enumerate().map(|(j, block)| matrix(j, block, width, height as usize));
    Ok(Content::Net(Net {
        matrices: matrices.collect::<Result<_, _>>()?,
        columns: width.min(DIGITS),
    }))
}

/// Keeps the first 52 columns and rows. `block` starts at the coordinate's label.
fn matrix(
    coordinate: usize,
    block: &[Labelled<'_>],
    width: usize,
    height: usize,
) -> Result<Matrix, Error> {
    let start = block[0].line;
    start.require(block[0].label == format!("dim={coordinate}"), || {
        format!("the matrices are out of order: `//dim = {coordinate}` comes next")
    })?;
    // The merit and the time follow the last matrix, on lines that start with words.
    let is_row = |line: &Line<'_>| {
        line.words().next().is_some_and(|word| word.starts_with(|c: char| c.is_ascii_digit()))
    };
    let rows = || block.iter().map(|labelled| labelled.line).filter(is_row);
    start.require(rows().count() == height, || {
        format!("the matrix has {} rows, but the header gives {height}", rows().count())
    })?;
    let mut matrix = [0; DIGITS];
    for (digit, row) in rows().enumerate() {
        row.require(row.width() == width, || {
            format!("the row has {} entries, but the header gives {width} columns", row.width())
        })?;
        for (k, entry) in row.values().enumerate() {
            let entry = entry?;
            row.require(entry <= 1, || format!("an entry is {entry}, but it must be 0 or 1"))?;
            if digit < DIGITS && k < DIGITS {
                matrix[k] |= (entry as u64) << (DIGITS - 1 - digit);
            }
        }
    }
    require_first_digit(start, &matrix, height)?;
    Ok(matrix)
}
