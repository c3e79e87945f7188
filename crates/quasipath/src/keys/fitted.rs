//! The key `fitted`, in which a result saves what its pilots found.

use serde_json::{Value, json};

use super::field::Field;
use crate::estimator::{Fitted, Group, Warp};
use crate::study::SavedFit;
use crate::{Error, Study};

fn damaged() -> Error {
    Error::invalid("is not as a result writes it; remove it, and it is fitted anew")
}

/// The items of a list inside a table. There are none if it is left out.
fn items<T>(
    table: Field,
    key: &str,
    read: impl Fn(Field) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    table.inner(key).into_iter().flat_map(Field::items).map(read).collect()
}

pub(super) fn read_fitted(study: &mut Study, field: Field) -> Result<(), Error> {
    for entry in field.items() {
        let digest = entry.inner("digest").ok_or_else(damaged)?.text()?.to_lowercase();
        let (coefficients, groups) =
            (items(entry, "coefficients", |it| it.numbers())?, items(entry, "groups", read_group)?);
        study.fitted.push(SavedFit { digest, fitted: Fitted { coefficients, groups } });
    }
    Ok(())
}

fn read_group(table: Field) -> Result<Group, Error> {
    let read_move = |field: Field| match Vec::from_iter(field.items())[..] {
        [coordinate, shift, scale] => Ok((coordinate.size()?, shift.number()?, scale.number()?)),
        _ => Err(damaged()),
    };
    Ok(Group {
        calls: items(table, "calls", |it| it.size())?,
        puts: items(table, "puts", |it| it.size())?,
        by_share: table.inner("by_share").ok_or_else(damaged)?.switch()?,
        warp: Warp {
            moves: items(table, "moves", read_move)?,
            opposite: items(table, "opposite", |it| it.number())?,
        },
    })
}

pub(super) fn write_fitted(study: &Study) -> Value {
    let group = |it: &Group| json!({"calls": it.calls, "puts": it.puts, "by_share": it.by_share, "moves": it.warp.moves, "opposite": it.warp.opposite});
    let entry = |SavedFit { digest, fitted }: &SavedFit| {
        let mut entry = json!({"digest": digest, "coefficients": fitted.coefficients});
        if !fitted.groups.is_empty() {
            entry["groups"] = fitted.groups.iter().map(group).collect();
        }
        entry
    };
    json!((!study.fitted.is_empty()).then(|| Vec::from_iter(study.fitted.iter().map(entry))))
}
