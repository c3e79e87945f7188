//! Against prices from outside.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use quasipath::{Draft, Engine, ErrorKind, WarningCode};
use quasipath_tests::study;
use serde_json::Value;

use super::{assert_holds, reference};

const DOWN_AND_OUT: &str = "option.kind=barrier; option.barrier=90";

/// By a cosine recursion in NumPy at fine sizes and, for Lévy models, by Kirkby's PROJ.
#[test]
fn the_examples_have_their_prices() {
    let cases = [
        ("black-scholes-asian", "option.strike=100", [8.474_289_537_0, 1e-9], 1e-9),
        ("vg-asian", "", [5.724_821_795, 2e-9], 1e-8),
        ("heston-asian", "", [7.754_739_7, 2e-7], 1e-6),
        ("vg-asian", DOWN_AND_OUT, [10.812_811_97, 1e-7], 1e-5),
        ("heston-asian", DOWN_AND_OUT, [10.432_394_7, 2e-7], 1e-6),
    ];
    for (example, changes, truth, tolerance) in cases {
        let found = reference(example, &format!("{changes}; sampling.tolerance={tolerance}"));
        assert_holds(found, truth, tolerance, example);
        assert!(found.tolerance_met() && found.engine() == Engine::Recursion);
    }
}

/// Cases of Linetsky (2004), by Geman and Yor's transform in mpmath.
#[test]
fn continuous_averages_have_their_prices() {
    let cases = [
        (0.18, 0.3, 1, 0.218_387_546_6),
        (0.0125, 0.25, 2, 0.172_268_741_0),
        (0.05, 0.5, 1, 0.246_415_690_5),
        (0.05, 0.5, 2, 0.350_095_219_0),
    ];
    for (rate, sigma, years, truth) in cases {
        let case = format!(
            "market.rate={rate}; model.sigma={sigma}; option.maturity={years}; sampling.tolerance=1e-9"
        );
        assert_holds(reference("continuous-asian", &case), [truth, 1e-10], 1e-9, &case);
    }
}

/// Both are in QuantLib's tests. The second is Haug's 25.3533, with the digits of QuantLib's engine.
#[test]
fn a_published_barrier_and_lookback_have_their_prices() {
    let barrier = "market.spot=50; market.rate=0.09531017980432493; option.kind=barrier; \
        option.strike=50; option.barrier=45";
    assert_holds(reference("continuous-asian", barrier), [5.477, 5e-4], 1e-10, barrier);
    let lookback = "market.spot=120; market.rate=0.1; market.dividend=0.06; model.sigma=0.3; \
        option.kind=lookback; option.strike=null; option.maturity=0.5; option.past_fixings=[100]";
    assert_holds(
        reference("continuous-asian", lookback),
        [25.353_355_271_810_2, 1e-13],
        1e-10,
        lookback,
    );
}

/// The seeded random cases of `tests/scripts/contracts.py`. Each is priced or refused.
#[test]
fn contracts_match_quantlib_and_quadrature() {
    let refused = [
        "lookback between barriers",
        "barrier on curves",
        "Asian with a barrier",
        "Heston barrier",
    ];
    for line in include_str!("../contracts.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let study = Draft::parse(&case["study"].to_string()).unwrap().study().unwrap();
        let [truth, slack, spot] =
            [&case["price"], &case["error"], &case["study"]["market"]["spot"]]
                .map(|it| it.as_f64().unwrap());
        match study.reference() {
            Ok(report) => assert_holds(report.results()[0], [truth, slack], 1e-8 * spot, line),
            Err(error) => {
                assert!(refused.iter().any(|it| case["source"] == *it), "{line}: {error}")
            }
        }
    }
}

/// With no drift, the mean of the highest price is S (2 + v/2) Phi(s/2) + S s phi(s/2), for s^2 = v.
#[test]
fn a_lookback_is_smooth_where_the_drift_vanishes() {
    let (chance, density) = (0.598_706_325_682_923_7, 0.386_668_116_802_849_2);
    let truth = 2.0 * (2.125 * chance + 0.5 * density) - 2.0;
    for rate in [0.0, 1e-14, -1e-11] {
        let case = format!("market.rate={rate:e}; option.kind=lookback");
        let slack = 1e-15 + 2.0 * f64::abs(rate);
        assert_holds(reference("continuous-asian", &case), [truth, slack], 1e-12, &case);
    }
}

#[test]
fn known_fixings_settle_a_barrier_or_a_lookback() {
    let discount = libm::exp(-0.05);
    let european = reference("heston-asian", "option.kind=european").reference();
    let (barrier, past) =
        ("option.barrier=90; option.rebate=3", "option.past_fixings=[99, 89, 104]");
    let cases = [
        ("option.kind=barrier", 3.0 * discount),
        ("option.kind=barrier; option.barrier_kind=down-and-in", european),
        ("option.kind=barrier; option.barrier=80; option.fixings=[]", european),
        (
            "option.kind=barrier; option.fixings=continuous; option.barrier_kind=down-and-in",
            european,
        ),
        (
            "option.kind=digital; option.right=put; option.strike=null; option.barrier_kind=down-and-in",
            discount,
        ),
        ("option.kind=lookback; option.barrier=null; option.fixings=[]", 4.0 * discount),
        (
            "option.kind=lookback; option.barrier=80; option.fixings=[]; option.right=put",
            11.0 * discount,
        ),
    ];
    for (changes, truth) in cases {
        let found = reference("heston-asian", &format!("{barrier}; {past}; {changes}"));
        assert_holds(found, [truth, 1e-14], 1e-9, changes);
    }
}

#[test]
fn what_has_no_engine_is_refused_and_sent_to_run() {
    for changes in ["option.barrier=80", "option.kind=lookback; option.fixings=continuous"] {
        let error = study("heston-asian", changes).unwrap().reference().unwrap_err();
        assert_eq!((error.kind(), error.key()), (ErrorKind::Input, Some("option")));
        assert!(error.message().contains("no engine") && error.message().contains("use run"));
    }
}

#[test]
fn what_is_left_out_or_not_reached_is_warned_of() {
    let changes = "greeks=delta; method.scheme=dgbs; sampling.tolerance=1e-20";
    let report = study("black-scholes-asian", "").unwrap().reference();
    assert!(report.unwrap().warnings().is_empty());
    let report = study("vg-asian", &format!("option.kind=geometric-asian; {changes}")).unwrap();
    let report = report.reference().unwrap();
    let warnings = report.warning_details().iter().map(|it| (it.code(), it.key().unwrap()));
    let expected = [
        (WarningCode::IgnoredKey, "greeks"),
        (WarningCode::IgnoredKey, "method"),
        (WarningCode::ToleranceNotMet, "sampling.tolerance"),
    ];
    assert_eq!(Vec::from_iter(warnings), expected);
    assert!(!report.results()[0].tolerance_met() && report.results()[0].error() < 1e-9);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    /// A price tells its volatility within five deviations of the forward, and none beyond nine.
    #[test]
    fn a_black_scholes_price_implies_its_volatility(
        log_sigma in -5.0..0.0f64, log_years in -6.0..3.4f64, depth in -12.0..12.0f64, is_call: bool,
    ) {
        let (sigma, years) = (libm::exp(log_sigma), libm::exp(log_years));
        let deviation = sigma * years.sqrt();
        let strike = 2.0 * libm::exp(0.05 * years + (depth * deviation).clamp(-60.0, 60.0));
        let case = format!(
            "option.kind=european; option.fixings=null; model.sigma={sigma:e}; option.maturity={years:e}; \
             option.strike={strike:e}; option.right={}",
            if is_call { "call" } else { "put" }
        );
        let found = reference("continuous-asian", &case);
        let distance = depth.abs() + 0.5 * deviation;
        match found.implied_volatility().zip(found.implied_volatility_error()) {
            Some((implied, error)) => {
                prop_assert!((implied - sigma).abs() <= error && depth.abs() < 9.0 + deviation);
                let most = if distance < 3.0 { 1e-7 } else { 0.05 };
                prop_assert!(error < most * sigma);
            }
            None => prop_assert!(distance > 5.0),
        }
    }
}
