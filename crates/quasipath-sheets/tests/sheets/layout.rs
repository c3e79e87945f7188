//! Encodings, separators, and what stands around the table.

use quasipath_sheets::{Hints, MAX_BYTES, MAX_COLUMNS, MAX_ROWS, When, read_fixings};

use crate::{CLEAN, assert_refused, clean_rows, fixings};

fn each_line(edit: impl Fn(&str) -> String) -> String {
    CLEAN.lines().map(|line| edit(line) + "\n").collect()
}

#[test]
fn every_layout_gives_the_clean_rows() {
    let (header, body) = CLEAN.split_once('\n').unwrap();
    let sheets = [
        CLEAN.to_string(),
        CLEAN.to_uppercase(),
        CLEAN.trim_end().into(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', "\n\n,,\n \n"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "|"),
        CLEAN.replace(',', " ,\t"),
        CLEAN.replace(',', ",,"),
        CLEAN.replace(',', ";").replace('.', ","),
        format!("sep=~\n{}", CLEAN.replace(',', "~")),
        format!("\u{feff}\"sep=;\"\n{}", CLEAN.replace(',', ";")),
        each_line(|line| format!(",{line},,")),
        each_line(|line| format!("\"{}\"", line.replace(',', "\", \"")).replace("1079", "1,079")),
        each_line(|line| format!("| {} |", line.replace(',', " | "))).replacen(
            '\n',
            "\n|-|-|\n",
            1,
        ),
        each_line(|line| line.rsplit(',').collect::<Vec<_>>().join(",")),
        each_line(|line| format!("{line},\"a; b, \"\"c\"\"\nd\"")),
        format!("{header}\n{}", body.lines().rev().collect::<Vec<_>>().join("\n")),
        format!("Fixing dates, prices and weights\n\n{CLEAN}"),
        format!("Fixing dates\nDate,2026-12-21\nRows,3\n21/12/2026\n{CLEAN}"),
        format!("Dates,Market data,\n{CLEAN}"),
        format!("{header}\nyyyy-mm-dd,USD/bbl,-\n{body}"),
        format!("# {header}\n{body}# the last 1 is to come\nSource: the exchange\n"),
        format!("```csv\n{CLEAN}```\n"),
    ];
    for sheet in sheets {
        assert_eq!(fixings(&sheet), Ok(clean_rows()), "{sheet}");
        let utf16: Vec<u8> = sheet.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(fixings(utf16), Ok(clean_rows()), "{sheet}");
    }
}

#[test]
fn a_single_column_keeps_its_commas() {
    let times = [0.25, 0.5, 1.0].map(|years| (When::Years(years), None, None));
    assert_eq!(fixings("Time\n0,25\n0,5\n1\n"), Ok(times.to_vec()));
    assert_eq!(fixings("date\nDec 1, 2026\n").unwrap()[0].0, clean_rows()[0].0);
}

#[test]
fn lines_count_empty_rows_and_breaks_in_cells() {
    let sheet = "sep=,\r\n\r\ndate,note\r\n\r\n2027-01-04,\"a\r\nb\"\r\n\r\n,\r\n2026-12-01,c";
    let fixings = read_fixings(sheet.as_bytes(), &Hints::default()).unwrap();
    assert_eq!(fixings.iter().map(|fixing| fixing.line).collect::<Vec<_>>(), [9, 5]);
}

#[test]
fn no_row_that_may_hold_data_is_dropped() {
    let faults: [(&str, &[&str]); 12] = [
        ("date,price\n2026-12-01,78\nTotal,78", &["\"Total\" in line 3", "delete the row"]),
        ("date,price\n2026-12-01,78\nTBD,", &["\"TBD\" in line 3"]),
        ("date,price\n2026-12-01,78\n,79", &["an empty cell in line 3"]),
        ("date,price\n2026-12-01,78\n########,79", &["\"########\" in line 3"]),
        ("date,price\ntoday,spot\n2026-12-01,78", &["\"today\" in line 2"]),
        ("2026-11-30,77\ndate,price\n2026-12-01,78", &["line 1", "above its header in line 2"]),
        ("2026-11-3O,n/a\n2026-12-01,78", &["\"2026-11-3O\" in line 1"]),
        ("date,price\n2026-12-01,78,45", &["line 2", "\"78,45\" is one number"]),
        ("date,price,x\n2026-12-01,1,078.5,\n2026-12-02,79,", &["line 2", "\"1,078.5\""]),
        ("date;price\n2026-12-01;78;2", &["\"2\" in line 2", "give its column a heading"]),
        ("date,note\n2026-12-01,\"a\n2026-12-02,b", &["line 2", "never closed"]),
        ("date,note\n2026-12-01,\"\n2026-12-02,\"\n", &["line 2", "another row"]),
    ];
    for (sheet, parts) in faults {
        assert_refused(fixings(sheet), parts);
    }
}

#[test]
fn what_is_no_sheet_is_named() {
    assert_refused(fixings(" \n,,\n"), &["is empty"]);
    assert_refused(fixings("date,price\n"), &["no rows of data below its header in line 1"]);
    assert_refused(fixings(b"PK\x03\x04\x14\0"), &["workbook", "CSV"]);
    assert_refused(fixings(CLEAN.replace("78", "\0")), &["zero byte in line 2"]);
    for sheet in [CLEAN.replace(',', "  "), each_line(|line| format!("\"{line}\""))] {
        assert_refused(fixings(sheet), &["in line 2 as one cell", "separate the cells"]);
    }
    assert_refused(fixings("<html>\n</html>"), &["\"<html>\" in line 1", "no table"]);
}

#[test]
fn each_limit_is_met_and_not_passed() {
    let rows = |count| (0..count).fold("time\n".to_string(), |text, i| text + &format!("{i}e-3\n"));
    assert_eq!(fixings(rows(MAX_ROWS)).unwrap().len(), MAX_ROWS);
    assert_refused(fixings(rows(MAX_ROWS + 1)), &["more than 100000 rows by line 100002"]);
    assert_refused(fixings(rows(2 * MAX_ROWS)), &["more than 100000 rows"]);

    let columns = |count| format!("date{}\n2026-12-01", ",x".repeat(count - 1));
    assert_eq!(fixings(columns(MAX_COLUMNS)).unwrap().len(), 1);
    assert_refused(fixings(columns(MAX_COLUMNS + 1)), &["more than 1000 columns in line 1"]);
    assert_refused(
        fixings("date".to_string() + &",".repeat(1 << 20)),
        &["more than 1000 columns in line 1"],
    );

    let mut padded = CLEAN.as_bytes().to_vec();
    padded.resize(MAX_BYTES as usize, b'\n');
    assert_eq!(fixings(&padded), Ok(clean_rows()));
    padded.push(b'\n');
    assert_refused(fixings(&padded), &["larger than 16 MiB"]);
}
