//! Fitted rates against those of theory.

use std::sync::atomic::Ordering::Relaxed;

use rqmc::{Integration, Scramble, from_fn};

use crate::support::{Probe, korobov, random, sobol};

const COUNTS: [u64; 5] = [16, 32, 64, 128, 256];

/// For f(u) = u the deviation is exactly (12 n)^-1/2 under Monte Carlo, 12^-1/2 n^-1 on a shifted
/// grid, and 12^-1/2 n^-3/2 under Owen's scramble.
#[test]
fn the_interval_covers_known_rates() {
    let grids = COUNTS.map(|count| (korobov(1, count, 1), count));
    let mut covered = [0; 3];
    for seed in 0..200 {
        let new = || Integration::new(from_fn(1, |u| u[0])).seed(seed);
        let fits = [
            (new().point_set(random(1)).convergence(&COUNTS), 0.5),
            (new().convergence_over(&grids), 1.0),
            (new().point_set(sobol(1, Scramble::Owen)).convergence(&COUNTS), 1.5),
        ];
        for ((fit, exact), covered) in fits.into_iter().zip(&mut covered) {
            let rate = fit.unwrap().rate(0).unwrap();
            assert!(rate.interval.high - rate.interval.low < 0.6);
            assert!((0.2..5.0).contains(&(rate.scale * (12.0_f64 * 32.0).sqrt())));
            *covered += usize::from(rate.interval.contains(exact));
        }
    }
    assert!(covered.iter().all(|&count| count >= 182), "{covered:?}");
}

#[test]
fn prefixes_are_evaluated_once_and_equal_plain_runs() {
    let probe = Probe::new(2, 1);
    let convergence = Integration::new(&probe).convergence(&[256, 1024, 16384]).unwrap();
    assert_eq!(probe.points.load(Relaxed), 32 * 16384);
    for run in convergence.runs() {
        let plain = Integration::new(&probe).points(run.points()).run().unwrap();
        assert_eq!(run.estimates(), plain.estimates());
    }
}

#[test]
fn a_constant_has_no_rate_and_two_replicates_have_a_wide_one() {
    assert_eq!(Integration::new(from_fn(1, |_| 2.0)).convergence(&COUNTS).unwrap().rate(0), None);
    let two = Integration::new(Probe::new(1, 1)).replicates(2).convergence(&COUNTS).unwrap();
    let rate = two.rate(0).unwrap();
    assert!((2.0..20.0).contains(&(rate.interval.high - rate.exponent)));
}
