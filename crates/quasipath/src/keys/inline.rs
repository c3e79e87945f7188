//! The values that are tables of their own: curves, files, and the forms of `option.fixings`.

use serde_json::{Value, json};

use super::field::Field;
use crate::contract::Fixings;
use crate::spelling::nearest;
use crate::syntax::Node;
use crate::text::{canonical, choose, quoted};
use crate::{Contract, Curve, Error, Periodic, Sheet};

const FILE: &[&str] = &["file", "date_order", "decimal", "column"];
const CURVE: &[&str] = &["times", "values"];
const PERIODIC: &[&str] = &["start", "end", "every", "holidays"];
const PRICED: &[&str] = &["times", "prices"];

const OTHER_FIXINGS: &str = "or give a list of times, such as [0.5, 1], or \"continuous\", or \
                             { start, end, every }, or { file = \"NAME.csv\" }";

/// A table inside a key, of one of that key's forms.
#[derive(Clone, Copy)]
struct Inline<'a> {
    field: Field<'a>,
    keys: &'static [&'static str],
}

impl<'a> Inline<'a> {
    /// The one of `forms` that has all the table's keys.
    fn new(field: Field<'a>, forms: &[&'static [&'static str]]) -> Result<Self, Error> {
        let listed = || {
            Vec::from_iter(forms.iter().map(|keys| format!("{{ {} }}", keys.join(", "))))
                .join(" or ")
        };
        let Node::Table(entries) = field.node else {
            return Err(Error::invalid(format!(
                "is {}, but must be a table: {}",
                field.node,
                listed()
            )));
        };
        let given: Vec<&str> = entries
            .iter()
            .filter(|(_, node)| !node.is_null())
            .map(|(key, _)| key.as_str())
            .collect();
        let shared =
            |keys: &&&'static [&'static str]| given.iter().filter(|key| keys.contains(key)).count();
        let keys = *forms.iter().rev().max_by_key(shared).unwrap_or(&FILE);
        let Some(stranger) = given.iter().find(|key| !keys.contains(key)) else {
            return Ok(Self { field, keys });
        };
        let synonym = match *stranger {
            "dates" | "date" | "tenors" | "maturities" | "expiries" => "times",
            "rates" | "yields" | "vols" | "volatilities" | "forwards" | "prices" => "values",
            "frequency" | "freq" | "period" | "tenor" => "every",
            "from" | "first" | "start_date" | "effective_date" => "start",
            "to" | "last" | "end_date" | "termination_date" => "end",
            "path" | "csv" => "file",
            other => other,
        };
        let meant = nearest(synonym, keys);
        let guess = meant.map(|key| format!("; did you mean {key}?")).unwrap_or_default();
        Err(Error::invalid(format!(
            "has the key {}, but its keys must be {}{guess}",
            quoted(stranger),
            listed()
        )))
    }

    fn optional<T>(
        self,
        key: &str,
        read: impl FnOnce(Field<'a>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.field
            .inner(key)
            .map(read)
            .transpose()
            .map_err(|error| error.about(format!("has a key {key} that")))
    }

    fn required<T>(
        self,
        key: &str,
        read: impl FnOnce(Field<'a>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let missing =
            || Error::invalid(format!("lacks {key}, of the keys {}", self.keys.join(", ")));
        self.optional(key, read)?.ok_or_else(missing)
    }

    fn sheet(self) -> Result<Sheet, Error> {
        let written = self.required("file", Field::text)?;
        // A study from Windows has backslashes.
        let paths = [written.to_owned(), written.replace('\\', "/")]
            .map(|path| self.field.folder.join(path));
        let mut sheet = Sheet::new(paths.iter().find(|path| path.exists()).unwrap_or(&paths[0]));
        let either = |names: [&'static str; 2]| {
            move |field: Field| Ok(choose(field.text()?, &names, |name| name)? == names[0])
        };
        if let Some(day_first) = self.optional("date_order", either(["dmy", "mdy"]))? {
            sheet = sheet.day_first(day_first);
        }
        if let Some(is_comma) = self.optional("decimal", either([",", "."]))? {
            sheet = sheet.decimal_comma(is_comma);
        }
        Ok(self.optional("column", Field::text)?.into_iter().fold(sheet, Sheet::column))
    }
}

/// `{ times, values }`, or `{ file }` as `from_sheet` reads it.
pub(super) fn curve(
    field: Field,
    from_sheet: fn(&Sheet) -> Result<Curve, Error>,
) -> Result<Curve, Error> {
    let table = Inline::new(field, &[CURVE, FILE])?;
    if table.keys == FILE {
        return from_sheet(&table.sheet()?);
    }
    Ok(Curve::new(
        table.required("times", |it| it.list(Field::time))?,
        table.required("values", Field::numbers)?,
    ))
}

pub(super) fn read_fixings(contract: &mut Contract, field: Field) -> Result<(), Error> {
    let listed = |times, prices| Fixings::Listed { times, prices };
    contract.fixings = Some(match field.node {
        Node::List(_) => listed(field.list(Field::time)?, Vec::new()),
        Node::Text(text) if canonical(text, "-") == "continuous" => Fixings::Continuous,
        Node::Text(_) => Fixings::Even(field.size().map_err(|error| error.advise(OTHER_FIXINGS))?),
        Node::Table(_) => match Inline::new(field, &[PERIODIC, PRICED, FILE])? {
            table if table.keys == FILE => {
                *contract = contract.clone().fixings_from(&table.sheet()?)?;
                return Ok(());
            }
            table if table.keys == PRICED => {
                let times: Vec<_> = table.required("times", |it| it.list(Field::time))?;
                let prices = table.optional("prices", Field::numbers)?.unwrap_or_default();
                if prices.len() > times.len() {
                    return Err(Error::invalid(format!(
                        "has {} prices for {} times",
                        prices.len(),
                        times.len()
                    )));
                }
                listed(times, prices)
            }
            table => {
                let (start, end) =
                    (table.required("start", Field::date)?, table.required("end", Field::date)?);
                let holidays =
                    table.optional("holidays", |it| it.list(Field::date))?.unwrap_or_default();
                Fixings::Periodic(
                    Periodic::new(start, end, table.required("every", Field::name)?)
                        .holidays(holidays),
                )
            }
        },
    });
    Ok(())
}

pub(super) fn write_fixings(contract: &Contract) -> Value {
    match &contract.fixings {
        None => Value::Null,
        Some(Fixings::Even(count)) => json!(count),
        Some(Fixings::Listed { times, prices }) if prices.is_empty() => json!(times),
        Some(Fixings::Listed { times, prices }) => json!({"times": times, "prices": prices}),
        Some(Fixings::Periodic(dates)) => json!(dates),
        Some(Fixings::Continuous) => json!("continuous"),
    }
}
