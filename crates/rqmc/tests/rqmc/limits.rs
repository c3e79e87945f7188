//! Sizes at the limits work, and bad input is named.

use rqmc::{Error, Integration, Job, Scramble, Work, from_fn};

use crate::support::{Probe, assert_close, korobov, on_threads, random, sobol};

#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, words: &str) {
    let message = result.err().expect("it was accepted").to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn bad_settings_are_named_before_any_work() {
    let probe = Probe::new(1, 1);
    let new = || Integration::new(&probe);
    assert_refused(new().points(0).run(), "points is 0");
    assert_refused(new().points(u64::MAX).run(), "points is 18446744073709551615");
    assert_refused(new().replicates(1).run(), "replicates is 1, but must be from 2");
    assert_refused(new().points(1 << 40).replicates(1_000_000).run(), "points times replicates");
    assert_refused(new().baseline_paths(1).run(), "baseline_paths is 1");
    assert_refused(new().baseline(), "baseline_paths is 0");
    assert_refused(new().max_evaluations(0).run(), "max_evaluations is 0");
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_refused(new().confidence(bad).run(), "confidence is");
        assert_refused(new().tolerance(bad).run(), "tolerance is");
    }
    assert_refused(new().confidence(95.0).run(), "such as 0.95");
    assert_refused(new().point_set(korobov(1, 101, 1)).points(64).run(), "lattice");
    assert_refused(new().convergence(&[64]), "point counts is 1");
    assert_refused(new().convergence(&[64, 128, 128]), "above 128");
    assert_refused(new().convergence(&[64, 1 << 41]), "points is");
    assert_refused(new().effective_dimension(1, 8), "output is 1");
    assert_refused(new().effective_dimension(0, 0), "resolved is 0");
    assert_refused(new().points(0).effective_dimension(0, 1), "points is 0");
    assert_eq!(probe.evaluators.into_inner(), 0);
}

#[test]
fn bad_integrands_are_named() {
    let wide = || Integration::new(from_fn(3, |u| u[2]));
    assert_refused(wide().point_set(sobol(2, Scramble::Owen)).run(), "dimension is 2");
    assert_refused(Integration::new(from_fn(usize::MAX, |_| 0.0)).run(), "dimension is");
    assert_refused(Integration::new(Probe::new(0, 1)).run(), "outputs is 0");
    assert_refused(Integration::new(Probe::new(usize::MAX, 1)).run(), "outputs is");
    let many = Integration::new(Probe::new(10_000, 1)).replicates(1_000_000).run();
    assert_refused(many, "replicates times outputs");
}

#[test]
fn units_outside_a_job_are_refused() {
    let (probe, set) = (Probe::new(10_000, 1), random(1));
    let job = Job::from_numbers([0, 0, 0, 2, 0, 1 << 40]).unwrap();
    let (units, work) = (job.units(), Work::new(&probe, &set, job).unwrap());
    assert_refused(work.compute(units..units + 1), "the end of the units");
    assert_refused(work.compute(0..units), "the number of units");
    assert_eq!(work.compute(3..3).unwrap().0, []);
    assert_refused(Job::from_numbers([0, 0, 0, 2, 100, 200]), "the start of a unit");
}

#[test]
fn the_first_value_that_is_not_finite_is_reported_on_any_threads() {
    let set = random(1);
    let mut uniforms = vec![0.0; 1 << 14];
    set.replicate(0, 0, 1 << 14).unwrap().fill_rows(0, &mut uniforms);
    let point = uniforms.iter().position(|&u| u < 1e-3).unwrap();
    for (bad, threads) in [(f64::NAN, 1), (f64::INFINITY, 4), (f64::NEG_INFINITY, 2)] {
        let faulty = from_fn(1, |u| if u[0] < 1e-3 { bad } else { u[0] });
        let new = || Integration::new(&faulty).point_set(set.clone());
        let result = on_threads(threads, || new().run());
        assert_refused(result, &format!("is {bad} at point {point} of replicate 0"));
        assert_refused(new().baseline_paths(1 << 14).baseline(), &format!("is {bad} at point"));
        assert_refused(new().effective_dimension(0, 1), "must be finite");
    }
    assert_refused(Integration::new(from_fn(1, |_| f64::MAX)).run(), "too large to sum");
}

#[test]
fn a_million_replicates_ten_thousand_outputs_and_no_coordinates_work() {
    let identity = Integration::new(from_fn(1, |u| u[0])).point_set(random(1));
    let run = identity.points(1).replicates(1_000_000).run().unwrap();
    assert_close(run.estimate(0).std_error(), (1.0_f64 / 12e6).sqrt(), 0.002);

    let run = Integration::new(Probe::new(10_000, 1)).points(64).replicates(2).run().unwrap();
    assert_close(run.estimate(9999).mean(), 1e4 * run.estimate(0).mean(), 1e-14);

    let mut constant = Integration::new(from_fn(0, |_| 3.0)).points(4).baseline_paths(4);
    assert_eq!(constant.run().unwrap().estimate(0).mean(), 3.0);
    assert_eq!(constant.effective_dimension(0, 1).unwrap(), None);
}
