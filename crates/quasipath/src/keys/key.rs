//! One row of the table of keys.

use serde_json::Value;

use super::field::Field;
use crate::Error;

/// A key of a study file, whose value lives in a `T`.
pub(super) struct Key<T> {
    /// The table that it stands in. The top level has the empty name.
    pub(super) table: &'static str,
    pub(super) name: &'static str,
    /// What textbooks and other programs call it, between spaces.
    pub(super) other_names: &'static str,
    /// For a key that must be given, what to give.
    pub(super) required: Option<fn() -> String>,
    /// Whether a method's seed depends on it, when it is set and not `false`.
    pub(super) in_seed: bool,
    /// Whether a CSV row of results has a column for it.
    pub(super) is_column: bool,
    pub(super) read: fn(&mut T, Field) -> Result<(), Error>,
    /// Null leaves the key out. Checkpoints hold a fingerprint of what is written, so a key that a
    /// release adds must be left out while it has its default.
    pub(super) write: fn(&T) -> Value,
}

impl<T> Key<T> {
    /// The key `table.name`, or `name` at the top level.
    pub(super) const fn new(
        [table, name]: [&'static str; 2],
        read: fn(&mut T, Field) -> Result<(), Error>,
        write: fn(&T) -> Value,
    ) -> Self {
        Self {
            table,
            name,
            other_names: "",
            required: None,
            in_seed: true,
            is_column: true,
            read,
            write,
        }
    }

    pub(super) const fn also(self, other_names: &'static str) -> Self {
        Self { other_names, ..self }
    }

    pub(super) const fn required(self, wanted: fn() -> String) -> Self {
        Self { required: Some(wanted), ..self }
    }

    pub(super) const fn outside_seed(self) -> Self {
        Self { in_seed: false, ..self }
    }

    pub(super) const fn without_column(self) -> Self {
        Self { is_column: false, ..self }
    }
}

/// `table.name`, or `name` at the top level.
pub(super) fn path(table: &str, name: &str) -> String {
    if table.is_empty() { name.to_owned() } else { format!("{table}.{name}") }
}
