//! TOML and JSON, as people type them, read into one tree.

mod document;
mod node;
mod scan;

pub(crate) use document::{Document, Part, Reading, parse_value};
pub(crate) use node::{Entries, Node, parse};
