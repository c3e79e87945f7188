//! Spellings of dates, and times in years.

use jiff::civil::date;
use quasipath_sheets::{DateOrder, Error, Hints, When};

use crate::{DATES, assert_refused, fixings, fixings_with};

/// The times of a sheet with these cells, which bars separate.
fn times(heading: &str, cells: &str, date_order: Option<DateOrder>) -> Result<Vec<When>, Error> {
    let rows: String = cells.split('|').map(|cell| format!("\"{cell}\",1\n")).collect();
    let hints = Hints { date_order, ..Hints::default() };
    Ok(fixings_with(format!("{heading},price\n{rows}"), &hints)?.iter().map(|row| row.0).collect())
}

#[test]
fn every_spelling_gives_the_same_dates() {
    let formats = [
        "%Y-%m-%d",
        "%Y/%-m/%-d",
        "%Y.%m.%d.",
        "%Y%m%d",
        "%Y-%m-%dT23:30:00.5-05:00",
        "%Y-%m-%d 00:00:00",
        "%d/%m/%Y",
        "%-m/%-d/%Y 4:30 PM",
        "%d.%m.%Y",
        "%d-%m-%y",
        "%-m/%-d/%y",
        "%d-%b-%y",
        "%d%^b%Y",
        "%b. %-d, %Y",
        "%A, %B %-dth, %Y",
        "%a %d/%m/%Y",
        "%Y-%b-%d",
        "%Y年%-m月%-d日",
        "%Y년 %-m월 %-d일",
        "'%Y-%m-%d",
    ];
    let written = formats.map(|f| DATES.map(|date| date.strftime(f).to_string()).join("|"));
    let others = [
        "46357|46371.75|46391",
        "1. Dezember 2026|15 déc. 2026|4 de enero de 2027",
        "２０２６-12-01|15/12/2026|\u{200e}4 Jan 2027",
    ];
    for cells in written.iter().map(String::as_str).chain(others) {
        for heading in ["Date", "Expiry"] {
            assert_eq!(times(heading, cells, None), Ok(DATES.map(When::Date).to_vec()), "{cells}");
        }
    }
}

#[test]
fn two_readings_need_the_order() {
    let cells = "01/01/2027|01/02/2027";
    let parts =
        ["\"01/02/2027\" in line 3", "1 February 2027 or 2 January 2027", "\"dmy\"", "\"mdy\""];
    assert_refused(times("date", cells, None), &parts);
    let second = |order| times("date", cells, Some(order)).unwrap()[1];
    assert_eq!(second(DateOrder::DayFirst), When::Date(date(2027, 2, 1)));
    assert_eq!(second(DateOrder::MonthFirst), When::Date(date(2027, 1, 2)));
    assert_eq!(times("date", "03/03/2027", None), Ok(vec![When::Date(date(2027, 3, 3))]));
    assert_refused(
        times("date", "21/12/2026", Some(DateOrder::MonthFirst)),
        &["line 2", "\"mdy\""],
    );
}

#[test]
fn a_short_year_that_may_come_first_is_refused() {
    let cells = "26/12/01|26/12/15";
    assert_refused(times("date", cells, None), &["26 December 2001 or 1 December 2026"]);
    let stated = times("date", cells, Some(DateOrder::DayFirst)).unwrap();
    assert_eq!(stated[1], When::Date(date(2015, 12, 26)));
}

#[test]
fn each_bad_time_is_named() {
    let faults: [(&str, &str, &[&str]); 14] = [
        ("date", "13/01/2027|01/14/2027", &["line 2 with the day first", "line 3 with the month"]),
        ("date", "2027-02-29", &["\"2027-02-29\" in line 2", "no date"]),
        ("date", "21/12/2569", &["no date from 1900 to 2299"]),
        ("date", "21-Dec-75", &["write it in full"]),
        ("date", "2027-01-04|2026-12-01|4 Jan 2027", &["same date", "line 2", "line 4"]),
        ("time", "0|-0.0", &["same time", "line 2", "line 3"]),
        ("delivery", "Jan-27", &["\"Jan-27\" in line 2", "2026-12-21"]),
        ("date", "46357|15/12/2026", &["line 3", "serial numbers"]),
        ("date", "0.25", &["must hold dates"]),
        ("time", "0.25|2027-01-04", &["\"2027-01-04\" in line 3"]),
        ("time", "46357", &["times in years"]),
        ("tenor", "3M", &["\"3M\" in line 2", "times in years"]),
        ("Time (days)", "30|60", &["times in years"]),
        ("Months", "3|6", &["times in years"]),
    ];
    for (heading, cells, parts) in faults {
        assert_refused(times(heading, cells, None), parts);
    }
    assert_refused(fixings("time,price\ndays,USD\n30,78"), &["times in years"]);
}

#[test]
fn years_come_back_in_order() {
    assert_eq!(times("Time", "1|-0.1|0.25", None), Ok([-0.1, 0.25, 1.0].map(When::Years).to_vec()));
}
