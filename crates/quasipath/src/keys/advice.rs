//! What to say about a key, a value or a Greek that a study does not have.

use asset_models::{ModelKind, Parameter, Role};

use super::foreign::{ABSENT_KEYS, ABSENT_VALUES, PARAMETER_SYNONYMS, VALUES};
use super::key::{Key, path};
use super::table::{METHOD_KEYS, STUDY_KEYS, TABLES};
use crate::Error;
use crate::spelling::{Likeness, nearest};
use crate::syntax::{Entries, Node};
use crate::text::{GUESS, canonical, quoted};

/// A key or a table, by all its names.
struct Known {
    table: &'static str,
    name: &'static str,
    other_names: Vec<&'static str>,
    /// Whether it is a variance, where the name that led to it may be a volatility's.
    is_variance: bool,
}

impl Known {
    fn new(table: &'static str, name: &'static str, other_names: &'static str) -> Self {
        let other_names = other_names.split_whitespace().collect();
        Self { table, name, other_names, is_variance: false }
    }

    fn of_parameter(model: &ModelKind, parameter: &Parameter) -> Self {
        let (role, is_initial) = (parameter.role(), parameter.is_initial_state());
        let state = model.definitions().iter().find(|it| it.is_initial_state());
        let by_role = match role {
            Role::Rate if is_initial => "short_rate",
            _ if is_initial => "sigma sigma0 v0 vol volatility",
            _ if state.is_some_and(|state| state.role() == role) => {
                "mean long_run_mean long_term_mean long_run_variance long_term_variance vbar"
            }
            _ => "",
        };
        let mut known = Self::new("model", parameter.name(), by_role);
        known.other_names.extend(parameter.other_names());
        for mut names in PARAMETER_SYNONYMS.iter().map(|names| names.split_whitespace()) {
            if names.next().is_some_and(|first| known.names().any(|name| name == first)) {
                known.other_names.extend(names);
            }
        }
        Self { is_variance: role == Role::Variance, ..known }
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        std::iter::once(self.name).chain(self.other_names.iter().copied())
    }

    fn place(&self) -> String {
        match self.table {
            "" => "at the top, before the first table".to_owned(),
            "method" => "in [[method]]".to_owned(),
            home => format!("in [{home}]"),
        }
    }
}

/// Every key and table of a study whose model is one of `models`.
fn known(models: &[ModelKind]) -> Vec<Known> {
    fn of_key<T>(key: &Key<T>) -> Known {
        Known::new(key.table, key.name, key.other_names)
    }
    let tables = TABLES.map(|(name, others)| Known::new("", name, others));
    let parameters = models
        .iter()
        .flat_map(|model| model.definitions().iter().map(move |it| Known::of_parameter(model, it)));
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
    // The usual case needs none of the other names, which take long to gather.
    let own = STUDY_KEYS.iter().map(|key| (key.table, key.name));
    let parameters = models.iter().flat_map(ModelKind::definitions).map(|it| ("model", it.name()));
    let own = own.chain(TABLES.map(|(name, _)| ("", name))).chain(parameters);
    if entries.keys().all(|key| own.clone().any(|own| own == (table, key.as_str()))) {
        return Ok(());
    }
    let mut here = known(models);
    here.retain(|key| key.table == table);
    let mut names: Vec<&str> = Vec::new();
    for key in &here {
        names.extend((!names.contains(&key.name)).then_some(key.name));
    }
    let Some(key) = entries.keys().find(|key| !names.contains(&key.as_str())) else {
        return Ok(());
    };
    let advice = advice(table, key, &here);
    let problem = format!("is not a known key: {advice} The keys here are {}", names.join(", "));
    Err(Error::input(path(table, quoted(key).trim_matches('"')), problem))
}

/// A sentence on what to do about `key` in `table`, which has the keys `here` only.
fn advice(table: &str, key: &str, here: &[Known]) -> String {
    let mut elsewhere = known(ModelKind::ALL);
    elsewhere.retain(|other| other.table != table);
    let in_table = |likeness: Likeness| {
        let own = likeness.find(key, here, |it| [it.name]);
        let meant = own.filter(|_| !matches!(likeness, Likeness::Close));
        let meant = meant.or_else(|| likeness.find(key, here, Known::names))?;
        let unit = if meant.is_variance { " It is a variance: 0.04 for 20%." } else { "" };
        Some(format!("did you mean {}?{unit}", meant.name))
    };
    let beyond = |likeness: Likeness| {
        if let Some(same) = elsewhere.iter().find(|other| other.name == key) {
            return Some(format!("it belongs {}.", same.place()));
        }
        let absent = likeness.find(key, ABSENT_KEYS, |(names, _)| names.split_whitespace());
        absent.map(|(_, instead)| format!("{instead}.")).or_else(|| {
            // Among a model's parameters, a Greek letter is no request for a Greek.
            let meant = likeness.find(key, &elsewhere, Known::names);
            let meant = meant.filter(|it| (table, it.name) != ("model", "greeks"))?;
            Some(format!("did you mean {}, which belongs {}?", meant.name, meant.place()))
        })
    };
    // A name that is both misspelt and misplaced is too far-fetched.
    let exact = [Likeness::Same, Likeness::Padded];
    let advice = exact.into_iter().find_map(|it| in_table(it).or_else(|| beyond(it)));
    advice.or_else(|| in_table(Likeness::Close)).unwrap_or_else(|| "remove it.".to_owned())
}

/// Adds to the refusal of a value of `key` what other programs mean by it, in place of any guess
/// from its spelling.
pub(super) fn guess_value(key: &str, value: &Node, error: Error) -> Error {
    let Ok(text) = value.text() else { return error };
    let find = |rows: &[(&str, &str, &'static str)], likeness: Likeness| {
        let rows = Vec::from_iter(rows.iter().filter(|row| row.0 == key));
        likeness.find(text, &rows, |row| row.1.split_whitespace()).map(|row| row.2)
    };
    let guess = [Likeness::Same, Likeness::Padded].into_iter().find_map(|likeness| {
        let meant = find(VALUES, likeness).map(|meant| format!("{GUESS} \"{meant}\"?"));
        meant.or_else(|| find(ABSENT_VALUES, likeness).map(|instead| format!("; {instead}")))
    });
    let refusal = error.message().split(GUESS).next().unwrap_or_default();
    guess.map_or(error.clone(), |guess| Error::invalid(format!("{refusal}{guess}")))
}

/// The refusal of a Greek that is not among `names`, which are those that suit the study.
pub(crate) fn unknown_greek(name: &str, names: &[&str], model: ModelKind) -> Error {
    let refusal = format!("holds {}, but may hold {}", quoted(name), names.join(", "));
    let is_noise = |it: &&Parameter| matches!(it.role(), Role::Volatility | Role::Variance);
    let vega = model.definitions().iter().find(is_noise).map(|it| format!(": {}", it.name()));
    let usual = [
        ("rate", "rho dv01 domestic_rho", "the interest rate"),
        ("time", "theta theta_per_day decay time_decay maturity", "the passing of time"),
        ("dividend", "dividend_rho foreign_rho rho_foreign phi psi epsilon", "the dividend yield"),
        ("delta", "spot", "the spot"),
        ("forwards", "forward_delta delta_forward", "the forwards"),
    ];
    let usual = Likeness::Same.find(name, &usual, |it| it.1.split(' '));
    let keys = known(&[model]);
    let key = Likeness::Same.find(name, &keys, Known::names).map(|key| key.name);
    let advice = if let Some((greek, _, input)) = usual.filter(|it| names.contains(&it.0)) {
        format!("; the sensitivity to {input} is {greek}")
    } else if name == "vega" {
        format!("; for a vega, name the model's parameter{}", vega.unwrap_or_default())
    } else if ["vanna", "volga", "vomma", "charm", "speed", "zomma", "color"].contains(&name) {
        "; gamma is the only derivative beyond the first".to_owned()
    } else {
        let meant = key.filter(|key| names.contains(key)).or_else(|| nearest(name, names));
        meant.map(|meant| format!("{GUESS} {meant}?")).unwrap_or_default()
    };
    Error::input("greeks", refusal + &advice)
}
