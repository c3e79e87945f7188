//! A bad file gets its line and the cause.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use qmc_points::{Error, PointFile};

use crate::files::{LATTICES, SOBOL, meaning, set_of};
use crate::{column, seeded};

#[test]
fn each_fault_is_named_with_its_line() {
    let faults = [
        ("", 1, "before any number"),
        ("# lattice\n# nothing\n", 2, "before any number"),
        ("My lattice\n1\n7\n1", 1, "a comment must start with #"),
        ("1\n\0\0\0\0", 2, "not a text file"),
        ("# plattice\n2\n1\n4\n19\n1", 1, "the format is plattice"),
        ("#\n# Parameters for a polynomial lattice rule\n1\n4\n19\n1", 2, "-O net"),
        ("1\n2 # Interlacing factor\n2\n2\n2\n2 1\n2 3", 2, "interlaced"),
        // Numbers.
        ("1\n65,536\n1", 2, "`65,536` has a comma"),
        ("1\n65.536\n1", 2, "thousands separator"),
        ("1\n1.000\n1", 2, "thousands separator"),
        ("1\n65\u{a0}536\n1", 2, "expected one number"),
        ("1\n1.04858E+06\n1", 2, "rounded"),
        ("1\n1048573\n1E+06", 3, "rounded"),
        ("1\n7.5\n1", 2, "not a whole number"),
        ("1\n7\n-1", 3, "minus sign"),
        ("1\nNaN\n1", 2, "`NaN`"),
        ("1\n2^200\n1", 2, "too large"),
        ("1\n1e99999999999\n1", 2, "too large"),
        // Lattices.
        ("3", 1, "ends here"),
        ("3\n89\n1\n55", 1, "is 3, but the file has data for 2"),
        ("1\n89\n1\n55", 1, "is 1, but the file has data for 2"),
        ("99999999999999\n89\n1", 1, "must be 1 to 100000"),
        ("1\n0\n1", 2, "must be 1 to"),
        ("1\n2^53\n1", 2, "must be 1 to 4503599627370496"),
        ("2\n1024\n1\n\n# z\n6", 6, "6 shares the factor 2"),
        ("3\n65536\n1\n19 463\n5", 4, "found 2 numbers"),
        ("1 1\n2 182667\n3 469891", 1, "no known format"),
        // Nets.
        ("3\n1\n2\n2\n3 1", 1, "only base 2"),
        ("# dnet\n2\n1\n2 1", 4, "has 2 lines"),
        ("2\n1\n3\n2\n2 1", 5, "neither 2 nor 2^2"),
        ("2\n2\n2\n2\n2 1\n2 3 1", 6, "has 3 columns"),
        ("2\n2\n2\n2\n2 1", 2, "is 2, but the file has data for 1"),
        ("2\n1\n2\n2\n4 1", 5, "more than the header's 2"),
        ("2\n1\n2\n3\n2 1", 5, "stay below 1/2"),
        ("2\n1\n2\n0\n2 1", 4, "digits is 0"),
        ("1\n2\n2\n2 1\n3 1\n2 1", 6, "not the product of those in lines 5 and 4"),
        // Direction numbers.
        ("3\n1024\n2 1 0 1\n3 2 1 1 3", 2, "k, for 2^k points, is 1024"),
        ("4\n10\n1\n1 3", 1, "is 4, but the file has data for 3"),
        ("2 1 0 1\n4 3 1 1 3 1", 2, "3 comes next"),
        ("2 1 0 1\n3 2 1 1", 2, "needs 2 direction numbers"),
        ("2 1 0 1\n3 2", 2, "expected the coordinate"),
        ("2 1 0 1\n3 2 1 1 2", 2, "m_2 is 2"),
        ("2 1 0 1\n3 2 1 1 5", 2, "below 2^2"),
        ("2 1 0 1\n3 2 7 1 3", 2, "polynomial is 7"),
        ("2 0 0 1", 1, "degree is 0"),
        ("2 99999999999 0 1", 1, "must be 1 to 52"),
        ("5\n2 1 0 1", 1, "is 5, but the file has data for 2"),
        ("1\n1 3\n1 3", 3, "needs 3 direction numbers"),
    ];
    for (text, line, cause) in faults {
        let message = PointFile::parse(text).unwrap_err().to_string();
        assert!(
            message.starts_with(&format!("line {line}: ")) && message.contains(cause),
            "{text:?}: {message}"
        );
    }
}

#[test]
fn each_fault_of_older_output_is_named_with_its_line() {
    let clean = SOBOL[9];
    let faults = [
        (clean.replace("16  //", "32  //"), 4, "4 columns give 2^4"),
        (clean.replace("5  // Number of rows", ""), 2, "no line for the number of rows"),
        (clean.replace("1  // Inter", "2  // Inter"), 6, "interlaced"),
        (clean.replace("4  // Dim", "5  // Dim"), 5, "is 5, but the file has data for 4"),
        (clean.replace("dim = 2", "dim = 3"), 23, "`//dim = 2` comes next"),
        (clean.replace("1 1 1 1", "1 1 1"), 18, "3 entries"),
        (clean.replace("1 1 1 1", "1 1 2 1"), 18, "0 or 1"),
        (clean.replace("1 1 1 1\n", ""), 17, "4 rows"),
        (clean.replace("1 1 1 1", "0 0 0 0"), 17, "stay below 1/2"),
        (clean.split("//dim").next().unwrap().into(), 2, "-O net"),
    ];
    for (text, line, cause) in faults {
        let message = PointFile::parse(&text).unwrap_err().to_string();
        assert!(
            message.starts_with(&format!("line {line}: ")) && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn direction_numbers_stop_at_the_limit() {
    let text: String = (2..=100_001).map(|d| format!("{d} 1 0 1\n")).collect();
    let message = PointFile::parse(&text).unwrap_err().to_string();
    assert!(message.starts_with("line 100000: ") && message.contains("limit"), "{message}");
}

#[test]
fn huge_input_gets_a_short_message() {
    for text in
        ["1\n".repeat(400_000), "9".repeat(1 << 20), format!("1\n7\n{}", "1 ".repeat(200_000))]
    {
        assert!(PointFile::parse(&text).unwrap_err().to_string().len() < 200);
    }
}

fn any_file() -> impl Strategy<Value = &'static str> {
    select(SOBOL.into_iter().chain(LATTICES).collect::<Vec<_>>())
}

fn splice() -> impl Strategy<Value = Vec<u8>> {
    let words = [
        "",
        "\n",
        " ",
        "#",
        "0",
        "1",
        "64",
        "128",
        "2^",
        "e",
        ".",
        "2^127",
        "18446744073709551616",
    ];
    prop_oneof![3 => select(words.to_vec()).prop_map(Vec::from), 1 => prop::collection::vec(any::<u8>(), 1..4)]
}

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn damage_gives_a_usable_set_or_a_line(
        clean in any_file(), edits in prop::collection::vec((any::<Index>(), 0..12usize, splice()), 1..4),
    ) {
        let mut bytes = clean.as_bytes().to_vec();
        for (place, removed, inserted) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + removed * removed / 8), inserted);
        }
        match PointFile::from_bytes(&bytes) {
            Ok(file) => {
                prop_assert!(meaning(&file).1.iter().all(|u| (0.0..1.0).contains(u)));
                let points = set_of(&file).replicate(0, 0, file.capacity()).unwrap();
                let last = column(&points, file.dimension() - 1, file.capacity() - 1, 1)[0];
                prop_assert!(0.0 < last && last < 1.0);
            }
            Err(Error::File { line, .. }) => {
                prop_assert!((1..=qmc_points::decode_text(&bytes).lines().count().max(1)).contains(&line));
            }
            Err(other) => prop_assert!(false, "{other}"),
        }
    }
}

/// A file that states its dimension cannot lose a line of data unnoticed.
#[test]
fn a_lost_line_is_noticed() {
    for clean in [
        SOBOL[2],
        SOBOL[5],
        SOBOL[6],
        SOBOL[7],
        SOBOL[8],
        SOBOL[9],
        SOBOL[10],
        LATTICES[0],
        LATTICES[1],
    ] {
        let lines: Vec<&str> = clean.lines().collect();
        for lost in 0..lines.len() {
            let text = [&lines[..lost], &lines[lost + 1..]].concat().join("\n");
            if let Ok(file) = PointFile::parse(&text) {
                assert_eq!(meaning(&file), meaning(&crate::files::parse(clean)), "{text}");
            }
        }
    }
}
