//! Which column plays which role.

use quasipath_sheets::Hints;
use quasipath_sheets::Quantity::{Dividend, Forward, Rate, Volatility};

use crate::{assert_refused, clean_rows, fixings, fixings_with, values, values_with};

fn naming(column: &str) -> Hints {
    Hints { column: Some(column.into()), ..Hints::default() }
}

#[test]
fn fixings_are_found_among_other_columns() {
    let sheets = [
        "Fixing Date,Fixing,Weighting\n2026-12-01,78.45,1",
        "fixing_date,settlePrice,WEIGHTS\n2026-12-01,78.45,100%",
        "Datum;Kurs (EUR);Gewicht\n2026-12-01;78,45;1",
        ",price,weight\n2026-12-01,78.45,1",
        "Date,Time,Open,Close,Volume,Weight\n2026-12-01,16:30,77,78.45,900,1",
        "Day,Date,Payment date,Price,Price source,Weight\nTue,2026-12-01,2026-12-08,78.45,ICE,1",
        "Fixing,Date,Price,Strike price,Freight,Weight\n7,2026-12-01,78.45,80,3,1",
        "date,price,weight,note\n2026-12-01,78.45,1\n,,,a remark\n,,,and 1 more",
    ];
    for sheet in sheets {
        assert_eq!(fixings(sheet), Ok(clean_rows()[..1].to_vec()), "{sheet}");
    }
    let counted = fixings("Fixing,Date,Weight\n1,2026-12-01,\n2,2026-12-15,").unwrap();
    assert_eq!((counted[1].1, counted[1].2), (None, None));
}

#[test]
fn a_curve_takes_the_column_that_suits_it() {
    let sheet = "Contract,Expiry,Days,Zero rate,Dividend yield,Forward,Implied vol,Discount factor\n\
                 CLH27,2027-03-22,91,0.038,0.01,79.5,0.38,0.99";
    for (quantity, value) in [(Rate, 0.038), (Dividend, 0.01), (Forward, 79.5), (Volatility, 0.38)]
    {
        assert_eq!(values(sheet, quantity), Ok(vec![value]));
    }
    assert_eq!(values("Maturity,Yield to maturity\n1,0.038", Rate), Ok(vec![0.038]));
    assert_eq!(values("times,values\n1,0.038", Rate), Ok(vec![0.038]));
    assert_eq!(values(",Maturity,SOFR\n0,1,0.038\n1,2,0.04", Rate), Ok(vec![0.038, 0.04]));
    assert_eq!(values("Срок;Ставка\n22.03.2027;0,038", Rate), Ok(vec![0.038]));
    assert_eq!(values("Maturity;Rate\n1;1\n2;2", Rate), Ok(vec![1.0, 2.0]));
}

#[test]
fn a_doubtful_column_must_be_named() {
    let doubts = [
        ("time,Bid,Ask\n1,0.03,0.04", "either could hold the zero rates", "ask"),
        ("time,USD rate,EUR rate\n1,0.03,0.04", "column = \"USD rate\"", "eur_rate"),
        ("time,Forward rate\n1,0.04", "does not say zero rates", "Forward rate"),
        ("time,Discount factor\n1,0.04", "column = \"Discount factor\"", "Discount factor"),
    ];
    for (sheet, cause, column) in doubts {
        assert_refused(values(sheet, Rate), &[cause, "line 1"]);
        assert_eq!(values_with(sheet, Rate, &naming(column)), Ok(vec![0.04]));
    }
    let surface = "expiry,90,100\n1,0.4,0.38";
    assert_eq!(values_with(surface, Volatility, &naming("100")), Ok(vec![0.38]));
    let sheet = "date,Close,Adj Close\n2026-12-01,78,77";
    assert_refused(fixings(sheet), &["\"Close\"", "\"Adj Close\"", "column = "]);
    assert_eq!(fixings_with(sheet, &naming("close")).unwrap()[0].1, Some(78.0));
    assert_refused(fixings_with(sheet, &naming("Open")), &["no column \"Open\"", "\"Adj Close\""]);
}

#[test]
fn a_column_that_may_be_meant_is_not_ignored() {
    let faults: [(&str, &[&str]); 7] = [
        ("date,price,wieght\n2026-12-01,78,1", &["\"wieght\"", "looks like \"weight\""]),
        ("date,price,wigths\n2026-12-01,78,1", &["\"wigths\"", "looks like \"weight\""]),
        ("date,Pirce\n2026-12-01,78", &["\"Pirce\"", "looks like \"price\""]),
        ("date,Average price\n2026-12-01,78", &["looks like \"price\""]),
        ("Päivä;Hinta\n2026-12-01;78", &["\"Hinta\"", "may be the prices"]),
        ("date,weight,Weight\n2026-12-01,1,2", &["either could hold the weights"]),
        ("date,time\n2026-12-01,0.25", &["either could hold the dates or times", "rename"]),
    ];
    for (sheet, parts) in faults {
        assert_refused(fixings(sheet), parts);
    }
}

#[test]
fn no_header_is_needed_where_there_is_one_reading() {
    let (when, price, _) = clean_rows()[0];
    for sheet in ["2026-12-01,78.45", "78,45;01 Dec 2026", "Fixing dates\n2026-12-01\t78.45"] {
        assert_eq!(fixings(sheet), Ok(vec![(when, price, None)]), "{sheet}");
    }
    assert_eq!(fixings("Brent\n2026-12-01"), Ok(vec![(when, None, None)]));
    assert_eq!(values("0.25,0.038\n1,0.035", Rate), Ok(vec![0.038, 0.035]));
    assert_eq!(values("0.25,0.38\n0.5,0.3\n1,0.31", Volatility), Ok(vec![0.38, 0.3, 0.31]));
    for sheet in ["0.25,0.38\n1,0.31", "0,25\n1,5\n2,25", "2026-12-01,0.3,1", "0.25\n0.5"] {
        assert_refused(values(sheet, Volatility), &["no header", "line 1"]);
    }
}
