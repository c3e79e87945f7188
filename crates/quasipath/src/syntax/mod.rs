//! TOML and JSON, as people type them, read into one tree.

mod node;
mod scan;

pub(crate) use node::{Entries, Node, parse};
