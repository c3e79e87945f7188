//! From the tree of a study file to a [`Study`].

use std::path::Path;

use asset_models::{Model, ModelKind, Scheme};

use super::advice::{check_keys, guess_value};
use super::field::Field;
use super::inline::curve;
use super::key::{Key, path};
use super::table::{METHOD_KEYS, STUDY_KEYS};
use crate::syntax::{Entries, Node};
use crate::text::{canonical, choose};
use crate::{Contract, Curve, Error, Method, OptionKind, Sheet, Study, slips};

/// Relative paths start from `folder`. The model may be any of `models`.
pub(crate) fn read_study(
    top: &Entries,
    folder: &Path,
    models: &[ModelKind],
) -> Result<Study, Error> {
    check_keys("", top, &[])?;
    let given = |name| top.get(name).filter(|node| !node.is_null());
    let optional = |name| given(name).map(|node| table(name, node)).transpose();
    let required = |name| {
        let missing = || Error::input(name, "is missing: a study needs [model] and [option]");
        optional(name)?.ok_or_else(missing)
    };
    // A file of a later format is better refused as that than for its model.
    if let Some(format) = given("format") {
        super::table::check_format(format).map_err(|error| error.at("format"))?;
    }
    let (model, parameter_curve) = read_model(required("model")?, folder, models)?;
    let reader = Reader { folder, schemes: model.schemes() };
    let mut study =
        Study { parameter_curve, ..Study::new(model, Contract::new(OptionKind::European, 0.0)) };
    let (option, market) = (required("option")?, optional("market")?);
    let tables = [
        ("", Some(top)),
        ("option", Some(option)),
        ("market", market),
        ("sampling", optional("sampling")?),
    ];
    for (name, entries) in tables {
        entries.map_or(Ok(()), |entries| reader.read(name, entries, STUDY_KEYS, &mut study))?;
    }
    let has_no_spot = |market: &Entries| market.get("spot").is_none_or(Node::is_null);
    if market.is_some_and(has_no_spot) && !study.model.kind().is_short_rate() {
        return Err(Error::input("market.spot", "is missing; give a positive price"));
    }
    study.methods = reader.methods(top)?;
    Ok(study)
}

/// Reads a tree that has only methods and keys of the top level into `study`.
pub(super) fn read_choices(top: &Entries, study: &mut Study) -> Result<(), Error> {
    let reader = Reader { folder: Path::new(""), schemes: study.model.schemes() };
    study.methods = reader.methods(top)?;
    reader.read("", top, STUDY_KEYS, study)
}

fn table<'a>(name: &str, node: &'a Node) -> Result<&'a Entries, Error> {
    match node {
        Node::Table(entries) => Ok(entries),
        _ => Err(Error::input(name, format!("is {node}, but must be a table of keys"))),
    }
}

struct Reader<'a> {
    folder: &'a Path,
    schemes: Vec<Scheme>,
}

impl Reader<'_> {
    fn methods(&self, top: &Entries) -> Result<Vec<Method>, Error> {
        let nodes = top.get("method").filter(|node| !node.is_null()).map_or(&[][..], Node::items);
        let method = |(index, node)| {
            let mut method = Method::new();
            table("method", node)
                .and_then(|entries| self.read("method", entries, METHOD_KEYS, &mut method))
                .map_err(|error| error.in_method(index, nodes.len()))?;
            Ok(method)
        };
        nodes.iter().enumerate().map(method).collect()
    }

    /// Reads the table of this name into `target`, by those of `keys` that belong to it.
    fn read<T>(
        &self,
        name: &str,
        table: &Entries,
        keys: &[Key<T>],
        target: &mut T,
    ) -> Result<(), Error> {
        check_keys(name, table, &[])?;
        let is_auto = |node: &Node| node.text().is_ok_and(|text| canonical(text, "-") == "auto");
        let is_given = |node: &&Node| !(node.is_null() || (name == "method" && is_auto(node)));
        for key in keys.iter().filter(|key| key.table == name) {
            let outcome = match (table.get(key.name).filter(is_given), key.required) {
                (Some(node), _) => (key.read)(
                    target,
                    Field { node, table, folder: self.folder, schemes: &self.schemes },
                )
                .map_err(|error| guess_value(&path(name, key.name), node, error)),
                (None, Some(wanted)) => {
                    Err(Error::invalid(format!("is missing; give {}", wanted())))
                }
                (None, None) => Ok(()),
            };
            outcome.map_err(|error| error.at(path(name, key.name)))?;
        }
        Ok(())
    }
}

/// The model, and the parameter that is a curve if one is.
fn read_model(
    table: &Entries,
    folder: &Path,
    models: &[ModelKind],
) -> Result<(Model, Option<(String, Curve)>), Error> {
    let given = |name| table.get(name).filter(|node| !node.is_null());
    let Some(kind) = given("kind") else {
        // A misspelt `kind` is better reported as such.
        check_keys("model", table, models)?;
        let names: Vec<_> = models.iter().map(ModelKind::name).collect();
        return Err(Error::input(
            "model.kind",
            format!("is missing; give one of {}", names.join(", ")),
        ));
    };
    let family = kind.text().and_then(|text| choose(text, models, |kind| kind.name()));
    let kind = family.map_err(|error| guess_value("model.kind", kind, error).at("model.kind"))?;
    check_keys("model", table, &[kind])?;
    let (mut values, mut curves) = (Vec::new(), Vec::new());
    for parameter in kind.definitions() {
        let name = parameter.name();
        let Some(node) = given(name) else { continue };
        let (field, refuse) = (Field { node, table, folder, schemes: &[] }, |error: Error| {
            error.at(path("model", name))
        });
        if field.is_table() {
            let curve = curve(field, Sheet::volatilities).map_err(refuse)?;
            // The model itself holds one of the curve's values, until the dates are known.
            values.push((name, curve.values().last().copied().unwrap_or(parameter.range()[0])));
            curves.push((name.to_owned(), curve));
        } else {
            values.push((name, field.number().map_err(refuse)?));
        }
    }
    if let [(first, _), (second, _), ..] = &curves[..] {
        return Err(Error::input(
            path("model", second),
            format!("is a curve, as is model.{first}, but only one may be"),
        ));
    }
    let explain =
        |error| slips::explain_parameters(kind.definitions(), &values, Error::from(error));
    Ok((kind.with_parameters(&values).map_err(explain)?, curves.pop()))
}
