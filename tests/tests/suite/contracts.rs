//! Dates, curves, weights, barriers and continuous fixings, against prices from outside.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use quasipath::{
    BarrierKind, BlackScholes, Contract, Curve, Date, DayCount, Draft, Market, OptionKind, Period,
    Periodic, Price, Report, SavedResult, Study, WarningCode,
};
use quasipath_tests::{price, run, study};
use serde_json::Value;

use crate::{SIGMAS, assert_near};

/// Seeded random cases, from one day to 30 years. `tests/scripts/contracts.py` prints them.
const CASES: &str = include_str!("contracts.jsonl");

fn run_text(text: &str, changes: &[&str]) -> Report {
    let mut changes = ["sampling.baseline_paths=0"].iter().chain(changes);
    let draft = changes.try_fold(Draft::parse(text).unwrap(), |draft, it| draft.set(it));
    draft.and_then(|draft| draft.study()?.run()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// Prices each case of these sources, with a standard error of at most `most` times the spot.
#[track_caller]
fn meets(sources: &[&str], count: usize, changes: &[&str], most: f64) {
    let cases = CASES.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let cases: Vec<_> =
        cases.filter(|case| sources.iter().any(|it| case["source"] == *it)).collect();
    assert_eq!(cases.len(), count);
    for (seed, case) in cases.iter().enumerate() {
        let (number, seed) = (|value: &Value| value.as_f64().unwrap(), format!("seed={seed}"));
        let report = run_text(&case["study"].to_string(), &[changes, &[&seed]].concat());
        let (found, name) = (&report.results()[0], format!("{case} with {changes:?}"));
        let unit = if case["source"] == "one-touch" {
            1.0
        } else {
            number(&case["study"]["market"]["spot"])
        };
        assert!(
            found.std_error() <= most * unit,
            "{name}: a standard error of {:e}",
            found.std_error()
        );
        assert_near(found, number(&case["price"]), number(&case["error"]), &name);
    }
}

#[test]
fn dated_weighted_and_seasoned_asians_on_curves_match_quantlib() {
    let size = "sampling.points=1024";
    meets(&["dated Asian"], 30, &[size], 1e-6);
    meets(
        &["dated Asian"],
        30,
        &[size, "method.estimator=conditional", "method.control=none"],
        2e-5,
    );
    meets(&["dated Asian"], 30, &[size, "method.estimator=plain", "method.control=forward"], 5e-4);
}

#[test]
fn continuous_barriers_and_lookbacks_are_exact_under_black_scholes() {
    meets(&["barrier", "one-touch", "double barrier", "barrier on curves"], 42, &[], 2e-5);
    meets(&["lookback", "lookback between barriers"], 20, &[], 5e-5);
}

#[test]
fn a_barrier_is_honoured_on_an_average() {
    meets(&["Asian with a barrier"], 12, &["sampling.points=4096"], 2e-6);
    meets(&["Asian with a barrier"], 12, &["sampling.points=4096", "method.estimator=plain"], 5e-4);
}

#[test]
fn continuous_fixings_on_a_grid_have_no_bias_that_shows() {
    meets(&["continuous geometric"], 6, &["sampling.points=1024"], 2e-6);
    meets(&["variance-gamma geometric"], 4, &["sampling.points=2048"], 5e-5);
    meets(&["Heston barrier"], 4, &["sampling.points=2048"], 5e-4);
}

/// Linetsky (2004), to ten digits by Geman and Yor's transform in mpmath.
#[test]
fn continuous_asians_match_linetsky() {
    let cases = [
        (0.18, 0.3, 1, 0.2183875466),
        (0.0125, 0.25, 2, 0.1722687410),
        (0.05, 0.5, 1, 0.2464156905),
        (0.05, 0.5, 2, 0.3500952190),
    ];
    for (rate, sigma, years, truth) in cases {
        let case = format!(
            "market.rate={rate}; model.sigma={sigma}; option.maturity={years}; sampling.points=16384"
        );
        let report = run("continuous-asian", &case);
        assert!(report.results()[0].std_error() < 2e-7, "{case}");
        assert!(report.warning_details().iter().all(|it| it.code() != WarningCode::GridBias));
        assert_near(&report.results()[0], truth, 1e-10, &case);
    }
}

/// The first is in QuantLib's tests, and the second in Haug's collection of formulas.
#[test]
fn published_continuous_prices_are_met() {
    let cases = [
        (
            "market.spot=50; market.rate=0.09531017980432493; option.kind=barrier; option.strike=50; option.barrier=45",
            5.477,
            5e-4,
        ),
        (
            "market.spot=120; market.rate=0.1; market.dividend=0.06; model.sigma=0.3; option.maturity=0.5; \
          option.kind=lookback; option.strike=null; option.past_fixings=100",
            25.3533,
            5e-5,
        ),
    ];
    for (case, truth, rounding) in cases {
        let found = price("continuous-asian", &format!("{case}; sampling.points=16384"));
        assert!(found.std_error() < 5e-4, "{case}");
        assert!(
            (found.price() - truth).abs() < rounding + SIGMAS * found.std_error(),
            "{case}: {}",
            found.price()
        );
    }
}

/// Over 30 years, variance gamma is nearly a diffusion, whose extremes a grid of 16 dates misses.
#[test]
fn a_grid_that_is_too_coarse_is_warned_of_with_its_size() {
    let case = "option.kind=lookback; option.right=put; market.rate=0; option.maturity=30; option.fixings=continuous";
    let coarse = run("vg-asian", &format!("{case}; method.grid=16"));
    let warning =
        coarse.warning_details().iter().find(|it| it.code() == WarningCode::GridBias).unwrap();
    let told: f64 = warning.message().split([' ', ',']).find_map(|word| word.parse().ok()).unwrap();
    let bias = price("vg-asian", &format!("{case}; method.grid=1024")).price()
        - coarse.results()[0].price();
    assert!(bias > 0.3 * told && bias < 3.0 * told, "{bias} against {told}");
}

/// Half a year at 90 and half a year to come is half of an option struck at 110.
#[test]
fn a_running_continuous_average_moves_the_strike() {
    let case = "market.spot=100; option.maturity=0.5; method.grid=32; method.ordering=kl; method.control=none";
    let seasoned = price(
        "continuous-asian",
        &format!("{case}; option.strike=100; option.past_average=90; option.past_time=0.5"),
    );
    let fresh = price("continuous-asian", &format!("{case}; option.strike=110"));
    assert!((2.0 * seasoned.price() - fresh.price()).abs() < 1e-9, "{}", seasoned.price());
}

/// Each Greek against prices of the changed study: for `time`, on the valuation dates around it.
#[test]
fn greeks_move_curves_in_parallel_and_time_leaves_dates_alone() {
    let text = |day: u32, spot: f64, [rate, forward, sigma]: [f64; 3]| {
        let (scale, dates) = (spot / 80.0, "times = [2028-06-01, 2029-06-01]");
        format!(
            "market = {{ valuation_date = 2027-03-{day}, spot = {spot}, rate = {{ {dates}, values = [{}, {}] }}, \
               forwards = {{ {dates}, values = [{}, {}] }} }}
             model = {{ kind = 'black-scholes', sigma = {{ {dates}, values = [{}, {}] }} }}
             option = {{ kind = 'geometric-asian', strike = 81, maturity = 2029-09-03, payment = 2029-10-01, \
               fixings = [2028-03-01, 2028-12-01, 2029-09-03], weights = [1, 2, 1, 3], past_fixings = [77] }}",
            0.03 + rate, 0.05 + rate, scale * 83.0 + forward, scale * 82.0 + forward, 0.3 + sigma, 0.25 + sigma,
        )
    };
    let exact = |text: String| run_text(&text, &[]).results()[0].reference().unwrap();
    let by_curve = |curve: usize| {
        let moved = |change: f64| {
            exact(text(15, 80.0, std::array::from_fn(|at| if at == curve { change } else { 0.0 })))
        };
        (moved(1e-4) - moved(-1e-4)) / 2e-4
    };
    let truths = [
        (exact(text(15, 80.001, [0.0; 3])) - exact(text(15, 79.999, [0.0; 3]))) / 0.002,
        by_curve(0),
        by_curve(1),
        by_curve(2),
        (exact(text(16, 80.0, [0.0; 3])) - exact(text(14, 80.0, [0.0; 3]))) * 365.0 / 2.0,
    ];
    let report = run_text(
        &text(15, 80.0, [0.0; 3]),
        &["greeks=delta,rate,forwards,sigma,time", "sampling.points=256"],
    );
    assert_eq!(report.results()[0].greeks().len(), truths.len());
    for ((greek, found), truth) in report.results()[0].greeks().iter().zip(truths) {
        assert!((found.estimate() / truth - 1.0).abs() < 1e-5, "{greek}: {found:?} for {truth}");
    }
}

/// With a spot that stays, a continuous average takes in the spot as time passes.
#[test]
fn time_accrues_a_continuous_average() {
    let case = "option.strike=1.9; method.grid=32";
    let after = |years: f64| {
        let running = format!(
            "option.past_average=2; option.past_time={}; option.maturity={}",
            0.25 + years,
            0.75 - years
        );
        price("continuous-asian", &format!("{case}; {running}; greeks=time"))
    };
    let (truth, found) =
        ((after(1e-3).price() - after(-1e-3).price()) / 2e-3, after(0.0).greeks()[0].1);
    assert!(
        (found.estimate() - truth).abs() < 1e-5 && found.std_error() < 1e-5,
        "{found:?} for {truth}"
    );
}

/// On curves, the Fourier references and the paths of every model must still agree, and so must the
/// estimators of a weighted average, of which only the first has a control.
#[test]
fn every_model_takes_curves_and_weights() {
    let trade = "market.rate={times = [0.3, 2], values = [0.01, 0.06]}; market.dividend=null; \
        market.forwards={times = [0.2, 0.7], values = [104, 97]}; option.fixings=[0, 0.1, 0.45, 0.5, 0.9]; \
        option.payment=1.2; sampling.points=4096";
    let weighted = "option.past_fixings=[93]; option.weights=[2, 1, 3, 0, 1, 4]";
    for example in ["vg-asian", "heston-asian", "ousv-asian"] {
        let priced = |changes: &str| price(example, &format!("{trade}; {changes}"));
        for kind in [
            &format!("option.kind=geometric-asian; {weighted}"),
            "option.kind=variance-swap; option.strike=0",
        ] {
            let found = priced(kind);
            assert!(found.std_error() < 5e-3 * found.price(), "{example}, {kind}");
            assert_near(&found, found.reference().unwrap(), 1e-10, &format!("{example}, {kind}"));
        }
        for barrier in [
            "",
            "option.barrier=[85, 115]; option.rebate=0.5",
            "option.barrier=110; option.barrier_kind=up-and-in",
        ] {
            let [auto, plain] = ["auto", "plain"]
                .map(|it| priced(&format!("{weighted}; {barrier}; method.estimator={it}")));
            assert!(plain.std_error() < 5e-3, "{example}, {barrier}");
            assert_near(&plain, auto.price(), auto.std_error(), &format!("{example}, {barrier}"));
        }
    }
}

#[test]
fn the_builders_state_what_the_file_does_and_the_result_replays() {
    let day = |month, day| Date::new(2027, month, day).unwrap();
    let fixings = Periodic::new(day(1, 4), day(3, 31), Period::Weekday).holidays([
        day(1, 18),
        day(2, 15),
        day(3, 26),
    ]);
    let option = Contract::maturing(OptionKind::Asian, day(3, 31)).strike(78.0).payment(day(4, 7));
    let built = Study::new(
        BlackScholes::new(0.34).unwrap(),
        option.periodic_fixings(fixings).past_average(79.25, 11),
    )
    .valuation_date(day(1, 20))
    .day_count(DayCount::Actual365)
    .market(Market::new(78.4))
    .rate_curve(Curve::new([day(3, 22), day(12, 21)], [0.038, 0.035]))
    .forward_curve(Curve::new([day(2, 22), day(3, 22), day(4, 20)], [77.9, 77.1, 76.6]))
    .parameter_curve("sigma", Curve::new([day(2, 22), day(4, 20)], [0.38, 0.34]))
    .seed(1);
    assert_eq!(built, Study::example("commodity-asian").unwrap());
    let report = run("commodity-asian", "sampling.points=256");
    assert!(
        SavedResult::from_reader(report.to_json().as_bytes()).unwrap().verify().unwrap().verified()
    );

    let corridor = Contract::new(OptionKind::Digital, 1.0).continuous().double_barrier(
        BarrierKind::DoubleIn,
        1.5,
        2.5,
    );
    let built = Study::new(BlackScholes::new(0.5).unwrap(), corridor.rebate(0.1))
        .market(Market::new(2.0).rate(0.05));
    let keys = "option.kind=digital; option.strike=null; option.barrier=[1.5, 2.5]; option.barrier_kind=double-in; option.rebate=0.1";
    assert_eq!(built.seed(1), study("continuous-asian", keys).unwrap());
}

proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    /// Path by path, so to rounding. The rebate is paid by exactly one of the two.
    #[test]
    fn a_knock_in_and_its_knock_out_make_the_whole(
        kind in prop::sample::select(&["european", "asian", "geometric-asian", "average-strike", "digital", "lookback", "variance-swap"][..]),
        example in prop::sample::select(&["black-scholes-asian", "vg-asian", "ousv-asian"][..]),
        is_conditional: bool, is_put: bool, low in 60.0..99.0, high in 101.0..150.0,
    ) {
        let estimator = if is_conditional { "conditional" } else { "plain" };
        let right = if is_put && kind != "variance-swap" { "put" } else { "call" };
        let scheme = match example { "vg-asian" => "bgbs-b", "ousv-asian" => "kl", _ => "exact" };
        let priced = |barrier: &str| -> Price {
            price(example, &format!(
                "option.kind={kind}; option.right={right}; option.strike=100; option.fixings=[0.2, 0.7, 1]; market.rate=0; \
                 method.scheme={scheme}; method.estimator={estimator}; method.control=none; sampling.points=64; {barrier}"
            ))
        };
        let [into, out] = ["in", "out"].map(|knock| {
            priced(&format!("option.barrier=[{low}, {high}]; option.barrier_kind=double-{knock}; option.rebate=3")).price()
        });
        let whole = priced("option.barrier=1e30").price();
        prop_assert!((into + out - 3.0 - whole).abs() < 1e-9, "{into} + {out} for {whole}");
    }
}
