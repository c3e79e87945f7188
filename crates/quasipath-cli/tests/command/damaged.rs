//! Damaged input is read or refused, and never causes a panic.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use quasipath::{Draft, Error, ErrorKind, Example, SavedResult, Study};

use crate::{Desk, SMALL};

const STUDY: &str = include_str!("../fixtures/format-1.toml");
const RESULT: &str = include_str!("../fixtures/format-1.json");

const SPLINTERS: &[&str] = &[
    "\"",
    "'",
    "'''",
    "\"\"\"",
    "\\",
    "[",
    "]",
    "[[",
    "{",
    "}",
    ",",
    "=",
    ":",
    ".",
    "#",
    "//",
    "\n",
    "\r",
    "\0",
    "“",
    "é",
    "\u{feff}",
    "-",
    "^",
    "_",
    "e",
    "9999999999",
    "null",
    "nan",
    "%",
    "```",
];

const KEYS: &str = "seed greeks market.spot market.rate market.dividend model.sigma model.theta \
    option.kind option.right option.strike option.maturity option.fixings option.past_fixings \
    option.barrier sampling.confidence sampling.baseline_paths sampling.points method.scheme \
    method.point_set method.randomize method.estimator method.control method.ordering method.steps \
    method.terms method.antithetic method.generator method.file";

const VALUES: &str = "0 -0.0 1 2 3 -1 0.5 1e-300 1e-12 1e30 1e308 0.999999999999 inf null auto true \
    [] [0] [0,1] [1e-300] [[1]] {} put european digital barrier lookback average-strike bond \
    variance-swap geometric-asian korobov lattice burley random shift owen plain conditional kl \
    bridge forward geometric euler exact delta gamma sigma";

fn words(list: &'static str) -> impl Strategy<Value = &'static str> {
    select(list.split(' ').collect::<Vec<_>>())
}

/// One of `texts` with a few bytes cut out, and splinters or any bytes put in.
fn damaged(texts: Vec<&'static str>) -> impl Strategy<Value = Vec<u8>> {
    let splinter = select(SPLINTERS).prop_map(|text| text.as_bytes().to_vec());
    let patch = prop_oneof![4 => splinter, 1 => prop::collection::vec(any::<u8>(), 0..3)];
    let edits = prop::collection::vec((any::<Index>(), 0..6_usize, patch), 1..5);
    (select(texts), edits).prop_map(|(text, edits)| {
        let mut bytes = text.as_bytes().to_vec();
        for (place, cut, patch) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + cut), patch);
        }
        bytes
    })
}

fn is_clear(error: &Error) -> bool {
    let text = error.to_string();
    error.kind() == ErrorKind::Input && text.len() < 2000 && !text.contains(char::is_control)
}

fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn a_study_is_refused_or_reads_back_as_itself(bytes in damaged(vec![STUDY, RESULT, Example::ALL[0].text()])) {
        match Draft::from_reader(&bytes[..]).and_then(|draft| draft.study()) {
            Ok(study) => {
                let written = serde_json::to_string(&study).unwrap();
                prop_assert_eq!(serde_json::to_string(&Study::parse(&written).unwrap()).unwrap(), written);
            }
            Err(error) => prop_assert!(is_clear(&error), "{}", error),
        }
        if let Err(error) = SavedResult::from_reader(&bytes[..]) {
            prop_assert!(is_clear(&error), "{}", error);
        }
    }

    #[test]
    fn a_setting_is_applied_or_refused(bytes in damaged(vec!["method.2.points=2^10", "option.strike=[1, 2]", "title='a'"])) {
        let draft = Draft::parse(STUDY).unwrap().set(&String::from_utf8_lossy(&bytes));
        if let Err(error) = draft.and_then(|draft| draft.study()) {
            prop_assert!(is_clear(&error), "{}", error);
        }
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn odd_values_give_finite_numbers_or_status_2(
        command in select(vec!["run", "run", "converge", "explain", "fit", "paths --count 2"]),
        example in select(Example::ALL[..5].to_vec()),
        settings in prop::collection::vec((words(KEYS), words(VALUES)), 1..3),
    ) {
        let mut line = format!("{command} --example {} {SMALL} --set sampling.points=16 --set option.fixings=2", example.name());
        line.extend(settings.iter().map(|(key, value)| format!(" --set {key}={value}")));
        let output = Desk::new().feed(&line, b"");
        let (table, message) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        prop_assert!(matches!(output.status.code(), Some(0 | 2)), "{}: {}", line, message);
        prop_assert!(!table.contains("NaN") && !table.replace("infinite", "").contains("inf"), "{}: {}", line, table);
    }

    #[test]
    fn quantile_answers_or_refuses_its_input(bytes in damaged(vec!["0.5\n1e-3\r\n0.25\n"])) {
        let output = Desk::new().feed("quantile gamma --shape 2", &bytes);
        prop_assert!(matches!(output.status.code(), Some(0 | 2)));
        prop_assert!(!String::from_utf8_lossy(&output.stdout).contains("NaN"));
    }
}
