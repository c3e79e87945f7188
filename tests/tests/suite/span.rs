//! Steps and terms for each interval, through whole studies.

use quasipath_tests::{price, run, study};

use crate::assert_near;

/// A geometric average of five weekly fixings, after a wait of nearly five years.
const LATE: &str = "option.kind=geometric-asian; option.maturity=5; sampling.baseline_paths=0; \
    option.fixings=[4.92, 4.94, 4.96, 4.98, 5]; sampling.points=2048";
const ROUGH: &str = "model.v0=0.04; model.theta=0.04; model.kappa=5; model.sigma=2; model.rho=-0.8";

#[test]
fn auto_spends_little_on_a_late_window_and_its_result_replays() {
    for (example, model, most) in [("heston-asian", ROUGH, 25), ("ousv-asian", "model.xi=0.3", 80)]
    {
        let report = run(example, &format!("{LATE}; {model}"));
        let found = &report.results()[0];
        assert!(found.dimension() <= most, "{}: {}", found.method(), found.dimension());
        assert!(found.std_error() < 0.01, "{}", found.std_error());
        assert_near(found, found.reference().unwrap(), 0.0, example);
        assert_eq!(report.study().run().unwrap().results()[0].price(), found.price());
    }
}

#[test]
fn named_steps_or_terms_are_for_every_interval_unless_a_span_is_named_too() {
    let dimension = |keys: &str| price("ousv-asian", &format!("{LATE}; {keys}")).dimension();
    assert_eq!(dimension("method.terms=10"), 5 * 15 + 4);
    assert_eq!(dimension("method.terms=10; method.span=1"), 15 + 4 * 5 + 4);
}

#[test]
fn a_span_that_is_of_no_use_or_not_positive_is_named() {
    let report = run("vg-asian", "sampling.points=64; method.scheme=dgbs; method.span=1");
    assert!(report.warnings().iter().any(|it| it.contains("method.span")));
    let error = study("heston-asian", "method.span=-1").and_then(|it| it.run()).unwrap_err();
    assert!(error.to_string().contains("method.span"), "{error}");
}

#[test]
fn paths_show_each_interval_at_its_own_steps() {
    let keys = "option.fixings=[0.5, 0.6, 1]; method.scheme=qe; method.steps=5; method.span=0.5";
    let stream = study("heston-asian", keys).unwrap().paths(0).unwrap();
    assert_eq!(stream.times().len(), 1 + 5 + 1 + 4);
}
