//! A whole report.

use serde::Serialize;

use super::{Comparison, Price};
use crate::warning::sentences;
use crate::{ChosenMethod, FORMAT, Study, VERSION, Warning};

/// The results of one analysis, with the study that gives them again.
#[derive(Clone, Debug, Serialize)]
pub struct Report<R = Price> {
    pub(super) format: u64,
    pub(super) version: String,
    pub(super) command: &'static str,
    pub(super) study: Study,
    pub(super) results: Vec<R>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) comparisons: Option<Vec<Comparison>>,
    pub(super) warnings: Vec<String>,
    pub(super) warning_details: Vec<Warning>,
}

impl<R> Report<R> {
    pub(crate) fn new(
        command: &'static str,
        study: Study,
        results: Vec<R>,
        warning_details: Vec<Warning>,
    ) -> Self {
        let (format, version, warnings) = (FORMAT, VERSION.to_owned(), sentences(&warning_details));
        Self {
            format,
            version,
            command,
            study,
            results,
            comparisons: None,
            warnings,
            warning_details,
        }
    }

    /// The release that computed it.
    pub fn version(&self) -> &str {
        &self.version
    }

    /// The study with every default and every "auto" resolved. It replays to the same bits.
    pub fn study(&self) -> &Study {
        &self.study
    }

    /// The study's title, if it has one.
    pub fn title(&self) -> Option<&str> {
        self.study.title.as_deref()
    }

    /// The level of every interval.
    pub fn confidence(&self) -> f64 {
        self.study.sampling.confidence
    }

    /// The results, method by method, then strike by strike.
    pub fn results(&self) -> &[R] {
        &self.results
    }

    /// The results of each method in turn. Those of `reference` have none, and come as one.
    pub fn by_method(&self) -> impl ExactSizeIterator<Item = &[R]> {
        self.results.chunks(self.results.len() / self.study.methods.len().max(1))
    }

    /// A short name for each method: its scheme, and the words that not all methods share.
    pub fn labels(&self) -> Vec<String> {
        let words = |method: &crate::Method| ChosenMethod(method.clone().into()).words();
        let all: Vec<Vec<String>> = self.study.methods.iter().map(words).collect();
        let label = |words: &Vec<String>| {
            let own =
                words[1..].iter().filter(|word| all.iter().any(|other| !other.contains(word)));
            own.fold(words[0].clone(), |label, word| format!("{label}, {word}"))
        };
        all.iter().map(label).collect()
    }

    /// Reasons to doubt a result, and keys that were ignored.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The same warnings, each with its code. A report that was saved without codes has none.
    pub fn warning_details(&self) -> &[Warning] {
        &self.warning_details
    }
}

impl<R: Serialize> Report<R> {
    /// The report as one JSON document. Its numbers read back to the same bits.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a report's keys are all strings")
    }
}

impl Report<Price> {
    /// Each method against each earlier one, strike by strike.
    pub fn comparisons(&self) -> &[Comparison] {
        self.comparisons.as_deref().unwrap_or_default()
    }
}
