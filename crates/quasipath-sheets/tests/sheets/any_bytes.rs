//! Any bytes give rows that keep the promises, or a short message.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{RngSeed, TestCaseResult};
use quasipath_sheets::{Hints, Quantity, When, read_curve, read_fixings};

use crate::CLEAN;

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

const SHEETS: [&str; 4] = [
    CLEAN,
    "Kurve\n\nDatum;Rate (%)\n21.12.27;\"3,5\"\n22. März 2027 16:30;1.003,8\n",
    "sep=|\ntime|value|note\nyears|%\n0.25|(1.5e1)|\"a\nb\"\n1|2|\n",
    "20261221\t$78\n2026年12月22日\t79 €\n",
];

fn splice() -> impl Strategy<Value = Vec<u8>> {
    let words = "~\n~\"~,~;~\t~ ~.~-~:~%~e~0~46357~99999~date~sep=~# ~é~年~\u{a0}~\u{feff}~'";
    prop_oneof![
        4 => select(words.split('~').collect::<Vec<_>>()).prop_map(Vec::from),
        1 => prop::collection::vec(any::<u8>(), 1..4),
    ]
}

fn check(bytes: &[u8]) -> TestCaseResult {
    let hints = Hints::default();
    let fixings = read_fixings(bytes, &hints).map(|rows| {
        rows.iter().map(|row| (row.when, row.price.or(row.weight).unwrap_or(0.0))).collect()
    });
    let curve = read_curve(bytes, Quantity::Rate, &hints)
        .map(|nodes| nodes.iter().map(|node| (node.when, node.value)).collect::<Vec<_>>());
    for result in [fixings, curve] {
        match result {
            Ok(rows) => {
                prop_assert!(!rows.is_empty() && rows.iter().all(|row| row.1.is_finite()));
                let rises = rows.is_sorted_by(|a, b| match (a.0, b.0) {
                    (When::Date(a), When::Date(b)) => a < b,
                    (When::Years(a), When::Years(b)) => a < b,
                    _ => false,
                });
                prop_assert!(rises, "{rows:?}");
            }
            Err(error) => {
                let message = error.to_string();
                prop_assert!(message.len() < 1000 && !message.contains(char::is_control));
                prop_assert!(message.contains("line ") || message.starts_with("is "), "{message}");
            }
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn random_bytes(pieces in prop::collection::vec(splice(), 0..30)) {
        check(&pieces.concat())?;
    }

    #[test]
    fn damaged_sheets(
        clean in select(SHEETS.to_vec()),
        edits in prop::collection::vec((any::<Index>(), 0..12_usize, splice()), 1..4),
    ) {
        let mut bytes = clean.as_bytes().to_vec();
        for (place, removed, inserted) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + removed * removed / 8), inserted);
        }
        check(&bytes)?;
    }
}
