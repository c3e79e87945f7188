use serde_json::Value;

use crate::{Desk, SMALL, number, warns, without_timing};

/// The variance-gamma Asian call of Avramidis, L'Ecuyer and Tremblay (2003), to 2e-5, from an
/// independent conditional QMC computation.
const VG_ASIAN: f64 = 5.72482;

#[test]
fn the_result_has_the_fields_of_the_interface() {
    let report = Desk::new().json("run --example vg-schemes --set sampling.points=512 --set sampling.replicates=32 --set sampling.baseline_paths=2^14 --set option.strike=[101,120]");
    assert_eq!((&report["format"], &report["version"]), (&1.into(), &quasipath::VERSION.into()));
    let results = report["results"].as_array().unwrap();
    let schemes = ["bgss-a", "bgss-b", "dgss", "bgbs-a", "bgbs-b", "dgbs"];
    assert_eq!(results.len(), 12);
    for (pair, scheme) in results.chunks(2).zip(schemes) {
        let result = &pair[0];
        assert_eq!(
            (&result["method"]["scheme"], &pair[1]["strike"]),
            (&scheme.into(), &120.0.into())
        );
        assert_eq!([&result["dimension"], &result["points"], &result["replicates"]], [32, 512, 32]);
        let (price, error) = (number(&result["price"]), number(&result["std_error"]));
        assert!((price - VG_ASIAN).abs() < 5.0 * error, "{scheme}: {price}");
        let means: Vec<f64> =
            result["replicate_means"].as_array().unwrap().iter().map(number).collect();
        assert!((means.iter().sum::<f64>() / 32.0 - price).abs() < 1e-12);
        // Student's t for 31 degrees of freedom, from SciPy.
        assert!(((number(&result["interval"][1]) - price) / error - 2.039_513_446).abs() < 1e-6);

        let plain = number(&result["baseline"]["std_error"]) / error;
        let vrf = number(&result["vrf"]["estimate"]);
        assert!((vrf / (plain * plain) - 1.0).abs() < 1e-9, "both have 2^14 paths");
        for factor in [&result["vrf"], &result["timing"]["efficiency"]] {
            let ends = [&factor["interval"][0], &factor["estimate"], &factor["interval"][1]];
            assert!(ends.map(number).is_sorted());
        }
        assert!(number(&result["vrf"]["f_interval"][0]) < vrf);
        assert!(number(&result["reference_error"]) < error);
        assert!(number(&result["bias"]).abs() < 5.0 * error);
    }
    let pairs = report["comparisons"].as_array().unwrap();
    assert_eq!(pairs.len(), 30);
    let pair = pairs.iter().find(|pair| pair["method"] == 6 && pair["against"] == 1).unwrap();
    let errors = number(&results[0]["std_error"]) / number(&results[10]["std_error"]);
    assert!((number(&pair["variance_ratio"]["estimate"]) / (errors * errors) - 1.0).abs() < 1e-9);
}

#[test]
fn the_bits_depend_on_the_seed_and_not_on_threads_or_cpu() {
    let (desk, line) =
        (Desk::new(), format!("run --example vg-asian {SMALL} --set sampling.points=4096"));
    let on = |flags: &str| without_timing(desk.json(&format!("{line} {flags}")));
    let expected = on("--threads 1");
    assert_eq!(on("--threads 2"), expected);
    assert_eq!(on("--threads 7"), expected);
    assert_ne!(on("--set seed=2")["results"][0]["price"], expected["results"][0]["price"]);
    let portable =
        desk.command(&format!("{line} --json")).env("QUASIPATH_CPU", "portable").output();
    assert_eq!(
        without_timing(serde_json::from_slice(&portable.unwrap().stdout).unwrap()),
        expected
    );
}

#[test]
fn every_example_prints_runs_and_fits_the_screen() {
    let desk = Desk::new();
    for name in desk.text("example").lines().map(|line| line.split(' ').next().unwrap()) {
        let output =
            desk.feed(&format!("run - {SMALL}"), desk.text(&format!("example {name}")).as_bytes());
        let table = String::from_utf8(output.stdout).unwrap();
        assert!(output.status.success() && table.contains("95% interval"), "{name}");
        assert!(table.lines().all(|line| line.chars().count() <= 100), "{table}");
    }
}

#[test]
fn a_bias_is_shown_and_warned_of() {
    let report = Desk::new().json("run --example heston-bias --set sampling.points=256");
    let euler = &report["results"][0];
    // An independent Fourier integral. Euler steps of a quarter of a year are far too high here.
    assert!((number(&euler["reference"]) - 13.084_670_137).abs() < 1e-8);
    assert_eq!(number(&euler["bias"]), number(&euler["price"]) - number(&euler["reference"]));
    assert!(number(&euler["bias"]) > 1.0);
    assert!(
        warns(&report, "method 1: the price at strike 100")
            && !warns(&report, "method 4: the price")
    );
    let coarse = format!(
        "run --example heston-long-asian {SMALL} --set method.scheme=euler --set method.steps=1"
    );
    assert!(warns(&Desk::new().json(&coarse), "bias"));
}

#[test]
fn doubts_reach_the_result_and_standard_error() {
    let desk = Desk::new();
    let cases = [
        ("sampling.points=300", "not a power of two"),
        ("sampling.replicates=3", "too few"),
        ("method.terms=3", "method.terms is ignored"),
        ("option.kind=barrier --set option.barrier=100", "the spot has reached"),
        ("sampling.tolerance=1e-9 --set sampling.max_evaluations=1e4", "max_evaluations = 10000"),
    ];
    for (setting, words) in cases {
        let line = format!("run --example vg-asian {SMALL} --set {setting}");
        assert!(warns(&desk.json(&line), words), "{setting}");
        desk.fails(0, &line, &[words]);
    }
}

#[test]
fn one_fixing_suits_a_european_option() {
    let line = format!("run --example vg-asian {SMALL} --set option.kind=european");
    assert!(warns(&Desk::new().json(&line), "option.fixings is ignored"));
    assert!(!warns(&Desk::new().json(&format!("{line} --set option.fixings=1")), "ignored"));
}

#[test]
fn zero_variance_gets_a_statement_and_nulls() {
    let desk = Desk::new();
    let settled = format!(
        "--example vg-asian {SMALL} --set option.fixings=[] --set option.past_fixings=[110,112]"
    );
    let report = desk.json(&format!("run {settled}"));
    let result = &report["results"][0];
    assert!((number(&result["price"]) - 10.0 * libm::exp(-0.1)).abs() < 1e-12);
    assert_eq!([&result["vrf"], &result["timing"]["efficiency"]], [&Value::Null; 2]);
    for command in ["run", "converge", "explain"] {
        let table = desk.text(&format!("{command} {settled}"));
        assert!(table.replace('\n', " ").contains("zero") && !table.contains("NaN"), "{table}");
    }
}

#[test]
fn the_csv_has_the_numbers_of_the_json() {
    let desk = Desk::new();
    let report = desk
        .json(&format!("run --example black-scholes-asian {SMALL} --set greeks=delta --out r.csv"));
    let csv = desk.read("r.csv");
    let table: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(table.len(), 13);
    for (row, result) in table[1..].iter().zip(report["results"].as_array().unwrap()) {
        assert_eq!(row.len(), table[0].len());
        let columns = [
            ("price", "/price"),
            ("vrf_high", "/vrf/interval/1"),
            ("greek_delta", "/greeks/delta/estimate"),
        ];
        for (column, path) in columns {
            let cell = row[table[0].iter().position(|&name| name == column).unwrap()];
            assert_eq!(cell.parse::<f64>().unwrap(), number(result.pointer(path).unwrap()));
        }
    }
}

#[test]
fn bad_input_exits_with_2_and_names_key_value_and_range() {
    let cases: &[(&str, &[&str])] = &[
        ("--set model.nu=-1", &["model.nu", "-1"]),
        ("--set option.strik=1", &["option.strik", "did you mean strike"]),
        ("--set option.fixings=[0.5,0.5]", &["option.fixings", "0.5", "repeats"]),
        ("--set option.fixings=1e12", &["option.fixings", "1048576"]),
        ("--set option.fixings=30000", &["21201", "random"]),
        ("--set option.fixings=20000", &["39999", "21201", "option.fixings"]),
        ("--set sampling.points=2^41", &["sampling.points", "1099511627776"]),
        ("--set sampling.points=2^40 --set sampling.replicates=1e6", &["2^50"]),
        ("--set sampling.replicates=1", &["sampling.replicates", "from 2"]),
        ("--set sampling.confidence=95", &["sampling.confidence", "0.95"]),
        ("--set sampling.tolerance=0", &["sampling.tolerance", "positive"]),
        ("--set sampling.baseline_paths=1", &["sampling.baseline_paths", "0 turns"]),
        ("--set greeks=vega", &["greeks", "vega", "sigma"]),
        ("--set greeks=rho", &["greeks", "rho", "interest rate is rate"]),
        ("--set option.kind=barrier", &["option.barrier is missing", "barrier_kind"]),
        ("--seed 3", &["--set seed=VALUE"]),
        ("--point-set=korobov", &["--set method.point_set=VALUE"]),
        ("--set method.randomize=none", &["method.randomize", "error bar"]),
        ("--set method.point_set=korobov --set method.randomize=lms", &["shift-baker"]),
        ("--set method.point_set=sobol --set method.generator=3", &["method.generator", "korobov"]),
        ("--set method.generator=6", &["method.generator", "multiples of 2"]),
        ("--set method.point_set=burley --set method.points=2^17", &["method.points", "65536"]),
        ("--set method.1.scheme=dgbs --set method.2.scheme=x", &["method.scheme", "in method 2"]),
        ("--set nonsense", &["table.key=value"]),
        ("--threads 0", &["--threads", "1 to 1024"]),
        ("--threads 1e9", &["--threads", "1 to 1024"]),
    ];
    let desk = Desk::new();
    for (flags, words) in cases {
        desk.fails(2, &format!("run --example vg-asian {SMALL} {flags}"), words);
    }
    desk.fails(2, "run --example vg", &["vg-asian"]);
    desk.fails(2, "run vg-asian", &["--example vg-asian"]);
    desk.fails(2, "run", &["STUDY"]);
}

#[test]
fn theta_and_rho_are_said_to_be_model_parameters() {
    let desk = Desk::new();
    let views = |greeks: &str| {
        let text = desk.text(&format!(
            "run --example heston-asian --set option.fixings=2 {SMALL} --set greeks={greeks} \
             --html page.html"
        ));
        [text.replace('\n', " "), desk.read("page.html")]
    };
    for (greeks, pointed) in [("theta", [true, false]), ("rho", [false, true])] {
        for view in views(greeks) {
            assert_eq!(["the Greek time", "the Greek rate"].map(|it| view.contains(it)), pointed);
        }
    }
}
