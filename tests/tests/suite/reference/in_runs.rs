//! The reference, the bias and the RMSE of `run` and `converge`.

use quasipath::{Report, SavedResult, WarningCode};
use quasipath_tests::{price, run, study};
use serde_json::{Value, json};

use crate::assert_near;

/// By a cosine recursion in NumPy, to 2e-9.
const VG_ASIAN: f64 = 5.724_821_795;

const TINY: &str = "sampling.points=32; sampling.replicates=8";

fn warns<R>(report: &Report<R>, code: WarningCode) -> bool {
    report.warning_details().iter().any(|it| it.code() == code)
}

#[test]
fn a_run_has_a_reference_if_it_is_cheap_or_asked_for() {
    let large = "sampling.points=16384";
    for changes in [large.to_owned(), format!("{TINY}; sampling.reference=true")] {
        let found = price("vg-asian", &changes);
        let (reference, error) = (found.reference().unwrap(), found.reference_error().unwrap());
        assert!((reference - VG_ASIAN).abs() <= error + 2e-9 && error <= 0.1 * found.std_error());
        assert_eq!(found.bias(), Some(found.price() - reference));
        assert_near(&found, reference, error, &changes);
    }
    for changes in
        [format!("{large}; sampling.reference=false"), format!("{TINY}; sampling.reference=auto")]
    {
        let found = price("vg-asian", &changes);
        assert_eq!([found.reference(), found.reference_error(), found.bias()], [None; 3]);
    }
    let european =
        price("vg-asian", &format!("{TINY}; option.kind=european; sampling.reference=false"));
    assert!(european.reference_error().unwrap() < 1e-9);
}

#[test]
fn a_reference_that_cannot_be_had_is_warned_of_only_if_asked_for() {
    let case = format!("{TINY}; option.barrier=80");
    assert!(!warns(&run("vg-asian", &case), WarningCode::NoReference));
    assert!(warns(
        &run("vg-asian", &format!("{case}; sampling.reference=true")),
        WarningCode::NoReference
    ));
}

/// No grid of prices can resolve a gamma clock that has run for a thirtieth of a second.
#[test]
fn a_coarse_reference_is_warned_of_and_not_taken_for_a_bias() {
    let report = run("vg-asian", &format!("{TINY}; option.maturity=1e-9; sampling.reference=true"));
    let found = &report.results()[0];
    assert!(found.bias().unwrap().abs() <= found.reference_error().unwrap() + 1e-6);
    let is_coarse = found.reference_error().unwrap() > found.std_error().max(1e-9);
    assert_eq!(warns(&report, WarningCode::CoarseReference), is_coarse);
    assert!(!report.warnings().iter().any(|it| it.contains("from the reference")));
}

#[test]
fn the_bias_of_a_scheme_shows_in_an_asian_and_stops_its_rmse() {
    let case = "method.scheme=euler; method.steps=1; sampling.reference=true; sampling.points=1024";
    assert!(warns(&run("heston-asian", case), WarningCode::MeasuredBias));
    let report = study("heston-asian", case).unwrap().runner().converge().unwrap();
    let result = &report.results()[0];
    assert!(
        (result.reference().unwrap() - 7.754_739_7).abs()
            <= result.reference_error().unwrap() + 2e-7
    );
    for level in result.levels() {
        let (bias, rmse) = (level.bias().unwrap(), level.rmse().unwrap());
        assert!(
            (rmse * rmse / (bias * bias + level.std_error() * level.std_error()) - 1.0).abs()
                < 1e-14
        );
    }
    let last = result.levels().last().unwrap();
    assert!(last.rmse().unwrap() > 5.0 * last.std_error());
}

#[test]
fn a_result_from_before_the_recursions_verifies_and_a_wrong_reference_does_not() {
    let study = study("vg-asian", &format!("{TINY}; sampling.reference=true")).unwrap();
    let verifies = |saved: &Value| {
        SavedResult::from_reader(saved.to_string().as_bytes()).unwrap().verify().unwrap().verified()
    };
    let mut saved: Value =
        serde_json::from_str(&study.runner().converge().unwrap().to_json()).unwrap();
    assert!(verifies(&saved));
    saved["results"][0]["reference"] = Value::Null;
    assert!(!verifies(&saved));
    saved["version"] = json!("0.1.1-earlier");
    saved["results"][0].as_object_mut().unwrap().remove("reference_error");
    for level in saved["results"][0]["levels"].as_array_mut().unwrap() {
        level["bias"] = Value::Null;
        level.as_object_mut().unwrap().remove("rmse");
    }
    assert!(verifies(&saved));
    saved["results"][0]["reference"] = json!(VG_ASIAN + 0.1);
    assert!(!verifies(&saved));
}

#[test]
fn a_checkpoint_serves_a_run_with_a_reference_and_without() {
    let folder = tempfile::tempdir().unwrap();
    let [without, with] = ["false", "true"].map(|wish| {
        let study = study("vg-asian", &format!("{TINY}; sampling.reference={wish}")).unwrap();
        study.runner().checkpoint(folder.path().join("saved")).run().unwrap().results()[0].clone()
    });
    assert_eq!(without.price(), with.price());
    assert!(without.reference().is_none() && with.reference().is_some());
}
