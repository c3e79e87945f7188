//! Results that are too large to be parsed whole.

use std::fs;
use std::io::{self, Read};

use quasipath::{ErrorKind, SavedResult};

use crate::small;

#[test]
fn a_large_result_is_compared_to_its_last_value_from_a_file_or_a_pipe() {
    let strikes = format!("option.strike={:?}", Vec::from_iter(1..=100));
    let size = ["sampling.points=1", "sampling.replicates=4000", "sampling.baseline_paths=0"];
    let changes = [&size[..], &[&strikes, "option.fixings=1", "method.scheme=dgss"]].concat();
    let report = small("vg-asian", &changes).run().unwrap();
    let json = report.to_json();
    assert!(json.len() > 8 << 20, "{}", json.len());
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("result.json");
    let from_file = |bytes: &[u8]| {
        fs::write(&path, bytes).unwrap();
        SavedResult::from_file(&path)
    };

    let utf16 = format!("\u{feff}{json}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [utf16, format!("\u{feff}{json}").into_bytes()] {
        let verdict = from_file(&bytes).unwrap().verify().unwrap();
        assert!(verdict.verified() && verdict.compared() > 400_000, "{verdict:?}");
    }

    let last = *report.results()[99].replicate_means().last().unwrap();
    let [old, new] = [last, last + 1.0].map(|mean| serde_json::to_string(&mean).unwrap());
    let (before, after) = json.rsplit_once(&format!(" {old}\n")).unwrap();
    let changed = format!("{before}{new}{after}");
    let verdict = SavedResult::from_reader(changed.as_bytes()).unwrap().verify().unwrap();
    let keys = Vec::from_iter(verdict.differences().iter().map(|it| it.key()));
    assert_eq!(keys, ["results[99].replicate_means[3999]"]);

    let cut = from_file(&json.as_bytes()[..json.len() - 9]).unwrap_err();
    assert!(cut.message().contains("not valid JSON"), "{cut}");
}

#[test]
fn what_no_run_could_have_written_is_refused_with_its_limit() {
    let many = format!("{{\"study\": [{}1]}}", "1,".repeat(6_000_001));
    let endless = |start: &'static str, byte| start.as_bytes().chain(io::repeat(byte));
    let cases: [(Box<dyn Read>, &str); 3] = [
        (Box::new(endless("", b'y')), "must be plain JSON"),
        (Box::new(many.as_bytes()), "6000000 in JSON"),
        (Box::new(endless("{\"study\": \"", b'y').take(200 << 20)), "192 MiB"),
    ];
    for (reader, cause) in cases {
        let error = SavedResult::from_reader(reader).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.message().contains(cause), "{error}");
    }
}
