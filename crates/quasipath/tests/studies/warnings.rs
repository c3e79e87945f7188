//! Warnings have codes, keys and methods beside their sentences.

use quasipath::WarningCode;

use crate::small;

#[test]
fn a_warning_names_its_code_key_and_method() {
    let changes =
        ["option.kind=european", "method.scheme=dgbs", "method.2.terms=3", "method.2.points=100"];
    let report = small("vg-asian", &changes).run().unwrap();
    let found: Vec<_> =
        report.warning_details().iter().map(|it| (it.code(), it.key(), it.method())).collect();
    assert_eq!(
        found[..3],
        [
            (WarningCode::IgnoredKey, Some("option.fixings"), None),
            (WarningCode::IgnoredKey, Some("method.terms"), Some(2)),
            (WarningCode::UnbalancedPoints, Some("method.points"), Some(2)),
        ]
    );
    assert!(report.warning_details().iter().map(|it| it.message()).eq(report.warnings()));
    let json: serde_json::Value = serde_json::from_str(&report.to_json()).unwrap();
    assert_eq!(json["warning_details"][1]["code"], "ignored-key");
    assert!(json["warnings"][1].as_str().unwrap().starts_with("method 2: method.terms is ignored"));
}
