//! Sensitivities against derivatives of known prices.

use quasipath::{Price, WarningCode};
use quasipath_tests::{price, run};

use crate::{BLACK_SCHOLES, SIGMAS};

/// The truths have a relative error of `truth_error`. No standard error may pass the share `most`
/// of its Greek.
#[track_caller]
fn assert_greeks(found: &Price, truths: &[f64], truth_error: f64, most: f64) {
    assert_eq!(found.greeks().len(), truths.len());
    for ((greek, value), truth) in found.greeks().iter().zip(truths) {
        let allowed = SIGMAS * value.std_error() + truth_error * truth.abs();
        assert!((value.estimate() - truth).abs() <= allowed, "{greek}: {value:?} for {truth}");
        assert!(
            value.std_error() <= most * truth.abs(),
            "{greek}: {value:?} is vague, for {truth}"
        );
    }
}

/// The Black-Scholes formula, differentiated by mpmath.
#[test]
fn black_scholes_greeks_match_the_closed_form() {
    let truths = [
        0.5242198078391623,
        0.012985105173576267,
        38.9553155207288,
        41.53035182758843,
        -52.42198078391623,
    ];
    for (estimator, most) in [("conditional", 1e-8), ("plain", 2e-2)] {
        let case = format!(
            "{BLACK_SCHOLES}; option.kind=european; option.strike=105; method.estimator={estimator}; \
             greeks=[\"delta\", \"gamma\", \"sigma\", \"rate\", \"dividend\"]"
        );
        assert_greeks(&price("black-scholes-asian", &case), &truths, 1e-15, most);
    }
}

#[test]
fn heston_greeks_match_differences_of_the_fourier_price() {
    let inputs = [("v0", 0.09), ("kappa", 1.0), ("theta", 0.09), ("sigma", 1.0), ("rho", -0.3)];
    for option in ["option.kind=european", "option.kind=geometric-asian; option.fixings=3"] {
        let fourier = |key: &str, value: f64| {
            let cheap = "sampling.points=1; method.scheme=qe; method.steps=1";
            price("heston-asian", &format!("{option}; {cheap}; {key}={value}")).reference().unwrap()
        };
        let slope =
            |key: &str, x: f64| (fourier(key, 1.0001 * x) - fourier(key, 0.9999 * x)) / (2e-4 * x);
        let spot = |value| fourier("market.spot", value);
        let mut truths = vec![
            slope("market.spot", 100.0),
            (spot(100.05) - 2.0 * spot(100.0) + spot(99.95)) / 0.0025,
        ];
        truths.extend(inputs.map(|(name, value)| slope(&format!("model.{name}"), value)));

        let greeks = r#"greeks=["delta", "gamma", "v0", "kappa", "theta", "sigma", "rho"]"#;
        assert_greeks(
            &price("heston-asian", &format!("{option}; {greeks}; sampling.points=4096")),
            &truths,
            1e-5,
            0.03,
        );
    }
}

/// At rho = -1 and v0 = 0 only one side of the parameter exists.
#[test]
fn greeks_exist_at_the_edge_of_a_range() {
    let edge = "option.kind=european; model.rho=-1; model.v0=0; model.sigma=0.3; option.strike=125";
    let fourier = |change: &str| {
        price("heston-asian", &format!("{edge}; sampling.points=1; {change}")).reference().unwrap()
    };
    let truths = ["model.rho=-0.99999", "model.v0=0.00001"]
        .map(|change| (fourier(change) - fourier("")) / 1e-5);
    assert_greeks(
        &price("heston-asian", &format!("{edge}; greeks=[\"rho\", \"v0\"]; sampling.points=8192")),
        &truths,
        1e-3,
        0.06,
    );
}

/// A digital on one coordinate is a step, which the points of every replicate may straddle alike.
#[test]
fn an_unsmoothed_digital_is_right_or_warned_of() {
    let step = "option.kind=digital; option.fixings=null; model.rho=1; model.sigma=1e-8";
    let mut missed = 0;
    for strike in 60..160 {
        let case =
            format!("{step}; option.strike={strike}; sampling.points=64; method.importance=false");
        let report = run("heston-asian", &case);
        let found = &report.results()[0];
        if found.bias().unwrap().abs() > 2.0 * SIGMAS * found.std_error() {
            missed += 1;
            assert!(report.warnings().iter().any(|text| text.contains("jump")), "{case}");
        }
    }
    assert!(missed > 0, "no strike tried the warning");

    let smooth = run("heston-asian", "option.kind=digital; greeks=[\"delta\"]");
    assert!(smooth.warnings().iter().all(|text| !text.contains("jump")));
}

#[test]
fn a_digital_has_greeks_with_nothing_to_condition_on() {
    let step = "option.kind=digital; option.fixings=null; model.rho=-1; model.sigma=1e-8";
    let fourier = |theta: f64| {
        let case = format!("{step}; sampling.points=1; model.theta={theta}");
        price("heston-asian", &case).reference().unwrap()
    };
    let found = price("heston-asian", &format!("{step}; greeks=[\"theta\"]; sampling.points=4096"));
    assert_greeks(&found, &[(fourier(0.0901) - fourier(0.0899)) / 2e-4], 1e-5, 0.03);
}

/// With no volatility, a call in the money is linear in the spot.
#[test]
fn the_interval_of_a_greek_allows_for_rounding() {
    for spot in ["1e-3", "100", "137.5", "1e9"] {
        for kind in ["european", "asian", "geometric-asian"] {
            let case = format!(
                "model.sigma=0; market.spot={spot}; option.kind={kind}; option.strike=1e-4; \
                 greeks=[\"gamma\"]"
            );
            let found = price("black-scholes-asian", &case);
            let [low, high] = found.greeks()[0].1.interval();
            assert!(low <= 0.0 && 0.0 <= high, "{case}: {low} to {high}");
            assert!((high - low) * spot.parse::<f64>().unwrap() < 1e-3, "{case}: {low} to {high}");
        }
    }
}

/// Any step is too wide for this gamma, which is 1.9841 by a gamma mixture.
#[test]
fn a_difference_holds_its_truncation_in_its_interval() {
    let peaked = "market.rate=0; model.theta=-0.02; model.sigma=0.1; option.kind=european; option.strike=100; \
        option.maturity=0.00274; greeks=gamma; method.estimator=plain";
    let report = run("vg-asian", peaked);
    let [low, high] = report.results()[0].greeks()[0].1.interval();
    assert!(low < 1.9841 && 1.9841 < high && high < 100.0, "{low} to {high}");
    assert!(report.warning_details().iter().any(|it| it.code() == WarningCode::GreekTruncation));
}

/// With theta = -sigma^2/2 and no carry, the density's pole is at the spot.
#[test]
fn a_greek_that_does_not_exist_is_said_not_to() {
    let pole =
        "market.rate=0; model.theta=-0.125; model.sigma=0.5; model.nu=0.5; option.strike=100";
    let cases = [
        ("vg-asian", format!("{pole}; option.maturity=0.1; greeks=gamma"), true),
        ("vg-asian", format!("{pole}; option.maturity=0.1; greeks=delta"), false),
        (
            "vg-asian",
            format!("{pole}; option.maturity=0.1; greeks=delta; option.kind=digital"),
            true,
        ),
        ("vg-asian", format!("{pole}; option.maturity=0.3; greeks=gamma"), false),
        (
            "vg-asian",
            format!("{pole}; option.maturity=0.1; greeks=gamma; option.strike=101"),
            false,
        ),
        ("black-scholes-asian", "market.rate=0; model.sigma=0; greeks=delta".to_owned(), true),
    ];
    for (example, case, is_missing) in cases {
        let report = run(example, &format!("{case}; sampling.points=64"));
        let is_told =
            report.warning_details().iter().any(|it| it.code() == WarningCode::NoSuchGreek);
        assert_eq!(is_told, is_missing, "{case}");
    }
}

/// Today's fixing is the spot, so it moves with delta and the past ones do not.
#[test]
fn exact_derivatives_of_seasoned_averages_match_differences() {
    for kind in ["asian", "geometric-asian", "digital"] {
        for right in ["call", "put"] {
            let case = format!(
                "{BLACK_SCHOLES}; option.kind={kind}; option.right={right}; option.fixings=[0, 0.3, 1]; \
                 option.past_fixings=[93]; option.weights=[1, 2, 3, 2]; greeks=delta,gamma; method.estimator=conditional"
            );
            let [exact, differences] = ["false", "true"]
                .map(|it| price("black-scholes-asian", &format!("{case}; method.fixed_step={it}")));
            let truths: Vec<f64> = differences.greeks().iter().map(|it| it.1.estimate()).collect();
            assert_greeks(&exact, &truths, 1e-4, 1e-3);
        }
    }
}
