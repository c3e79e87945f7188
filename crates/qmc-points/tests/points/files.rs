//! Each format, as its tools write it and as people save it.

use qmc_points::{PointFile, PointSet, Scramble, Shift, derive_seed};

use crate::{column, raw_rows, text};

/// The first four Sobol' coordinates in each format. The matrices have 4 columns of 5 digits.
pub(crate) const SOBOL: [&str; 12] = [
    "d       s       a       m_i     \n2       1       0       1 \n3       2       1       1 3 \n4       3       1       1 3 1 \n",
    "# soboljk\n# 4 dimensions\n2 1 0 1\n3 2 1 1 3\n4 3 1 1 3 1",
    "# Merit: 1\n4    # 4 dimensions\n#  d  a  m_{j,c}\n2  1  0  1\n3  2  1  1 3\n4  3  1  1 3 1",
    "# sobol\n1 # the second coordinate\n1 3\n1 3 1\n",
    "4 # dimensions\n1\n1 3\n1 3 1\n",
    "# dnet\n2 # base\n4\n4 # k\n5\n16 8 4 2\n16 24 20 30\n16 24 12 18\n16 24 4 10\n",
    "# dnet\n2 # base\n4\n16 # 2^k\n5\n16 8 4 2\n16 24 20 30\n16 24 12 18\n16 24 4 10\n",
    "# Merit: 1\n4 # s\n4 # k\n5 # r\n16 8 4 2\n16 24 20 30\n16 24 12 18\n16 24 4 10",
    // Scrambled by matrices that are their own inverses: the first adds digit 1 to digit 2.
    "4\n4\n5\n# original\n24 8 4 2\n16 24 20 30\n16 24 12 18\n16 28 4 14\n\
     # scrambling\n24 8 4 2\n16 8 4 2\n16 8 4 2\n16 12 4 2\n\
     # scrambled\n16 8 4 2\n16 24 20 30\n16 24 12 18\n16 24 4 10\n",
    "Task: a search\n4  // Number of columns\n5  // Number of rows\n16  // Number of points\n\
     4  // Dimension of points\n1  // Interlacing factor\nDirection numbers = \n  0\n  1\n  1 3\n\
     //dim = 0\n1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n\
     //dim = 1\n1 1 1 1\n0 1 0 1\n0 0 1 1\n0 0 0 1\n0 0 0 0\n\
     //dim = 2\n1 1 0 1\n0 1 1 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n\
     //dim = 3\n1 1 0 0\n0 1 0 1\n0 0 1 0\n0 0 0 1\n0 0 0 0\nMerit: 0.5\nELAPSED CPU TIME: 1 seconds",
    "4 # dimensions\n10 # k\n2 1 0 1\n3 2 1 1 3\n4 3 1 1 3 1\n",
    "4 # dimensions\n10 # k\n1\n1 3\n1 3 1\n",
];

pub(crate) const LATTICES: [&str; 3] = [
    "# lattice\n3 # dimensions\n1000 # points\n# the vector:\n1\n297\n209\n",
    "# Merit: 0.1\n3    # 3 dimensions\n1000    # modulus\n1\n297\n209",
    "3\n1000\n1 297 1209",
];

pub(crate) fn parse(text: &str) -> PointFile {
    PointFile::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// A net of 2^30 points in 5 dimensions whose matrices are full, unlike Sobol's.
pub(crate) fn dense_net() -> PointFile {
    let row = |j| (0..30).map(|k| format!("{} ", derive_seed(j, k))).collect::<String>() + "\n";
    parse(&format!("2\n5\n30\n64\n{}", (0..5).map(row).collect::<String>()))
}

pub(crate) fn set_of(file: &PointFile) -> PointSet {
    let set = match file.is_lattice() {
        true => PointSet::lattice_from_file(file, file.dimension(), Shift::Plain),
        false => PointSet::net_from_file(file, file.dimension(), Scramble::Owen),
    };
    set.unwrap()
}

/// What a file gives: its capacity and its first points.
pub(crate) fn meaning(file: &PointFile) -> (u64, Vec<f64>) {
    (file.capacity(), raw_rows(&set_of(file), 0, file.capacity().min(64) as usize))
}

#[test]
fn every_net_format_gives_the_built_in_points() {
    let built_in = PointSet::sobol(4, Scramble::Owen).unwrap();
    let scrambled = |set: &PointSet| column(&set.replicate(1, 2, 16).unwrap(), 3, 0, 16);
    for (text, capacity) in
        SOBOL.into_iter().zip([[1 << 52; 5].as_slice(), &[16; 5], &[1 << 52; 2]].concat())
    {
        let set = set_of(&parse(text));
        assert_eq!(set.capacity(), capacity, "{text}");
        for start in [0, capacity - 16] {
            assert_eq!(raw_rows(&set, start, 16), raw_rows(&built_in, start, 16), "{text}");
        }
        assert_eq!(scrambled(&set), scrambled(&built_in), "{text}");
    }
}

#[test]
fn a_line_for_k_is_told_from_the_headers_of_other_formats() {
    let sobol = |dimension| raw_rows(&PointSet::sobol(dimension, Scramble::Owen).unwrap(), 0, 64);
    for (text, dimension) in [
        ("2\n10\n2 1 0 1", 2),
        ("# Parameters for Sobol points\n2\n10\n1", 2),
        ("# sobol\n2\n1", 2),
        ("3\n1\n1\n1 3", 3),
    ] {
        assert_eq!(meaning(&parse(text)), (1 << 52, sobol(dimension)), "{text}");
    }
    assert_eq!(set_of(&parse("4\n7\n2 1 3 5")).generating_vector(), Some(&[2, 1, 3, 5][..]));
    assert_eq!(parse("2\n2\n1\n1 0\n0 1").capacity(), 4);
}

#[test]
fn every_lattice_format_gives_its_vector() {
    for text in LATTICES {
        let set = set_of(&parse(text));
        assert_eq!((set.capacity(), set.generating_vector()), (1000, Some(&[1, 297, 209][..])));
    }
}

#[test]
fn a_net_of_64_columns_and_digits_keeps_52() {
    let identity: String = (0..64).map(|k| format!("{} ", 1u64 << (63 - k))).collect();
    let file = parse(&format!("# dnet\n2\n1\n18446744073709551616\n64\n{identity}"));
    assert_eq!(file.capacity(), 1 << 52);
    assert_eq!(raw_rows(&set_of(&file), (1 << 52) - 1, 1), [f64::EPSILON]);
}

#[test]
fn a_keyword_settles_a_net_of_one_column() {
    assert_eq!(meaning(&parse("# dnet\n2\n2\n1\n2\n2\n3")), (2, vec![0.0, 0.0, 0.5, 0.75]));
}

#[test]
fn files_as_people_save_them_give_the_clean_result() {
    for clean in SOBOL.into_iter().chain(LATTICES) {
        let expected = meaning(&parse(clean));
        let edits = [
            clean.to_uppercase(),
            clean.replace(' ', "\t"),
            clean.replace(' ', "\u{a0}"),
            clean.replace('\n', " \t\n\n\u{200b} "),
            clean.replace('\n', " # é\n"),
            format!("\n# a title\n{clean}\n\n# the end"),
        ];
        for bytes in edits.iter().flat_map(|edited| text::encodings(edited)) {
            assert_eq!(meaning(&PointFile::from_bytes(&bytes).unwrap()), expected, "{bytes:?}");
        }
    }
    assert_eq!(PointFile::from_bytes(b"1\xa0# L\x92Ecuyer\r\n7\r\n1").unwrap().capacity(), 7);
}

#[test]
fn counts_may_be_spelled_out() {
    let spellings = [
        ("2^14", 16_384),
        ("2**14", 16_384),
        ("+016384", 16_384),
        ("16384.0", 16_384),
        ("1.6384E+04", 16_384),
        ("1e6", 1_000_000),
        ("1.00E+06", 1_000_000),
    ];
    for (spelling, count) in spellings {
        assert_eq!(parse(&format!("1\n{spelling}\n1")).capacity(), count, "{spelling}");
    }
    // As NumPy's savetxt writes by default.
    let file =
        parse("2.000000000000000000e+00\n8.900000000000000000e+01\n1.0\n5.500000000000000000e+01");
    assert_eq!(set_of(&file).generating_vector(), Some(&[1, 55][..]));
}
