//! The lines of a point file, and the whole numbers on them.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::Error;

/// A line without its comment.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// Counted from 1.
    pub(super) number: usize,
    pub(super) text: &'a str,
}

/// White space, and the invisible characters that come with pasted text.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}')
}

impl<'a> Line<'a> {
    pub(super) fn words(self) -> impl Iterator<Item = &'a str> {
        self.text.split(is_blank).filter(|word| !word.is_empty())
    }

    pub(super) fn width(self) -> usize {
        self.words().count()
    }

    pub(super) fn error(self, cause: impl Display) -> Error {
        Error::File { line: self.number, cause: cause.to_string() }
    }

    pub(super) fn require(self, holds: bool, cause: impl FnOnce() -> String) -> Result<(), Error> {
        if holds { Ok(()) } else { Err(self.error(cause())) }
    }

    /// The numbers on a line of data.
    pub(super) fn values(self) -> impl Iterator<Item = Result<u128, Error>> {
        self.words().map(move |word| self.read(word, Role::Datum))
    }

    /// The one number on a line of the header.
    pub(super) fn header(self, name: &str, allowed: RangeInclusive<u128>) -> Result<u128, Error> {
        let value = self.read(self.words().next().unwrap_or_default(), Role::Count)?;
        self.require(self.width() == 1, || {
            format!("expected one number, {name}, but found {}", quote(self.text))
        })?;
        self.require(allowed.contains(&value), || {
            format!("{name} is {value}, but it must be {} to {}", allowed.start(), allowed.end())
        })?;
        Ok(value)
    }

    /// Fails at the first word that is no number in any place.
    pub(super) fn check_words(self) -> Result<(), Error> {
        self.words().try_for_each(|word| self.read(word, Role::Count).map(drop))
    }

    fn read(self, word: &str, role: Role) -> Result<u128, Error> {
        whole_number(word, role).map_err(|cause| self.error(format!("{} {cause}", quote(word))))
    }
}

/// The start of `text`, safe to print.
fn quote(text: &str) -> String {
    const SHOWN: usize = 40;
    let mut characters = text.trim_matches(is_blank).chars();
    let start: String =
        characters.by_ref().take(SHOWN).map(|c| if is_blank(c) { ' ' } else { c }).collect();
    format!(
        "`{}{}`",
        start.replace(char::is_control, "\u{fffd}"),
        if characters.next().is_some() { "..." } else { "" }
    )
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// Typed by a person, for whom `1e6` is exact.
    Count,
    /// Written by a program: `1e6` is what a spreadsheet has left of it.
    Datum,
}

const NOT_A_NUMBER: &str = "is not a whole number; a comment must start with #";
const TOO_LARGE: &str = "is too large";

fn whole_number(word: &str, role: Role) -> Result<u128, &'static str> {
    let word = word.strip_prefix('+').unwrap_or(word);
    if word.contains('\0') {
        Err("has zero bytes, so this is not a text file")
    } else if word.starts_with(['-', '\u{2212}']) {
        Err("has a minus sign, but no number of a point file is negative")
    } else if word.contains([',', ';']) && !word.contains(char::is_alphabetic) {
        Err("has a comma or semicolon; write plain whole numbers, with spaces or tabs between them")
    } else if let Some((base, exponent)) = word.split_once('^').or_else(|| word.split_once("**")) {
        power(digits(base)?, digits(exponent)?)
    } else if word.contains(['.', 'e', 'E']) {
        decimal(word, role)
    } else {
        digits(word)
    }
}

fn digits(word: &str) -> Result<u128, &'static str> {
    if word.is_empty() || !word.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(NOT_A_NUMBER);
    }
    word.parse().map_err(|_| TOO_LARGE)
}

fn power(base: u128, exponent: u128) -> Result<u128, &'static str> {
    exponent.try_into().ok().and_then(|exponent| base.checked_pow(exponent)).ok_or(TOO_LARGE)
}

/// `65536.0`, `6.5536e+04` or `1e6`, read exactly.
fn decimal(word: &str, role: Role) -> Result<u128, &'static str> {
    let (mantissa, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
    let exponent = digits(exponent.strip_prefix('+').unwrap_or(exponent))?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let significant = fraction.trim_end_matches('0');
    let value = digits(&format!("{whole}{significant}"))?;
    if mantissa == word && fraction.len() == 3 && whole.len() <= 3 {
        return Err(
            "may have a decimal point or a thousands separator; write a plain whole number",
        );
    }
    let zeros = exponent.checked_sub(significant.len() as u128).ok_or("is not a whole number")?;
    let has_every_digit = fraction.len() as u128 >= exponent;
    if !(has_every_digit || role == Role::Count && significant.is_empty()) {
        return Err("may have been rounded, as by a spreadsheet; write all its digits");
    }
    value.checked_mul(power(10, zeros)?).ok_or(TOO_LARGE)
}
