//! A study in a few lines, for the head of a report.

use quasipath::Study;
use serde_json::Value;

use crate::digits;
use crate::escape::printable;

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
