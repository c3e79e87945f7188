//! Studies through the library's interface.

mod building;
mod contracts;
mod fitted;
mod reading;
mod slips;
mod suggestions;
mod verifying;
mod warnings;
mod work;

use quasipath::{Draft, Report, Study};
use serde::Serialize;
use serde_json::Value;

/// A built-in study, made small, with these keys changed.
fn small(example: &str, settings: &[&str]) -> Study {
    let size = ["sampling.points=256", "sampling.replicates=8", "sampling.baseline_paths=1000"];
    let draft = Draft::example(example).unwrap();
    size.iter().chain(settings).fold(draft, |draft, it| draft.set(it).unwrap()).study().unwrap()
}

/// All of a report that must reproduce.
fn bits<R: Serialize>(report: &Report<R>) -> Value {
    let mut json = serde_json::to_value(report).unwrap();
    json["warnings"].take();
    json["warning_details"].take();
    json["results"].as_array_mut().unwrap().iter_mut().for_each(|it| drop(it["timing"].take()));
    json
}
