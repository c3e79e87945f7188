//! Generating vectors and matrices in the formats of Joe and Kuo, LDData and LatNet Builder.

mod formats;
mod line;
mod old_output;

use std::fmt;

use crate::column::MAX_DIMENSION;
use crate::{Error, decode_text};
pub(crate) use formats::Content;
use line::{Line, is_blank};

/// A lattice or a digital net in base 2, read from a file whose format is told by its content.
///
/// It reads Joe and Kuo's direction numbers; LDData's `lattice`, `dnet`, `soboljk` and `sobol`; and
/// what LatNet Builder writes for these, with its scrambled nets and the nets of its older versions.
///
/// ```
/// use qmc_points::{PointFile, PointSet, Shift};
///
/// let file = PointFile::parse("# lattice\n2 # dimensions\n89 # points\n1\n55")?;
/// let set = PointSet::lattice_from_file(&file, 2, Shift::Baker)?;
/// assert_eq!(set.capacity(), 89);
/// # Ok::<(), qmc_points::Error>(())
/// ```
#[derive(Clone)]
pub struct PointFile {
    pub(crate) content: Content,
}

/// LDData's keywords for what is not read.
const OTHER_FORMATS: [&str; 5] = ["plattice", "shiftmod1", "dshift", "nuscramble", "lmscramble"];
/// A header, and the three matrices that a scrambled net has for each coordinate.
const MAX_LINES: usize = 4 + 3 * MAX_DIMENSION;

impl PointFile {
    /// Parses a file as editors save it: UTF-8, UTF-16, UTF-32 or a code page, with any line ends.
    ///
    /// # Errors
    /// As [`PointFile::parse`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::parse(&decode_text(bytes))
    }

    /// Parses the text of a file.
    ///
    /// # Errors
    /// [`Error::File`], with the line and the cause, if it is not a whole file of a known format.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let keyword = keyword(text);
        if let Some((line, name)) = &keyword
            && OTHER_FORMATS.contains(&name.as_str())
        {
            let known = "lattice, dnet, soboljk and sobol";
            return Err(line.error(format!("the format is {name}, but only {known} are read")));
        }
        if let Some(content) = old_output::net(numbered(text)) {
            return Ok(Self { content: content? });
        }
        let lines = data_lines(text)?;
        let read = match keyword.as_ref().map(|(_, name)| name.as_str()) {
            Some("lattice") => formats::lattice,
            Some("dnet") => formats::net,
            Some("soboljk") => formats::sobol_with_polynomials,
            _ if is_sobol_pair(text, &lines) => formats::sobol_without_polynomials,
            _ => format_by_shape(&lines),
        };
        let content = read(&lines).map_err(|error| other_construction(text).unwrap_or(error))?;
        Ok(Self { content })
    }

    /// Whether it holds a lattice, to be shifted, and not a net, to be scrambled.
    pub fn is_lattice(&self) -> bool {
        matches!(self.content, Content::Lattice { .. })
    }

    /// The most coordinates that it serves.
    pub fn dimension(&self) -> usize {
        match &self.content {
            Content::Lattice { vector, .. } => vector.len(),
            Content::Net(net) => net.matrices.len(),
        }
    }

    /// The most points that it serves.
    pub fn capacity(&self) -> u64 {
        match &self.content {
            Content::Lattice { count, .. } => *count,
            Content::Net(net) => net.capacity(),
        }
    }
}

impl fmt::Debug for PointFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PointFile")
            .field("is_lattice", &self.is_lattice())
            .field("dimension", &self.dimension())
            .field("capacity", &self.capacity())
            .finish_non_exhaustive()
    }
}

/// The lines that are not blank, comments and all.
fn numbered(text: &str) -> impl Iterator<Item = Line<'_>> {
    let lines = text.lines().zip(1..).map(|(text, number)| Line { number, text });
    lines.filter(|line| !line.text.chars().all(is_blank))
}

/// The text of an opening comment, in lower case.
fn keyword(text: &str) -> Option<(Line<'_>, String)> {
    let line = numbered(text).next()?;
    let comment = line.text.trim_matches(is_blank).strip_prefix('#')?;
    Some((line, comment.trim_matches(is_blank).to_ascii_lowercase()))
}

/// The lines that hold numbers, of which there is at least one.
fn data_lines(text: &str) -> Result<Vec<Line<'_>>, Error> {
    let mut lines = Vec::new();
    for line in numbered(text) {
        let line = Line { text: line.text.split('#').next().unwrap_or_default(), ..line };
        // Joe and Kuo's files open with the bare heading `d s a m_i`.
        let heading = line.words().take(3).map(str::to_ascii_lowercase);
        if line.words().next().is_none() || lines.is_empty() && heading.eq(["d", "s", "a"]) {
            continue;
        }
        line.check_words()?;
        if lines.len() == MAX_LINES {
            return Err(formats::past_the_limit(line));
        }
        lines.push(line);
    }
    if lines.is_empty() {
        let line = text.lines().count().max(1);
        return Err(Error::File { line, cause: "the file ends before any number".into() });
    }
    Ok(lines)
}

/// Tells a format by its header, the lines of one number that come before the first longer line.
fn format_by_shape(lines: &[Line<'_>]) -> fn(&[Line<'_>]) -> Result<Content, Error> {
    let header = formats::leading_singles(lines);
    let rows = &lines[header..];
    // A lattice with a damaged line is still mostly lines of one number.
    if 2 * rows.iter().filter(|line| line.width() == 1).count() >= rows.len() {
        return formats::lattice;
    }
    // Bare direction numbers open with the lines `1` and `1 m`.
    let is_bare = header > 0 && starts_with(lines[header - 1], 1) && rows[0].width() == 2;
    let states = |dimension: usize| starts_with(lines[0], dimension as u128);
    match header {
        1 | 2 if is_bare => formats::sobol_without_polynomials,
        // A net of two columns and one digit opens in the same way, but has a row a coordinate.
        3 if is_bare && !states(rows.len()) => formats::sobol_without_polynomials,
        0 | 1 if rows[0].width() >= 4 => formats::sobol_with_polynomials,
        // So may a lattice with all its components on one line.
        2 if rows[0].width() >= 4 && starts_with(rows[0], 2) && (rows.len() > 1 || states(2)) => {
            formats::sobol_with_polynomials
        }
        0..=2 => formats::lattice,
        _ => formats::net,
    }
}

fn starts_with(line: Line<'_>, value: u128) -> bool {
    line.values().next() == Some(Ok(value))
}

/// Bare direction numbers in two dimensions look like a lattice that has lost a line, so only a
/// comment tells them.
fn is_sobol_pair(text: &str, lines: &[Line<'_>]) -> bool {
    let names_sobol = |line: Line<'_>| line.text.to_ascii_lowercase().contains("sobol");
    matches!(lines.len(), 2 | 3)
        && formats::leading_singles(lines) == lines.len()
        && starts_with(lines[0], 2)
        && numbered(text).any(names_sobol)
}

/// LatNet Builder names these only in comments, which explain a failure better than its numbers do.
fn other_construction(text: &str) -> Option<Error> {
    numbered(text).find_map(|line| {
        let comment = line.text.split_once('#')?.1.to_ascii_lowercase();
        let cause = if comment.contains("parameters for a polynomial lattice") {
            "polynomial lattice rules are not read; have LatNet Builder write matrices, by `-O net`"
        } else if comment.trim_matches(is_blank).starts_with("interlacing factor") {
            formats::NOT_INTERLACED
        } else {
            return None;
        };
        Some(line.error(cause))
    })
}
