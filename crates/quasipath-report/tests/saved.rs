//! A report that is opened from its JSON is shown as the one that was computed.

use quasipath::{Convergence, Draft, Error, ErrorKind, Explanation, Fit, Price, Report, Study};
use quasipath_report::Render;
use serde_json::{Value, json};

fn study(settings: &[&str]) -> Study {
    let small = [
        "option.fixings=2",
        "sampling.points=100",
        "sampling.replicates=4",
        "sampling.baseline_paths=500",
    ];
    let draft = Draft::example("heston-asian").unwrap();
    let draft = small.iter().chain(settings).try_fold(draft, |draft, setting| draft.set(setting));
    draft.unwrap().study().unwrap()
}

/// With comparisons, Greeks, warnings, and a note on the strike that never pays.
const RICH: &[&str] = &[
    "option.strike=[100, 1e6]",
    "greeks=delta",
    "method.1.estimator=plain",
    "method.2.point_set=random",
];

fn assert_reopens<R: serde::Serialize>(
    report: &Report<R>,
    open: fn(&str) -> Result<Report<R>, Error>,
) where
    Report<R>: Render,
{
    let opened = open(&report.to_json()).unwrap();
    assert_eq!(opened.to_json(), report.to_json());
    assert_eq!(opened.to_text(), report.to_text());
    assert_eq!(opened.to_csv(), report.to_csv());
    assert_eq!(opened.to_html(), report.to_html());
}

#[test]
fn each_analysis_reopens() {
    let study = study(RICH);
    let run = study.run().unwrap();
    assert!(run.results()[1].note().is_some() && !run.warning_details().is_empty());
    assert_reopens(&run, Report::<Price>::from_json);
    assert_reopens(&study.runner().converge().unwrap(), Report::<Convergence>::from_json);
    assert_reopens(&study.runner().explain().unwrap(), Report::<Explanation>::from_json);
    assert_reopens(&study.runner().fit().unwrap(), Report::<Fit>::from_json);
}

#[test]
fn the_columns_of_a_run_stay_in_their_places() {
    let csv = study(&["greeks=delta"]).run().unwrap().to_csv();
    let columns = "method,scheme,point_set,randomize,estimator,control,ordering,steps,terms,tables,\
        change_of_measure,antithetic,generator,file,strike,dimension,points,replicates,price,\
        std_error,interval_low,interval_high,reference,bias,vrf,vrf_low,vrf_high,vrf_f_low,\
        vrf_f_high,tolerance_met,cpu_seconds,efficiency,efficiency_low,efficiency_high,greek_delta,\
        greek_delta_std_error,greek_delta_low,greek_delta_high,baseline_cpu_seconds";
    assert!(csv.starts_with(columns), "a new key of a method must be its last:\n{csv}");
}

#[test]
fn what_is_no_such_report_is_refused_with_the_cause() {
    let saved = json!(study(&[]).run().unwrap());
    let cases = [
        ("/format", json!(2), "format is 2"),
        ("/command", json!("fit"), "command is \"fit\", but must be \"run\""),
        ("/results", json!([]), "results has 0 entries, but its study gives 1"),
        ("/results/0", json!({}), "results[0].dimension is missing"),
        ("/results/0/replicates", json!(0), "results[0].replicates is 0"),
        ("/results/0/interval", json!([1]), "results[0].interval must hold two numbers"),
        ("/study/model/kind", json!("hestn"), "model.kind"),
        ("", json!([]), "must have the keys format, study and results"),
    ];
    for (pointer, value, cause) in cases {
        let mut edited = saved.clone();
        *edited.pointer_mut(pointer).unwrap() = value;
        let error = Report::<Price>::from_json(&edited.to_string()).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(cause), "{error}");
    }
}

/// The pointers to all that lies within `value`, with only the first item of each list.
fn pointers(value: &Value, at: &str) -> Vec<String> {
    let inner: Vec<(&str, &Value)> = match value {
        Value::Object(table) => table.iter().map(|(key, it)| (key.as_str(), it)).collect(),
        Value::Array(items) => items.first().map(|it| ("0", it)).into_iter().collect(),
        _ => Vec::new(),
    };
    let within = inner.into_iter().flat_map(|(key, it)| pointers(it, &format!("{at}/{key}")));
    within.chain([at.to_owned()]).collect()
}

/// Shows each edit of a result that opens, and counts those.
fn show_edits<R: serde::Serialize>(
    report: &Report<R>,
    open: fn(&str) -> Result<Report<R>, Error>,
) -> usize
where
    Report<R>: Render,
{
    let (saved, mut shown) = (json!(report), 0);
    for pointer in pointers(&saved["results"], "/results") {
        for value in [json!(null), json!(0), json!(-1e300), json!(u64::MAX), json!([])] {
            let mut edited = saved.clone();
            *edited.pointer_mut(&pointer).unwrap() = value;
            let Ok(report) = open(&edited.to_string()) else { continue };
            let page = report.to_html_with(|_| std::ops::ControlFlow::Break(()));
            assert!(page.ends_with("</html>\n"), "{pointer}");
            assert!(report.to_text().contains("heston") && report.to_csv().starts_with("method,"));
            shown += 1;
        }
    }
    shown
}

#[test]
fn an_edited_result_is_refused_or_shown_but_never_a_panic() {
    let study = study(&["method.scheme=qe", "method.steps=1", "method.control=none"]);
    let shown = [
        show_edits(&study.run().unwrap(), Report::<Price>::from_json),
        show_edits(&study.runner().converge().unwrap(), Report::<Convergence>::from_json),
        show_edits(&study.runner().explain().unwrap(), Report::<Explanation>::from_json),
        show_edits(&study.runner().fit().unwrap(), Report::<Fit>::from_json),
    ];
    assert!(shown.iter().all(|&count| count > 50), "{shown:?}");
}
