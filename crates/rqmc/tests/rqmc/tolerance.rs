//! Growth until a half-width is met.

use std::sync::atomic::Ordering::Relaxed;

use rqmc::{Integration, PointSet, Run, Stop, from_fn};

use crate::support::{Probe, korobov, random};

#[test]
fn points_are_reused_and_the_bits_are_those_of_a_plain_run() {
    for (start, wasted) in [(256, 0), (4096, 0), (64, 64 + 128), (1000, 1000)] {
        let probe = Probe::new(2, 1);
        let grown = Integration::new(&probe).points(start).tolerance(1e-5).run().unwrap();
        assert_eq!((grown.stop(), grown.replicates()), (Some(Stop::Met), 32));
        assert!(grown.estimates().iter().all(|estimate| estimate.half_width() <= 1e-5));
        assert!(grown.points() > 8192 && grown.points().is_power_of_two());
        // A ragged block is padded.
        let padded = u64::next_multiple_of(wasted, 64);
        assert_eq!(probe.points.load(Relaxed), 32 * (grown.points() + padded));
        let plain = Integration::new(&probe).points(grown.points()).run().unwrap();
        assert_eq!((plain.estimates(), plain.stop()), (grown.estimates(), None));
    }
}

#[test]
fn a_lattice_gets_more_replicates() {
    let probe = Probe::new(1, 1);
    let new = || Integration::new(&probe).point_set(korobov(1, 1024, 1));
    let grown = new().tolerance(0.02).run().unwrap();
    assert_eq!((grown.stop(), grown.points()), (Some(Stop::Met), 1024));
    assert!(grown.replicates() > 32);
    assert_eq!(probe.points.load(Relaxed), 1024 * grown.replicates());
    assert_eq!(new().replicates(grown.replicates()).run().unwrap().estimates(), grown.estimates());
}

#[test]
fn a_full_sequence_gets_more_replicates_up_to_the_cap() {
    let burley = Integration::new(Probe::new(1, 1)).point_set(PointSet::burley(1).unwrap());
    let run = burley.replicates(2).tolerance(1e-12).max_evaluations(600_000).run().unwrap();
    assert_eq!((run.stop(), run.points(), run.replicates()), (Some(Stop::Cap), 1 << 16, 8));
}

#[test]
fn a_tolerance_below_rounding_is_said_to_be() {
    let run = |tolerance| Integration::new(from_fn(1, |_| 0.1)).tolerance(tolerance).run().unwrap();
    assert_eq!(run(1e-30).stop(), Some(Stop::Rounding));
    assert_eq!(run(1e-15).stop(), Some(Stop::Met));
}

#[test]
fn a_rare_event_that_the_first_points_miss_is_found() {
    let rare = from_fn(1, |u| if u[0] < 2e-5 { 5e4 } else { 0.0 });
    let start = || Integration::new(&rare).points(16).replicates(16);
    assert!(!start().run().unwrap().estimate(0).has_variance());
    let run = start().tolerance(0.05).run().unwrap();
    assert!((run.estimate(0).mean() - 1.0).abs() < 0.1);
}

/// Stopping at the first narrow interval favours runs whose variance is small by luck.
#[test]
fn few_replicates_do_not_stop_on_luck() {
    let (mut guarded, mut eager) = (0, 0);
    for seed in 0..1000 {
        let new = |points| {
            let integration = Integration::new(from_fn(1, |u| u[0])).point_set(random(1));
            integration.seed(seed).replicates(4).points(points)
        };
        let misses = |run: Run| usize::from((run.estimate(0).mean() - 0.5).abs() > 0.03);
        guarded += misses(new(4).tolerance(0.03).run().unwrap());
        let mut runs = (2..20).map(|k| new(1 << k).run().unwrap());
        eager += misses(runs.find(|run| run.estimate(0).half_width() <= 0.03).unwrap());
    }
    assert!(3 * guarded < eager, "{guarded} {eager}");
}
