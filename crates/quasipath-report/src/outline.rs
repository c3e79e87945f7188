//! A study in a few lines, for the head of a report.
//!
//! A value is described by its shape, so a new key needs nothing here. Long values are summed up:
//! the page of a report has the whole study at its end.

use quasipath::Study;
use serde_json::{Map, Value, json};

use crate::digits::exact;
use crate::escape::printable;

/// The study's title, option, model and market.
pub(crate) fn outline(study: &Study) -> [Option<String>; 4] {
    let study = json!(study);
    let mut option = study["option"].clone();
    let right = option["right"].take();
    let has_right = !matches!(option["kind"].as_str(), Some("bond" | "variance-swap"));
    let right = right.as_str().filter(|_| has_right).map(|right| format!(" {right}"));
    let kind = |table: &Value| table["kind"].as_str().unwrap_or_default().to_owned();
    // With no method, nothing is random.
    let seed = study["method"].get(0).map(|_| format!("seed {}", study["seed"]));
    let setting = Vec::from_iter(study.get("market").map(phrases).into_iter().chain(seed));
    [
        study["title"].as_str().map(printable),
        Some(format!("{}{}: {}", kind(&option), right.unwrap_or_default(), phrases(&option))),
        Some(format!("{}: {}", kind(&study["model"]), phrases(&study["model"]))),
        (!setting.is_empty()).then(|| setting.join("; ")),
    ]
}

/// A phrase for each key of a table, but its `kind`.
fn phrases(table: &Value) -> String {
    let entries = table.as_object().into_iter().flatten().filter(|(key, _)| *key != "kind");
    entries.filter_map(|(key, value)| phrase(key, value)).collect::<Vec<_>>().join(", ")
}

fn phrase(key: &str, value: &Value) -> Option<String> {
    let name = key.replace('_', " ");
    Some(match (key, value) {
        (_, Value::Null | Value::Bool(false)) => return None,
        (_, Value::Array(items)) if items.is_empty() => return None,
        (_, Value::Bool(true)) => name,
        // Such as "up-and-out", which needs no key.
        ("barrier_kind", _) => scalar(value),
        ("fixings", Value::String(_)) => format!("{} fixings", scalar(value)),
        ("barrier", Value::Array(levels)) => {
            format!("barriers {}", levels.iter().map(scalar).collect::<Vec<_>>().join(" and "))
        }
        (_, Value::Array(items)) => list(&name, items),
        (_, Value::Object(table)) => curve(&name, table)
            .or_else(|| schedule(&name, table))
            .or_else(|| priced_times(&name, table))
            .unwrap_or_else(|| format!("{name} ({})", phrases(value))),
        _ => format!("{name} {}", scalar(value)),
    })
}

/// A number, or text such as a date.
fn scalar(value: &Value) -> String {
    match value {
        Value::String(text) => printable(text),
        other => other.as_f64().map_or_else(|| other.to_string(), exact),
    }
}

fn counted(count: usize, name: &str) -> String {
    format!("{count} {}{}", name.trim_end_matches('s'), if count == 1 { "" } else { "s" })
}

/// Such as "3 strikes", or "12 fixings from 2027-01-29 to 2027-12-31".
fn list(name: &str, items: &[Value]) -> String {
    let count = counted(items.len(), name);
    match items {
        [only @ Value::String(_)] => format!("{count} on {}", scalar(only)),
        [first, .., last] if first.is_string() || last.is_string() => {
            format!("{count} from {} to {}", scalar(first), scalar(last))
        }
        _ => count,
    }
}

/// Such as "rate curve (4 nodes, 0.035 to 0.038)", with the least and the greatest value.
fn curve(name: &str, table: &Map<String, Value>) -> Option<String> {
    let values = table.get("values")?.as_array()?;
    let numbers = || values.iter().filter_map(Value::as_f64);
    // A curve that a program has built has all seventeen digits.
    let rounded = |value: f64| exact(format!("{value:.5e}").parse().unwrap_or(value));
    let [low, high] = [numbers().reduce(f64::min)?, numbers().reduce(f64::max)?].map(rounded);
    let range = if low == high { low } else { format!("{low} to {high}") };
    let nodes = counted(values.len(), "node");
    Some(format!("{} curve ({nodes}, {range})", name.trim_end_matches('s')))
}

/// Such as "fixings every weekday from 2026-12-01 to 2026-12-31 (2 holidays)".
fn schedule(name: &str, table: &Map<String, Value>) -> Option<String> {
    let [every, start, end] = ["every", "start", "end"].map(|key| table.get(key).map(scalar));
    let holidays = match table.get("holidays").and_then(Value::as_array).map_or(0, Vec::len) {
        0 => String::new(),
        count => format!(" ({})", counted(count, "holiday")),
    };
    Some(format!("{name} every {} from {} to {}{holidays}", every?, start?, end?))
}

/// Such as "21 fixings from 2026-12-01 to 2026-12-31 (14 already fixed)".
fn priced_times(name: &str, table: &Map<String, Value>) -> Option<String> {
    let times = list(name, table.get("times")?.as_array()?);
    Some(match table.get("prices").and_then(Value::as_array).map_or(0, Vec::len) {
        0 => times,
        count => format!("{times} ({count} already fixed)"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_shape_of_a_value_has_its_phrase() {
        let days = ["2026-12-01", "2026-12-15", "2026-12-31"];
        let cases = [
            (json!({"kind": "asian", "strike": [1, 2], "past_fixings": []}), "2 strikes"),
            (json!({"past_fixings": [99.5], "past_count": 3}), "1 past fixing, past count 3"),
            (
                json!({"day_count": "act/360", "payment": days[2]}),
                "day count act/360, payment 2026-12-31",
            ),
            (
                json!({"barrier": [80, 120.5], "barrier_kind": "double-out"}),
                "barriers 80 and 120.5, double-out",
            ),
            (json!({"fixings": "continuous"}), "continuous fixings"),
            (json!({"fixings": days}), "3 fixings from 2026-12-01 to 2026-12-31"),
            (json!({"fixings": [days[0]]}), "1 fixing on 2026-12-01"),
            (
                json!({"fixings": {"times": [-0.1, 0.5], "prices": [77]}}),
                "2 fixings (1 already fixed)",
            ),
            (
                json!({"fixings": {"start": days[0], "end": days[2], "every": "week", "holidays": [days[1]]}}),
                "fixings every week from 2026-12-01 to 2026-12-31 (1 holiday)",
            ),
            (
                json!({"forwards": {"times": days, "values": [78, 80.123_456_789, 77.5]}}),
                "forward curve (3 nodes, 77.5 to 80.1235)",
            ),
            (json!({"rate": {"times": [1], "values": [-0.01]}}), "rate curve (1 node, -0.01)"),
            (json!({"novel": {"depth": 3, "name": "a\u{1b}b"}}), "novel (depth 3, name a b)"),
        ];
        for (table, expected) in cases {
            assert_eq!(phrases(&table), expected);
        }
    }
}
