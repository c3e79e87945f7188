//! The tree that TOML and JSON are both read into.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;
use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::scan::scan;
use crate::Error;
use crate::text::{canonical, quoted};

/// Its keys are in lower case, with underscores between words.
pub(crate) type Entries = BTreeMap<String, Node>;

/// A value is kept as typed, until its key tells what it should be.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum Node {
    Text(String),
    List(Vec<Node>),
    Table(Entries),
}

/// The most values of a TOML text, whose parser takes some 150 bytes for each.
const MAX_TOML_VALUES: usize = 1_250_000;

/// Parses TOML or JSON, told apart by content. JSON may hold `most` values.
pub(crate) fn parse(source: &str, most: usize) -> Result<Entries, Error> {
    if source.contains('\0') {
        return Err(Error::invalid("is not text, but must be TOML or JSON"));
    }
    let scanned = scan(source, [MAX_TOML_VALUES, most]).ok_or_else(|| {
        Error::invalid(format!(
            "is too large: at most {MAX_TOML_VALUES} values are allowed in TOML, and {most} in JSON"
        ))
    })?;
    let text = &scanned.text;
    let tree = if scanned.is_json {
        serde_json::from_str(text).map_err(|error| {
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0);
            let before = text.split_inclusive('\n').take(error.line().saturating_sub(1));
            syntax_error(source, "JSON", scanned.source_line(before.map(str::len).sum()), cause)
        })
    } else {
        toml::from_str(text).map_err(|error| {
            let line = scanned.source_line(error.span().map_or(0, |span| span.start));
            syntax_error(source, "TOML", line, error.message())
        })
    };
    match tree? {
        Node::Table(entries) if !entries.is_empty() => Ok(entries),
        _ => Err(Error::invalid("is empty")),
    }
}

fn syntax_error(source: &str, format: &str, line: usize, cause: &str) -> Error {
    let text = source.lines().nth(line.saturating_sub(1)).unwrap_or_default().trim();
    let cause: String = cause.chars().take(200).filter(|c| !c.is_control()).collect();
    let error =
        Error::invalid(format!("is not valid {format}: {cause}, at line {line}: {}", quoted(text)));
    if !text.contains('\\') {
        return error;
    }
    // The second byte of a Shift-JIS character can be a backslash.
    error.advise("double a backslash that stands in double quotes, and save the file as UTF-8")
}

impl Node {
    /// `null` stands for a key that is left out.
    pub(crate) fn is_null(&self) -> bool {
        matches!(self, Self::Text(text) if text == "null")
    }

    pub(crate) fn text(&self) -> Result<&str, Error> {
        match self {
            Self::Text(text) => Ok(text),
            _ => Err(Error::invalid(format!("is {self}, but must be a single value"))),
        }
    }

    /// The items of a list, or else the node itself.
    pub(crate) fn items(&self) -> &[Self] {
        match self {
            Self::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }
}

impl fmt::Display for Node {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => formatter.write_str(&quoted(text)),
            Self::List(items) => write!(formatter, "a list of {}", items.len()),
            Self::Table(_) => formatter.write_str("a table"),
        }
    }
}

impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NodeVisitor)
    }
}

struct NodeVisitor;

impl<'de> Visitor<'de> for NodeVisitor {
    type Value = Node;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a value, a list or a table")
    }

    fn visit_str<E>(self, text: &str) -> Result<Node, E> {
        Ok(Node::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Node, A::Error> {
        let items = std::iter::from_fn(|| items.next_element().transpose());
        items.collect::<Result<_, _>>().map(Node::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Node, A::Error> {
        let mut entries = Entries::new();
        while let Some((key, value)) = map.next_entry::<String, Node>()? {
            if entries.insert(canonical(&key, "_"), value).is_some() {
                return Err(de::Error::custom(format!("duplicate key {}", quoted(&key))));
            }
        }
        Ok(Node::Table(entries))
    }
}
