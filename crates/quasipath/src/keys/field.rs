//! The value of one key, read by type. Its errors have no key: the caller adds it.

use std::path::Path;

use asset_models::Scheme;

use crate::named::{Named, parse_name};
use crate::syntax::{Entries, Node};
use crate::text::{canonical, parse_count, parse_number, quoted};
use crate::{Date, Error, Time};

#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    pub(super) node: &'a Node,
    /// The table that it stands in.
    pub(super) table: &'a Entries,
    /// Where relative paths start.
    pub(super) folder: &'a Path,
    /// The schemes of the study's model, once that is known.
    pub(super) schemes: &'a [Scheme],
}

impl<'a> Field<'a> {
    /// Another key of the same table, unless it is absent or null.
    pub(super) fn sibling(self, name: &str) -> Option<Self> {
        let node = self.table.get(name).filter(|node| !node.is_null())?;
        Some(Self { node, ..self })
    }

    /// A key inside this value, if it is a table that has one.
    pub(super) fn inner(self, name: &str) -> Option<Self> {
        let Node::Table(table) = self.node else { return None };
        Self { table, ..self }.sibling(name)
    }

    pub(super) fn text(self) -> Result<&'a str, Error> {
        self.node.text()
    }

    pub(super) fn name<T: Named>(self) -> Result<T, Error> {
        self.text().and_then(parse_name)
    }

    pub(super) fn number(self) -> Result<f64, Error> {
        self.text().and_then(parse_number)
    }

    pub(super) fn time(self) -> Result<Time, Error> {
        self.text()?.parse()
    }

    pub(super) fn date(self) -> Result<Date, Error> {
        self.text()?.parse()
    }

    pub(super) fn is_table(self) -> bool {
        matches!(self.node, Node::Table(_))
    }

    pub(super) fn count(self) -> Result<u64, Error> {
        self.text().and_then(parse_count)
    }

    pub(super) fn size(self) -> Result<usize, Error> {
        Ok(usize::try_from(self.count()?).unwrap_or(usize::MAX))
    }

    pub(super) fn switch(self) -> Result<bool, Error> {
        let text = self.text()?;
        match canonical(text, "-").as_str() {
            "true" => Ok(true),
            "false" => Ok(false),
            _ => Err(Error::invalid(format!("is {}, but must be true or false", quoted(text)))),
        }
    }

    /// The items of a list, or else the value itself.
    pub(super) fn items(self) -> impl Iterator<Item = Self> {
        self.node.items().iter().map(move |node| Self { node, ..self })
    }

    /// A list, or a single value as a list of one.
    pub(super) fn list<T>(self, read: impl Fn(Self) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        match self.node {
            Node::Table(_) => Err(Error::invalid("is a table, but must be a value or a list")),
            _ => self.items().map(read).collect(),
        }
    }

    pub(super) fn numbers(self) -> Result<Vec<f64>, Error> {
        self.list(Self::number)
    }
}
