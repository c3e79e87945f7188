//! The analyses that the page of `run` adds, each on a copy of the study cut down to a budget.
//!
//! Sizes follow from counts and never from a clock, so a study always gives the same charts.

use std::ops::ControlFlow;

use quasipath::{Convergence, Draft, Error, Explanation, Price, Progress, Report, Runner, Study};
use serde_json::{Value, json};

use super::methods::{CHARTED, statements};
use super::page::Page;
use super::strikes::{focus, focused};
use super::study::tables;

/// However long the run, an analysis of a method evaluates at most this many paths.
const MAX_EVALUATIONS: u64 = 1 << 23;

/// Convergence takes no more replicates, so that a long run's budget goes to points.
const MAX_REPLICATES: u64 = 128;

/// The fewest replicates and points that give shares worth showing.
const FEWEST: (u64, u64) = (8, 32);

/// However short the run, the fewest points are allowed if they have no more coordinates in all.
const ALWAYS_ALLOWED: u64 = 1 << 21;

type Observer<'a> = &'a mut dyn FnMut(Progress) -> ControlFlow<()>;

/// An analysis of one method, or why there is none.
pub(super) type Outcome<R> = Result<R, String>;

/// The analyses that succeeded, with their methods' indices. A note explains each of the others.
pub(super) fn found<'a, R>(
    page: &mut Page,
    what: &str,
    outcomes: &'a [Outcome<R>],
) -> Vec<(usize, &'a R)> {
    let indexed = || outcomes.iter().enumerate();
    let failures = indexed().filter_map(|(index, it)| Some((index + 1, it.as_ref().err()?)));
    statements(page, failures.map(|(number, cause)| (number, format!("no {what} here: {cause}."))));
    indexed().filter_map(|(index, it)| Some((index, it.as_ref().ok()?))).collect()
}

pub(super) struct Extras<'a> {
    report: &'a Report,
    /// The resolved study at one strike, without methods, their pilots' fits, Greeks or a tolerance.
    tables: Value,
    /// Its `sampling.reference`.
    wants_reference: Value,
}

impl<'a> Extras<'a> {
    pub(super) fn new(report: &'a Report) -> Self {
        let mut tables = tables(report.study());
        let wants_reference = tables["sampling"]["reference"].take();
        if let Some(strikes) = tables["option"]["strike"].as_array() {
            tables["option"]["strike"] = strikes[focus(report)].clone();
        }
        if let Some(tables) = tables.as_object_mut() {
            let left_out = ["title", "greeks", "sampling", "method", "fitted"];
            tables.retain(|key, _| !left_out.contains(&&**key));
        }
        Self { report, tables, wants_reference }
    }

    /// Costs at most the run, or twice that for lattices, which share no points between sizes.
    pub(super) fn convergence(&self, observer: Observer) -> Vec<Outcome<Convergence>> {
        self.each(|price| {
            let replicates = price.replicates().min(MAX_REPLICATES);
            let points = price.points().min(1 << (MAX_EVALUATIONS / replicates).ilog2());
            self.analyse(method(price, points), replicates, observer, |it| it.converge())
        })
    }

    /// Costs at most twice the run.
    pub(super) fn shares(&self, observer: Observer) -> Vec<Outcome<Explanation>> {
        self.each(|price| {
            let (replicates, points) = shares_size(
                price.points().saturating_mul(price.replicates()),
                price.dimension(),
            )
            .ok_or("they would cost much more than this run; quasipath explain finds them")?;
            // Shares have points of their own, and a file might not serve this count.
            let mut method = method(price, points);
            (method["file"], method["file_digest"]) = (Value::Null, Value::Null);
            self.analyse(method, replicates, observer, |it| it.explain())
        })
    }

    fn each<R>(&self, analyse: impl FnMut(&Price) -> Outcome<R>) -> Vec<Outcome<R>> {
        focused(self.report).into_iter().take(CHARTED).map(analyse).collect()
    }

    fn analyse<R: Clone>(
        &self,
        method: Value,
        replicates: u64,
        observer: Observer,
        work: impl FnOnce(Runner) -> Result<Report<R>, Error>,
    ) -> Outcome<R> {
        let study = self.study(method, replicates).map_err(|error| error.to_string())?;
        let report = work(study.runner().progress(observer));
        report.map(|report| report.results()[0].clone()).map_err(|error| error.to_string())
    }

    fn study(&self, method: Value, replicates: u64) -> Result<Study, Error> {
        let mut tables = self.tables.clone();
        let confidence = self.report.confidence();
        tables["sampling"] = json!({"replicates": replicates, "confidence": confidence});
        tables["sampling"]["reference"] = self.wants_reference.clone();
        tables["method"] = json!([method]);
        Draft::parse(&tables.to_string())?.study()
    }
}

/// The keys of a result's method, for this many points.
fn method(price: &Price, points: u64) -> Value {
    let mut method = json!(price.method());
    method["points"] = json!(points);
    if points != price.points() {
        // A generator serves one count only.
        method["generator"] = Value::Null;
    }
    method
}

/// The paths that `explain` evaluates for a point, at most: two, a pilot's, two for each of 32
/// coordinates, and beyond those three for each doubling and the search for the truncation.
fn paths_a_point(dimension: u64) -> u64 {
    let doublings = dimension.div_ceil(32).next_power_of_two().ilog2();
    3 + 2 * dimension.min(32) + if doublings > 0 { 14 + 6 * u64::from(doublings) } else { 0 }
}

/// The replicates and points of the shares, after a run of so many paths.
fn shares_size(run: u64, dimension: usize) -> Option<(u64, u64)> {
    let (cost, fewest) = (paths_a_point(dimension as u64), FEWEST.0 * FEWEST.1);
    let affordable = 2 * run.min(MAX_EVALUATIONS / 2) / cost;
    if affordable < fewest {
        return (fewest * cost * dimension as u64 <= ALWAYS_ALLOWED).then_some(FEWEST);
    }
    let points = (1 << (affordable / FEWEST.0).ilog2()).min(4096);
    Some(((affordable / points).min(32), points))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_cost_at_most_twice_the_run_or_next_to_nothing() {
        for dimension in [0, 1, 5, 32, 33, 500, 21_201] {
            for run in (1..50).flat_map(|power| [1 << power, 3 << power]) {
                let Some((replicates, points)) = shares_size(run, dimension) else {
                    assert!(run < 1 << 15 && dimension > 33);
                    continue;
                };
                let paths = replicates * points * paths_a_point(dimension as u64);
                assert!(paths <= 2 * run || paths * dimension as u64 <= ALWAYS_ALLOWED);
                assert!(paths <= MAX_EVALUATIONS && replicates >= FEWEST.0 && points >= FEWEST.1);
            }
        }
    }
}
