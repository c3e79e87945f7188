//! `verify`: runs a saved result's study again, and compares.

use std::io::Read;
use std::path::Path;

use serde::Serialize;

use super::Runner;
use crate::draft::folder_of;
use crate::keys::unknown_format;
use crate::report::record;
use crate::syntax::{Document, Entries, Node, Part, Reading, parse, parse_value};
use crate::text::{canonical, choose, open, parse_count, parse_number};
use crate::{Draft, Error, FORMAT, Report, Study, VERSION};

const MAX_LISTED: usize = 20;

const COMMANDS: [&str; 5] = ["run", "converge", "explain", "fit", "reference"];

/// Keys that hold no result: times, wording, and where a point file lies.
const NOT_COMPARED: [&str; 6] =
    ["timing", "version", "warnings", "warning_details", "note", "file"];

/// The keys of a report whose lists have no bound on their size.
const LISTS: [&str; 2] = ["results", "comparisons"];

/// The JSON of `run`, `converge`, `explain`, `fit` or `reference`.
#[derive(Clone, Debug)]
pub struct SavedResult {
    document: Document,
    version: String,
    study: Study,
    command: &'static str,
}

record! {
    /// The outcome of running a saved result's study again.
    Verdict {
        /// Whether every value has the same bits.
        verified: bool,
        /// The release that wrote the result.
        saved_version: String [as &str],
        /// This release.
        version: &'static str,
        /// The number of values compared.
        compared: u64,
        /// The number that differ.
        different: u64,
        /// The largest relative difference between two numbers.
        largest_relative_difference: f64,
        /// The first twenty differences.
        differences: Vec<Difference> [as &[Difference]],
    }
}

record! {
    /// A value that came out otherwise.
    Difference {
        /// Where it stands, such as `results[0].price`.
        key: String [as &str],
        /// The saved value.
        saved: String [as &str],
        /// The new one.
        computed: String [as &str],
    }
}

impl SavedResult {
    /// Opens a result of any size. One above 8 MiB is not held in memory, but read again when it is
    /// verified.
    ///
    /// # Errors
    /// If it cannot be read, is no result, or its study is refused.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let result = open(path, u64::MAX)
            .and_then(Document::from_file)
            .and_then(|document| Self::read(document, folder_of(path)));
        result.map_err(|error| error.about(path.display()))
    }

    /// As [`from_file`](Self::from_file), from any reader, of up to 4 GiB. One above 8 MiB is kept in
    /// a temporary file.
    ///
    /// # Errors
    /// As for [`from_file`](Self::from_file).
    pub fn from_reader(reader: impl Read) -> Result<Self, Error> {
        Document::from_reader(reader)
            .and_then(|document| Self::read(document, Path::new("")))
            .map_err(|error| error.about("the result"))
    }

    fn read(document: Document, folder: &Path) -> Result<Self, Error> {
        let (mut saved, mut has_results) = (Entries::new(), false);
        let reading = |key: &str| match key {
            "format" | "version" | "command" | "study" => Reading::Whole,
            key if LISTS.contains(&key) => Reading::Count,
            _ => Reading::Skip,
        };
        document.visit(reading, |key, part| {
            match part {
                Part::Whole(node) => _ = saved.insert(key.to_owned(), node),
                Part::Item(..) | Part::End(_) => has_results |= key == "results",
            }
            Ok(())
        })?;
        let (Some(Node::Table(study)), Some(format), true) =
            (saved.remove("study"), saved.get("format"), has_results)
        else {
            return Err(Error::invalid(
                "is not a result, which has the keys format, study and results: \
                 `run --json` writes one",
            ));
        };
        match format.text().and_then(parse_count).map_err(|error| error.at("format"))? {
            FORMAT => {}
            other => return Err(unknown_format(other)),
        }
        let command = saved.get("command").map_or(Ok("run"), Node::text);
        let command = command
            .and_then(|name| choose(name, &COMMANDS, |name| name))
            .map_err(|error| error.at("command"))?;
        let mut study = Draft::new(study, folder).study()?;
        // A point file that has changed is a difference to report, and not bad input.
        for file in study.methods.iter_mut().filter_map(|method| method.points.file.as_mut()) {
            file.digest = None;
        }
        let version = saved.get("version").and_then(|version| version.text().ok());
        let version = version.unwrap_or("unknown").to_owned();
        if version == "0.1.0" {
            study.keep_first_intervals();
        }
        Ok(Self { document, version, study, command })
    }

    /// Runs the study again, and compares every saved value but the timing.
    ///
    /// # Errors
    /// As for [`Runner::run`].
    pub fn verify(&self) -> Result<Verdict, Error> {
        self.verify_with(|runner| runner)
    }

    /// As [`verify`](Self::verify), with threads or progress set by `configure`.
    ///
    /// # Errors
    /// As for [`Runner::run`].
    pub fn verify_with<'a>(
        &'a self,
        configure: impl FnOnce(Runner<'a>) -> Runner<'a>,
    ) -> Result<Verdict, Error> {
        let runner = configure(self.study.runner());
        match self.command {
            "converge" => self.compare(&runner.converge()?),
            "explain" => self.compare(&runner.explain()?),
            "fit" => self.compare(&runner.fit()?),
            "reference" => self.compare(&runner.reference()?),
            _ => self.compare(&runner.run()?),
        }
    }

    /// Compares the long lists an entry at a time, so that no more than the report is in memory.
    fn compare<R: Serialize>(&self, report: &Report<R>) -> Result<Verdict, Error> {
        let mut verdict = Verdict {
            verified: true,
            saved_version: self.version.clone(),
            version: VERSION,
            compared: 0,
            different: 0,
            largest_relative_difference: 0.0,
            differences: Vec::new(),
        };
        let bare = Report::<R>::new(self.command, report.study().clone(), Vec::new(), Vec::new());
        let rest = parse(&serde_json::to_string(&bare).map_err(Error::failure)?, usize::MAX)?;
        let (results, comparisons) =
            (report.results(), report.comparisons.as_deref().unwrap_or_default());
        let reading = |key: &str| match key {
            key if NOT_COMPARED.contains(&key) => Reading::Skip,
            key if LISTS.contains(&key) => Reading::ByItem,
            _ => Reading::Whole,
        };
        let outcome = self.document.visit(reading, |key, part| {
            let is_results = key == "results";
            let length = if is_results { results.len() } else { comparisons.len() };
            match part {
                Part::Whole(saved) => verdict.tables("", &[(key.to_owned(), saved)].into(), &rest),
                Part::Item(index, saved) if index < length => {
                    let new =
                        if is_results { tree(&results[index]) } else { tree(&comparisons[index]) };
                    verdict.nodes(&format!("{key}[{index}]"), &saved, &new?);
                }
                Part::End(count) if count != length => {
                    verdict.differ(
                        key,
                        format!("a list of {count}"),
                        format!("a list of {length}"),
                    );
                }
                Part::Item(..) | Part::End(_) => {}
            }
            Ok(())
        });
        outcome.map(|()| verdict).map_err(|error| error.about("the result"))
    }
}

fn tree(value: &impl Serialize) -> Result<Node, Error> {
    parse_value(&serde_json::to_string(value).map_err(Error::failure)?)
}

impl Verdict {
    fn tables(&mut self, path: &str, saved: &Entries, computed: &Entries) {
        let dot = if path.is_empty() { "" } else { "." };
        let compared = |key: &&String| !NOT_COMPARED.contains(&key.as_str());
        // A later release may add keys, and fill in those that were null.
        let is_older = self.saved_version != VERSION;
        for key in saved.keys().filter(compared).filter(|key| !(is_older && saved[*key].is_null()))
        {
            let key_path = format!("{path}{dot}{key}");
            match computed.get(key) {
                Some(new) => self.nodes(&key_path, &saved[key], new),
                None => self.differ(&key_path, shown(&saved[key]), "absent".to_owned()),
            }
        }
        if !is_older && path.starts_with("results") {
            for key in computed.keys().filter(compared).filter(|key| !saved.contains_key(*key)) {
                if !computed[key].is_null() {
                    self.differ(&format!("{path}.{key}"), "absent".into(), shown(&computed[key]));
                }
            }
        }
    }

    fn nodes(&mut self, path: &str, saved: &Node, computed: &Node) {
        match (saved, computed) {
            (Node::Table(saved), Node::Table(computed)) => self.tables(path, saved, computed),
            (Node::List(saved), Node::List(computed)) if saved.len() == computed.len() => {
                for (index, (saved, computed)) in saved.iter().zip(computed).enumerate() {
                    self.nodes(&format!("{path}[{index}]"), saved, computed);
                }
            }
            (Node::Text(old), Node::Text(new)) if self.same(old, new) => self.compared += 1,
            _ => self.differ(path, shown(saved), shown(computed)),
        }
    }

    /// Another program may have spelt a number or a name otherwise.
    fn same(&mut self, saved: &str, computed: &str) -> bool {
        if saved == computed {
            return true;
        }
        let (Ok(old), Ok(new)) = (parse_number(saved), parse_number(computed)) else {
            return canonical(saved, "-") == canonical(computed, "-");
        };
        if old != new {
            let size = old.abs().max(new.abs());
            let relative = (old / size - new / size).abs();
            self.largest_relative_difference = self.largest_relative_difference.max(relative);
        }
        old == new
    }

    fn differ(&mut self, key: &str, saved: String, computed: String) {
        self.verified = false;
        self.compared += 1;
        self.different += 1;
        if self.differences.len() < MAX_LISTED {
            self.differences.push(Difference {
                key: key.escape_debug().collect(),
                saved,
                computed,
            });
        }
    }
}

fn shown(node: &Node) -> String {
    node.to_string().trim_matches('"').to_owned()
}
