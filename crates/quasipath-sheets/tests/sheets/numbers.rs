//! Spellings of numbers.

use proptest::prelude::*;
use quasipath_sheets::Quantity::{self, Forward, Rate};
use quasipath_sheets::{DecimalMark, Error, Hints};

use crate::any_bytes::seeded;
use crate::{assert_refused, fixings, values, values_with};

/// A sheet with these values, which bars separate.
fn sheet(cells: &str) -> String {
    let rows = cells.split('|').zip(1..).map(|(cell, time)| format!("{time};{cell}\n"));
    format!("time;value\n{}", rows.collect::<String>())
}

fn read(cells: &str, quantity: Quantity) -> Result<Vec<f64>, Error> {
    values(&sheet(cells), quantity)
}

#[test]
fn every_spelling_gives_the_same_number() {
    let prices = "1234.5|1234,5|1,234.5|1.234,50|1 234,5|1\u{202f}234,5|1'234.5|+1.2345E+03|\
                  1,2345e3|$1,234.50|1.234,5 €|USD 1234.5|１２３４．５|=\"1234.5\"";
    for cell in prices.split('|') {
        assert_eq!(read(cell, Forward), Ok(vec![1234.5]), "{cell}");
    }
    for cell in "-0.0035|−0,0035|-.0035|(0.0035)|0.0035-|-0.35%|(0,35 %)|-35bp|-3.5e-1%".split('|')
    {
        assert_eq!(read(cell, Rate), Ok(vec![-0.0035]), "{cell}");
    }
    assert_eq!(read("12,34,567.5|1,234,567", Forward), Ok(vec![1_234_567.5, 1_234_567.0]));
    assert_eq!(read("3.125%|0.039", Rate), Ok(vec![0.03125, 0.039]));
}

#[test]
fn a_heading_or_a_row_of_units_may_hold_the_per_cent() {
    for header in ["time,Rate (%)", "time,rate_pct", "time,rate\nyears,%"] {
        assert_eq!(values(&format!("{header}\n1,3.8\n2,3.5%"), Rate), Ok(vec![0.038, 0.035]));
    }
    assert_eq!(values("time,Rate [bps]\n1,380", Rate), Ok(vec![0.038]));
}

#[test]
fn two_readings_need_the_mark() {
    for (cell, point, comma) in [("1,234", 1234.0, 1.234), ("1.234", 1.234, 1234.0)] {
        assert_refused(
            read(cell, Forward),
            &[cell, "line 2", "decimal = \".\"", "decimal = \",\""],
        );
        for (mark, value) in [(DecimalMark::Point, point), (DecimalMark::Comma, comma)] {
            let hints = Hints { decimal: Some(mark), ..Hints::default() };
            assert_eq!(values_with(&sheet(cell), Forward, &hints), Ok(vec![value]));
        }
    }
    let hints = Hints { decimal: Some(DecimalMark::Point), ..Hints::default() };
    assert_refused(values_with(&sheet("78,4"), Forward, &hints), &["\"78,4\"", "decimal = \".\""]);
}

#[test]
fn the_rest_of_the_sheet_may_settle_the_mark() {
    assert_eq!(read("1,234|999,5", Forward), Ok(vec![1.234, 999.5]));
    assert_eq!(read("1,234|999.5", Forward), Ok(vec![1234.0, 999.5]));
    assert_eq!(values("time;value\n0,25;1.234", Forward), Ok(vec![1234.0]));
    assert_eq!(values("time,value\n1,78.125", Forward), Ok(vec![78.125]));
    assert_refused(values("time,value\n1,\"78,125\"", Forward), &["decimal = "]);
}

#[test]
fn each_bad_number_is_named() {
    let faults: [(&str, Quantity, &[&str]); 11] = [
        ("1|n/a", Rate, &["has \"n/a\" in line 3, but the column \"value\" must hold numbers"]),
        ("1|NaN", Rate, &["\"NaN\" in line 3"]),
        ("1|", Rate, &["an empty cell in line 3"]),
        ("1e999", Rate, &["too large"]),
        ("1|12,34,5", Forward, &["\"12,34,5\" in line 3"]),
        ("1|-(5)", Forward, &["\"-(5)\" in line 3"]),
        ("78.4|78,5", Forward, &["point in \"78.4\" in line 2", "comma in \"78,5\" in line 3"]),
        ("$78|€79", Forward, &["line 2", "line 3", "one currency"]),
        ("78%", Forward, &["as a percentage", "must hold prices"]),
        ("$0.5", Rate, &["sum of money"]),
        ("3.8%|3.9", Rate, &["\"3.8%\" in line 2 but \"3.9\" in line 3"]),
    ];
    for (cells, quantity, parts) in faults {
        assert_refused(read(cells, quantity), parts);
    }
    assert_refused(fixings("time,weight\n1,2\n2,"), &["line 3", "\"weight\" needs a number"]);
    let hostile = format!("1|\u{1b}[2J{}", "x".repeat(1000));
    assert_refused(read(&hostile, Rate), &["\"\\u{1b}[2Jxxx", "x...\" in line 3"]);
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_percentage_has_the_bits_of_its_fraction(whole in 0..100_u32, rest in 0..10_000_u32) {
        let fraction: f64 = format!("0.{whole:02}{rest:04}").parse().unwrap();
        prop_assert_eq!(read(&format!("{whole},{rest:04}%"), Rate), Ok(vec![fraction]));
    }

    #[test]
    fn a_printed_number_keeps_its_bits(value in prop::num::f64::NORMAL) {
        prop_assert_eq!(read(&format!("{value:e}"), Forward), Ok(vec![value]));
    }
}
