//! The names that users of QuantLib, SSJ, QMCPy and PyFENG would type.

use quasipath::Draft;

fn refusal(example: &str, setting: &str) -> String {
    let draft = Draft::example(example).unwrap().set(setting).unwrap();
    draft.study().and_then(|study| study.run()).unwrap_err().to_string()
}

/// Each case is a setting with `{}` for a name, the names, and the advice for all of them.
fn assert_advice(example: &str, cases: &[(&str, &str, &str)]) {
    let mut wrong = Vec::new();
    for (setting, names, advice) in cases {
        let errors = names.split(' ').map(|name| refusal(example, &setting.replace("{}", name)));
        wrong.extend(errors.filter(|error| !error.contains(advice)));
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_key_from_elsewhere_leads_to_the_one_of_the_same_meaning() {
    assert_advice(
        "heston-asian",
        &[
            (
                "market.{}=1",
                "foreign_rate foreignRate divr dividendYield dividendTS div",
                "mean dividend?",
            ),
            ("market.{}=1", "intr riskFreeRate interest_rate discount_rate rat", "mean rate?"),
            (
                "market.{}=1",
                "start_price spot_price underlying_price initial_price S0",
                "mean spot?",
            ),
            ("market.{}=1", "cost_of_carry", "rate less dividend"),
            ("option.{}=1", "running_sum runningAccumulator", "past_average and past_count"),
            ("option.{}=1", "minmax running_max", "as past_fixings"),
            ("option.{}=1", "pastFixings allPastFixings", "mean past_fixings?"),
            ("option.{}=1", "num_past_fixings", "mean past_count?"),
            ("option.{}=1", "texp t_final maturityDate maturty mat", "mean maturity?"),
            ("option.{}=1", "fixingDates num_fixings obsTimes fixing", "mean fixings?"),
            ("option.{}=1", "strike_price strikes exercise_price", "mean strike?"),
            ("option.{}=1", "cp call_put", "mean right?"),
            ("option.{}=1", "intr", "mean rate, which belongs in [market]"),
            ("model.{}=1", "mr speed", "mean kappa?"),
            ("model.{}=1", "vov volOfVol xi", "mean sigma?"),
            ("model.{}=1", "volatility sigma0 initial_variance", "mean v0? It is a variance"),
            ("model.{}=1", "long_run_variance", "mean theta?"),
            ("sampling.{}=1", "n_path num_paths requiredSamples", "mean points?"),
            ("sampling.{}=1", "replications", "mean replicates?"),
            ("sampling.{}=1", "abs_tol tol", "mean tolerance?"),
            ("sampling.{}=1", "rel_tol", "absolute"),
            ("sampling.{}=1", "rn_seed", "mean seed, which belongs at the top"),
            ("method.{}=1", "decomp_type brownianBridge", "mean ordering?"),
            ("method.{}=1", "controlVariate", "mean control?"),
            ("method.{}=1", "timeSteps", "mean steps?"),
            ("market.rate={times = [1], {} = [0]}", "rates value", "mean values?"),
        ],
    );
    assert_advice(
        "ousv-asian",
        &[("model.{}=1", "sigma", "mean sigma0?"), ("model.{}=1", "vov", "mean xi?")],
    );
    assert_advice("vg-asian", &[("model.{}=1", "vov variance_rate", "mean nu?")]);
}

#[test]
fn a_value_from_elsewhere_leads_to_the_one_of_the_same_meaning() {
    assert_advice(
        "black-scholes-asian",
        &[
            (
                "model.kind={}",
                "schobel-zhu Schöbel–Zhu SchoebelZhu OusvSchobelZhu stein_stein",
                "mean \"ousv\"?",
            ),
            (
                "model.kind={}",
                "BSM gbm BlackScholesMertonProcess blackscholes",
                "mean \"black-scholes\"?",
            ),
            ("model.kind={}", "HestonProcess hestn", "mean \"heston\"?"),
            ("model.kind={}", "VarianceGammaProcess VarGamma vg", "mean \"variance-gamma\"?"),
            ("model.kind={}", "CoxIngersollRoss CIRProcess", "mean \"cir\"?"),
            ("option.kind={}", "VanillaOption EuropeanOption", "mean \"european\"?"),
            ("option.kind={}", "DiscreteAveragingAsianOption average-price", "mean \"asian\"?"),
            ("option.kind={}", "asian-geometric geometric", "mean \"geometric-asian\"?"),
            ("option.kind={}", "floating-strike-asian", "mean \"average-strike\"?"),
            ("option.kind={}", "binary CashOrNothingPayoff", "mean \"digital\"?"),
            ("option.kind={}", "one-touch", "a barrier and no strike"),
            ("option.kind={}", "american", "at its maturity only"),
            ("option.barrier_kind={}", "DownOut", "mean \"down-and-out\"?"),
            ("option.barrier_kind={}", "UpIn", "mean \"up-and-in\"?"),
            ("method.point_set={}", "DigitalNetB2 LowDiscrepancy", "mean \"sobol\"?"),
            ("method.point_set={}", "IIDStdUniform PseudoRandom", "mean \"random\"?"),
            ("method.randomize={}", "NUS", "mean \"owen\"?"),
            ("method.ordering={}", "PCA", "mean \"kl\"?"),
            ("greeks={}", "vega", "parameter: sigma"),
            ("greeks={}", "rho", "interest rate is rate"),
            ("greeks={}", "theta thetaPerDay", "time is time"),
            ("greeks={}", "dividendRho phi", "yield is dividend"),
            ("greeks={}", "vanna charm", "beyond the first"),
            ("greeks={}", "detla", "mean delta?"),
            ("greeks={}", "volatility", "mean sigma?"),
        ],
    );
}

#[test]
fn a_name_with_no_counterpart_gets_no_guess() {
    let cases = [
        ("model.{}=1", "beta alpha jump_sigma jump_mean hurst gamma delta"),
        ("market.{}=1", "repo_rate fx_rate borrow_rate currency spread"),
        ("option.{}=1", "running_time lookback_start reset coupon premium cap ratio"),
        ("sampling.{}=1", "skip burn_in bits"),
        ("model.kind={}", "rough-heston heston-hull-white bates merton sabr vasicek cev cgmy nig"),
        ("option.kind={}", "basket spread cliquet volatility-swap asset-or-nothing bond-call-x"),
        ("method.point_set={}", "halton faure niederreiter"),
        ("method.scheme={}", "qe-x-y-z ninomiya-victoir"),
        ("greeks={}", "elasticity strike_sensitivity"),
    ];
    for (setting, names) in cases {
        for name in names.split(' ') {
            let error = refusal("heston-asian", &setting.replace("{}", name));
            assert!(!error.contains("did you mean"), "{error}");
        }
    }
}

#[test]
fn a_file_is_not_offered_a_custom_payoff() {
    for setting in ["option.kind=null", "option.kind=costum", "option.kind=swap"] {
        let error = refusal("vg-asian", setting);
        assert!(error.contains("variance-swap, bond") && !error.contains("custom"), "{error}");
    }
    assert!(refusal("vg-asian", "option.kind=custom").contains("from Rust or Python"));
}
