//! What every page opens and closes with: what was priced, and how to do it again.

use quasipath::{Report, Study};
use serde_json::Value;

use super::methods::CHARTED;
use super::page::Page;
use crate::outline::outline;

/// The page of a command of some release, which `fill` gives its results. `methods` describes each
/// method.
pub(super) fn page(
    [command, version]: [&str; 2],
    study: &Study,
    methods: Vec<String>,
    warnings: &[String],
    fill: impl FnOnce(&mut Page),
) -> String {
    let (tables, [title, option, model, setting]) = (tables(study), outline(study));
    let title = title.filter(|title| !title.trim().is_empty());
    let title = title.unwrap_or_else(|| default_title(&tables));
    let mut page = Page::new(&title);
    page.note(&format!("A report of quasipath {command}, version {version}."));

    page.heading("The study");
    let facts = [("Option", option), ("Model", model), ("Setting", setting)];
    let facts = facts.into_iter().filter_map(|(term, text)| Some((term.to_owned(), text?)));
    let count = methods.len();
    let methods = (1..).zip(methods).map(|(number, text)| (format!("Method {number}"), text));
    page.definitions(facts.chain(methods));
    if count > CHARTED {
        page.note(&format!("Charts show the first {CHARTED} of these {count} methods."));
    }
    page.warnings(warnings);

    fill(&mut page);

    page.heading("To replay it");
    page.paragraph(&format!(
        "This is the study with every default and every choice resolved. Save it as study.json, \
         and “quasipath {command} study.json” gives the same numbers, apart from times."
    ));
    page.code(&text(&tables));
    page.finish()
}

/// The page of a report. `describe` tells a method and its size from its first result.
pub(super) fn report_page<R>(
    command: &str,
    report: &Report<R>,
    describe: impl Fn(&R) -> String,
    fill: impl FnOnce(&mut Page),
) -> String {
    let methods = report.by_method().map(|results| describe(&results[0])).collect();
    page([command, report.version()], report.study(), methods, report.warnings(), fill)
}

/// Such as "Asian option under the Heston model".
fn default_title(tables: &Value) -> String {
    let kind = |table: &str| tables[table]["kind"].as_str().unwrap_or_default();
    let model = match kind("model") {
        "black-scholes" => "Black-Scholes",
        "heston" => "Heston",
        "ousv" => "OUSV",
        "cir" => "CIR",
        other => other,
    };
    let mut option = kind("option").replace("-asian", " Asian").replace("-swap", " swap");
    option.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    let noun = if matches!(kind("option"), "bond" | "variance-swap") { "" } else { " option" };
    format!("{option}{noun} under the {model} model")
}

pub(super) fn tables(study: &Study) -> Value {
    serde_json::to_value(study).unwrap_or_default()
}

/// Whether the strike, if there is one, is in the unit of the spot.
pub(super) fn has_price_strike(tables: &Value) -> bool {
    tables["option"]["kind"] != "variance-swap"
}

/// JSON with a line for each table, so that a list of strikes does not take a line for each.
fn text(tables: &Value) -> String {
    let entry = |(key, value): (&String, &Value)| match value.as_array().filter(|_| key == "method")
    {
        Some(methods) => {
            let lines: Vec<_> = methods.iter().map(|it| format!("    {}", spaced(it))).collect();
            format!("  \"{key}\": [\n{}\n  ]", lines.join(",\n"))
        }
        None => format!("  \"{key}\": {}", spaced(value)),
    };
    let entries: Vec<_> = tables.as_object().into_iter().flatten().map(entry).collect();
    format!("{{\n{}\n}}", entries.join(",\n"))
}

/// JSON on one line, with spaces at which a browser can break it.
fn spaced(value: &Value) -> String {
    match value {
        Value::Array(items) => {
            format!("[{}]", items.iter().map(spaced).collect::<Vec<_>>().join(", "))
        }
        Value::Object(entries) => {
            let entries =
                entries.iter().map(|(key, value)| format!("\"{key}\": {}", spaced(value)));
            format!("{{{}}}", entries.collect::<Vec<_>>().join(", "))
        }
        scalar => scalar.to_string(),
    }
}
