//! What is refused or warned of, and in what words.

use qmc_points::{Error, PointSet, Scramble, Shift};

use crate::{every_set, files};

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn dimensions_are_bounded() {
    assert_refused(
        PointSet::sobol(0, Scramble::Owen),
        "is 0, but the Sobol' sequence allows 1 to 21201",
    );
    assert_refused(PointSet::sobol(21_202, Scramble::Owen), "is 21202");
    assert_refused(PointSet::burley(257), "1 to 256");
    assert_refused(PointSet::random(usize::MAX), "1 to 100000");
    assert_refused(PointSet::korobov(usize::MAX, 7, None, Shift::Plain), "1 to 100000");
    assert_refused(PointSet::lattice(0, 7, Shift::Plain), "1 to 100000");
    assert_refused(
        PointSet::net_from_file(&files::dense_net(), 6, Scramble::Owen),
        "the file's net allows 1 to 5",
    );
    assert_refused(
        PointSet::lattice_from_file(&files::parse("1\n7\n1"), 2, Shift::Plain),
        "1 to 1",
    );
}

#[test]
fn counts_are_bounded() {
    for (_, set) in every_set() {
        let allowed = format!("allows 1 to {}", set.capacity());
        assert_eq!(set.check_count(set.capacity()), Ok(None));
        for count in [0, set.capacity() + 1, u64::MAX] {
            assert_refused(set.check_count(count), &allowed);
            assert_refused(set.replicate(0, 0, count), &allowed);
            assert_refused(set.unrandomized(count), &allowed);
        }
    }
    assert_eq!(PointSet::burley(1).unwrap().capacity(), 1 << 16);
    assert_refused(PointSet::korobov(2, 0, None, Shift::Plain), "is 0");
    assert_refused(PointSet::lattice(2, 1 << 23, Shift::Plain), "1 to 4194304");
    assert_refused(PointSet::lattice(2000, 1 << 20, Shift::Plain), "at most 536870912");
}

#[test]
fn a_net_warns_unless_the_count_is_a_power_of_two() {
    for set in [PointSet::sobol(2, Scramble::Linear).unwrap(), PointSet::burley(2).unwrap()] {
        assert_eq!(set.check_count(1024), Ok(None));
        assert!(set.check_count(1000).unwrap().unwrap().to_string().contains("512 or 1024"));
    }
    assert_eq!(PointSet::random(2).unwrap().check_count(1000), Ok(None));
}

#[test]
fn a_lattice_serves_only_lattices() {
    let from_file =
        |text| PointSet::lattice_from_file(&files::parse(text), 2, Shift::Plain).unwrap();
    let built = PointSet::lattice(2, 1024, Shift::Plain).unwrap();
    for set in [built, from_file("2\n1021\n1\n374")] {
        assert!(!set.is_extensible());
        assert_refused(set.check_count(512), &format!("all its {} points", set.capacity()));
    }
    let embedded = from_file("2\n1024\n1\n275");
    assert!(embedded.is_extensible());
    assert!(embedded.check_count(512).unwrap().unwrap().to_string().contains("embedded"));
    assert_refused(embedded.check_count(500), "or a smaller power of two");
}

#[test]
fn unfit_lattice_parameters_are_explained() {
    assert_refused(PointSet::lattice(2, 1000, Shift::Plain), "997 and 1009");
    assert_refused(PointSet::lattice(2, 1023, Shift::Plain), "1021 and 1024");
    assert_refused(PointSet::korobov(2, 1000, Some(35), Shift::Plain), "multiples of 5");
    assert_refused(PointSet::korobov(2, 1000, Some(0), Shift::Plain), "at least 1");
    assert_refused(
        PointSet::korobov(2, 1000, Some(1001), Shift::Plain),
        "below the number of points",
    );
}

#[test]
fn kinds_are_not_mixed() {
    assert_refused(PointSet::random(2).unwrap().unrandomized(4), "no unrandomised form");
    assert_refused(
        PointSet::lattice_from_file(&files::dense_net(), 1, Shift::Plain),
        "holds a digital net",
    );
    assert_refused(
        PointSet::net_from_file(&files::parse("1\n7\n1"), 1, Scramble::Owen),
        "holds a lattice",
    );
}
