//! Every key of a study, but the parameters that its model adds. Reading, writing, suggestions, CSV
//! columns and seeds all follow from these rows.
//!
//! Rows are read and written in this order. Seeds and checkpoints depend on it, so no row may move
//! past another.

use asset_models::Scheme;
use serde_json::{Value, json};

use super::field::Field;
use super::key::Key;
use crate::contract::{BARRIER_KEYS, Fixings};
use crate::estimator::Fitted;
use crate::named::Named;
use crate::study::{FileKey, SavedFit};
use crate::syntax::Node;
use crate::text::{canonical, choose, parse_count};
use crate::{Error, FORMAT, Greek, Market, Method, OptionKind, Study};

/// The tables of a study, in order, with what other programs call them.
pub(super) const TABLES: [(&str, &str); 5] = [
    ("market", ""),
    ("model", ""),
    ("option", "contract payoff instrument product"),
    ("sampling", "simulation"),
    ("method", ""),
];

/// A row for a key that is read into one place, and written from it.
macro_rules! key {
    ($table:literal, $name:literal, $($place:ident).+, $read:expr) => {
        Key::new(
            [$table, $name],
            |it: &mut Target, field| $read(field).map(|value| it.$($place).+ = value.into()),
            |it: &Target| json!(it.$($place).+),
        )
    };
}

pub(super) const STUDY_KEYS: &[Key<Study>] = {
    type Target = Study;
    &[
        Key::new(["", "format"], |_, field| check_format(field.node), |_| Value::Null),
        key!("", "title", title, title).also("name description comment notes remarks"),
        key!("", "seed", seed, Field::count),
        Key::new(["", "greeks"], read_greeks, write_greeks).also("sensitivities delta gamma vega"),
        Key::new(["", "fitted"], read_fitted, write_fitted),
        Key::new(
            ["market", "spot"],
            |it: &mut Study, field| field.number().map(|spot| market(it).spot = spot),
            |it| json!(it.market.map(|market| market.spot)),
        )
        .also("s s0 price underlying"),
        Key::new(
            ["market", "rate"],
            |it: &mut Study, field| field.number().map(|rate| market(it).rate = rate),
            |it| json!(it.market.map(|market| market.rate)),
        )
        .also("r interest risk_free"),
        Key::new(
            ["market", "dividend"],
            |it: &mut Study, field| field.number().map(|rate| market(it).dividend = rate),
            |it| json!(it.market.map(|market| market.dividend)),
        )
        .also("q yield"),
        // The model is read before all other keys, since they depend on it.
        Key::new(["model", "kind"], |_, _| Ok(()), |it: &Study| json!(it.model.kind().name()))
            .also("type name"),
        key!("option", "kind", contract.kind, option_kind)
            .also("type name payoff")
            .required(option_kinds),
        key!("option", "right", contract.right, Field::name::<crate::Right>)
            .also("type option_type call put side"),
        Key::new(["option", "strike"], read_strikes, |it| one_or_list(&it.contract.strikes))
            .also("k"),
        key!("option", "maturity", contract.maturity, Field::number)
            .also("t expiry expiration tenor")
            .required(|| "a time in years".to_owned()),
        Key::new(["option", "fixings"], read_fixings, write_fixings)
            .also("dates times observations monitoring monitoring_dates schedule"),
        key!("option", "past_fixings", contract.past_fixings, Field::numbers),
        key!("option", "barrier", contract.barrier, barrier).also("level h upper lower"),
        key!("option", "barrier_kind", contract.barrier_kind, Field::name::<crate::BarrierKind>)
            .also("barrier_type barrier_direction direction knock knock_in knock_out"),
        Key::new(["option", "greeks"], read_greeks, |_| Value::Null)
            .also("sensitivities delta gamma vega"),
        key!("sampling", "points", sampling.points, Field::count).also("n paths samples size"),
        key!("sampling", "replicates", sampling.replicates, Field::count)
            .also("m randomizations randomisations runs"),
        key!("sampling", "confidence", sampling.confidence, Field::number).also("level"),
        key!("sampling", "baseline_paths", sampling.baseline_paths, Field::count),
        key!("sampling", "tolerance", sampling.tolerance, Field::number),
        Key::new(
            ["sampling", "max_evaluations"],
            |it: &mut Study, field| field.count().map(|most| it.sampling.max_evaluations = most),
            |it| json!(it.sampling.tolerance.map(|_| it.sampling.max_evaluations)),
        ),
    ]
};

pub(super) const METHOD_KEYS: &[Key<Method>] = {
    type Target = Method;
    &[
        Key::new(["method", "scheme"], read_scheme, |it| json!(it.scheme_name()))
            .also("kind type name sampler"),
        key!("method", "point_set", points.set, Field::name::<crate::PointSetKind>)
            .also("sequence"),
        key!("method", "randomize", points.randomize, Field::name::<crate::Randomization>)
            .also("scramble scrambling"),
        key!("method", "estimator", technique.estimator, Field::name::<crate::Estimator>)
            .also("conditional conditioning"),
        key!("method", "control", technique.control, Field::name::<crate::Control>),
        Key::new(
            ["method", "ordering"],
            |it: &mut Method, field| field.name().map(|order| it.technique.ordering = Some(order)),
            |it| json!(it.technique.ordering.map(Named::name)),
        )
        .also("construction bridge"),
        key!("method", "steps", technique.steps, Field::size),
        key!("method", "terms", technique.terms, Field::size),
        key!("method", "tables", technique.tables, Field::switch),
        key!("method", "change_of_measure", technique.change_of_measure, Field::switch),
        key!("method", "antithetic", technique.antithetic, Field::switch),
        // Outside the seed, so that a longer run extends a shorter one. A result has its own column.
        key!("method", "points", points.count, Field::count)
            .also("n paths samples size")
            .outside_seed()
            .without_column(),
        key!("method", "generator", points.generator, Field::count),
        Key::new(["method", "file"], read_point_file, |it| {
            json!(it.points.file.as_ref().map(|file| file.path.to_string_lossy()))
        })
        .outside_seed(),
        // It is read with the file.
        Key::new(
            ["method", "file_digest"],
            |_, field| field.text().map(drop),
            |it: &Method| json!(it.points.file.as_ref().and_then(|file| file.digest.as_ref())),
        )
        .without_column(),
    ]
};

pub(super) fn check_format(node: &Node) -> Result<(), Error> {
    match node.text().and_then(parse_count)? {
        FORMAT => Ok(()),
        other => Err(unknown_format(other)),
    }
}

pub(crate) fn unknown_format(format: u64) -> Error {
    Error::input("format", format!("is {format}, but this release reads format {FORMAT} only"))
}

fn title(field: Field) -> Result<Option<String>, Error> {
    Ok(Some(field.text()?.to_owned()).filter(|title| !title.is_empty()))
}

/// A name holds no comma, so `delta,gamma` needs no brackets.
fn read_greeks(study: &mut Study, field: Field) -> Result<(), Error> {
    let lists = field.list(Field::text);
    let lists = lists.map_err(|error| error.advise("write greeks = [\"delta\", \"gamma\"]"))?;
    let names = lists.iter().flat_map(|names| names.split(','));
    study.greeks.extend(names.map(|name| Greek::from_name(&canonical(name, "_"))));
    Ok(())
}

fn write_greeks(study: &Study) -> Value {
    let names: Vec<&str> = study.greeks.iter().map(Greek::name).collect();
    json!((!names.is_empty()).then_some(names))
}

fn read_fitted(study: &mut Study, field: Field) -> Result<(), Error> {
    let damaged =
        || Error::invalid("is not as a result writes it; remove it, and it is fitted anew");
    for entry in field.items() {
        let digest = entry.inner("digest").ok_or_else(damaged)?.text()?.to_lowercase();
        let coefficients = entry.inner("coefficients").ok_or_else(damaged)?.list(Field::numbers)?;
        study.fitted.push(SavedFit { digest, fitted: Fitted { coefficients } });
    }
    Ok(())
}

fn write_fitted(study: &Study) -> Value {
    let entry =
        |it: &SavedFit| json!({"digest": it.digest, "coefficients": it.fitted.coefficients});
    json!((!study.fitted.is_empty()).then(|| Vec::from_iter(study.fitted.iter().map(entry))))
}

/// A short-rate model needs no spot. Any other's is asked for when the table has been read.
fn market(study: &mut Study) -> &mut Market {
    study.market.get_or_insert(Market::new(1.0))
}

fn option_kinds() -> String {
    let kinds: Vec<_> = OptionKind::ALL.iter().map(|kind| kind.name()).collect();
    format!("one of {}", kinds.join(", "))
}

/// Other programs put the right, or the side of a barrier, in the kind.
fn option_kind(field: Field) -> Result<OptionKind, Error> {
    let name = canonical(field.text()?, "-");
    field.name().map_err(|error| {
        let mentions = |words: &[&str]| name.split('-').any(|word| words.contains(&word));
        if mentions(&["up", "down", "knock"]) {
            error.advise(&format!("with kind = \"barrier\", {BARRIER_KEYS}"))
        } else if mentions(&["call", "put"]) {
            error.advise("option.right says whether it is a call or a put")
        } else {
            error
        }
    })
}

fn read_strikes(study: &mut Study, field: Field) -> Result<(), Error> {
    let may_float = study.contract.kind.rules().strike == crate::options::Use::Optional;
    study.contract.strikes = field.numbers().map_err(|error| match may_float {
        true => error.advise("this kind of option may leave it out, as for a floating strike"),
        false => error,
    })?;
    Ok(())
}

fn one_or_list(values: &[f64]) -> Value {
    match values {
        [] => Value::Null,
        [value] => json!(value),
        values => json!(values),
    }
}

fn read_fixings(study: &mut Study, field: Field) -> Result<(), Error> {
    let advise = |error: Error| error.advise("or give a list of times, such as [0.5, 1]");
    study.contract.fixings = Some(match field.node {
        Node::List(_) => Fixings::Times(field.numbers()?),
        _ => Fixings::Even(field.size().map_err(advise)?),
    });
    Ok(())
}

fn write_fixings(study: &Study) -> Value {
    match &study.contract.fixings {
        None => Value::Null,
        Some(Fixings::Even(count)) => json!(count),
        Some(Fixings::Times(times)) => json!(times),
    }
}

fn barrier(field: Field) -> Result<f64, Error> {
    field.number().map_err(|error| error.advise(BARRIER_KEYS))
}

fn read_scheme(method: &mut Method, field: Field) -> Result<(), Error> {
    method.technique.scheme = Some(choose(field.text()?, &field.model.schemes(), Scheme::name)?);
    Ok(())
}

fn read_point_file(method: &mut Method, field: Field) -> Result<(), Error> {
    let digest = field.sibling("file_digest").and_then(|digest| digest.text().ok());
    let digest = digest.map(|text| text.trim().to_lowercase()).filter(|text| text != "auto");
    method.points.file = Some(FileKey::locate(field.folder, field.text()?, digest));
    Ok(())
}
