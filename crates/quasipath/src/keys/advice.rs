//! What to say about a key that a study does not have.

use asset_models::ModelKind;

use super::key::{Key, path};
use super::table::{METHOD_KEYS, STUDY_KEYS, TABLES};
use crate::Error;
use crate::syntax::Entries;
use crate::text::{canonical, nearest, quoted};

/// Keys that other programs have and a study lacks, with what serves here.
const ABSENT: &[(&str, &str)] = &[
    (
        "lookback lookback_kind lookback_type strike_kind strike_type floating fixed",
        "a lookback with a strike is a fixed one, and without a strike a floating one",
    ),
    (
        "average average_type averaging geometric",
        "option.kind chooses the average: asian, geometric-asian or average-strike",
    ),
    ("exercise style american", "an option is exercised at its maturity"),
    ("payout cash notional amount", "a price is for one unit, and a digital pays 1"),
    ("threads", "threads change no result, so they are chosen when the study is run"),
];

/// A key or a table, by all its names.
struct Known {
    table: &'static str,
    name: &'static str,
    other_names: Vec<&'static str>,
}

/// Every key and table of a study whose model is one of `models`.
fn known(models: &[ModelKind]) -> Vec<Known> {
    fn of_key<T>(key: &Key<T>) -> Known {
        Known {
            table: key.table,
            name: key.name,
            other_names: key.other_names.split_whitespace().collect(),
        }
    }
    let tables = TABLES.map(|(name, others)| Known {
        table: "",
        name,
        other_names: others.split_whitespace().collect(),
    });
    let parameters = models.iter().flat_map(ModelKind::definitions).map(|parameter| Known {
        table: "model",
        name: parameter.name(),
        other_names: parameter.other_names().to_vec(),
    });
    let keys = STUDY_KEYS.iter().map(of_key).chain(METHOD_KEYS.iter().map(of_key));
    keys.chain(tables).chain(parameters).collect()
}

/// The `table.key` of a study that goes by this name, here or in other programs.
///
/// ```
/// assert_eq!(quasipath::key_path("expiry").as_deref(), Some("option.maturity"));
/// ```
pub fn key_path(name: &str) -> Option<String> {
    let (name, all) = (canonical(name, "_"), known(ModelKind::ALL));
    let own = all.iter().find(|key| key.name == name);
    let key = own.or_else(|| all.iter().find(|key| key.other_names.contains(&name.as_str())))?;
    Some(path(key.table, key.name))
}

/// Refuses a key that the table of this name does not have, under any of `models`.
pub(super) fn check_keys(
    table: &str,
    entries: &Entries,
    models: &[ModelKind],
) -> Result<(), Error> {
    let mut here = known(models);
    here.retain(|key| key.table == table);
    let mut names: Vec<&str> = Vec::new();
    for key in &here {
        names.extend((!names.contains(&key.name)).then_some(key.name));
    }
    let Some(key) = entries.keys().find(|key| !names.contains(&key.as_str())) else {
        return Ok(());
    };
    let advice = advice(table, key, &here, &names);
    let problem = format!("is not a known key: {advice} The keys here are {}", names.join(", "));
    Err(Error::input(path(table, quoted(key).trim_matches('"')), problem))
}

/// A sentence on what to do about `key` in `table`, which has the keys `here` only.
fn advice(table: &str, key: &str, here: &[Known], names: &[&str]) -> String {
    let place = |key: &Known| match key.table {
        "" => "at the top, before the first table".to_owned(),
        "method" => "in [[method]]".to_owned(),
        home => format!("in [{home}]"),
    };
    let mut elsewhere = known(ModelKind::ALL);
    elsewhere.retain(|other| other.table != table);
    let is_meant = |other: &&Known| other.other_names.contains(&key);
    let is_absent = |(names, _): &&(&str, &str)| names.split(' ').any(|name| name == key);
    if let Some(meant) = here.iter().find(is_meant) {
        format!("did you mean {}?", meant.name)
    } else if let Some(same) = elsewhere.iter().find(|other| other.name == key) {
        format!("it belongs {}.", place(same))
    } else if let Some((_, instead)) = ABSENT.iter().find(is_absent) {
        format!("{instead}.")
    } else if let Some(meant) = elsewhere.iter().find(is_meant) {
        format!("did you mean {}, which belongs {}?", meant.name, place(meant))
    } else {
        nearest(key, names, 0.6)
            .map_or("remove it.".to_owned(), |near| format!("did you mean {near}?"))
    }
}
