//! The outcome as tables for a terminal.

use std::io::Write;

use quasipath_report::{Grid, Precision, factor, factors, wrap};

use super::report::{Figure, Report, Row, Summary};
use super::rule::{FALSE_ALARM, Quantity, Verdict};
use crate::failure::Failure;

/// Each verdict's meaning, in the order of the summary's columns.
const VERDICTS: [(Verdict, &str); 5] = [
    (Verdict::Agrees, "within the joint margin of the published figure, and of any verified one"),
    (Verdict::Exceeds, "a variance reduction factor beyond that margin, on the good side"),
    (Verdict::PaperWrong, "matches the verified figure; the published one is known to be wrong"),
    (Verdict::Undecided, "no difference shows, but the run is too small to confirm the figure"),
    (Verdict::Differs, "beyond the joint margin"),
];

fn word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Agrees => "agrees",
        Verdict::Exceeds => "exceeds",
        Verdict::PaperWrong => "paper wrong",
        Verdict::Undecided => "undecided",
        Verdict::Differs => "DIFFERS",
    }
}

pub(super) fn write(out: &mut dyn Write, report: &Report) -> Result<(), Failure> {
    let mut blocks = Vec::new();
    for tables in report.results.chunk_by(|a, b| a.paper == b.paper).zip(&report.papers) {
        let (rows, Summary { citation, confidence, .. }) = tables;
        let underline = "=".repeat(citation.chars().count());
        let level = Precision::new(100.0, 100.0 * (1.0 - confidence)).show(100.0 * confidence);
        blocks.push(format!("{citation}\n{underline}\nMargins and intervals are at {level}%.\n"));
        blocks.extend(rows.chunk_by(|a, b| a.table == b.table).map(table));
    }
    blocks.extend([summary(report), legend(report)]);
    Ok(out.write_all(blocks.join("\n").as_bytes())?)
}

fn table(rows: &[Row]) -> String {
    let heading = ["Case", "Method", "Published", "Verified", "Computed", "Margin", "Verdict"];
    let (mut grid, mut errata) = (Grid::new("<<>>>><", heading), Vec::new());
    for row in rows {
        let mut verdict = word(row.verdict).to_owned();
        if let Some(erratum) = row.erratum {
            if !errata.contains(&erratum) {
                errata.push(erratum);
            }
            verdict +=
                &format!(" [{}]", 1 + errata.iter().take_while(|it| **it != erratum).count());
        }
        let printed = |figure: &Figure| figure.text.clone().unwrap_or_default();
        let verified = row.verified.as_ref().map(printed).unwrap_or_default();
        let [value, margin] = computed(row);
        let (case, method) = (row.case.clone(), row.method.clone());
        grid.row([case, method, printed(&row.published), verified, value, margin, verdict]);
    }
    let note = |(number, erratum)| wrap(&format!("[{number}] "), &format!("Published: {erratum}."));
    let notes: String = (1..).zip(errata).map(note).collect();
    format!("{}\n{grid}{notes}", wrap("", rows[0].table))
}

/// The computed figure and its margin.
fn computed(row: &Row) -> [String; 2] {
    let Some((value, [low, high])) = row.computed.value.zip(row.computed.interval) else {
        return ["inf".to_owned(), String::new()];
    };
    let margin = (high - low) / 2.0;
    match row.quantity {
        Quantity::Vrf => [factor(value), factors([low, high])],
        Quantity::Formula | Quantity::ExactMean | Quantity::ExactDeviation => {
            [format!("{value:.8}"), String::new()]
        }
        Quantity::Ks | Quantity::Cvm | Quantity::Ad => {
            let show = |value| Precision::new(1.0, margin).show(value);
            [show(value), format!("{} to {}", show(low), show(high))]
        }
        _ => {
            // In fixed notation, to be read against the published figure.
            let show = |value| Precision::new(1.0, margin).show(value);
            [show(value), format!("± {}", show(margin))]
        }
    }
}

fn summary(report: &Report) -> String {
    let heading = ["Paper", "Rows", "Agree", "Exceed", "Paper wrong", "Undecided", "Differ"];
    let mut grid = Grid::new("<>>>>>>", heading);
    for it in &report.papers {
        let counts = [it.rows, it.agrees, it.exceeds, it.paper_wrong, it.undecided, it.differs];
        grid.row([it.name.to_owned()].into_iter().chain(counts.map(|count| count.to_string())));
    }
    grid.to_string()
}

fn legend(report: &Report) -> String {
    let meaning = |(verdict, meaning)| wrap(&format!("{:13}", word(verdict)), meaning);
    let size = match report.full {
        true => "Full size",
        false => "Quick size (--full matches the papers' precision)",
    };
    let rule = format!(
        "{size}, seed {}. The joint margin allows for rounding and for the sampling error on both \
         sides. By chance alone, at most {}% of runs have a row of a given paper beyond it. \
         Verified figures come from independent programs.",
        report.seed,
        100.0 * FALSE_ALARM
    );
    format!("{}\n{}", VERDICTS.map(meaning).concat(), wrap("", &rule))
}
