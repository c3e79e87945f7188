//! Prices and Greeks from one day to 30 years and far out of the money, against truth from outside.

use quasipath::{Draft, Estimate, Price, Report, WarningCode};
use quasipath_tests::{price, run};
use rayon::prelude::*;
use serde_json::Value;

use crate::SIGMAS;

/// Seeded random studies, with their prices, deltas and gammas. `tests/scripts/wings.py` prints them.
const CASES: &str = include_str!("wings.jsonl");

fn run_study(study: &str, changes: &str) -> Report {
    let mut changes = ["sampling.baseline_paths=0"].into_iter().chain(changes.split(';'));
    let draft = changes.try_fold(Draft::parse(study).unwrap(), Draft::set);
    draft.and_then(|draft| draft.study()?.run()).unwrap_or_else(|error| panic!("{study}: {error}"))
}

/// The value, the standard error and the interval of the price and of each Greek.
fn numbers(found: &Price) -> Vec<(f64, f64, [f64; 2])> {
    let greek = |(_, it): &(_, Estimate)| (it.estimate(), it.std_error(), it.interval());
    [(found.price(), found.std_error(), found.interval())]
        .into_iter()
        .chain(found.greeks().iter().map(greek))
        .collect()
}

fn warns(report: &Report, code: WarningCode) -> bool {
    report.warning_details().iter().any(|warning| warning.code() == code)
}

#[test]
fn intervals_of_prices_and_greeks_hold_out_to_the_wings() {
    /// The relative error of the truths.
    const TRUTH_ERROR: f64 = 1e-11;
    let cases: Vec<Value> = CASES.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let reports: Vec<Report> = (cases.par_iter().enumerate())
        .map(|(seed, case)| {
            run_study(
                &case["study"].to_string(),
                &format!("seed={seed};greeks=delta,gamma;sampling.points=4096"),
            )
        })
        .collect();
    let (mut covered, mut narrow) = ([0; 3], [0; 3]);
    for (case, report) in cases.iter().zip(&reports) {
        for (at, (value, error, [low, high])) in
            numbers(&report.results()[0]).into_iter().enumerate()
        {
            let truth = case["truth"][at].as_f64().unwrap();
            let slack = TRUTH_ERROR * truth.abs();
            assert!(
                (value - truth).abs() <= 5.0 * error + slack,
                "{case}: output {at} is {value:e} +- {error:e}"
            );
            assert!(at > 0 || error < 0.02 * truth, "{case}: a standard error of {error:e}");
            covered[at] += usize::from(low - slack <= truth && truth <= high + slack);
            narrow[at] += usize::from(high - low < 0.02 * truth.abs());
        }
    }
    // Of 300 intervals of 95%, fewer than 274 hold once in 500 times.
    assert_eq!(cases.len(), 300);
    assert!(covered.iter().all(|&count| count >= 274), "{covered:?}");
    assert!(narrow.iter().all(|&count| count >= 285), "{narrow:?}");
}

/// The values are from Fourier integrals, gamma mixtures and closed forms at high precision. Each
/// has the error of its last digit.
#[test]
fn peaked_densities_far_tails_and_heavy_tails_give_the_right_values() {
    let vg = |theta, sigma, nu| {
        format!("kind = 'variance-gamma', theta = {theta}, sigma = {sigma}, nu = {nu}")
    };
    let heston = |level, kappa, sigma, rho| {
        format!(
            "kind = 'heston', v0 = {level}, kappa = {kappa}, theta = {level}, sigma = {sigma}, rho = {rho}"
        )
    };
    let ousv = "kind = 'ousv', sigma0 = 0.471, kappa = 6.61, theta = 0.337, xi = 1.03, rho = -0.26"
        .to_owned();
    let geometric = "greeks=delta;option.kind=geometric-asian;option.fixings=10;market.rate=0.06;market.dividend=0.03";
    let cases = [
        (vg(0.0, 0.1, 0.2), "100", 0.0192, "greeks=delta", 0.316081, 5e-7),
        (vg(-0.02, 0.1, 0.3), "100", 0.00274, "greeks=gamma", 1.9841, 5e-5),
        (heston(0.04, 1.0, 3.0, -0.99), "102.5", 1.0, "greeks=delta", 0.496436, 5e-7),
        (
            "kind = 'black-scholes', sigma = 0.2".to_owned(),
            "100",
            1.0,
            geometric,
            0.540953975940,
            5e-13,
        ),
        (
            heston(0.16, 0.5, 0.5, -0.9),
            "10000",
            30.0,
            "seed=2;sampling.points=4096",
            5.2647e-4,
            5e-9,
        ),
        (heston(0.04, 2.0, 1.0, -0.7), "50", 0.0833, "option.right=put", 5.827e-7, 5e-11),
        (vg(-0.14, 0.12, 0.2), "45", 0.0192, "option.right=put", 7.257e-9, 5e-13),
        (ousv, "[90, 100, 110]", 0.00274, "sampling.points=1024", 2.02444e-5, 5e-11),
        (vg(-0.14, 0.12, 0.2), "100", 1.0, "seed=0", 5.18655006, 5e-9),
        (
            vg(0.2, 0.5, 1.5),
            "100",
            2.0,
            "option.kind=lookback;option.fixings=4;sampling.points=4096",
            59.974,
            5e-4,
        ),
    ];
    for (model, strike, years, changes, truth, rounding) in cases {
        let study = format!(
            "market.spot = 100\nmodel = {{ {model} }}\noption = {{ kind = 'european', strike = {strike}, maturity = {years} }}"
        );
        let report = run_study(&study, changes);
        let (value, error, _) = numbers(report.results().last().unwrap()).pop().unwrap();
        assert!(error < 1e-3 * truth, "{study}: a standard error of {error:e}");
        assert!(
            (value - truth).abs() <= SIGMAS * error + rounding,
            "{study}: {value:e} +- {error:e}"
        );
    }
}

#[test]
fn a_plain_variance_gamma_european_is_covered() {
    let case = "model.theta=-0.14; model.sigma=0.12; model.nu=0.2; market.rate=0; option.kind=european; option.strike=100";
    let holds = |seed: &u32| {
        let found = price("vg-asian", &format!("{case}; seed={seed}"));
        (found.interval()[0]..=found.interval()[1]).contains(&5.18655006)
    };
    // Of 500 intervals of 95%, fewer than 462 hold once in 250 times.
    let covered = (0..500).collect::<Vec<u32>>().par_iter().filter(|seed| holds(seed)).count();
    assert!(covered >= 462, "{covered}");
}

#[test]
fn a_named_linear_scramble_is_not_given_weights_that_it_would_spoil() {
    let has_importance = |changes: &str| {
        let report = run("vg-asian", &format!("option.kind=european; {changes}"));
        serde_json::from_str::<Value>(&report.to_json()).unwrap()["study"]["method"][0]["importance"]
            == true
    };
    assert!(has_importance("method.randomize=owen"));
    assert!(!has_importance("method.randomize=lms"));
    assert!(!has_importance("method.randomize=digital-shift"));
    assert!(has_importance("method.randomize=lms; option.strike=300"));
}

/// Each strike of a long list, on both sides and with both rights, stays within its bounds.
#[test]
fn a_list_of_strikes_is_accurate_from_wing_to_wing() {
    let strikes: Vec<f64> =
        (0..41).map(|step| 100.0 * libm::exp(0.02 * f64::from(step - 20))).collect();
    for (example, kind, right) in [
        ("heston-asian", "european", "call"),
        ("ousv-asian", "geometric-asian", "put"),
        ("vg-asian", "geometric-asian", "call"),
    ] {
        let case = format!(
            "option.kind={kind}; option.right={right}; option.fixings=3; option.maturity=0.1; option.strike={strikes:?}"
        );
        let report = run(example, &case);
        assert!(!warns(&report, WarningCode::OutOfBounds), "{example}: {:?}", report.warnings());
        for found in report.results() {
            let (bias, error, truth) =
                (found.bias().unwrap(), found.std_error(), found.reference().unwrap());
            // The reference is good to 1e-12 of the forward.
            assert!(
                bias.abs() <= SIGMAS * error + 1e-10,
                "{example} at {:?}: {bias:e} +- {error:e}",
                found.strike()
            );
            assert!(
                error < 0.02 * truth.max(1e-10),
                "{example} at {:?}: {error:e} of {truth:e}",
                found.strike()
            );
        }
    }
}

/// An average of two fixings that are seconds apart is the last price. So that option
/// checks the root, the controls and the derivatives of an average, where it is rare too.
#[test]
fn averages_have_exact_derivatives_and_reach_the_wings() {
    for (example, strike) in
        [("vg-asian", 55), ("vg-asian", 101), ("heston-asian", 105), ("ousv-asian", 170)]
    {
        for kind in ["asian", "digital"] {
            let case = format!(
                "option.maturity=0.25; option.strike={strike}; option.right=put; greeks=delta,gamma; sampling.points=2048"
            );
            let average = price(
                example,
                &format!("{case}; option.kind={kind}; option.fixings=[0.2499999, 0.25]"),
            );
            let single = if kind == "asian" { "european" } else { kind };
            let last =
                price(example, &format!("{case}; option.kind={single}; option.fixings=null"));
            for ((value, error, _), (truth, truth_error, _)) in
                numbers(&average).into_iter().zip(numbers(&last))
            {
                let name =
                    format!("{example}, {kind} at {strike}: {value:e} +- {error:e} for {truth:e}");
                assert!(
                    (value - truth).abs() <= SIGMAS * (error + truth_error) + 1e-5 * truth.abs(),
                    "{name}"
                );
                assert!(error < 0.05 * truth.abs(), "{name}");
            }
        }
    }
}

#[test]
fn a_named_method_that_fails_is_told_the_cause() {
    let far_call = "market.rate=0; model.v0=0.16; model.kappa=0.5; model.theta=0.16; model.sigma=0.5; model.rho=-0.9; \
        option.kind=european; option.strike=10000; option.maturity=30; method.control=forward; sampling.points=256";
    let negative: Vec<Report> =
        (0..8).map(|seed| run("heston-asian", &format!("{far_call}; seed={seed}"))).collect();
    assert!(negative.iter().any(|report| report.results()[0].price() < 0.0));
    for report in negative {
        assert_eq!(warns(&report, WarningCode::OutOfBounds), report.results()[0].price() < 0.0);
    }
    let far_put = "market.rate=0; model.v0=0.04; model.kappa=2; model.theta=0.04; model.rho=-0.7; option.kind=european; \
        option.right=put; option.strike=50; option.maturity=0.0833; method.estimator=conditional";
    let report = run("heston-asian", far_put);
    assert!(
        warns(&report, WarningCode::RarePaths) && !warns(&report, WarningCode::MeasuredBias),
        "{:?}",
        report.warnings()
    );
}
