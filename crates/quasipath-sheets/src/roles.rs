//! Which column plays which role, by the words of its heading.

use crate::date::is_time_of_day;
use crate::error::{Error, quote};
use crate::heading::Heading;
use crate::table::{Column, Table};
use crate::times::counts_other_periods;

/// The words that mark a role, in lower case, with spaces between them.
pub(crate) struct Role {
    /// What its column holds, for messages.
    pub(crate) holds: &'static str,
    /// Words that name it.
    pub(crate) names: &'static str,
    /// Words that may name it, if no heading has one of `names`.
    pub(crate) loose_names: &'static str,
    /// Words that make a heading something else, as in "Strike price".
    pub(crate) other_things: &'static str,
}

pub(crate) const TIME: Role = Role {
    holds: "dates or times",
    names: "date time maturity maturities expiry expiries expiration delivery tenor term datetime \
            timestamp fixingdate datum fecha data échéance laufzeit дата 日期 日付 날짜",
    loose_names: "year yr t ttm day week month period pillar contract fixing",
    other_things: "payment pay settlement trade valuation quote update updated price rate yield \
                   vol volatility weight",
};

/// Words of a column that is worked out from the one that is wanted, or describes it.
const DERIVED: &str = "change chg return cumulative total running previous prev prior date";

impl Role {
    /// Whether the heading has a word of this role, whatever else it has.
    pub(crate) fn is_mentioned(&self, heading: &Heading) -> bool {
        heading.has(self.names) || heading.has(self.loose_names)
    }

    pub(crate) fn rules_out(&self, heading: &Heading) -> bool {
        heading.has(self.other_things)
    }

    /// Those of `columns` that it names or, if there are none, that it names loosely.
    fn candidates<'a>(&self, columns: &[Column<'a>]) -> Vec<Column<'a>> {
        let allowed = || columns.iter().copied().filter(|column| !self.rules_out(column.heading()));
        let named: Vec<_> = allowed().filter(|c| c.heading().has(self.names)).collect();
        if !named.is_empty() {
            return named;
        }
        allowed().filter(|c| c.heading().has(self.loose_names) && !c.counts_rows()).collect()
    }
}

/// The column of dates or times, in a table with a header.
pub(crate) fn time_column<'a>(table: &'a Table<'a>) -> Result<Column<'a>, Error> {
    let all: Vec<Column<'a>> = table.columns().collect();
    let those = |keep: fn(Column<'a>) -> bool| all.iter().copied().filter(|&c| keep(c)).collect();
    let dated: Vec<_> = those(Column::has_dates);
    let readable: Vec<_> =
        those(|c| c.has_dates() || c.has_numbers() && may_count_years(c.heading()));
    let mut found = TIME.candidates(&readable);
    // Dates under any heading are better than numbers under a loose one.
    if !found.iter().any(|c| c.has_dates() || c.heading().has(TIME.names)) && !dated.is_empty() {
        found = dated;
    }
    if found.is_empty() {
        // Reading such a column says what is wrong with its cells, or finds serial numbers.
        let mentioned: Vec<_> = those(|c| {
            TIME.is_mentioned(c.heading()) && !c.sample().any(is_time_of_day) && !is_fixing_price(c)
        });
        found = TIME.candidates(&mentioned);
        found = if found.is_empty() { mentioned } else { found };
    }
    let missing = || {
        Error::new(format!(
            "has no column of dates or times among {}{}; head one \"date\" or \"time\"",
            table.listed_headings(),
            in_header(table)
        ))
    };
    only(table, &TIME, &found, |_| "delete or rename the one that is not meant".into())?
        .ok_or_else(missing)
}

fn may_count_years(heading: &Heading) -> bool {
    !counts_other_periods(heading) && (heading.has(TIME.names) || heading.has("year yr t ttm"))
}

/// "Fixing" heads dates in some sheets and prices in others.
fn is_fixing_price(column: Column<'_>) -> bool {
    column.heading().has("fixing") && !column.heading().has(TIME.names)
}

/// The column of prices or values: the one that the user has `named`, or the one whose heading suits.
pub(crate) fn value_column<'a>(
    table: &'a Table<'a>,
    free: &[Column<'a>],
    role: &Role,
    named: Option<&str>,
) -> Result<Option<Column<'a>>, Error> {
    let Some(name) = named else { return numeric_column(table, free, role, name_the_column) };
    let matching = |test: &dyn Fn(&Heading) -> bool| -> Vec<Column<'a>> {
        free.iter().copied().filter(|column| test(column.heading())).collect()
    };
    let mut found = matching(&|heading| heading.text == name);
    if found.is_empty() {
        found = matching(&|heading| heading.is_named(name));
    }
    let column = only(table, role, &found, |_| "rename one of them".into())?;
    column.map(Some).ok_or_else(|| {
        Error::new(format!(
            "has no column {} for the {}: its headings{} are {}; correct `column`",
            quote(name),
            role.holds,
            in_header(table),
            table.listed_headings()
        ))
    })
}

/// The one column of `free` whose heading suits a role of numbers, if any does.
pub(crate) fn numeric_column<'a>(
    table: &'a Table<'a>,
    free: &[Column<'a>],
    role: &Role,
    way_out: fn(Column<'_>) -> String,
) -> Result<Option<Column<'a>>, Error> {
    let mut columns: Vec<_> = free.iter().copied().filter(|c| !is_derived(c.heading())).collect();
    let named: Vec<_> = columns.iter().copied().filter(|c| c.heading().has(role.names)).collect();
    // A column of text, such as "Price source", is taken only for want of any other.
    columns.retain(|column| column.has_numbers() || column.is_empty());
    let mut found = role.candidates(&columns);
    if found.is_empty() {
        found = role.candidates(&named);
    }
    only(table, role, &found, way_out)
}

pub(crate) fn is_derived(heading: &Heading) -> bool {
    heading.has(DERIVED)
}

/// Refuses a second column for one role.
pub(crate) fn only<'a>(
    table: &Table<'_>,
    role: &Role,
    found: &[Column<'a>],
    way_out: fn(Column<'_>) -> String,
) -> Result<Option<Column<'a>>, Error> {
    match *found {
        [first, second, ..] => Err(Error::new(format!(
            "has both {first} and {second}{}, and either could hold the {}; {}",
            in_header(table),
            role.holds,
            way_out(first)
        ))),
        _ => Ok(found.first().copied()),
    }
}

pub(crate) fn name_the_column(example: Column<'_>) -> String {
    match example.heading() {
        heading if heading.text.is_empty() => "give the one that is meant a heading".into(),
        heading => format!("name the one that is meant beside `file`, as in column = {heading}"),
    }
}

pub(crate) fn in_header(table: &Table<'_>) -> String {
    table.header.map(|row| format!(" in line {}", row.line)).unwrap_or_default()
}
