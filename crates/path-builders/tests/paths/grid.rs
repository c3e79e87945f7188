use path_builders::{Error, Ordering, TimeGrid};

#[test]
fn bad_dates_are_refused() {
    for dates in [vec![0.0], vec![1.0, 1.0], vec![2.0, 1.0], vec![f64::NAN], vec![f64::INFINITY]] {
        assert!(matches!(TimeGrid::new(dates), Err(Error::DateOrder { .. })));
    }
    assert!(matches!(TimeGrid::new(vec![]), Err(Error::DateCount { count: 0, .. })));
    let endless = TimeGrid::even(1.0, usize::MAX);
    assert!(matches!(endless, Err(Error::DateCount { count: usize::MAX, .. })));
}

/// The order of Avramidis, L'Ecuyer and Tremblay (2003), and its extension to other counts.
#[test]
fn the_bridge_goes_level_by_level() {
    let order = |count: usize| -> Vec<u32> {
        let dates = Ordering::Bridge.dates(&TimeGrid::even(count as f64, count).unwrap());
        dates.into_iter().map(|date| date.unwrap() as u32).collect()
    };
    assert_eq!(order(16), [16, 8, 4, 12, 2, 6, 10, 14, 1, 3, 5, 7, 9, 11, 13, 15]);
    assert_eq!(order(6), [6, 3, 1, 4, 2, 5]);
    assert_eq!(order(1), [1]);
}

#[test]
fn equal_steps_share_their_constants() {
    let grid = TimeGrid::new(vec![0.1, 0.2, 0.5]).unwrap().refine(7).unwrap();
    assert_eq!([6, 13, 20].map(|i| grid.dates()[i]), [0.1, 0.2, 0.5]);
    let mut built = 0;
    let lengths = grid.per_step(|h| {
        built += 1;
        h
    });
    assert_eq!(built, 2);
    assert!((lengths[20] - 0.3 / 7.0).abs() < 1e-15);
}
