//! A study as the tables of its file, and what else follows from its written keys.

use std::fmt::Write;

use qmc_points::derive_seed;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::key::Key;
use super::table::{METHOD_KEYS, STUDY_KEYS, TABLES};
use crate::digest::short_fingerprint;
use crate::{ChosenMethod, Method, Study};

/// The keys of the table of this name that are set.
fn written<T>(keys: &[Key<T>], table: &str, source: &T) -> Map<String, Value> {
    let keys = keys.iter().filter(|key| key.table == table);
    let entries = keys.map(|key| (key.name.to_owned(), (key.write)(source)));
    entries.filter(|(_, value)| !value.is_null()).collect()
}

impl Study {
    pub(crate) fn to_value(&self) -> Value {
        let mut top = written(STUDY_KEYS, "", self);
        // It is for machines, so it goes last.
        let fitted = top.shift_remove_entry("fitted");
        for (name, _) in TABLES {
            let mut table = written(STUDY_KEYS, name, self);
            if name == "model" {
                let parameters = self.model.parameters().into_iter();
                table.extend(parameters.map(|(name, value)| (name.to_owned(), json!(value))));
                table.extend(
                    self.parameter_curve.iter().map(|(name, curve)| (name.clone(), json!(curve))),
                );
            }
            if name == "method" {
                top.insert(name.to_owned(), self.methods.iter().map(Method::to_value).collect());
            } else if !table.is_empty() {
                top.insert(name.to_owned(), table.into());
            }
        }
        top.extend(fitted);
        top.into()
    }
}

impl Serialize for Study {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_value().serialize(serializer)
    }
}

impl Method {
    /// The keys that describe a method in a table of results, in order. A release may add more.
    pub fn column_keys() -> impl Iterator<Item = &'static str> {
        METHOD_KEYS.iter().filter(|key| key.is_column).map(|key| key.name)
    }

    pub(crate) fn to_value(&self) -> Value {
        written(METHOD_KEYS, "method", self).into()
    }
}

impl ChosenMethod {
    /// The seed of its randomisations: independent of other methods', whatever the study holds.
    pub(crate) fn seed(&self, study_seed: u64) -> u64 {
        let mut text = String::new();
        for key in METHOD_KEYS.iter().filter(|key| key.in_seed) {
            let value = (key.write)(&self.0);
            if !matches!(value, Value::Null | Value::Bool(false)) {
                _ = write!(text, "{}={value};", key.name);
            }
        }
        // The top bit keeps clear of the small streams of the pilot and the baseline.
        derive_seed(study_seed, short_fingerprint(text) | 1 << 63)
    }
}

impl Serialize for ChosenMethod {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.to_value().serialize(serializer)
    }
}
