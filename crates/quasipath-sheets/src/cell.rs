//! The text of a cell, and what it looks like.

use crate::date::Spelling;
use crate::error::quote;
use crate::number::Numeral;

/// A cell and the line on which its row starts.
#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    pub(crate) line: usize,
    pub(crate) text: &'a str,
}

impl std::fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.text {
            "" => write!(f, "an empty cell in line {}", self.line),
            text => write!(f, "{} in line {}", quote(text), self.line),
        }
    }
}

pub(crate) fn is_number(text: &str) -> bool {
    Numeral::parse(text).is_some()
}

pub(crate) fn is_date(text: &str) -> bool {
    has_digit(text) && Spelling::parse(text).is_some()
}

/// Whether it looks like a number or a date, and so is no heading or note.
pub(crate) fn is_value(text: &str) -> bool {
    is_number(text) || is_date(text)
}

pub(crate) fn has_digit(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}

/// Appends a field without its padding, with plain spaces and with ASCII for full-width forms.
pub(crate) fn push_tidied(field: &str, out: &mut String) {
    let field = field.trim_matches(|c: char| c.is_whitespace() || is_invisible(c));
    // These keep a spreadsheet from converting the text: ="0012", '0012 and '0012'.
    let formula = field.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    let literal = field.strip_prefix('\'').map(|rest| rest.strip_suffix('\'').unwrap_or(rest));
    let field = formula.or(literal).unwrap_or(field).trim();
    out.extend(field.chars().filter(|&c| !is_invisible(c)).map(|c| match c {
        '！'..='～' => char::from((u32::from(c) - u32::from('！')) as u8 + b'!'),
        _ if c.is_whitespace() && c != '\n' => ' ',
        _ => c,
    }));
}

/// Marks of width and direction, which come with pasted text.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{feff}')
}
