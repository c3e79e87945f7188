//! Input that is valid, but most likely meant otherwise.

use quasipath::{Draft, Example, Study, WarningCode};

use crate::small;

use WarningCode::{
    CountAsPrice, DecimalComma, FarFromSpot, GreekByParameter, NotInYears, Percentage, SpotLeftOut,
};

const BLACK_SCHOLES: &str = "black-scholes-asian";

/// An example with a spot of 100, and these changes, which stand between semicolons.
fn changed(example: &str, changes: &str) -> Study {
    let spot = (example != "commodity-asian" && example != "cir-bond").then_some("market.spot=100");
    let size = ["method=[]", "sampling.points=16", "sampling.baseline_paths=0"];
    small(example, &Vec::from_iter(size.into_iter().chain(spot).chain(changes.split("; "))))
}

/// The code, key and sentence of each warning of a slip.
fn slips(study: &Study) -> Vec<(WarningCode, String, String)> {
    let codes = [
        CountAsPrice,
        DecimalComma,
        FarFromSpot,
        GreekByParameter,
        NotInYears,
        Percentage,
        SpotLeftOut,
    ];
    let report = study.run().unwrap();
    let found = report.warning_details().iter().filter(|it| codes.contains(&it.code()));
    found.map(|it| (it.code(), it.key().unwrap().into(), it.message().into())).collect()
}

#[test]
fn each_slip_gets_one_warning_with_its_key_and_its_likely_meaning() {
    // The last change is at the key that is at fault.
    let cases = [
        (BLACK_SCHOLES, "option.past_fixings=3", CountAsPrice, "option.past_count = 3"),
        (BLACK_SCHOLES, "option.past_fixings=250", CountAsPrice, "option.past_count = 250"),
        (BLACK_SCHOLES, "market.spot=1.1; option.past_fixings=2", CountAsPrice, "past_count = 2"),
        (BLACK_SCHOLES, "option.kind=lookback; option.past_fixings=3", CountAsPrice, "highest"),
        (BLACK_SCHOLES, "option.past_fixings=[99,5, 101,25]", DecimalComma, "write 99.5"),
        (BLACK_SCHOLES, "option.past_fixings=[99, 101,50]", DecimalComma, "write 101.50"),
        (BLACK_SCHOLES, "market.spot=1.1; option.past_fixings=[1,1234]", DecimalComma, "1.1234"),
        (BLACK_SCHOLES, "market.spot=2; option.past_fixings=[2,15, 1,95]", DecimalComma, "2.15"),
        (BLACK_SCHOLES, "option.strike=[97,5, 100]", DecimalComma, "write 97.5"),
        (BLACK_SCHOLES, "option.strike=[97,50, 102,50]", DecimalComma, "write 97.50"),
        (BLACK_SCHOLES, "market.forwards={times=[1,2], values=[99,5]}", DecimalComma, "99.5"),
        (BLACK_SCHOLES, "option.past_fixings=[99.5, 1.01]", FarFromSpot, "holds 1.01"),
        (BLACK_SCHOLES, "option.past_count=5; option.past_average=498", FarFromSpot, "not the sum"),
        (BLACK_SCHOLES, "option.fixings={times=[-1,1], prices=[9950]}", FarFromSpot, "9950"),
        (BLACK_SCHOLES, "market.forwards={times=[1], values=[2.5]}", FarFromSpot, "points"),
        (BLACK_SCHOLES, "market.rate=5", Percentage, "500%: for 5% write 0.05"),
        (BLACK_SCHOLES, "market.rate=-0.55", Percentage, "write -0.0055"),
        (BLACK_SCHOLES, "market.dividend=1.1", Percentage, "110%: for 1.1% write 0.011"),
        (BLACK_SCHOLES, "market.rate={times=[1,2], values=[0.03,3.5]}", Percentage, "write 0.035"),
        (BLACK_SCHOLES, "model.sigma=20", Percentage, "write 0.2"),
        (BLACK_SCHOLES, "model.sigma={times=[1,2], values=[20,25]}", Percentage, "write 0.2"),
        (BLACK_SCHOLES, "option.kind=variance-swap; option.strike=20", Percentage, "write 0.04"),
        ("heston-asian", "model.v0=4", Percentage, "variance of 4% write 0.04"),
        ("heston-asian", "model.theta=9", Percentage, "volatility of 300%"),
        ("heston-asian", "model.sigma=30", Percentage, "write 0.3"),
        ("ousv-asian", "model.xi=10", Percentage, "write 0.1"),
        ("ousv-asian", "model.theta=3", Percentage, "write 0.03"),
        ("cir-bond", "model.x0=4", Percentage, "write 0.04"),
        (
            BLACK_SCHOLES,
            "option.kind=lookback; option.strike=null; option.fixings=4",
            SpotLeftOut,
            "[100.0]",
        ),
        (
            BLACK_SCHOLES,
            "option.kind=lookback; option.strike=90; option.fixings=4",
            SpotLeftOut,
            "with 0",
        ),
        (BLACK_SCHOLES, "option.maturity=90", NotInYears, "90 days are 0.2466"),
        (BLACK_SCHOLES, "option.payment=5", NotInYears, "5 days after it"),
        (BLACK_SCHOLES, "market.rate={times=[30,365], values=[0.01,0.02]}", NotInYears, "365 days"),
        (
            BLACK_SCHOLES,
            "market.forwards={times=[20270222], values=[99]}",
            NotInYears,
            "2027-02-22",
        ),
        ("continuous-asian", "option.past_average=99; option.past_time=90", NotInYears, "90 days"),
        ("vg-asian", "greeks=theta", GreekByParameter, "ask for time"),
        ("heston-asian", "greeks=rho", GreekByParameter, "ask for rate"),
    ];
    for (example, changes, code, meaning) in cases {
        let key = changes.rsplit("; ").next().unwrap().split('=').next().unwrap();
        let found = slips(&changed(example, changes));
        let [(found_code, found_key, message)] = &found[..] else { panic!("{changes}: {found:?}") };
        assert_eq!((*found_code, found_key.as_str()), (code, key), "{changes}");
        assert!(message.starts_with(key) && message.contains(meaning), "{changes}: {message}");
    }
}

#[test]
fn ordinary_studies_raise_no_alarm() {
    for example in Example::ALL {
        assert_eq!(slips(&small(example.name(), &["sampling.points=16"])), [], "{example:?}");
    }
    let cases = [
        (BLACK_SCHOLES, "option.past_fixings=98"),
        (BLACK_SCHOLES, "option.past_fixings=[100, 90, 101, 85, 70, 60, 55]"),
        (BLACK_SCHOLES, "option.strike=[100, 50, 150]"),
        (BLACK_SCHOLES, "option.strike=[100, 200, 400]"),
        (BLACK_SCHOLES, "option.strike=[5, 20, 100, 500]"),
        (BLACK_SCHOLES, "market.spot=2; option.strike=[1, 2, 3, 4, 5]"),
        (BLACK_SCHOLES, "market.spot=2; option.strike=[2, 3, 4]"),
        (BLACK_SCHOLES, "market.rate=0.45; model.sigma=1.5"),
        (BLACK_SCHOLES, "market.forwards={times=[1,30], values=[105,450]}"),
        (BLACK_SCHOLES, "option.kind=variance-swap; option.strike=[0.04, 1]"),
        (BLACK_SCHOLES, "option.kind=lookback; option.strike=100"),
        (BLACK_SCHOLES, "option.kind=lookback; option.strike=90; option.past_fixings=180"),
        (BLACK_SCHOLES, "option.kind=lookback; option.strike=null; option.fixings=continuous"),
        (BLACK_SCHOLES, "option.maturity=50; market.rate={times=[1,60], values=[0.01,0.02]}"),
        (BLACK_SCHOLES, "option.maturity=0.99; option.payment=1"),
        // These are no rates and no volatilities, whatever other models call so.
        ("heston-asian", "model.sigma=4; model.kappa=20"),
        ("vg-asian", "model.theta=-4"),
    ];
    for (example, changes) in cases {
        assert_eq!(slips(&changed(example, changes)), [], "{changes}");
    }
}

#[test]
fn a_slip_that_is_refused_is_named_in_the_error() {
    let cases = [
        (BLACK_SCHOLES, "option.maturity=10; market.rate=5", "for 5% write 0.05"),
        (BLACK_SCHOLES, "market.dividend={times=[20], values=[2]}", "for 2% write 0.02"),
        (BLACK_SCHOLES, "option.maturity=3M", "0.25 for three months"),
        (BLACK_SCHOLES, "market.rate=[0.03, 0.04]", "a curve is { times, values }"),
        (BLACK_SCHOLES, "market.dividend=yields.csv", "{ file = "),
        ("commodity-asian", "market.valuation_date=2027-01-21", "is 11, but option.fixings has 12"),
        (BLACK_SCHOLES, "model.sigma=120", "write 1.2"),
        (BLACK_SCHOLES, "model.sigma={times=[1,2], values=[120,90]}", "write 1.2"),
        ("heston-asian", "model.rho=-70", "write -0.7"),
        ("vg-asian", "model.sigma=12", "for 12% write 0.12"),
        (BLACK_SCHOLES, "model.sigma={times=[1,2], values=[0,38, 0,31]}", "write 0.38"),
        (BLACK_SCHOLES, "market.forwards={times=[0,5], values=[99,5, 98]}", "write 99.5"),
        (BLACK_SCHOLES, "option.fixings=[0,25, 0,5]", "write 0.25"),
        (BLACK_SCHOLES, "option.fixings=2; option.weights=[0,4, 0,6]", "write 0.4"),
        (BLACK_SCHOLES, "option.past_fixings=[0,95]", "write 0.95"),
        (BLACK_SCHOLES, "option.barrier=[80,5, 120]", "write 80.5"),
    ];
    for (example, changes, meaning) in cases {
        let draft = changes.split("; ").try_fold(Draft::example(example).unwrap(), Draft::set);
        let error = draft.unwrap().study().and_then(|study| study.run()).unwrap_err();
        assert!(error.message().contains(meaning), "{changes}: {error}");
    }
}
