//! Sample paths, with the model's state beside them.

use std::iter::repeat;

use quasipath::{Error, PathStream, Study, VERSION};
use serde_json::Value;

use super::page::Page;
use super::study;
use crate::chart::{self, Line, Pen, SERIES, Scale};
use crate::digits::{exact, grouped};

/// More would hide each other.
const MAX_PATHS: u64 = 32;

const HEADING: &str = "Sample paths";

/// The HTML page of the `paths` command, about the first `count` paths of a stream. It charts up to
/// 32 of them, beside the model's state.
///
/// # Errors
/// Those of [`PathStream::sample`].
pub fn paths_page(stream: &PathStream, count: u64) -> Result<String, Error> {
    let figures = figures(stream, count.min(MAX_PATHS))?;
    let method = format!("{}; {} paths", stream.method(), grouped(count));
    Ok(study::page(["paths", VERSION], stream.study(), vec![method], stream.warnings(), |page| {
        page.heading(HEADING);
        page.figures(figures);
    }))
}

/// The part of the page of `run`, with the paths of the first method.
pub(super) fn section(page: &mut Page, study: &Study) {
    page.heading(HEADING);
    match study.paths(0).and_then(|stream| figures(&stream, MAX_PATHS)) {
        Ok(figures) => {
            page.note("By the scheme and the points of method 1, with nothing integrated out.");
            page.figures(figures);
        }
        Err(error) => page.note(&format!("There are no paths here: {error}.")),
    }
}

fn figures(stream: &PathStream, count: u64) -> Result<Vec<(String, String)>, Error> {
    let (sample, times) = (stream.sample(0..count)?, stream.times());
    let tables = study::tables(stream.study());
    let option = &tables["option"];
    let price = if tables.get("market").is_some() { "price" } else { "discount factor" };
    let levels = ["strike", "barrier"].into_iter().filter(|_| study::has_price_strike(&tables));
    let numbers = |key| match &option[key] {
        // A list of strikes would fill the chart.
        Value::Array(both) if key == "barrier" => both.iter().filter_map(Value::as_f64).collect(),
        single => Vec::from_iter(single.as_f64()),
    };
    let levels: Vec<_> = levels.flat_map(|key| repeat(key).zip(numbers(key))).collect();

    let caption = format!(
        "The first {} at {} times, joined by straight lines.",
        if count == 1 { "path".to_owned() } else { format!("{count} paths") },
        grouped(times.len() as u64),
    );
    let prices = chart(times, sample.prices(), price, &levels).map(|chart| (chart, caption));
    let states = stream.state_name().zip(sample.states()).and_then(|(name, states)| {
        let caption = format!("The {name} on the same paths, in the same colours.");
        Some((chart(times, states, name, &[])?, caption))
    });
    Ok(prices.into_iter().chain(states).collect())
}

/// `values` has a row for each path. A level is drawn if it is near enough not to squash them.
fn chart(times: &[f64], values: &[f64], name: &str, levels: &[(&str, f64)]) -> Option<String> {
    let path = |(index, row): (usize, &[f64])| {
        let pen = if index < SERIES { Pen::Series(index) } else { Pen::Faint };
        Line::new(pen, times.iter().copied().zip(row.iter().copied()))
    };
    // Backwards, so that the coloured ones lie on top.
    let mut lines: Vec<Line> = values.chunks(times.len()).enumerate().rev().map(path).collect();

    let [low, high] = chart::extent(values.iter().copied())?;
    let near = 1.5 * low - 0.5 * high..=1.5 * high - 0.5 * low;
    for &(name, level) in levels.iter().filter(|(_, level)| near.contains(level)) {
        let guide = Line::new(Pen::Guide, [(0.0, level), (*times.last()?, level)]);
        lines.push(guide.label(format!("{name} {}", exact(level))));
    }
    // One path that soars would flatten the rest.
    let scale = if low > 0.0 && high > 50.0 * values[0] { Scale::Log } else { Scale::Linear };
    chart::lines((Scale::Linear, "time (years)"), (scale, name), &[lines]).pop()
}
