use quasipath::{Draft, ErrorKind, Study};
use quasipath::{parse_count, parse_number};

const CLEAN: &str = r#"
seed = 7
[market]
spot = 100.0
rate = 0.05
[model]
kind = "variance-gamma"
theta = -0.1
sigma = 0.2
nu = 0.3
[option]
kind = "asian"
strike = [90.0, 100.0]
maturity = 1.0
fixings = [0.5, 1.0]
past_fixings = [99.0]
[sampling]
points = 16384
baseline_paths = 1000000
[[method]]
scheme = "bgbs-b"
point_set = "sobol"
"#;

fn clean() -> Study {
    Study::parse(CLEAN).unwrap()
}

fn changed(from: &str, to: &str) -> String {
    assert!(CLEAN.contains(from), "{from}");
    CLEAN.replace(from, to)
}

#[test]
fn other_spellings_give_the_clean_study() {
    let spellings = [
        ("16384", "2^14"),
        ("16384", "\"2**14\""),
        ("16384", "16_384"),
        ("16384", "16384.0"),
        ("1000000", "1e6 # a million"),
        ("100.0", "100"),
        ("0.5,", ".5,\n\n  # half\n"),
        ("-0.1", "\u{2212}0.1"),
        ("\"asian\"", "“Asian”"),
        ("\"asian\"", "ａｓｉａｎ"),
        ("\"bgbs-b\"", "'BGBS_B'"),
        ("point_set", "Point-Set"),
        ("[[method]]", "[METHOD]"),
        ("[[method]]", "[[method]]\nsteps = \"auto\"\ncontrol = AUTO"),
        ("seed = 7", "```toml\nformat = 1\nseed\u{a0}=\t0x7"),
        (
            "[sampling]\npoints = 16384\nbaseline_paths = 1000000",
            "[sampling]\nbaseline_paths=10^6\npoints=2^14",
        ),
    ];
    for (from, to) in spellings {
        assert_eq!(Study::parse(&changed(from, to)), Ok(clean()), "{to}");
    }
}

#[test]
fn other_encodings_give_the_clean_study() {
    let text = format!("# café\n{CLEAN}").replace('\n', "\r\n");
    let units = || "\u{feff}".encode_utf16().chain(text.encode_utf16());
    let encodings: [Vec<u8>; 4] = [
        format!("\u{feff}{text}").into_bytes(),
        units().flat_map(u16::to_le_bytes).collect(),
        units().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|c| c as u8).collect(),
    ];
    for bytes in encodings {
        assert_eq!(Draft::from_reader(&bytes[..]).unwrap().study(), Ok(clean()));
    }
}

#[test]
fn json_may_be_loose_too() {
    let json = serde_json::to_string_pretty(&clean()).unwrap();
    let loose = json.replace("16384", "2^14 // a replicate\n").replace("99.0", "99,");
    for text in [json.clone(), loose, json.replace('"', "'"), json.to_uppercase()] {
        assert_eq!(Study::parse(&text), Ok(clean()), "{text}");
    }
}

#[test]
fn text_in_quotes_is_kept() {
    let title = "a # b = [1,] // \"c\" 'd' \\ ```";
    let written = [serde_json::to_string(title).unwrap(), format!("'''{title}'''")];
    for written in written {
        let study = Study::parse(&format!("title = {written}\n{CLEAN}"));
        assert_eq!(study, Ok(clean().title(title)));
    }
}

#[test]
fn ambiguous_or_wrong_values_are_refused_by_key_and_cause() {
    let faults = [
        ("0.05", "0,05", "market.rate", "decimal comma"),
        ("0.05", "5%", "market.rate", "percent sign"),
        ("0.05", "nan", "market.rate", "finite"),
        ("0.05", "1e999", "market.rate", "finite"),
        ("0.05", "[1]", "market.rate", "single value"),
        ("[0.5, 1.0]", "[0,05, 1]", "option.fixings", "decimal comma"),
        ("16384", "16.000", "sampling.points", "thousands"),
        ("16384", "2^64", "sampling.points", "whole number"),
        ("seed = 7", "seed = 2026-01-02", "seed", "2026-01-02"),
        ("seed = 7", "format = 2", "format", "format 1"),
        ("sigma", "sigam", "model.sigam", "did you mean sigma?"),
        ("kind = \"var", "knd = \"var", "model.knd", "did you mean kind?"),
        ("points = 16384", "seed = 1", "sampling.seed", "at the top"),
        ("nu = 0.3", "", "model.nu", "missing"),
        ("bgbs-b", "qe", "method.scheme", "dgbs"),
    ];
    for (from, to, key, cause) in faults {
        let error = Study::parse(&changed(from, to)).unwrap_err();
        assert_eq!((error.kind(), error.key()), (ErrorKind::Input, Some(key)), "{error}");
        assert!(error.message().contains(cause), "{error}");
    }
    let json = r#"{"model": {"kind": "black-scholes", "sigma": 0,2}}"#;
    assert!(Study::parse(json).unwrap_err().to_string().contains("decimal comma"));
}

#[test]
fn a_name_from_elsewhere_leads_to_ours() {
    let guesses = [
        ("option.expiry=1", "did you mean maturity?"),
        ("option.K=1", "did you mean strike?"),
        ("option.barrier_type=up-and-in", "did you mean barrier_kind?"),
        ("option.barrier_level=120", "did you mean barrier?"),
        ("option.barrier_knd=up-and-in", "did you mean barrier_kind?"),
        ("option.barrier={level = 120}", "barrier = 120 and barrier_kind"),
        ("option.kind=up-and-out", "barrier = 120 and barrier_kind"),
        ("option.kind=put", "option.right"),
        ("option.kind=arithmetic-asian", "did you mean \"asian\"?"),
        ("option.strike_type=floating", "without a strike a floating one"),
        ("option.exercise=american", "exercised at its maturity"),
        ("option.fixings=0.25", "a list of times"),
        ("market.risk_free_rate=0", "did you mean rate?"),
        ("market.sigma=0.2", "it belongs in [model]"),
        ("model.r=0", "did you mean rate, which belongs in [market]?"),
        ("model.volatility=0.2", "did you mean sigma?"),
        ("model.kind=vg", "did you mean \"variance-gamma\"?"),
        ("sampling.scheme=dgbs", "it belongs in [[method]]"),
        ("method.scramble=owen", "did you mean randomize?"),
        ("greeks={delta = true}", "greeks = [\"delta\""),
    ];
    for (setting, advice) in guesses {
        let error = Draft::parse(CLEAN).unwrap().set(setting).unwrap().study().unwrap_err();
        assert!(error.message().contains(advice), "{setting}: {error}");
    }
}

#[test]
fn a_syntax_error_names_its_line_in_the_source() {
    let texts = [
        ("\n\n# note\nseed = 1\n\n\n[model\n", "line 7: \"[model\""),
        ("{\n\n\"seed\": 1,\n\n// note\n\"model\" {}\n}", "line 6"),
        ("{\"seed\": 1, \"SEED\": 2}", "duplicate key"),
    ];
    for (text, expected) in texts {
        let error = Study::parse(text).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn settings_change_add_and_remove_keys() {
    let set = |settings: &[&str]| {
        settings.iter().try_fold(Draft::parse(CLEAN)?, |draft, it| draft.set(it))?.study()
    };
    let cases: [(&[&str], String); 6] = [
        (&["greeks=delta,nu"], format!("greeks = ['delta', 'nu']{CLEAN}")),
        (&["seed=3"], changed("seed = 7", "seed = 3")),
        (&["Option.Strike = [1, 2e1]"], changed("[90.0, 100.0]", "[1, 20]")),
        (&["market.rate=null"], changed("rate = 0.05", "")),
        (
            &["method=null", "method.scheme=dgbs"],
            changed("\"bgbs-b\"\npoint_set = \"sobol\"", "dgbs"),
        ),
        (
            &["method.2.scheme=dgss", "method.points=8"],
            format!("{CLEAN}points=8\n[[method]]\nscheme='dgss'\npoints=8"),
        ),
    ];
    for (settings, text) in cases {
        assert_eq!(set(settings), Ok(Study::parse(&text).unwrap()));
    }
    for bad in ["seed", "seed=", "=1", "a.b.c=1", "method.3.steps=1", "seed.x=1", "a.b=null"] {
        assert_eq!(set(&[bad]).unwrap_err().kind(), ErrorKind::Input, "{bad}");
    }
}

#[test]
fn numbers_are_exact() {
    assert_eq!(parse_count("18446744073709551615"), Ok(u64::MAX));
    assert_eq!(parse_count("2^63"), Ok(1 << 63));
    assert_eq!(parse_count("1e19"), Ok(10_u64.pow(19)));
    assert_eq!(parse_number("2^-53"), Ok(f64::EPSILON / 2.0));
    assert_eq!(parse_number("0.30000000000000004"), Ok(0.1 + 0.2));
    for inexact in ["18446744073709551616", "9007199254740993.0", "1.5", "-1", "2^-1", "1__0", ""] {
        assert!(parse_count(inexact).is_err(), "{inexact}");
    }
}

#[test]
fn a_setting_of_a_file_replaces_any_other_form_and_keeps_the_hints_of_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rates.csv");
    std::fs::write(&path, "time,bid rate,ask rate\n1,0.03,0.04\n").unwrap();
    let (file, column) =
        (format!("market.rate.file={}", path.display()), "market.rate.column=ask rate");
    let expected = Study::parse(&changed("0.05", "{ times = [1], values = [0.04] }"));
    let cases = [
        ("0.05", vec![&file, column]),
        ("{ times = [2], values = [0.01] }", vec![&file, column]),
        ("{ file = 'other.csv', column = 'ask rate' }", vec![&file]),
    ];
    for (rate, settings) in cases {
        let draft = Draft::parse(&changed("0.05", rate)).unwrap();
        assert_eq!(settings.into_iter().try_fold(draft, Draft::set).unwrap().study(), expected);
    }
}
