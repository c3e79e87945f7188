//! A study as the tables of its file.
//!
//! Checkpoints hold a fingerprint of this text. So the order of the keys is fixed, and a key that a
//! later release adds must be left out while it has its default.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use crate::contract::Fixings;
use crate::{Contract, Greek, Method, Sampling, Study};

impl Serialize for Study {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_value().serialize(serializer)
    }
}

impl Study {
    pub(crate) fn to_value(&self) -> Value {
        let mut model = Map::from_iter([("kind".to_owned(), json!(self.model.kind().name()))]);
        model
            .extend(self.model.parameters().into_iter().map(|(key, x)| (key.to_owned(), json!(x))));
        let market = self.market.map(
            |market| json!({"spot": market.spot, "rate": market.rate, "dividend": market.dividend}),
        );
        let greeks: Vec<&str> = self.greeks.iter().map(Greek::name).collect();
        without_nulls(json!({
            "title": self.title,
            "seed": self.seed,
            "greeks": (!greeks.is_empty()).then_some(greeks),
            "market": market,
            "model": model,
            "option": option(&self.contract),
            "sampling": sampling(&self.sampling),
            "method": self.methods.iter().map(Method::to_value).collect::<Vec<_>>(),
        }))
    }
}

impl Method {
    /// The keys that are set.
    pub(crate) fn to_value(&self) -> Value {
        let Self { technique, points } = self;
        let file = points.file.as_ref();
        without_nulls(json!({
            "scheme": self.scheme_name(),
            "point_set": points.set,
            "randomize": points.randomize,
            "estimator": technique.estimator,
            "control": technique.control,
            "ordering": technique.ordering.map(|ordering| ordering.name()),
            "steps": technique.steps,
            "terms": technique.terms,
            "tables": technique.tables,
            "change_of_measure": technique.change_of_measure,
            "antithetic": technique.antithetic,
            "points": points.count,
            "generator": points.generator,
            "file": file.map(|file| file.path.to_string_lossy()),
            "file_digest": file.and_then(|file| file.digest.as_ref()),
        }))
    }
}

fn option(contract: &Contract) -> Value {
    let strike = match &contract.strikes[..] {
        [] => Value::Null,
        [strike] => json!(strike),
        strikes => json!(strikes),
    };
    let fixings = contract.fixings.as_ref().map(|fixings| match fixings {
        Fixings::Even(count) => json!(count),
        Fixings::Times(times) => json!(times),
    });
    without_nulls(json!({
        "kind": contract.kind,
        "right": contract.right,
        "strike": strike,
        "maturity": contract.maturity,
        "fixings": fixings,
        "past_fixings": contract.past_fixings,
        "barrier": contract.barrier,
        "barrier_kind": contract.barrier_kind,
    }))
}

fn sampling(sampling: &Sampling) -> Value {
    without_nulls(json!({
        "points": sampling.points,
        "replicates": sampling.replicates,
        "confidence": sampling.confidence,
        "baseline_paths": sampling.baseline_paths,
        "tolerance": sampling.tolerance,
        "max_evaluations": sampling.tolerance.map(|_| sampling.max_evaluations),
    }))
}

fn without_nulls(mut table: Value) -> Value {
    if let Value::Object(entries) = &mut table {
        entries.retain(|_, value| !value.is_null());
    }
    table
}
