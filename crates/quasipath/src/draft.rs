//! Study files: TOML or JSON, and changes to their keys.

use std::io::Read;
use std::path::{Path, PathBuf};

use asset_models::ModelKind;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use crate::keys::read_study;
use crate::syntax::{Entries, Node, parse};
use crate::text::{canonical, open, quoted, read_text};
use crate::{Error, Example, Study};

const MAX_BYTES: u64 = 64 << 20;
const MAX_VALUES: usize = 4_000_000;

/// A study file whose keys can still be changed before they are read.
///
/// ```
/// use quasipath::Draft;
///
/// let study = Draft::example("vg-asian")?.set("option.strike=[90, 100]")?.study()?;
/// # Ok::<(), quasipath::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Draft {
    entries: Entries,
    /// Where relative paths start.
    folder: PathBuf,
    models: Vec<ModelKind>,
}

impl Draft {
    /// Parses TOML or JSON. A saved result stands for its study.
    ///
    /// # Errors
    /// If the text is neither, or is empty.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::from_reader(text.as_bytes())
    }

    /// As [`parse`](Self::parse), from up to 64 MiB in any common encoding.
    ///
    /// # Errors
    /// As for [`parse`](Self::parse), and if the text cannot be read or is too long.
    pub fn from_reader(reader: impl Read) -> Result<Self, Error> {
        Self::read(reader, Path::new("")).map_err(|error| error.about("the study"))
    }

    /// As [`from_reader`](Self::from_reader). Paths in the file are relative to its folder.
    ///
    /// # Errors
    /// As for [`from_reader`](Self::from_reader).
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let draft = open(path, MAX_BYTES).and_then(|file| Self::read(file, folder_of(path)));
        draft.map_err(|error| error.about(path.display()))
    }

    /// The built-in study of this name.
    ///
    /// # Errors
    /// If there is none.
    pub fn example(name: &str) -> Result<Self, Error> {
        Self::parse(Example::find(name)?.text())
    }

    fn read(reader: impl Read, folder: &Path) -> Result<Self, Error> {
        /// Finds the study in a result without holding its many numbers.
        #[derive(Deserialize)]
        struct Saved<'a> {
            #[serde(borrow)]
            study: &'a RawValue,
            #[serde(rename = "results")]
            _results: IgnoredAny,
        }
        let text = read_text(reader, MAX_BYTES)?;
        let saved = serde_json::from_str::<Saved>(&text);
        let mut entries = parse(saved.map_or(&text, |saved| saved.study.get()), MAX_VALUES)?;
        // A result that was edited may be no strict JSON.
        if entries.contains_key("results")
            && let Some(Node::Table(study)) = entries.remove("study")
        {
            entries = study;
        }
        Ok(Self::new(entries, folder))
    }

    pub(crate) fn new(entries: Entries, folder: &Path) -> Self {
        Self { entries, folder: folder.to_owned(), models: ModelKind::ALL.to_vec() }
    }

    /// Lets `model.kind` name a model of your own.
    #[must_use]
    pub fn with_model(mut self, model: ModelKind) -> Self {
        self.models.insert(0, model);
        self
    }

    /// Applies `key=value`, `table.key=value` or `table.key.inner=value`.
    /// The value `null` removes the key. `table.key.file=NAME` replaces a number, a curve or a
    /// schedule by that file.
    ///
    /// `method.key` changes every method, and makes one if there is none. `method.2.key` changes
    /// the second alone, or adds it after the last. A `file` is relative to the current directory.
    ///
    /// # Errors
    /// If the assignment has another form. The key and the value are checked by
    /// [`study`](Self::study).
    pub fn set(mut self, assignment: &str) -> Result<Self, Error> {
        let refuse =
            |problem: &str| Error::invalid(format!("the setting {} {problem}", quoted(assignment)));
        let malformed =
            || refuse("must have the form table.key=value, such as sampling.points=4096");
        let (path, text) = assignment.split_once('=').ok_or_else(malformed)?;
        let path: Vec<String> = path.split('.').map(|part| canonical(part, "_")).collect();
        let path: Vec<&str> = path.iter().map(String::as_str).collect();
        let (&key, tables) = path.split_last().ok_or_else(malformed)?;
        if path.contains(&"") || text.trim().is_empty() {
            return Err(malformed());
        }
        let mut value = value(text.trim()).map_err(|error| refuse(error.message()))?;
        let targets: &mut [Node] = match *tables {
            [] => {
                assign(&mut self.entries, key, value);
                return Ok(self);
            }
            ["method"] => self.methods(1),
            ["method", number] => {
                let most = self.methods(0).len() + 1;
                let number = number.parse().ok().filter(|number| (1..=most).contains(number));
                let number = number
                    .ok_or_else(|| refuse(&format!("must name a method from 1 to {most}")))?;
                &mut self.methods(number)[number - 1..number]
            }
            [table] => std::slice::from_mut(table_in(&mut self.entries, table)),
            [table, inner] => match table_in(&mut self.entries, table) {
                Node::Table(entries) => std::slice::from_mut(inline_table(entries, inner, key)),
                other => std::slice::from_mut(other),
            },
            _ => return Err(malformed()),
        };
        make_absolute(key, &mut value);
        for target in targets {
            let Node::Table(entries) = target else {
                return Err(refuse(&format!(
                    "needs a table, but {} is {target}",
                    tables.join(".")
                )));
            };
            if key == "file" {
                entries.remove("file_digest");
            }
            assign(entries, key, value.clone());
        }
        Ok(self)
    }

    /// The methods' tables, of which there are made to be `least` or more.
    fn methods(&mut self, least: usize) -> &mut [Node] {
        let old = self.entries.remove("method").filter(|node| !node.is_null());
        let mut methods = old.map_or_else(Vec::new, |node| node.items().to_vec());
        methods.resize(methods.len().max(least), Node::Table(Entries::new()));
        match self.entries.entry("method".to_owned()).or_insert(Node::List(methods)) {
            Node::List(methods) => methods,
            other => std::slice::from_mut(other),
        }
    }

    /// Reads every key. Their ranges and their fit together are checked when the study runs.
    ///
    /// # Errors
    /// If a key is unknown, missing or of the wrong type, or the model refuses a parameter.
    pub fn study(&self) -> Result<Study, Error> {
        read_study(&self.entries, &self.folder, &self.models)
    }
}

impl Study {
    /// Reads a study, or a saved result's study, from TOML or JSON.
    ///
    /// # Errors
    /// As for [`Draft::parse`] and [`Draft::study`].
    pub fn parse(text: &str) -> Result<Self, Error> {
        Draft::parse(text)?.study()
    }

    /// As [`parse`](Self::parse), from a file.
    ///
    /// # Errors
    /// As for [`Draft::from_file`] and [`Draft::study`].
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        Draft::from_file(path)?.study()
    }

    /// The built-in study of this name, such as `"vg-asian"`. [`Example::ALL`] lists them.
    ///
    /// # Errors
    /// If there is none.
    pub fn example(name: &str) -> Result<Self, Error> {
        Draft::example(name)?.study()
    }
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// What stands at `key`, where an empty table is put if nothing does.
fn table_in<'a>(entries: &'a mut Entries, key: &str) -> &'a mut Node {
    entries.entry(key.to_owned()).or_insert_with(|| Node::Table(Entries::new()))
}

/// The table at `name` that is to take `key`. A value of another form gives way to it: a number or a
/// list to any table, and a table that names no file to one that does.
fn inline_table<'a>(entries: &'a mut Entries, name: &str, key: &str) -> &'a mut Node {
    let node = table_in(entries, name);
    if !matches!(node, Node::Table(table) if key != "file" || table.contains_key(key)) {
        *node = Node::Table(Entries::new());
    }
    node
}

/// Makes each `file` in the value of `key` independent of the study's folder.
fn make_absolute(key: &str, value: &mut Node) {
    match value {
        Node::Text(file) if key == "file" && !["null", "auto"].contains(&file.as_str()) => {
            if let Ok(absolute) = std::path::absolute(&*file) {
                *file = absolute.to_string_lossy().into_owned();
            }
        }
        Node::Table(entries) => {
            entries.iter_mut().for_each(|(key, value)| make_absolute(key, value))
        }
        Node::Text(_) | Node::List(_) => {}
    }
}

fn assign(entries: &mut Entries, key: &str, value: Node) {
    if value.is_null() && entries.remove(key).is_some() {
        return;
    }
    entries.insert(key.to_owned(), value);
}

/// A list, a table or a quoted string as in TOML; anything else as it stands.
fn value(text: &str) -> Result<Node, Error> {
    if !text.starts_with(['[', '{', '"', '\'']) {
        return Ok(Node::Text(text.to_owned()));
    }
    let value = parse(&format!("value = {text}"), 0)?.remove("value");
    value.ok_or_else(|| Error::invalid("has no value"))
}
