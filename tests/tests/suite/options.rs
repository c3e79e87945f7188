//! Each kind of option, and the conventions of its dates.

use quasipath::{Contract, Market, Study};
use quasipath_tests::{price, run, study};

use crate::{BLACK_SCHOLES, assert_near};

fn black_scholes(changes: &str) -> quasipath::Price {
    price("black-scholes-asian", &format!("{BLACK_SCHOLES}; {changes}"))
}

/// QuantLib 1.44's ChoiAsianEngine with lambda = 30, and its analytic discrete geometric engine.
#[test]
fn asians_match_quantlib() {
    let cases = [
        ("option.fixings=4", 8.797410180584846, 8.399990771735698),
        ("option.fixings=[0, 0.5, 1]", 6.8090755551763085, 6.2503736364436016),
        (
            "option.fixings=[0.1, 0.25, 0.8]; option.right=put; option.strike=90; model.sigma=0.5",
            4.242735307214921,
            4.86541211346651,
        ),
        (
            "option.fixings=3; option.maturity=0.75; option.past_fixings=[95, 110]; option.strike=105",
            3.1628370689428653,
            2.801446105902282,
        ),
    ];
    for (terms, arithmetic, geometric) in cases {
        for estimator in ["auto", "plain"] {
            let case = format!("{terms}; method.estimator={estimator}");
            assert_near(&black_scholes(&case), arithmetic, 1e-9, &case);
            let found = black_scholes(&format!("{case}; option.kind=geometric-asian"));
            assert_near(&found, geometric, 1e-12, &case);
            assert!((found.reference().unwrap() - geometric).abs() < 1e-12, "{case}");
        }
    }
}

/// Black's formula from t = 0.4 to 1, integrated over the price at 0.4 by mpmath.
#[test]
fn two_date_options_match_quadrature() {
    let cases = [
        ("average-strike; option.fixings=[0.4, 1]", 4.943422793385965),
        (
            "average-strike; option.fixings=[0.4]; option.past_fixings=[90]; option.right=put",
            6.244357142838541,
        ),
        ("lookback; option.fixings=[0.4, 1]; option.strike=105", 12.91059759328402),
        (
            "lookback; option.fixings=[0.4, 1]; option.strike=105; option.past_fixings=[98]; option.right=put",
            17.597987723424698,
        ),
        ("lookback; option.fixings=[0, 0.4, 1]; option.strike=null", 15.05409302147659),
        (
            "lookback; option.fixings=[0.4, 1]; option.strike=null; option.right=put",
            8.138272345216352,
        ),
        ("barrier; option.fixings=[0.4, 1]; option.barrier=130", 3.460639368862992),
        (
            "barrier; option.fixings=[0.4]; option.barrier=130; option.barrier_kind=up-and-in",
            3.39823340572394,
        ),
        ("barrier; option.fixings=[0.4]; option.barrier=85; option.right=put", 5.510700671416938),
        (
            "barrier; option.fixings=[0.4]; option.barrier=85; option.right=put; option.barrier_kind=down-and-in",
            4.612655716706283,
        ),
        ("digital; option.fixings=[0.4, 1]; option.strike=102", 0.43237962773474736),
        ("variance-swap; option.fixings=[0.4, 1]; option.strike=0.08", 0.009623588087673724),
    ];
    for (terms, truth) in cases {
        for estimator in ["auto", "plain"] {
            let case = format!("option.kind={terms}; method.estimator={estimator}");
            assert_near(&black_scholes(&case), truth, 1e-12, &case);
        }
    }
}

#[test]
fn settled_averages_have_closed_forms() {
    let (discount, forward) = (libm::exp(-0.05), |t: f64| 100.0 * libm::exp(0.03 * t));
    let cases = [
        ("option.fixings=[]; option.past_fixings=[104, 110]", 7.0),
        ("option.fixings=[]; option.past_fixings=[104, 110]; option.right=put", 0.0),
        ("option.fixings=[0]; option.past_fixings=[121]; option.kind=geometric-asian", 10.0),
        ("option.fixings=[]; option.past_fixings=[104]; option.kind=digital", 1.0),
        (
            "option.fixings=2; option.past_fixings=[400]",
            (400.0 + forward(0.5) + forward(1.0)) / 3.0 - 100.0,
        ),
    ];
    for (case, payment) in cases {
        let found = black_scholes(case);
        assert_near(&found, discount * payment, 1e-12, case);
        assert!((found.reference().unwrap() - discount * payment).abs() < 1e-12, "{case}");
    }
    let knocked_out = "option.kind=barrier; option.barrier=130; option.past_fixings=[130]";
    assert_eq!(black_scholes(knocked_out).price(), 0.0);
}

/// The references are Fourier integrals and moments, which share no code with the paths.
#[test]
fn every_model_meets_its_references() {
    let kinds = [
        "option.kind=european; option.strike=[80, 100, 125]",
        "option.kind=european; option.right=put",
        "option.kind=digital; option.fixings=null; option.strike=[90, 110]",
        "option.kind=geometric-asian; option.fixings=[0.1, 0.35, 0.9]; option.past_fixings=[97]",
        "option.kind=variance-swap; option.fixings=4; option.strike=0",
    ];
    let continuous = "option.kind=variance-swap; option.fixings=null; option.strike=0";
    for example in ["vg-asian", "heston-asian", "ousv-asian"] {
        for kind in kinds.into_iter().chain((example != "vg-asian").then_some(continuous)) {
            for found in run(example, kind).results() {
                assert_near(
                    found,
                    found.reference().unwrap(),
                    1e-10,
                    &format!("{example}, {kind}"),
                );
            }
        }
    }
}

#[test]
fn a_custom_payoff_sees_the_fixings() {
    let call = |prices: &[f64]| (prices.iter().sum::<f64>() / 4.0 - 100.0).max(0.0);
    let model = quasipath::BlackScholes::new(0.3).unwrap();
    let study = Study::new(model, Contract::custom(call, 1.0).fixings(4));
    let report = study.market(Market::new(100.0).rate(0.05).dividend(0.02)).run().unwrap();
    assert_near(&report.results()[0], 8.797410180584846, 1e-9, "QuantLib's Asian");
}

#[test]
fn impossible_methods_name_their_key() {
    let cases = [
        ("method.scheme=dgbs; method.estimator=conditional", "method.estimator"),
        ("option.kind=lookback; method.branches=0", "method.branches"),
        ("option.kind=lookback; method.control=geometric", "method.control"),
        ("method.control=vanilla", "method.control"),
        ("option.kind=european; method.control=geometric", "method.control"),
        ("method.scheme=dgbs; method.ordering=kl", "method.ordering"),
        ("method.antithetic=true; method.point_set=sobol", "method.antithetic"),
        ("option.kind=variance-swap; option.fixings=null", "option.fixings"),
        ("model.theta=4", "model.nu"),
    ];
    for (changes, key) in cases {
        let error = study("vg-asian", changes).and_then(|study| study.run()).unwrap_err();
        assert_eq!(error.key(), Some(key), "{changes}: {error}");
    }
}
