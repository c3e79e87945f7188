//! Reports as tidy tables, whose columns are values of their JSON.

use quasipath::{Convergence, Explanation, Fit, Method, Price, Reference, Report};
use serde::Serialize;
use serde_json::{Value, json};

use crate::escape::csv_cell;

/// So many of a method's keys lead a row, and so many more follow its results. Any later ones end
/// it, so that no column ever moves.
const LEADING_KEYS: usize = 13;
const LATER_KEYS: usize = 2;

/// A result whose JSON gives rows of a table.
pub(crate) trait Tidy {
    /// Each column: a key of the JSON, or `name=path/into/it`.
    const COLUMNS: &str;

    /// The same, after those of the Greeks.
    const LAST_COLUMNS: &str = "";

    /// The same, after the method's later keys.
    const ADDED_COLUMNS: &str = "";

    /// The JSON of each row, from that of the result.
    fn rows(result: Value) -> Vec<Value> {
        vec![result]
    }
}

impl Tidy for Price {
    const COLUMNS: &str = "strike dimension points replicates price std_error \
        interval_low=interval/0 interval_high=interval/1 reference bias vrf=vrf/estimate \
        vrf_low=vrf/interval/0 vrf_high=vrf/interval/1 vrf_f_low=vrf/f_interval/0 \
        vrf_f_high=vrf/f_interval/1 tolerance_met cpu_seconds=timing/cpu_seconds \
        efficiency=timing/efficiency/estimate efficiency_low=timing/efficiency/interval/0 \
        efficiency_high=timing/efficiency/interval/1";
    const LAST_COLUMNS: &str = "baseline_cpu_seconds=timing/baseline_cpu_seconds";
    const ADDED_COLUMNS: &str = "reference_error";
}

impl Tidy for Reference {
    const COLUMNS: &str = "strike reference error engine tolerance_met implied_volatility \
        implied_volatility_error cpu_seconds=timing/cpu_seconds";
}

impl Tidy for Convergence {
    const COLUMNS: &str = "strike dimension points=row/points replicates price=row/price \
        std_error=row/std_error interval_low=row/interval/0 interval_high=row/interval/1 reference \
        bias=row/bias rate rate_low=rate_interval/0 rate_high=rate_interval/1";
    const ADDED_COLUMNS: &str = "reference_error rmse=row/rmse";

    fn rows(result: Value) -> Vec<Value> {
        one_for_each("levels", result)
    }
}

impl Tidy for Explanation {
    const COLUMNS: &str = "strike dimension first=row/first last=row/last drives \
        first_order=row/first_order first_order_std_error=row/first_order_std_error \
        total=row/total total_std_error=row/total_std_error cumulative=row/cumulative \
        cumulative_std_error=row/cumulative_std_error truncation_dimension mean_dimension";

    fn rows(mut result: Value) -> Vec<Value> {
        let labels = result["coordinates"].take();
        let mut rows = one_for_each("shares", result);
        for row in rows.iter_mut().filter(|row| row["row"]["first"] == row["row"]["last"]) {
            let first = row["row"]["first"].as_u64().unwrap_or(1);
            row["drives"] = labels[first as usize - 1].clone();
        }
        rows
    }
}

impl Tidy for Fit {
    const COLUMNS: &str = "dimension paths mean_t variance_t ks cvm ad";
}

/// A copy of the result for each item of one of its lists, with that item under `row`.
fn one_for_each(list: &str, mut result: Value) -> Vec<Value> {
    let items = result[list].take();
    let row = |item: &Value| {
        result["row"] = item.clone();
        result.clone()
    };
    items.as_array().into_iter().flatten().map(row).collect()
}

/// A name, and a pointer into the JSON of a row.
type Column = (String, String);

fn columns<R: Tidy>(report: &Report<R>) -> Vec<Column> {
    if report.labels().is_empty() {
        return listed(R::COLUMNS).collect();
    }
    let method = || Method::column_keys().map(|key| (key.to_owned(), format!("/method/{key}")));
    let study = json!(report.study());
    let greeks = study["greeks"].as_array().into_iter().flatten().filter_map(Value::as_str);
    let mut columns = vec![("method".to_owned(), "/number".to_owned())];
    columns.extend(method().take(LEADING_KEYS));
    columns.extend(listed(R::COLUMNS));
    columns.extend(greeks.flat_map(greek_columns));
    columns.extend(listed(R::LAST_COLUMNS));
    columns.extend(method().skip(LEADING_KEYS).take(LATER_KEYS));
    columns.extend(listed(R::ADDED_COLUMNS));
    columns.extend(method().skip(LEADING_KEYS + LATER_KEYS));
    columns
}

fn listed(columns: &str) -> impl Iterator<Item = Column> {
    columns.split_whitespace().map(|column| {
        let (name, path) = column.split_once('=').unwrap_or((column, column));
        (name.to_owned(), format!("/{path}"))
    })
}

fn greek_columns(name: &str) -> [Column; 4] {
    [("", "estimate"), ("_std_error", "std_error"), ("_low", "interval/0"), ("_high", "interval/1")]
        .map(|(end, path)| (format!("greek_{name}{end}"), format!("/greeks/{name}/{path}")))
}

pub(crate) fn table<R: Serialize + Tidy>(report: &Report<R>) -> String {
    let (names, pointers): (Vec<_>, Vec<_>) = columns(report).into_iter().unzip();
    let names: Vec<_> = names.into_iter().map(|name| csv_cell(Some(&name.into()))).collect();
    let mut text = names.join(",") + "\n";
    for (number, results) in (1..).zip(report.by_method()) {
        for result in results {
            let mut result = json!(result);
            result["number"] = json!(number);
            for row in R::rows(result) {
                let cells: Vec<_> = pointers.iter().map(|at| csv_cell(row.pointer(at))).collect();
                text += &(cells.join(",") + "\n");
            }
        }
    }
    text
}
