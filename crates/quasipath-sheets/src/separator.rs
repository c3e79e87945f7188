//! Which character separates the cells.

use crate::cell::{is_value, push_tidied};

/// In order of preference. The comma is last because numbers and dates hold commas too.
const SEPARATORS: [u8; 4] = *b"\t;|,";

/// Enough to reach well past the longest title.
const SAMPLE_LINES: usize = 400;
const SAMPLE_CHARACTERS_A_LINE: usize = 1000;

/// The separator that a first line such as `sep=;` names, and the text from that line's end.
pub(crate) fn declared(text: &str) -> Option<(u8, &str)> {
    let (line, rest) = text.split_at(text.find('\n')?);
    let (key, value) = line.trim_start_matches([' ', '"']).split_at_checked(4)?;
    let separator = value.bytes().next().filter(|&byte| byte.is_ascii() && byte != b'"')?;
    let is_alone = !value.contains(char::is_alphanumeric);
    (key.eq_ignore_ascii_case("sep=") && is_alone).then_some((separator, rest))
}

/// The separator that leaves the most text as numbers and dates, or none for a single column.
pub(crate) fn detect(text: &str) -> Option<u8> {
    let lines = text.lines().filter(|line| line.contains(char::is_alphanumeric));
    let shortened = |line: &str| line.chars().take(SAMPLE_CHARACTERS_A_LINE).collect();
    let sample: Vec<String> = lines.take(SAMPLE_LINES).map(shortened).collect();
    let text = sample.join("\n");
    // Of equals, `max_by_key` takes the last.
    let best = SEPARATORS.into_iter().rev().max_by_key(|&separator| score(&text, separator))?;
    let splits = text.contains(char::from(best));
    (splits && !(best == b',' && is_column_of_decimals(&sample))).then_some(best)
}

/// The length of the values in the rows that it splits, and then the number of those rows.
fn score(sample: &str, separator: u8) -> (usize, usize) {
    let (mut length, mut rows) = (0, 0);
    for record in reader(sample, separator).records().flatten().filter(|record| record.len() > 1) {
        length += record.iter().map(value_length).sum::<usize>();
        rows += 1;
    }
    (length, rows)
}

fn value_length(field: &str) -> usize {
    let mut cell = String::new();
    push_tidied(field.trim().trim_matches('"'), &mut cell);
    if is_value(&cell) { cell.len() } else { 0 }
}

/// Whether it is a heading with no comma, above values such as 0,25.
fn is_column_of_decimals(lines: &[String]) -> bool {
    let mut others = lines.iter().filter(|line| value_length(line) == 0).peekable();
    others.peek().is_some() && others.all(|line| !line.contains(','))
}

/// A reader of rows of any length, with no header.
pub(crate) fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes())
}
