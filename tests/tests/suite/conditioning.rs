//! The conditional estimators of barriers, lookbacks, average strikes and variance swaps.

use quasipath::{BlackScholes, Estimator, Model, Price, SavedResult, TimeGrid, VarianceGamma};
use quasipath_tests::contracts::{Case, KINDS};
use quasipath_tests::{price, run};

use crate::{BLACK_SCHOLES, SIGMAS, assert_near};

/// Checks two prices against each other. Their joint standard error may not pass `most`, and `slack`
/// allows for what the replicates cannot show.
#[track_caller]
fn assert_agree(prices: [&Price; 2], [slack, most]: [f64; 2], case: &str) {
    let error = libm::hypot(prices[0].std_error(), prices[1].std_error());
    let [found, other] = prices.map(Price::price);
    assert!(error <= most, "{case}: a standard error of {error:e}");
    assert!(
        (found - other).abs() <= SIGMAS * error + slack,
        "{case}: {found} for {other} +- {error:e}"
    );
}

/// The plain estimator shares no formula with them. Both run the same scheme, with no control.
#[test]
fn random_contracts_agree_with_the_plain_estimator() {
    for seed in 0..20 * KINDS.len() {
        let case = Case::any(seed as u64);
        let priced =
            |method: &str| price(case.example, &format!("{case}; {}; {method}", case.scheme));
        let plain = priced("method.estimator=plain; sampling.points=4096");
        let branches = [1, 2, 5][seed / KINDS.len() % 3];
        let found = priced(&format!(
            "method.control=none; method.branches={branches}; sampling.points=512"
        ));
        assert_eq!(found.method().estimator(), Estimator::Conditional);
        // The plain estimator can miss what only a few of its paths would pay.
        assert_agree([&found, &plain], [4e-5 * case.unit, 4e-3 * case.unit], &case.to_string());
    }
}

#[test]
fn controls_leave_the_prices_of_random_contracts_alone() {
    for seed in 1000..1000 + 6 * KINDS.len() {
        let case = Case::any(seed as u64);
        let [auto, bare] = ["auto", "none"].map(|it| {
            price(case.example, &format!("{case}; method.control={it}; sampling.points=512"))
        });
        assert_agree([&auto, &bare], [1e-7 * case.unit, 2e-3 * case.unit], &case.to_string());
    }
}

/// The problems that a Greek moves share their branches and their scratch space with the price.
#[test]
fn greeks_leave_the_prices_of_random_contracts_alone() {
    for seed in 4000..4000 + 10 * KINDS.len() {
        let case = Case::any(seed as u64);
        let keys =
            format!("{case}; method.branches=4; sampling.points=32; sampling.reference=false");
        let [alone, with_greeks] = ["", "greeks=delta,gamma,rate"]
            .map(|it| price(case.example, &format!("{keys}; {it}")).price());
        assert!(
            (alone - with_greeks).abs() < 1e-12 * case.unit,
            "{case}: {alone} and {with_greeks}"
        );
    }
}

/// The recursion engines draw no paths.
#[test]
fn prices_and_greeks_of_random_contracts_meet_the_reference_engines() {
    let mut compared = 0;
    for seed in 3000..3056 {
        let case = Case::any(seed);
        let Some(truths) = case.reference_with_greeks() else { continue };
        let found =
            price(case.example, &format!("{case}; greeks=delta,gamma; sampling.reference=false"));
        let greeks = found.greeks().iter().map(|(_, it)| (it.estimate(), it.std_error()));
        let values = [(found.price(), found.std_error())].into_iter().chain(greeks);
        let mut size = case.unit;
        for (((value, error), (truth, bound)), most) in values.zip(truths).zip([1e-3, 1e-2, 0.5]) {
            assert!(error < most * size, "{case}: {value} +- {error:e}");
            assert!(
                (value - truth).abs() <= SIGMAS * error + bound,
                "{case}: {value} +- {error:e}, for {truth}"
            );
            size /= 100.0 * case.spread;
        }
        compared += 1;
    }
    assert!(compared >= 10, "{compared}");
}

/// The mean of the highest price over `count` even steps and the spot, or of the lowest, for a spot of 1
/// and no carry. Spitzer's (1956) identity gives it from European options, if the moves are independent.
fn mean_extreme(model: &Model, maturity: f64, count: usize, is_highest: bool) -> f64 {
    let one_date = |steps: usize| {
        let date = TimeGrid::even(maturity * steps as f64 / count as f64, 1).unwrap();
        let call = model.log_average(&date, &[1.0]).unwrap().call(1.0).unwrap();
        if is_highest { 1.0 + call } else { 1.0 - call }
    };
    let (terms, mut means) = (Vec::from_iter((1..=count).map(one_date)), vec![1.0]);
    for steps in 1..=count {
        let sum: f64 = terms.iter().zip(means.iter().rev()).map(|(term, mean)| term * mean).sum();
        means.push(sum / steps as f64);
    }
    means[count]
}

/// The last case has no finite variance, and takes the share as numeraire.
#[test]
fn lookbacks_meet_spitzers_identity() {
    let lognormal = |sigma: f64| {
        (
            "black-scholes-asian",
            format!("model.sigma={sigma}"),
            Model::from(BlackScholes::new(sigma).unwrap()),
        )
    };
    let jumping = |theta: f64, sigma: f64, nu: f64| {
        let keys = format!("model.theta={theta}; model.sigma={sigma}; model.nu={nu}");
        ("vg-asian", keys, Model::from(VarianceGamma::new(theta, sigma, nu).unwrap()))
    };
    let cases = [
        (lognormal(0.25), 10.0, 2520, 128, 0.2),
        (lognormal(0.1), 30.0, 7, 1024, 5e-3),
        (jumping(-0.2, 0.3, 0.5), 1.0 / 365.0, 24, 1024, 2e-2),
        (jumping(-0.3, 0.15, 0.2), 2.0, 50, 1024, 2e-2),
        (jumping(0.1, 0.4, 1.9), 1.0, 6, 1024, 0.2),
    ];
    for ((example, keys, model), maturity, count, points, most) in cases {
        let [highest, lowest] =
            [true, false].map(|it| 100.0 * mean_extreme(&model, maturity, count, it));
        let options = [
            ("option.strike=90", highest - 90.0),
            ("option.strike=null", 100.0 - lowest),
            ("option.strike=null; option.right=put", highest - 100.0),
            ("option.strike=100; option.right=put", 100.0 - lowest),
        ];
        for (option, truth) in options.into_iter().take(if count > 100 { 2 } else { 4 }) {
            let case = format!(
                "{keys}; market.rate=0; market.dividend=0; option.kind=lookback; option.maturity={maturity}; \
                 option.fixings={count}; option.past_fixings=[100]; {option}; sampling.points={points}"
            );
            let found = price(example, &case);
            assert!(found.std_error() < most, "{case}: {:e}", found.std_error());
            assert_near(&found, truth, 1e-8, &case);
        }
    }
}

/// With independent moves, an average-strike call is an Asian put of the dual model on the dates
/// reversed, with the rate and the dividend swapped (Eberlein and Papapantoleon, 2005).
#[test]
fn average_strikes_are_asians_of_the_dual() {
    let (theta, sigma, nu) = (-0.25_f64, 0.2, 0.4);
    let stretch = 1.0 / (1.0 - nu * (theta + 0.5 * sigma * sigma));
    let jumping = |theta, sigma| format!("model.theta={theta}; model.sigma={sigma}; model.nu={nu}");
    let models = [
        ("black-scholes-asian", ["model.sigma=0.4"; 2].map(String::from), 5e-4),
        (
            "vg-asian",
            [
                jumping(theta, sigma),
                jumping(-(theta + sigma * sigma) * stretch, sigma * stretch.sqrt()),
            ],
            1e-3,
        ),
    ];
    for (example, [own, dual], most) in models {
        for [right, other] in [["call", "put"], ["put", "call"]] {
            let case = format!(
                "{own}; market.rate=0.06; market.dividend=0.01; option.kind=average-strike; option.strike=null; \
                 option.maturity=3; option.fixings=[0, 0.5, 2, 2.25]; option.weights=[1, 2, 3, 4]; option.right={right}"
            );
            let reversed = format!(
                "{dual}; market.rate=0.01; market.dividend=0.06; option.strike=100; option.maturity=3; \
                 option.fixings=[0.75, 1, 2.5, 3]; option.weights=[4, 3, 2, 1]; option.right={other}"
            );
            assert_agree([&price(example, &case), &price(example, &reversed)], [0.0, most], &case);
        }
    }
}

#[test]
fn a_variance_swap_draws_no_brownian_motion() {
    let swap = "option.kind=variance-swap; option.strike=0.01; option.fixings=20";
    for (example, dimension, most) in [("black-scholes-asian", 0, 1e-14), ("vg-asian", 20, 2e-5)] {
        let found = price(example, swap);
        assert!(found.dimension() <= dimension.max(1) && found.std_error() < most, "{example}");
        assert_near(&found, found.reference().unwrap(), 1e-15, example);
    }
}

/// A method with `fixed_step` takes differences of the prices, on the same points.
#[test]
fn exact_greeks_are_the_derivatives_of_the_prices() {
    let mut compared = 0;
    for seed in 2000..2060 {
        let case = Case::setting(seed)
            .with_option(["lookback", "average-strike"][seed as usize % 2], true);
        if case.has_barrier() {
            continue;
        }
        let keys = format!("{case}; {}; greeks=delta,gamma; sampling.points=256", case.scheme);
        let [exact, differenced] =
            [false, true].map(|it| price(case.example, &format!("{keys}; method.fixed_step={it}")));
        let sizes = [1.0, 1.0 / case.unit];
        for (((greek, exact), (_, differenced)), size) in
            exact.greeks().iter().zip(differenced.greeks()).zip(sizes)
        {
            let error = libm::hypot(exact.std_error(), differenced.std_error());
            let gap = (exact.estimate() - differenced.estimate()).abs();
            assert!(error < 0.1 * size, "{case}: {greek} {exact:?}");
            assert!(
                gap < SIGMAS * error + 1e-4 * size,
                "{case}: {greek} {exact:?} for {differenced:?}"
            );
        }
        compared += 1;
    }
    assert!(compared > 25);
}

/// Where z moves few prices or none, lines are flat or equal, and roots may not exist.
#[test]
fn degenerate_paths_agree_with_the_plain_estimator() {
    let models = [
        ("black-scholes-asian", "model.sigma=0; market.rate=0; method.scheme=exact"),
        ("black-scholes-asian", "model.sigma=0; method.scheme=exact"),
        ("heston-asian", "model.rho=-1; method.scheme=qe; method.steps=1"),
        ("vg-asian", "model.sigma=0; method.scheme=bgbs-b"),
        ("vg-asian", "option.maturity=0.002; model.nu=1; model.sigma=0.3; method.scheme=bgbs-b"),
    ];
    let options = [
        "lookback; option.strike=100",
        "lookback; option.strike=null; option.barrier=[90, 120]; option.barrier_kind=double-out",
        "lookback; option.strike=0; option.right=put",
        "lookback; option.strike=0",
        "lookback; option.strike=99; option.fixings=[]; option.past_fixings=[104]",
        "average-strike; option.strike=null; option.right=put",
        "average-strike; option.strike=null; option.fixings=2",
        "average-strike; option.strike=null; option.fixings=1; option.barrier=101; option.rebate=1",
        "average-strike; option.strike=null; option.fixings=[]; option.past_fixings=[99]",
        "barrier; option.strike=99; option.barrier=104; option.rebate=2",
        "variance-swap; option.strike=0; option.barrier=104; option.barrier_kind=up-and-in",
    ];
    for (example, model) in models {
        for option in options {
            let case =
                format!("option.fixings=5; {model}; option.kind={option}; method.control=none");
            let [found, plain] = ["conditional", "plain"]
                .map(|it| price(example, &format!("{case}; method.estimator={it}")));
            assert_agree([&found, &plain], [1e-11, 0.05], &case);
        }
    }
}

/// With no noise in its variance, Heston's model is Black and Scholes's, and its bridges are exact.
#[test]
fn a_continuous_barrier_near_the_spot_has_no_bias_from_conditioning() {
    for barrier in [99.5, 90.0, 130.0] {
        let option =
            format!("option.kind=barrier; option.barrier={barrier}; option.fixings=continuous");
        let exact = format!("{option}; {BLACK_SCHOLES}; market.dividend=0; sampling.points=1");
        let truth = price("black-scholes-asian", &exact).reference().unwrap();
        let case = format!(
            "{option}; model.sigma=1e-9; model.rho=0; method.scheme=qe; method.steps=1; method.grid=16"
        );
        let found = price("heston-asian", &case);
        assert!(
            found.method().estimator() == Estimator::Conditional && found.std_error() < 0.01,
            "{case}"
        );
        assert_near(&found, truth, 1e-9, &case);
    }
}

/// On a grid of 64 steps, the lines that stand for the extremes between dates err by less than the slack.
#[test]
fn continuous_fixings_agree_with_the_plain_estimator() {
    let options = [
        "lookback; option.strike=110",
        "lookback; option.strike=null; option.barrier=135",
        "barrier; option.barrier=[85, 140]; option.rebate=1",
        "average-strike; option.strike=null; option.barrier=99; option.barrier_kind=down-and-in",
    ];
    for (example, scheme, slack) in
        [("vg-asian", "bgbs-b", 0.0), ("ousv-asian", "euler; method.steps=1", 2e-3)]
    {
        for option in options {
            let case = format!(
                "option.kind={option}; option.fixings=continuous; method.grid=64; method.scheme={scheme}"
            );
            let found = price(example, &format!("{case}; method.control=none; method.branches=4"));
            let plain =
                price(example, &format!("{case}; method.estimator=plain; sampling.points=4096"));
            assert_eq!(found.method().estimator(), Estimator::Conditional);
            assert_agree([&found, &plain], [slack, 0.03], &case);
        }
    }
}

#[test]
fn a_lookback_has_the_same_price_alone_and_in_a_list() {
    let case = "option.kind=lookback; method.scheme=bgbs-b; method.control=none; method.branches=4";
    let list =
        run("vg-asian", &format!("{case}; option.strike=[125, 80, 101]; sampling.points=64"));
    for found in list.results() {
        let strike = found.strike().unwrap();
        let alone =
            price("vg-asian", &format!("{case}; option.strike={strike}; sampling.points=64"));
        assert!((found.price() - alone.price()).abs() < 1e-12, "{strike}");
    }
}

#[test]
fn auto_reduces_the_variance_and_its_result_verifies() {
    let options = [
        ("barrier; option.barrier=90", 1000.0),
        ("barrier; option.barrier=130", 1000.0),
        ("lookback", 500.0),
        ("average-strike; option.strike=null", 1e5),
    ];
    for (option, least) in options {
        let sizes = "sampling.points=16384; sampling.baseline_paths=32768";
        let factor =
            price("vg-asian", &format!("option.kind={option}; {sizes}")).vrf().unwrap().estimate();
        assert!(factor > least, "{option}: {factor}");
        let report = run("ousv-asian", &format!("option.kind={option}; sampling.points=64"));
        let saved = SavedResult::from_reader(report.to_json().as_bytes()).unwrap();
        assert!(saved.verify().unwrap().verified(), "{option}");
    }
}
