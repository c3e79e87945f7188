//! The ways to state dates, past fixings and files, and what is said when they are wrong.

use std::fs;

use quasipath::{Date, Draft, Period, Periodic, Study, WarningCode};

use crate::{bits, small};

const TRADE: &str = "
    sampling = { points = 64, replicates = 4, baseline_paths = 0 }
    model = { kind = 'black-scholes', sigma = 0.3 }
    method = { ordering = 'kl' }
    [market]
    valuation_date = 2027-02-15
    spot = 80
    [option]
    kind = 'asian'
    strike = 80
    maturity = 2027-04-15
    fixings = [2027-01-15, 2027-02-01, 2027-02-15, 2027-03-15, 2027-04-15]
    past_fixings = [78, 83]
";

fn trade(changes: &[&str]) -> Result<quasipath::Report, quasipath::Error> {
    changes.iter().try_fold(Draft::parse(TRADE)?, |draft, it| draft.set(it))?.study()?.run()
}

fn price(changes: &[&str]) -> f64 {
    trade(changes).unwrap().results()[0].price()
}

#[test]
fn one_trade_has_one_price_however_it_is_stated() {
    let future = format!("option.fixings=[0, {}, {}]", 28.0 / 365.0, 59.0 / 365.0);
    let spellings: [&[&str]; 7] = [
        &[&future],
        &["option.past_fixings=null", "option.past_average=80.5"],
        &["option.past_fixings=null", "option.past_average=80.5", "option.past_count=2", &future],
        &["option.past_fixings=[78, 83, 80]"],
        &["option.weights=[7, 7, 7, 7, 7]", "market.day_count=Actual/365 (Fixed)"],
        &["market.valuation_date='2027-02-15T00:00:00'", "market.rate={times = [1], values = [0]}"],
        &[
            "market.forwards={times = [2027-02-15, 2027-03-01], values = [80, 80]}",
            "model.sigma={times = [0.1], values = [0.3]}",
        ],
    ];
    for changes in spellings {
        assert!((price(changes) - price(&[])).abs() < 1e-11, "{changes:?}");
    }
    // Today's fixing is the spot unless it has a price, and a fifth of the weight.
    let moved = price(&["option.past_fixings=[78, 83, 85]", "option.strike=81"]);
    assert!((moved - price(&[])).abs() < 1e-11);
}

#[test]
fn a_day_off_rolls_to_the_next_working_day() {
    let day = |text: &str| text.parse::<Date>().unwrap();
    let dates = |start, end, every, holiday| {
        let dates = Periodic::new(day(start), day(end), every).holidays([day(holiday)]).dates();
        dates.iter().map(|date| date.to_string()[5..].to_owned()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        dates("2026-12-31", "2027-04-30", Period::Month, "2027-02-01"),
        "12-31 02-02 03-01 03-31 04-30"
    );
    assert_eq!(
        dates("2027-03-05", "2027-03-30", Period::Week, "2027-03-26"),
        "03-05 03-12 03-19 03-29 03-30"
    );
    assert_eq!(
        dates("2027-03-25", "2027-04-03", Period::Weekday, "2027-03-29"),
        "03-25 03-26 03-30 03-31 04-01 04-02"
    );
}

#[test]
fn a_contract_at_fault_is_refused_by_key_and_cause() {
    let faults: &[(&[&str], &str, &str)] = &[
        (&["option.past_fixings=78"], "option.fixings", "2027-02-01 has none"),
        (&["option.past_fixings=[78, 83, 80, 81]"], "option.past_fixings", "3 up to the valuation"),
        (&["option.past_average=80"], "option.past_average", "only one"),
        (&["option.past_count=2"], "option.past_average", "missing"),
        (
            &["option.past_fixings=null", "option.past_average=80", "option.fixings=3"],
            "option.past_count",
            "missing",
        ),
        (
            &["option.past_fixings=null", "option.past_average=80", "option.kind=lookback"],
            "option.past_average",
            "cannot count",
        ),
        (&["market.valuation_date=null"], "market.valuation_date", "missing"),
        (&["market.valuation_date=01/02/2027"], "market.valuation_date", "year first"),
        (&["option.maturity=2027-02-30"], "option.maturity", "no day of the calendar"),
        (&["option.maturity=2027-02-15"], "option.maturity", "after market.valuation_date"),
        (&["option.maturity=2027-04-14"], "option.fixings", "2027-04-15"),
        (&["option.payment=2027-04-14"], "option.payment", "from the maturity"),
        (&["market.day_count=30/360"], "market.day_count", "act/360"),
        (&["option.weights=[1, 1, 1]"], "option.weights", "2 that are past, then 3 more"),
        (&["option.weights=[1, 1, 1, -1, 1]"], "option.weights", "-1"),
        (&["option.weights=[0, 0, 0, 0, 0]"], "option.weights", "all 0"),
        (&["option.fixings=continuous"], "option.past_fixings", "past_time"),
        (
            &["option.fixings={start = 2027-04-01, end = 2027-03-01, every = 'week'}"],
            "option.fixings",
            "no working day",
        ),
        (
            &["option.fixings={start = 2027-03-01, end = 2027-04-01, evry = 'week'}"],
            "option.fixings",
            "did you mean every?",
        ),
        (
            &["option.fixings={start = 2027-03-01, end = 2027-04-01, every = 'year'}"],
            "option.fixings",
            "weekday, week, month",
        ),
        (&["option.barrier=[90, 70]"], "option.barrier", "the lower first"),
        (
            &["option.barrier=[70, 90]", "option.barrier_kind=up-and-out"],
            "option.barrier",
            "double-out",
        ),
        (&["market.rate={times = [1, 2], values = [0.1]}"], "market.rate", "as many of each"),
        (&["market.rate={times = [2, 1], values = [0.1, 0.1]}"], "market.rate", "must increase"),
        (&["market.rate={times = [2027-01-01], values = [0.1]}"], "market.rate", "no node after"),
        (&["market.forwards={times = [1], values = [0]}"], "market.forwards", "is 0.0"),
        (&["market.forwards={times = [1e-4], values = [90]}"], "market.forwards", "last slope"),
        (
            &["market.forwards={times = [1], values = [90]}", "market.dividend=0.1"],
            "market.forwards",
            "only one",
        ),
        (&["market.forwards={file = 'none.csv'}"], "market.forwards", "cannot be read"),
        (
            &["model.sigma={times = [1, 2], values = [0.3, 0.2]}"],
            "model.sigma",
            "at least 0.212132",
        ),
        (
            &[
                "model={kind = 'variance-gamma', theta = 0, nu = 1, sigma = {times = [1], values = [0.2]}}",
            ],
            "model.sigma",
            "must be a number",
        ),
        (
            &["option.past_fixings=null", "option.fixings=continuous", "method.grid=20"],
            "method.grid",
            "multiple of 16",
        ),
    ];
    for &(changes, key, cause) in faults {
        let error = trade(changes).unwrap_err();
        assert!(
            error.key() == Some(key) && error.message().contains(cause),
            "{changes:?}: {error}"
        );
    }
}

#[test]
fn what_is_left_out_is_told() {
    let cases = [
        (
            "market.rate={times = [2027-01-01, 2028-01-01], values = [0.1, 0.1]}",
            WarningCode::IgnoredValues,
        ),
        ("market.forwards={times = [0, 1], values = [79, 81]}", WarningCode::IgnoredValues),
        ("option.rebate=1", WarningCode::IgnoredKey),
        ("method.grid=32", WarningCode::IgnoredKey),
    ];
    for (change, code) in cases {
        let report = trade(&[change]).unwrap();
        let first = &report.warning_details()[0];
        assert_eq!((first.code(), first.key()), (code, change.split('=').next()), "{first}");
    }
    let unwatched =
        small("vg-asian", &["option.kind=digital", "option.fixings=null", "option.barrier=120"]);
    assert_eq!(unwatched.run().unwrap().warning_details()[0].code(), WarningCode::BarrierUnwatched);
}

#[test]
fn sheets_give_the_inline_trade_and_the_result_needs_them_no_more() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let fixings = |second: &str| {
        format!(
            "Brent\n\nDATE;Price;Weight\n15.01.2027;78,0;1\n01.02.2027;{second};2\n15.02.2027;;1\n;;\n15.03.2027;;0,5\n15.04.2027;;3\n"
        )
    };
    let study = |hint: &str| {
        let text = TRADE
            .replace("spot = 80", &format!("spot = 80\nforwards = {{ file = 'strip.csv'{hint} }}"));
        write(
            "study.toml",
            &format!(
                "{}fixings = {{ file = 'fixings.csv' }}",
                text.split("fixings").next().unwrap()
            ),
        );
        Study::from_file(folder.path().join("study.toml"))
    };
    write("fixings.csv", &fixings("83"));
    write("strip.csv", "Delivery,Settle\n01/03/2027,81.5\n01/04/2027,79\n");
    let ambiguous = study("").unwrap_err();
    assert!(
        ambiguous.key() == Some("market.forwards") && ambiguous.message().contains("date_order"),
        "{ambiguous}"
    );

    let report = study(", date_order = 'dmy'").unwrap().run().unwrap();
    let inline = [
        "option.weights=[1, 2, 1, 0.5, 3]",
        "market.forwards={times = [2027-03-01, 2027-04-01], values = [81.5, 79]}",
    ];
    assert_eq!(report.results()[0].price(), price(&inline));

    write("fixings.csv", &fixings(""));
    let unpriced = study(", date_order = 'dmy'").unwrap().run().unwrap_err();
    assert!(unpriced.message().contains("2027-02-01 has none"), "{unpriced}");
    folder.close().unwrap();
    assert_eq!(bits(&Study::parse(&report.to_json()).unwrap().run().unwrap()), bits(&report));
}
