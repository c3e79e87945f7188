//! One table of a study: its known keys, and their values by type.

use super::keys::{advice, keys_of};
use super::node::{Entries, Node};
use crate::Error;
use crate::text::{canonical, parse_count, parse_number, quoted};

#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    name: &'static str,
    entries: &'a Entries,
}

impl<'a> Table<'a> {
    pub(super) fn top(entries: &'a Entries) -> Result<Self, Error> {
        Self { name: "", entries }.checked(&[])
    }

    /// The table in `node`, whose keys are not yet checked.
    pub(super) fn new(name: &'static str, node: &'a Node) -> Result<Self, Error> {
        match node {
            Node::Table(entries) => Ok(Self { name, entries }),
            _ => Err(Error::input(name, format!("is {node}, but must be a table of keys"))),
        }
    }

    /// Refuses a key that is neither one of this table's nor one of `extra`.
    pub(super) fn checked(self, extra: &[&str]) -> Result<Self, Error> {
        let mut known: Vec<&str> = keys_of(self.name);
        known.extend(extra);
        let Some(key) = self.entries.keys().find(|key| !known.contains(&key.as_str())) else {
            return Ok(self);
        };
        let advice = advice(self.name, key, &known);
        let problem =
            format!("is not a known key: {advice} The keys here are {}", known.join(", "));
        Err(Error::input(self.path(quoted(key).trim_matches('"')), problem))
    }

    fn path(&self, key: &str) -> String {
        if self.name.is_empty() { key.to_owned() } else { format!("{}.{key}", self.name) }
    }

    /// `None` for a key that is absent or null, or in a method "auto".
    pub(super) fn node(&self, key: &str) -> Option<&'a Node> {
        let is_auto = |node: &Node| node.text().is_ok_and(|text| canonical(text, "-") == "auto");
        let node = self.entries.get(key);
        node.filter(|node| !(node.is_null() || (self.name == "method" && is_auto(node))))
    }

    pub(super) fn get<T>(
        &self,
        key: &str,
        read: impl FnOnce(&str) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let value = self.node(key).map(|node| node.text().and_then(read));
        value.transpose().map_err(|error| error.at(self.path(key)))
    }

    pub(super) fn require<T>(
        &self,
        key: &str,
        read: impl FnOnce(&str) -> Result<T, Error>,
        allowed: &str,
    ) -> Result<T, Error> {
        let missing = || Error::input(self.path(key), format!("is missing; give {allowed}"));
        self.get(key, read)?.ok_or_else(missing)
    }

    /// A list, or a single value as a list of one.
    pub(super) fn list<T>(
        &self,
        key: &str,
        read: impl Fn(&str) -> Result<T, Error>,
    ) -> Result<Option<Vec<T>>, Error> {
        let items = |node: &Node| match node {
            Node::Table(_) => Err(Error::invalid("is a table, but must be a value or a list")),
            _ => node.items().iter().map(|item| item.text().and_then(&read)).collect(),
        };
        self.node(key).map(items).transpose().map_err(|error| error.at(self.path(key)))
    }

    pub(super) fn number(&self, key: &str) -> Result<Option<f64>, Error> {
        self.get(key, parse_number)
    }

    pub(super) fn count(&self, key: &str) -> Result<Option<u64>, Error> {
        self.get(key, parse_count)
    }

    pub(super) fn size(&self, key: &str) -> Result<Option<usize>, Error> {
        Ok(self.count(key)?.map(|count| usize::try_from(count).unwrap_or(usize::MAX)))
    }

    pub(super) fn switch(&self, key: &str) -> Result<Option<bool>, Error> {
        self.get(key, |text| match canonical(text, "-").as_str() {
            "true" => Ok(true),
            "false" => Ok(false),
            _ => Err(Error::invalid(format!("is {}, but must be true or false", quoted(text)))),
        })
    }
}
