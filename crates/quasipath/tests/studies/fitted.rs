//! A result saves what its pilot fitted, and replays by that and not by a new pilot.

use quasipath::{Draft, Study};
use serde_json::{Value, json};

use crate::{bits, small};

#[test]
fn saved_coefficients_are_used_while_the_study_is_unchanged() {
    let report = small("vg-asian", &["sampling.baseline_paths=0"]).run().unwrap();
    let mut study = serde_json::to_value(report.study()).unwrap();
    let run = |study: &Value| Study::parse(&study.to_string()).unwrap().run().unwrap();
    assert_eq!(bits(&run(&study)), bits(&report));

    // No pilot would choose these.
    study["fitted"][0]["coefficients"] = json!([[1, 1, 1, 1]]);
    let (fitted, unfitted) =
        (report.results()[0].std_error(), run(&study).results()[0].std_error());
    assert!(unfitted > 1.5 * fitted, "{unfitted} against {fitted}");

    let moved = |study: &Value| {
        let draft = Draft::parse(&study.to_string()).unwrap().set("option.strike=90").unwrap();
        bits(&draft.study().unwrap().run().unwrap())
    };
    assert_eq!(moved(&study), moved(&serde_json::to_value(report.study()).unwrap()));
}
