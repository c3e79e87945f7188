//! The keys of a study, and what to say about one that is not among them.

use asset_models::ModelKind;

use crate::text::{canonical, nearest};

/// The keys of each table. The model adds its parameters.
const KEYS: [(&str, &str); 6] = [
    ("", "format title seed greeks market model option sampling method"),
    ("market", "spot rate dividend"),
    ("model", "kind"),
    ("option", "kind right strike maturity fixings past_fixings barrier barrier_kind greeks"),
    ("sampling", "points replicates confidence baseline_paths tolerance max_evaluations"),
    (
        "method",
        "scheme point_set randomize estimator control ordering steps terms tables \
         change_of_measure antithetic points generator file file_digest",
    ),
];

/// A key, and what textbooks and other programs call it. Where two rows share a name, the first
/// whose key the table has is meant.
const OTHER_NAMES: &[(&str, &str)] = &[
    ("kind", "type name payoff"),
    ("title", "name description comment notes remarks"),
    ("option", "contract payoff instrument product"),
    ("sampling", "simulation"),
    ("greeks", "sensitivities delta gamma vega"),
    ("spot", "s s0 price underlying"),
    ("rate", "r interest risk_free"),
    ("dividend", "q yield"),
    ("sigma0", "vol volatility v0"),
    ("xi", "eta vol_of_vol volvol"),
    ("sigma", "vol volatility xi eta vol_of_vol volvol"),
    ("v0", "variance initial_variance"),
    ("x0", "r0 v0"),
    ("kappa", "mean_reversion"),
    ("rho", "corr correlation"),
    ("right", "type option_type call put side"),
    ("strike", "k"),
    ("maturity", "t expiry expiration tenor"),
    ("fixings", "dates times observations monitoring monitoring_dates schedule"),
    ("barrier", "level h upper lower"),
    ("barrier_kind", "barrier_type barrier_direction direction knock knock_in knock_out"),
    ("points", "n paths samples size"),
    ("replicates", "m randomizations randomisations runs"),
    ("confidence", "level"),
    ("scheme", "kind type name sampler"),
    ("point_set", "sequence"),
    ("randomize", "scramble scrambling"),
    ("ordering", "construction bridge"),
    ("estimator", "conditional conditioning"),
];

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
    ("rebate", "a barrier option has no rebate"),
    ("exercise style american payment", "an option is exercised and paid at its maturity"),
    ("payout cash notional amount", "a price is for one unit, and a digital pays 1"),
    ("threads", "threads change no result, so they are chosen when the study is run"),
];

/// The keys of this table, without a model's parameters. The top level has the empty name.
pub(super) fn keys_of(table: &str) -> Vec<&'static str> {
    KEYS.iter().filter(|(name, _)| *name == table).flat_map(|(_, keys)| keys.split(' ')).collect()
}

/// The parameters of every model, once each.
pub(super) fn all_parameters() -> Vec<&'static str> {
    let mut names: Vec<_> = ModelKind::ALL.iter().flat_map(ModelKind::parameters).collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// The first table that has this key.
fn home(key: &str) -> Option<&'static str> {
    let own = KEYS.iter().find(|(_, keys)| has(keys, key)).map(|&(table, _)| table);
    own.or(all_parameters().contains(&key).then_some("model"))
}

fn has(list: &str, word: &str) -> bool {
    list.split(' ').any(|other| other == word)
}

/// The keys that `name` is another name for.
fn meanings(name: &str) -> impl Iterator<Item = &'static str> {
    OTHER_NAMES.iter().filter(move |(_, names)| has(names, name)).map(|&(key, _)| key)
}

/// The `table.key` that goes by this name, or by this other name.
pub fn key_path(name: &str) -> Option<String> {
    let name = canonical(name, "_");
    let key = if home(&name).is_some() { &name } else { meanings(&name).next()? };
    home(key).map(|table| if table.is_empty() { key.to_owned() } else { format!("{table}.{key}") })
}

/// A sentence on what to do about `key` in `table`, which has the `known` keys only.
pub(super) fn advice(table: &str, key: &str, known: &[&str]) -> String {
    let place = |home: &str| match home {
        "" => "at the top, before the first table".to_owned(),
        "method" => "in [[method]]".to_owned(),
        home => format!("in [{home}]"),
    };
    let elsewhere = |key: &str| home(key).filter(|&home| home != table).map(place);
    if let Some(meant) = meanings(key).find(|meant| known.contains(meant)) {
        format!("did you mean {meant}?")
    } else if let Some(place) = elsewhere(key) {
        format!("it belongs {place}.")
    } else if let Some((_, instead)) = ABSENT.iter().find(|(names, _)| has(names, key)) {
        format!("{instead}.")
    } else if let Some((meant, place)) = meanings(key).find_map(|it| Some((it, elsewhere(it)?))) {
        format!("did you mean {meant}, which belongs {place}?")
    } else {
        nearest(key, known, 0.6)
            .map_or("remove it.".to_owned(), |near| format!("did you mean {near}?"))
    }
}
