//! Reports as text for a terminal.

pub(crate) mod analyses;
pub(crate) mod digits;
mod grid;
pub(crate) mod price;

use quasipath::{ChosenMethod, Report, Study};
use serde_json::Value;

pub(crate) use grid::Grid;

use crate::output::printable;

/// Prose is wrapped to this many columns.
const WIDTH: usize = 80;

/// The longest label of a method in a table's first column.
const LABEL: usize = 20;

/// A result that can be shown as text.
pub(crate) trait Tabular: Sized {
    /// Paragraphs and tables, each ending in a newline.
    fn blocks(report: &Report<Self>) -> Vec<String>;
}

/// The study in a few lines.
pub(crate) fn heading(study: &Study) -> String {
    outline(study).iter().flatten().map(|line| wrap("", line)).collect()
}

/// The study's title, option, model and market.
pub(crate) fn outline(study: &Study) -> [Option<String>; 4] {
    let study = serde_json::to_value(study).unwrap_or_default();
    let mut option = study["option"].clone();
    let right = option["right"].take();
    let has_right = !matches!(option["kind"].as_str(), Some("bond" | "variance-swap"));
    let right = right.as_str().filter(|_| has_right).map(|right| format!(" {right}"));
    let kind = |table: &Value| table["kind"].as_str().unwrap_or_default().to_owned();
    let seed = format!("seed {}", study["seed"]);
    let market = study.get("market").map(|market| format!("{}; ", keys(market)));
    [
        study["title"].as_str().map(printable),
        Some(format!("{}{}: {}", kind(&option), right.unwrap_or_default(), keys(&option))),
        Some(format!("{}: {}", kind(&study["model"]), keys(&study["model"]))),
        Some(format!("{}{seed}", market.unwrap_or_default())),
    ]
}

fn keys(table: &Value) -> String {
    let describe = |(key, value): (&String, &Value)| match value {
        _ if key == "kind" => None,
        Value::Null => None,
        Value::Array(items) if items.is_empty() => None,
        Value::Array(items) => {
            let plural = if key.ends_with('s') { "" } else { "s" };
            Some(format!("{} {}{plural}", items.len(), key.replace('_', " ")))
        }
        Value::String(name) => Some(name.clone()),
        number => Some(format!("{key} {}", digits::exact(number.as_f64()?))),
    };
    let entries = table.as_object().into_iter().flatten();
    entries.filter_map(describe).collect::<Vec<_>>().join(", ")
}

/// Breaks `text` into lines, the first after `lead` and the others indented to match.
pub(crate) fn wrap(lead: &str, text: &str) -> String {
    let (mut lines, indent) = (vec![lead.to_owned()], lead.chars().count());
    for word in text.split_whitespace() {
        let last = lines.len() - 1;
        let length = lines[last].chars().count();
        if length == indent {
            lines[last] += word;
        } else if length + 1 + word.chars().count() <= WIDTH {
            lines[last] += &format!(" {word}");
        } else {
            lines.push(format!("{:indent$}{word}", ""));
        }
    }
    lines.join("\n") + "\n"
}

/// A method in full, with the size of its run.
fn describe(number: usize, method: &ChosenMethod, size: &str) -> String {
    wrap(&format!("Method {number}: "), &printable(&format!("{method}; {size}")))
}

/// Each method's number, with what sets it apart if that is short for all, and else its scheme.
pub(crate) fn labels<R>(report: &Report<R>) -> Vec<String> {
    let labels = report.labels();
    let fits = labels.iter().all(|label| label.len() <= LABEL);
    let shown = |label: &str| printable(label.split(|c| c == ',' && !fits).next().unwrap_or(label));
    (1..).zip(&labels).map(|(number, label)| format!("{number} {}", shown(label))).collect()
}

/// The heading of a column of intervals, such as "95% interval".
pub(crate) fn interval_heading<R>(report: &Report<R>) -> String {
    format!("{}% interval", (100.0 * report.confidence()) as f32)
}

pub(crate) fn strike(strike: Option<f64>) -> String {
    strike.map(digits::exact).unwrap_or_default()
}
