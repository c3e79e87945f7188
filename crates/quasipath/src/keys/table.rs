//! Every key of a study, but the parameters that its model adds. Reading, writing, suggestions, CSV
//! columns and seeds all follow from these rows.
//!
//! Rows are read and written in this order. Seeds and checkpoints depend on it, so no row may move
//! past another.

use asset_models::Scheme;
use serde_json::{Value, json};

use super::field::Field;
use super::fitted::{read_fitted, write_fitted};
use super::inline::{curve, read_fixings, write_fixings};
use super::key::Key;
use crate::contract::BARRIER_KEYS;
use crate::named::Named;
use crate::study::FileKey;
use crate::syntax::Node;
use crate::text::{canonical, choose, parse_count};
use crate::{Curve, DayCount, Error, FORMAT, Greek, Market, Method, OptionKind, Sheet, Study};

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
            |it: &mut Target, field| ($read)(field).map(|value| it.$($place).+ = value.into()),
            |it: &Target| json!(it.$($place).+),
        )
    };
}

pub(super) const STUDY_KEYS: &[Key<Study>] = {
    type Target = Study;
    &[
        Key::new(["", "format"], |_, field| check_format(field.node), |_| Value::Null),
        key!("", "title", title, title).also("name description comment notes remarks"),
        key!("", "seed", seed, Field::count).also("rn_seed random_seed random_state"),
        Key::new(["", "greeks"], read_greeks, write_greeks).also("sensitivities delta gamma vega"),
        Key::new(["", "fitted"], read_fitted, write_fitted),
        key!("market", "valuation_date", market.calendar.valuation_date, Field::date)
            .also("date today as_of asof evaluation_date pricing_date reference_date value_date"),
        key!("market", "day_count", market.calendar.day_count, day_count)
            .also("day_counter daycount basis"),
        Key::new(
            ["market", "spot"],
            |it: &mut Study, field| field.number().map(|spot| flat(it).spot = spot),
            |it| json!(it.market.flat.map(|flat| flat.spot)),
        )
        .also("s s0 price underlying start_price stock asset"),
        Key::new(["market", "rate"], read_rate, |it| {
            curve_or(&it.market.rate, it.market.flat.map(|flat| flat.rate))
        })
        .also(
            "r rates interest interest_rate risk_free risk_free_rate domestic_rate rd intr \
             discount_rate zero_rate",
        ),
        Key::new(["market", "dividend"], read_dividend, write_dividend).also(
            "q yield dividends dividend_yield dividend_rate div_yield divr foreign_rate \
             foreign_interest_rate foreign_risk_free_rate convenience_yield",
        ),
        key!("market", "forwards", market.forwards, |field| curve(field, Sheet::forwards))
            .also("forward forward_curve futures strip"),
        // The model is read before all other keys, since they depend on it.
        Key::new(["model", "kind"], |_, _| Ok(()), |it: &Study| json!(it.model.kind().name()))
            .also("type name"),
        key!("option", "kind", contract.kind, option_kind)
            .also("type name payoff")
            .required(option_kinds),
        key!("option", "right", contract.right, Field::name::<crate::Right>)
            .also("type option_type call put side call_put put_call cp is_call"),
        Key::new(["option", "strike"], read_strikes, |it| one_or_list(&it.contract.strikes))
            .also("k strikes exercise_price"),
        key!("option", "maturity", contract.maturity, Field::time)
            .also(
                "t expiry expiration tenor texp t_final time_to_maturity time_to_expiry \
             maturity_date expiry_date expiration_date exercise_date",
            )
            .required(|| "a time in years, or a date".to_owned()),
        key!("option", "payment", contract.payment, Field::time)
            .also("payment_date settlement settlement_date pay_date"),
        Key::new(
            ["option", "fixings"],
            |it: &mut Study, field| read_fixings(&mut it.contract, field),
            |it| write_fixings(&it.contract),
        )
        .also(
            "dates times observations monitoring monitoring_dates schedule fixing_dates \
             fixing_times observation_times observation_dates obs_times n_fixings \
             future_fixings",
        ),
        Key::new(["option", "weights"], read_weights, |it| json!(it.contract.weights))
            .also("weight volumes"),
        key!("option", "past_fixings", contract.past_fixings, Field::numbers)
            .also("past_prices all_past_fixings historical_fixings"),
        key!("option", "past_average", contract.past_average, Field::number)
            .also("running_average current_average accrued_average"),
        key!("option", "past_count", contract.past_count, Field::size)
            .also("n_past n_past_fixings num_past_fixings past_fixings_count"),
        key!("option", "past_time", contract.past_time, Field::number).also("elapsed"),
        Key::new(["option", "barrier"], read_barrier, |it| one_or_list(&it.contract.barrier))
            .also("level h upper lower barriers barrier_lo barrier_hi lower_barrier upper_barrier"),
        key!("option", "barrier_kind", contract.barrier_kind, Field::name::<crate::BarrierKind>)
            .also(
                "barrier_type barrier_direction direction knock knock_in knock_out in_out \
             barrier_in_out",
            ),
        key!("option", "rebate", contract.rebate, Field::number),
        Key::new(["option", "greeks"], read_greeks, |_| Value::Null)
            .also("sensitivities delta gamma vega"),
        key!("sampling", "points", sampling.points, Field::count).also(
            "n paths samples size n_path n_paths n_samples n_points required_samples \
             simulations",
        ),
        key!("sampling", "replicates", sampling.replicates, Field::count)
            .also("m randomizations randomisations runs replications repetitions"),
        key!("sampling", "confidence", sampling.confidence, Field::number).also("level"),
        key!("sampling", "baseline_paths", sampling.baseline_paths, Field::count),
        key!("sampling", "tolerance", sampling.tolerance, Field::number)
            .also("abs_tol required_tolerance accuracy"),
        Key::new(
            ["sampling", "max_evaluations"],
            |it: &mut Study, field| field.count().map(|most| it.sampling.max_evaluations = most),
            |it| json!(it.sampling.tolerance.map(|_| it.sampling.max_evaluations)),
        )
        .also("max_samples n_max n_limit"),
        key!("sampling", "reference", sampling.reference, switch_or_auto),
    ]
};

pub(super) const METHOD_KEYS: &[Key<Method>] = {
    type Target = Method;
    &[
        Key::new(["method", "scheme"], read_scheme, |it| json!(it.scheme_name()))
            .also("kind type name sampler discretization discretisation"),
        key!("method", "point_set", points.set, Field::name::<crate::PointSetKind>)
            .also("sequence"),
        key!("method", "randomize", points.randomize, Field::name::<crate::Randomization>)
            .also("scramble scrambling randomization randomisation"),
        key!("method", "estimator", technique.estimator, Field::name::<crate::Estimator>)
            .also("conditional conditioning"),
        key!("method", "control", technique.control, Field::name::<crate::Control>)
            .also("control_variate cv"),
        Key::new(
            ["method", "ordering"],
            |it: &mut Method, field| field.name().map(|order| it.technique.ordering = Some(order)),
            |it| json!(it.technique.ordering.map(Named::name)),
        )
        .also("construction bridge brownian_bridge decomp_type path_construction"),
        key!("method", "steps", technique.steps, Field::size).also("time_steps n_steps"),
        key!("method", "terms", technique.terms, Field::size),
        key!("method", "tables", technique.tables, Field::switch),
        key!("method", "change_of_measure", technique.change_of_measure, Field::switch),
        key!("method", "antithetic", technique.antithetic, Field::switch)
            .also("antithetic_variate"),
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
        key!("method", "grid", technique.grid, Field::size),
        key!("method", "importance", technique.importance, Field::switch)
            .also("importance_sampling tilt"),
        key!("method", "fixed_step", technique.fixed_step, Field::switch)
            .outside_seed()
            .without_column(),
        key!("method", "span", technique.span, Field::number),
        key!("method", "branches", technique.branches, Field::size).also("splitting splits"),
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

fn switch_or_auto(field: Field) -> Result<Option<bool>, Error> {
    match canonical(field.text()?, "-").as_str() {
        "auto" => Ok(None),
        _ => field.switch().map(Some).map_err(|error| error.advise("or it may be \"auto\"")),
    }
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

/// A short-rate model needs no spot. Any other's is asked for when the table has been read.
fn flat(study: &mut Study) -> &mut Market {
    study.market.flat.get_or_insert(Market::new(1.0))
}

/// Day counts have many spellings, such as "Actual/365 Fixed".
fn day_count(field: Field) -> Result<DayCount, Error> {
    let name = field
        .text()?
        .to_lowercase()
        .replace("actual", "act")
        .replace(|c: char| !c.is_alphanumeric(), "");
    match name.as_str() {
        "act365" | "act365f" | "act365fixed" => Ok(DayCount::Actual365),
        "act360" => Ok(DayCount::Actual360),
        _ => field.name(),
    }
}

fn read_rate(study: &mut Study, field: Field) -> Result<(), Error> {
    match field.is_table() {
        true => study.market.rate = Some(curve(field, Sheet::rates)?),
        false => flat(study).rate = flat_rate(field)?,
    }
    Ok(())
}

fn read_dividend(study: &mut Study, field: Field) -> Result<(), Error> {
    match field.is_table() {
        true => study.market.dividend = Some(curve(field, Sheet::dividends)?),
        false => flat(study).dividend = flat_rate(field)?,
    }
    Ok(())
}

fn flat_rate(field: Field) -> Result<f64, Error> {
    field.number().map_err(|error| match field.node {
        Node::Text(text) if !text.to_lowercase().ends_with(".csv") => error,
        _ => error.advise("a curve is { times, values } or { file = \"NAME.csv\" }"),
    })
}

fn write_dividend(study: &Study) -> Value {
    let is_shown = |dividend: &f64| study.market.forwards.is_none() || *dividend != 0.0;
    curve_or(&study.market.dividend, study.market.flat.map(|flat| flat.dividend).filter(is_shown))
}

fn curve_or(curve: &Option<Curve>, flat: Option<f64>) -> Value {
    curve.as_ref().map_or(json!(flat), |curve| json!(curve))
}

/// The kinds that a file can hold. A payoff of the user's own comes from Rust or Python.
fn offered_kinds() -> Vec<OptionKind> {
    OptionKind::ALL.iter().copied().filter(|kind| !kind.rules(false).needs_payoff).collect()
}

fn option_kinds() -> String {
    let kinds: Vec<_> = offered_kinds().into_iter().map(OptionKind::name).collect();
    format!("one of {}", kinds.join(", "))
}

/// Other programs put the right, or the side of a barrier, in the kind.
fn option_kind(field: Field) -> Result<OptionKind, Error> {
    let name = canonical(field.text()?, "-");
    let kind = field.name().or_else(|_| choose(field.text()?, &offered_kinds(), OptionKind::name));
    kind.map_err(|error| {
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
    let may_float = study.contract.kind.rules(false).strike == crate::options::Use::Optional;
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

fn read_weights(study: &mut Study, field: Field) -> Result<(), Error> {
    match study.contract.weights.replace(field.numbers()?) {
        Some(_) => Err(Error::invalid(
            "is given here and in the file of option.fixings; give only one of them",
        )),
        None => Ok(()),
    }
}

fn read_barrier(study: &mut Study, field: Field) -> Result<(), Error> {
    study.contract.barrier = field.numbers().map_err(|error| error.advise(BARRIER_KEYS))?;
    Ok(())
}

fn read_scheme(method: &mut Method, field: Field) -> Result<(), Error> {
    method.technique.scheme = Some(choose(field.text()?, field.schemes, Scheme::name)?);
    Ok(())
}

fn read_point_file(method: &mut Method, field: Field) -> Result<(), Error> {
    let digest = field.sibling("file_digest").and_then(|digest| digest.text().ok());
    let digest = digest.map(|text| text.trim().to_lowercase()).filter(|text| text != "auto");
    method.points.file = Some(FileKey::locate(field.folder, field.text()?, digest));
    Ok(())
}
