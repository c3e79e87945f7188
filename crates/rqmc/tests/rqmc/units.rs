//! The bits depend on the job alone, and runs can be watched, stopped and moved.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Barrier, Mutex};
use std::time::Duration;

use proptest::prelude::*;
use rayon::prelude::*;
use rqmc::{Error, Estimate, Executor, Integration, Job, Scramble, Sink, Work, from_fn};

use crate::support::{Probe, config, korobov, on_threads, random, sobol};

fn estimates(integration: Integration) -> Vec<Estimate> {
    let run = integration.baseline_paths(9001).run().unwrap();
    [run.estimates(), run.baseline().unwrap().estimates()].concat()
}

struct Plugged<F>(F);

impl<F: FnMut(&Work, &mut dyn Sink) -> Result<(), Error>> Executor for Plugged<F> {
    fn execute(&mut self, work: &Work, sink: &mut dyn Sink) -> Result<(), Error> {
        (self.0)(work, sink)
    }
}

fn plugged(execute: impl FnMut(&Work, &mut dyn Sink) -> Result<(), Error>) -> impl Executor {
    Plugged(execute)
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn bits_do_not_depend_on_threads_or_width(
        seed: u64,
        points in 1..20_000_u64,
        replicates in 2..6_u64,
        threads in 2..8_usize,
        lane_cost in 100..3000_usize,
    ) {
        let run = |threads, lane_cost| on_threads(threads, || {
            let integration = Integration::new(Probe::new(3, lane_cost));
            estimates(integration.seed(seed).points(points).replicates(replicates))
        });
        prop_assert_eq!(run(1, 1), run(threads, lane_cost));
    }

    #[test]
    fn bits_do_not_depend_on_who_ran_a_unit(points in 1..40_000_u64, stride in 1..9_u64) {
        let integration = || Integration::new(Probe::new(2, 1)).points(points).replicates(3);
        // Rebuilds the work from the job's numbers, and computes the last units first.
        let mut remote = plugged(|work, sink| {
            let (integrand, set) = (Probe::new(2, 999), sobol(1, Scramble::Owen));
            let copy = Work::new(&integrand, &set, Job::from_numbers(work.job().to_numbers())?)?;
            let units = copy.job().units();
            let ranges = (0..units.div_ceil(stride)).map(|k| k * stride..units.min((k + 1) * stride));
            let parts: Vec<_> = ranges.rev().map(|range| copy.compute(range).unwrap()).collect();
            parts.iter().rev().try_for_each(|(vectors, seconds)| sink.accept(vectors, *seconds))
        });
        prop_assert_eq!(estimates(integration()), estimates(integration().executor(&mut remote)));
    }

    #[test]
    fn any_numbers_make_a_job_or_an_error(raw: [u64; 6], shifts in [0..64_u32, 0..64, 0..64, 0..64]) {
        let mut numbers = raw;
        numbers[0] %= 3;
        (2..6).for_each(|i| numbers[i] >>= shifts[i - 2]);
        numbers[4] &= !0xfff;
        match Job::from_numbers(numbers) {
            Ok(job) => prop_assert!(job.to_numbers() == numbers && job.units() <= job.evaluations()),
            Err(error) => prop_assert!(error.to_string().contains("but must be")),
        }
    }
}

/// A change here breaks every saved result and checkpoint.
#[test]
fn bits_are_pinned() {
    let integration = Integration::new(Probe::new(1, 1)).point_set(korobov(1, 16381, 1));
    let found = estimates(integration.replicates(3).seed(7));
    let found = [found[0].mean(), found[0].std_error(), found[1].mean(), found[1].std_error()];
    assert_eq!(
        found,
        [6.9352008856997065, 0.0033976239743113827, 6.371995109801642, 0.26986437315034145]
    );
}

#[test]
fn a_ragged_run_is_the_mean_of_exactly_its_points() {
    for count in [1, 7, 17, 255, 257, 4099] {
        let set = random(2);
        let square = from_fn(2, |u| u[0] * u[1]);
        let run = Integration::new(square).point_set(set.clone()).points(count).run().unwrap();
        let mut rows = vec![0.0; 2 * count as usize];
        set.replicate(0, 5, count).unwrap().fill_rows(0, &mut rows);
        let mean = rows.chunks(2).map(|u| u[0] * u[1]).sum::<f64>() / count as f64;
        assert!((run.estimate(0).replicate_means()[5] - mean).abs() < 1e-14);
    }
}

#[test]
fn each_thread_builds_one_evaluator_of_a_width_that_fits() {
    // The widest power of two, from 32 to 256, whose block holds at most 2^17 values; or 64,
    // if that holds at most 2^21.
    for (outputs, lane_cost, width) in
        [(1, 32, 256), (1, 1000, 128), (1000, 1, 128), (1, 30_000, 64), (1, 1 << 40, 32)]
    {
        let probe = Probe::new(outputs, lane_cost);
        let run = on_threads(3, || Integration::new(&probe).points(1024).run().unwrap());
        assert!(probe.evaluators.load(Relaxed) <= 3);
        assert_eq!((probe.width.load(Relaxed), probe.points.load(Relaxed)), (width, 32 * 1024));
        assert!(run.cpu_seconds() > 0.0);
    }
}

/// The barrier opens only when both threads are inside the integrand.
#[test]
fn two_replicates_keep_two_threads_busy() {
    let (barrier, seen) = (Barrier::new(2), Mutex::new(Vec::new()));
    let integrand = from_fn(1, |u| {
        let (mut seen, id) = (seen.lock().unwrap(), std::thread::current().id());
        if !seen.contains(&id) {
            seen.push(id);
            drop(seen);
            barrier.wait();
        }
        u[0]
    });
    on_threads(2, || Integration::new(&integrand).points(256).replicates(2).run().unwrap());
    assert_eq!(seen.lock().unwrap().len(), 2);
}

/// With 20,000 outputs only a few units may wait, so helpers end and start again.
#[test]
fn helpers_that_run_ahead_of_a_slow_sink_lose_nothing() {
    struct Slow(Vec<f64>);
    impl Sink for Slow {
        fn accept(&mut self, vectors: &[f64], _: f64) -> Result<(), Error> {
            std::thread::sleep(Duration::from_millis(5));
            self.0.extend(vectors);
            Ok(())
        }
    }
    let (probe, set) = (Probe::new(20_000, 1), random(1));
    let work = Work::new(&probe, &set, Job::from_numbers([0, 1, 0, 40, 0, 3]).unwrap()).unwrap();
    let mut slow = Slow(Vec::new());
    on_threads(3, || work.run(0..40, &mut slow)).unwrap();
    assert!(slow.0 == on_threads(1, || work.compute(0..40)).unwrap().0);
}

#[test]
fn an_integrand_may_use_rayon_itself() {
    let nested = from_fn(1, |u| (0..4).into_par_iter().map(|_| u[0]).reduce(|| 0.0, f64::max));
    let run = |_| Integration::new(&nested).points(256).replicates(8).run().unwrap();
    let runs: Vec<_> = on_threads(3, || (0..4).into_par_iter().map(run).collect());
    assert!(runs.iter().all(|run| (run.estimate(0).mean() - 0.5).abs() < 1e-3));
}

#[test]
fn a_panic_on_any_thread_reaches_the_caller() {
    for seed in 0..8 {
        let faulty =
            from_fn(1, |u| if u[0] < 1e-5 { panic!("the integrand's fault") } else { 0.0 });
        let run = || Integration::new(&faulty).points(1 << 30).seed(seed).run().is_ok();
        let caught = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| on_threads(4, run)));
        assert!(caught.is_err());
    }
}

#[test]
fn progress_rises_to_the_total_of_each_job() {
    let mut reports = Vec::new();
    estimates(Integration::new(Probe::new(1, 1)).points(1000).progress(|progress| {
        reports.push((progress.baseline, progress.done, progress.total));
        ControlFlow::Continue(())
    }));
    assert!(reports.is_sorted());
    assert_eq!(reports[0], (false, 0, 32_000));
    assert!(reports.contains(&(false, 32_000, 32_000)));
    assert_eq!(reports.last(), Some(&(true, 9001, 9001)));
}

#[test]
fn the_largest_run_starts_and_can_be_cancelled() {
    let stop = |progress: rqmc::Progress| match progress.done {
        0 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    };
    let result = Integration::new(Probe::new(1, 1)).points(1 << 40).progress(stop).run();
    assert!(matches!(result, Err(Error::Cancelled)));
}

#[test]
fn an_executor_that_miscounts_is_refused() {
    // Two units of three values each are due.
    for (values, message) in [(3, "1 of 2 units"), (4, "4 values"), (9, "9 values")] {
        let mut executor = plugged(|_, sink| sink.accept(&vec![0.0; values], 0.0));
        let integration = Integration::new(Probe::new(1, 1)).points(16).replicates(2);
        let error = integration.executor(&mut executor).run().unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}
