//! The outcome, as it is saved.

use std::io::{self, Write};

use quasipath::{FORMAT, Study, VERSION};
use quasipath_report::csv_cell;
use serde::Serialize;

use super::claim::{Claim, Size};
use super::papers::Paper;
use super::rule::{Band, Evidence, Quantity, Verdict};
use crate::failure::Failure;

#[derive(Serialize)]
pub(super) struct Report {
    format: u64,
    version: &'static str,
    command: &'static str,
    pub(super) seed: u64,
    pub(super) full: bool,
    pub(super) papers: Vec<Summary>,
    pub(super) results: Vec<Row>,
    /// Each gives its rows' figures again, under `run` or `fit`.
    studies: Vec<Study>,
}

#[derive(Serialize)]
pub(super) struct Summary {
    pub(super) name: &'static str,
    pub(super) citation: &'static str,
    /// The level of each interval in its rows.
    pub(super) confidence: f64,
    pub(super) rows: usize,
    pub(super) agrees: usize,
    pub(super) exceeds: usize,
    pub(super) paper_wrong: usize,
    pub(super) undecided: usize,
    pub(super) differs: usize,
}

#[derive(Serialize)]
pub(super) struct Row {
    pub(super) paper: &'static str,
    pub(super) table: &'static str,
    pub(super) case: String,
    pub(super) method: String,
    pub(super) quantity: Quantity,
    pub(super) published: Figure,
    pub(super) verified: Option<Figure>,
    pub(super) computed: Figure,
    paths: Option<u64>,
    /// The distance from the figure that it must match, in units of their joint margin.
    gap: Option<f64>,
    pub(super) verdict: Verdict,
    pub(super) erratum: Option<&'static str>,
    /// The index of its study.
    study: Option<usize>,
}

/// An infinite one has neither a value nor an interval.
#[derive(Serialize)]
pub(super) struct Figure {
    /// As printed in its source.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) text: Option<String>,
    pub(super) value: Option<f64>,
    pub(super) interval: Option<[f64; 2]>,
}

impl Report {
    pub(super) fn new(seed: u64, full: bool) -> Self {
        let (format, version, command) = (FORMAT, VERSION, "reproduce");
        let (papers, results, studies) = Default::default();
        Self { format, version, command, seed, full, papers, results, studies }
    }

    pub(super) fn size(&self) -> Size {
        if self.full { Size::Full } else { Size::Quick }
    }

    /// Saves a study, and returns its index.
    pub(super) fn keep(&mut self, study: Study) -> usize {
        self.studies.push(study);
        self.studies.len() - 1
    }

    pub(super) fn add(&mut self, paper: &Paper, confidence: f64, rows: Vec<Row>) {
        let count = |verdict| rows.iter().filter(|row| row.verdict == verdict).count();
        self.papers.push(Summary {
            name: paper.name,
            citation: paper.citation,
            confidence,
            rows: rows.len(),
            agrees: count(Verdict::Agrees),
            exceeds: count(Verdict::Exceeds),
            paper_wrong: count(Verdict::PaperWrong),
            undecided: count(Verdict::Undecided),
            differs: count(Verdict::Differs),
        });
        self.results.extend(rows);
    }
}

impl Row {
    pub(super) fn new(
        paper: &Paper,
        claim: &Claim,
        evidence: &Evidence,
        paths: Option<u64>,
        study: Option<usize>,
    ) -> Self {
        let figure = |Band { centre, below, above, rounding }, text: Option<&String>| {
            let centre = Some(centre).filter(|centre| centre.is_finite());
            let unscale = |scaled| claim.quantity.unscale(scaled);
            let interval = centre
                .map(|centre| [centre - below - rounding, centre + above + rounding].map(unscale));
            Figure { text: text.cloned(), value: centre.map(unscale), interval }
        };
        let verified = evidence.verified.zip(claim.verified.as_ref());
        Self {
            paper: paper.name,
            table: claim.table,
            case: claim.case.clone(),
            method: claim.method.clone(),
            quantity: claim.quantity,
            published: figure(evidence.published, Some(&claim.published.text)),
            verified: verified.map(|(band, quote)| figure(band, Some(&quote.text))),
            computed: figure(evidence.computed, None),
            paths,
            gap: Some(evidence.gap()).filter(|gap| gap.is_finite()),
            verdict: evidence.verdict(),
            erratum: claim.erratum,
            study,
        }
    }
}

pub(super) fn write_csv(out: &mut dyn Write, report: &Report) -> Result<(), Failure> {
    let plain = |keys: &'static str| keys.split(' ').map(|key| (key.to_owned(), format!("/{key}")));
    let figures = ["published", "verified", "computed"].into_iter().flat_map(|key| {
        let parts = [("", "value"), ("_low", "interval/0"), ("_high", "interval/1")];
        parts.map(|(end, path)| (format!("{key}{end}"), format!("/{key}/{path}")))
    });
    let (names, paths): (Vec<_>, Vec<_>) = (plain("paper table case method quantity"))
        .chain(figures)
        .chain(plain("paths gap verdict erratum"))
        .unzip();
    writeln!(out, "{}", names.join(","))?;
    for row in &report.results {
        let mut json = serde_json::to_value(row).map_err(io::Error::from)?;
        for key in ["published", "computed"] {
            if json[key]["value"].is_null() {
                json[key]["value"] = "inf".into();
            }
        }
        let cells: Vec<_> = paths.iter().map(|path| csv_cell(json.pointer(path))).collect();
        writeln!(out, "{}", cells.join(","))?;
    }
    Ok(())
}
