//! From the tree of a study file to a [`Study`].

use std::path::Path;

use asset_models::{Model, ModelKind, Scheme};

use super::keys::all_parameters;
use super::node::{Entries, Node};
use super::table::Table;
use crate::contract::{BARRIER_KEYS, Fixings};
use crate::named::{Named, parse_name};
use crate::pricing::Technique;
use crate::study::{FileKey, PointKeys};
use crate::text::{canonical, choose, parse_number};
use crate::{Contract, Error, FORMAT, Greek, Market, Method, OptionKind, Right, Sampling, Study};

/// Relative paths start from `folder`.
pub(super) fn study(entries: &Entries, folder: &Path) -> Result<Study, Error> {
    let top = Table::top(entries)?;
    if let Some(format) = top.count("format")?.filter(|&format| format != FORMAT) {
        return Err(unknown_format(format));
    }
    let optional = |name| top.node(name).map(|node| Table::new(name, node)).transpose();
    let required = |name| {
        let missing = || Error::input(name, "is missing: a study needs [model] and [option]");
        optional(name)?.ok_or_else(missing)
    };
    let model = model(required("model")?)?;
    let option = required("option")?.checked(&[])?;
    let greeks = [greeks(top)?, greeks(option)?].concat();
    let tables = top.node("method").map_or(&[][..], Node::items);
    let methods = tables.iter().enumerate().map(|(index, node)| {
        let method = method(node, model.kind(), folder);
        method.map_err(|error| error.in_method(index, tables.len()))
    });
    Ok(Study {
        title: top.get("title", |text| Ok(text.to_owned()))?.filter(|title| !title.is_empty()),
        seed: top.count("seed")?.unwrap_or(0),
        market: optional("market")?.map(|table| market(table, &model)).transpose()?,
        contract: contract(option)?,
        greeks,
        sampling: optional("sampling")?.map(sampling).transpose()?.unwrap_or_default(),
        methods: methods.collect::<Result<_, _>>()?,
        model,
    })
}

pub(crate) fn unknown_format(format: u64) -> Error {
    Error::input("format", format!("is {format}, but this release reads format {FORMAT} only"))
}

/// A name holds no comma, so `delta,gamma` needs no brackets.
fn greeks(table: Table) -> Result<Vec<Greek>, Error> {
    let greek = |name: &str| Greek::from_name(&canonical(name, "_"));
    let lists = table.list("greeks", |names| Ok(Vec::from_iter(names.split(',').map(greek))));
    let lists = lists.map_err(|error| error.advise("write greeks = [\"delta\", \"gamma\"]"))?;
    Ok(lists.unwrap_or_default().concat())
}

fn market(table: Table, model: &Model) -> Result<Market, Error> {
    let table = table.checked(&[])?;
    let spot = match model.kind().is_short_rate() {
        true => table.number("spot")?.unwrap_or(1.0),
        false => table.require("spot", parse_number, "a positive price")?,
    };
    let (rate, dividend) = (table.number("rate")?, table.number("dividend")?);
    Ok(Market::new(spot).rate(rate.unwrap_or(0.0)).dividend(dividend.unwrap_or(0.0)))
}

fn model(table: Table) -> Result<Model, Error> {
    if table.node("kind").is_none() {
        // A misspelt `kind` is better reported as such.
        table.checked(&all_parameters())?;
    }
    let kinds: Vec<_> = ModelKind::ALL.iter().map(ModelKind::name).collect();
    let read = |text: &str| choose(text, ModelKind::ALL, |kind| kind.name());
    let kind = table.require("kind", read, &format!("one of {}", kinds.join(", ")))?;
    let table = table.checked(&kind.parameters())?;
    let mut given = Vec::new();
    for name in kind.parameters() {
        given.extend(table.number(name)?.map(|value| (name, value)));
    }
    Ok(kind.with_parameters(&given)?)
}

fn contract(table: Table) -> Result<Contract, Error> {
    let kinds: Vec<_> = OptionKind::ALL.iter().map(|kind| kind.name()).collect();
    let kind = table.require("kind", option_kind, &format!("one of {}", kinds.join(", ")))?;
    let fixings = match table.node("fixings") {
        Some(Node::List(_)) => table.list("fixings", parse_number)?.map(Fixings::Times),
        _ => (table.size("fixings"))
            .map_err(|error| error.advise("or give a list of times, such as [0.5, 1]"))?
            .map(Fixings::Even),
    };
    let strikes = table.list("strike", parse_number).map_err(|error| match kind {
        OptionKind::Lookback => error.advise("leave it out for a floating strike"),
        _ => error,
    });
    Ok(Contract {
        right: table.get("right", parse_name)?.unwrap_or(Right::Call),
        strikes: strikes?.unwrap_or_default(),
        fixings,
        past_fixings: table.list("past_fixings", parse_number)?.unwrap_or_default(),
        barrier: table.number("barrier").map_err(|error| error.advise(BARRIER_KEYS))?,
        barrier_kind: table.get("barrier_kind", parse_name)?,
        ..Contract::new(kind, table.require("maturity", parse_number, "a time in years")?)
    })
}

/// Other programs put the right, or the side of a barrier, in the kind.
fn option_kind(text: &str) -> Result<OptionKind, Error> {
    parse_name(text).map_err(|error| {
        let name = canonical(text, "-");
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

fn sampling(table: Table) -> Result<Sampling, Error> {
    let (table, default) = (table.checked(&[])?, Sampling::default());
    Ok(Sampling {
        points: table.count("points")?,
        replicates: table.count("replicates")?.unwrap_or(default.replicates),
        confidence: table.number("confidence")?.unwrap_or(default.confidence),
        baseline_paths: table.count("baseline_paths")?.unwrap_or(default.baseline_paths),
        tolerance: table.number("tolerance")?,
        max_evaluations: table.count("max_evaluations")?.unwrap_or(default.max_evaluations),
    })
}

fn method(node: &Node, model: ModelKind, folder: &Path) -> Result<Method, Error> {
    let table = Table::new("method", node)?.checked(&[])?;
    let technique = Technique {
        scheme: table.get("scheme", |text| choose(text, &model.schemes(), Scheme::name))?,
        ordering: table.get("ordering", parse_name)?,
        steps: table.size("steps")?,
        terms: table.size("terms")?,
        tables: table.switch("tables")?,
        change_of_measure: table.switch("change_of_measure")?,
        estimator: table.get("estimator", parse_name)?,
        control: table.get("control", parse_name)?,
        antithetic: table.switch("antithetic")?,
        ..Technique::default()
    };
    let digest = table.get("file_digest", |text| Ok(text.trim().to_lowercase()))?;
    let points = PointKeys {
        set: table.get("point_set", parse_name)?,
        randomize: table.get("randomize", parse_name)?,
        count: table.count("points")?,
        generator: table.count("generator")?,
        file: table.get("file", |path| Ok(FileKey::locate(folder, path, digest)))?,
    };
    Ok(Method { technique, points })
}
