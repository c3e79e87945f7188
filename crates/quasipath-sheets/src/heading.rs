//! The heading of a column, as words.

use crate::error::quote;
use crate::number::Scale;

/// Longer text is a note, and only its start is looked at.
const MAX_CHARACTERS: usize = 100;

#[derive(Clone, Default)]
pub(crate) struct Heading {
    pub(crate) text: String,
    /// In lower case, with those of its unit.
    words: Vec<String>,
}

impl Heading {
    /// `unit` is the cell below it, where the sheet has a row of units.
    pub(crate) fn new(text: &str, unit: &str) -> Self {
        Self { text: text.into(), words: [words(text), words(unit)].concat() }
    }

    pub(crate) fn words(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(String::as_str)
    }

    /// Whether it has one of the words of `list`, or its plural. Spaces separate them.
    pub(crate) fn has(&self, list: &str) -> bool {
        self.words().any(|word| is_listed(word, list))
    }

    /// Whether a user who writes `name` could mean this heading.
    pub(crate) fn is_named(&self, name: &str) -> bool {
        let name = words(name).concat();
        !name.is_empty() && words(&self.text).concat() == name
    }

    /// What it says its numbers count, as in "Rate (%)".
    pub(crate) fn scale(&self) -> Scale {
        if self.has("% percent percentage pct") {
            Scale::Percent
        } else if self.has("bp") || self.has("basis") && self.has("point") {
            Scale::BasisPoints
        } else {
            Scale::Units
        }
    }
}

impl std::fmt::Display for Heading {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&quote(&self.text))
    }
}

pub(crate) fn is_listed(word: &str, list: &str) -> bool {
    let singular = word.strip_suffix('s').filter(|stem| stem.len() > 1);
    list.split(' ').any(|listed| listed == word || Some(listed) == singular)
}

/// Splits at punctuation, between letters and digits, and at the capitals of camelCase.
fn words(text: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut previous = ' ';
    for c in text.chars().take(MAX_CHARACTERS) {
        let continues = c.is_numeric() && previous.is_numeric()
            || c.is_alphabetic()
                && previous.is_alphabetic()
                && !(c.is_uppercase() && previous.is_lowercase());
        match words.last_mut() {
            Some(word) if continues => word.extend(c.to_lowercase()),
            _ if c.is_alphanumeric() || c == '%' => words.push(c.to_lowercase().collect()),
            _ => {}
        }
        previous = c;
    }
    words
}
