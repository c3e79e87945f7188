use std::collections::VecDeque;
use std::fs;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Duration;

use quasipath::{ErrorKind, Executor, ExecutorError, Randomization, Stage, Study, compute_task};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::{bits, small};

/// Computes each task when it is asked for, every other time that it is asked.
#[derive(Default)]
struct Queue {
    tasks: VecDeque<Vec<u8>>,
    submitted: usize,
    is_ready: bool,
    /// Answers with the newest task.
    is_muddled: bool,
    /// Fails when this many have been submitted.
    lifetime: Option<usize>,
}

impl Executor for Queue {
    fn submit(&mut self, task: Vec<u8>) -> Result<(), ExecutorError> {
        if self.lifetime == Some(self.submitted) {
            return Err("the cluster is gone".into());
        }
        self.submitted += 1;
        self.tasks.push_back(task);
        assert!(self.tasks.len() <= self.capacity());
        Ok(())
    }

    fn receive(&mut self, _: Duration) -> Result<Option<Vec<u8>>, ExecutorError> {
        self.is_ready ^= true;
        if !self.is_ready {
            return Ok(None);
        }
        let task = if self.is_muddled { self.tasks.pop_back() } else { self.tasks.pop_front() };
        Ok(Some(compute_task(&task.unwrap())?))
    }

    fn capacity(&self) -> usize {
        3
    }

    fn abandon(&mut self) {
        self.tasks.clear();
    }
}

fn varied() -> [Study; 3] {
    [
        small("vg-asian", &["option.strike=[90, 101]", "greeks=delta", "sampling.tolerance=3e-4"]),
        small("heston-asian", &["method.point_set=korobov", "sampling.points=251"]),
        small("black-scholes-asian", &["method.point_set=lattice", "sampling.points=1024"]),
    ]
}

#[test]
fn an_executor_gives_the_local_bits() {
    for study in varied() {
        let mut queue = Queue::default();
        let remote = study.runner().executor(&mut queue).run().unwrap();
        assert_eq!(bits(&remote), bits(&study.run().unwrap()));
        assert!(queue.submitted >= 6);
        let remote = study.runner().executor(&mut queue).threads(2).converge().unwrap();
        assert_eq!(bits(&remote), bits(&study.runner().converge().unwrap()));
    }
}

#[test]
fn a_task_carries_its_point_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("fibonacci.txt");
    fs::write(&path, "# lattice\n2\n233\n1\n144\n").unwrap();
    let file = format!("method.file={}", path.display());
    let study = small("vg-asian", &["option.fixings=1", "sampling.points=null", &file]);
    let local = study.run().unwrap();
    let remove = |progress: quasipath::Progress| {
        if progress.stage == Stage::Sampling {
            _ = fs::remove_file(&path);
        }
        ControlFlow::Continue(())
    };
    let remote = study.runner().executor(&mut Queue::default()).progress(remove).run().unwrap();
    assert!(!path.exists());
    assert_eq!((bits(&remote), remote.results()[0].points()), (bits(&local), 233));
}

#[test]
fn a_faulty_executor_ends_the_run_and_no_wrong_number_comes_out() {
    let study = small("vg-asian", &[]);
    let faults = [
        (Queue { is_muddled: true, ..Queue::default() }, "another task"),
        (Queue { lifetime: Some(2), ..Queue::default() }, "the cluster is gone"),
    ];
    for (mut queue, cause) in faults {
        let error = study.runner().executor(&mut queue).run().unwrap_err();
        assert!(error.kind() == ErrorKind::Failure && error.message().contains(cause), "{error}");
        assert!(queue.tasks.is_empty());
    }
    assert!(compute_task(b"{}").is_err());
    let own = study.payoff(|prices: &[f64]| prices[0]);
    assert_eq!(
        own.runner().executor(&mut Queue::default()).run().unwrap_err().kind(),
        ErrorKind::Input
    );
}

#[test]
fn a_run_that_keeps_dying_ends_with_the_same_bits_and_repeats_little() {
    for study in varied() {
        let folder = tempfile::tempdir().unwrap();
        let (path, mut attempts) = (folder.path().join("run.checkpoint"), 0);
        let resumed = loop {
            attempts += 1;
            assert!(attempts < 100, "the checkpoint makes no headway");
            let mut queue = Queue { lifetime: Some(5), ..Queue::default() };
            if let Ok(report) = study.runner().executor(&mut queue).checkpoint(&path).run() {
                break report;
            }
        };
        assert!(attempts > 1);
        assert_eq!(bits(&resumed), bits(&study.run().unwrap()));
        let mut idle = Queue { lifetime: Some(0), ..Queue::default() };
        let again = study.runner().executor(&mut idle).checkpoint(&path).run().unwrap();
        assert_eq!(bits(&again), bits(&resumed));
    }
}

#[test]
fn a_checkpoint_knows_when_a_payoff_has_changed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.checkpoint");
    let study = |scale: f64| {
        small("vg-asian", &["method.scheme=dgbs", "method.estimator=plain"])
            .payoff(move |prices: &[f64]| scale * prices[15])
    };
    study(1.0).runner().checkpoint(&path).run().unwrap();
    let error = study(1.01).runner().checkpoint(&path).run().unwrap_err();
    assert!(error.message().contains("another payoff"), "{error}");

    // As from a build that rounds otherwise.
    let rounded = study(1.0 + 1e-13).runner().checkpoint(&path).run().unwrap();
    assert_eq!(bits(&rounded), bits(&study(1.0 + 1e-13).run().unwrap()));
    assert!(rounded.warnings().iter().any(|warning| warning.contains("done again")));
}

#[test]
fn a_checkpoint_too_large_is_refused_before_the_work() {
    let folder = tempfile::tempdir().unwrap();
    let study = small(
        "vg-asian",
        &["method.scheme=dgbs", "sampling.points=2^40", "sampling.replicates=1000"],
    );
    let error = study.runner().checkpoint(folder.path().join("c")).run().unwrap_err();
    assert!(error.kind() == ErrorKind::Input && error.message().contains("256 MiB"), "{error}");
}

/// Rewrites the saved choices, as if another release had made them, in a checkpoint with no work.
fn edit_choices(path: &Path, edit: impl FnOnce(&mut Value)) {
    let mut bytes = fs::read(path).unwrap();
    let words = u64::from_le_bytes(bytes[32..40].try_into().unwrap()) as usize;
    let mut choices = serde_json::from_slice(&bytes[40..40 + 8 * words]).unwrap();
    edit(&mut choices);
    let words = choices.to_string().len().div_ceil(8);
    bytes.truncate(32);
    bytes.extend((words as u64).to_le_bytes());
    bytes.extend(format!("{:1$}", choices.to_string(), 8 * words).bytes());
    bytes.extend(Sha256::digest(&bytes));
    fs::write(path, bytes).unwrap();
}

#[test]
fn a_checkpoint_resumes_by_its_own_methods_and_fits() {
    let folder = tempfile::tempdir().unwrap();
    let (path, study) = (folder.path().join("c"), small("vg-asian", &["method.terms=3"]));
    let resume = || study.runner().checkpoint(&path).run().unwrap();
    let first = resume();
    assert_eq!(resume().warnings(), first.warnings());
    assert!(first.warnings()[0].contains("method.terms is ignored"));

    edit_choices(&path, |it| it["fitted"][0]["coefficients"] = json!([[1, 1, 1, 1]]));
    let resumed = resume();
    assert!(resumed.results()[0].std_error() > 1.5 * first.results()[0].std_error());
    assert_eq!(bits(&resumed), bits(&resumed.study().run().unwrap()));

    edit_choices(&path, |it| it["method"][0]["randomize"] = json!("digital-shift"));
    let resumed = resume();
    assert_eq!(resumed.results()[0].method().randomize(), Randomization::DigitalShift);
    assert_eq!(bits(&resumed), bits(&resumed.study().run().unwrap()));
}

#[test]
fn a_checkpoint_serves_its_study_as_given_or_as_resolved_and_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let (path, study) = (folder.path().join("c"), small("vg-asian", &[]));
    let first = study.runner().checkpoint(&path).run().unwrap();
    let resume = |study: &Study| {
        let mut idle = Queue { lifetime: Some(0), ..Queue::default() };
        study.runner().executor(&mut idle).checkpoint(&path).run()
    };
    for same in [first.study(), &study.clone().title("Renamed")] {
        assert_eq!(bits(&resume(same).unwrap())["results"], bits(&first)["results"]);
    }
    for change in ["seed=2", "option.strike=90", "method.scheme=dgss", "method=[{}, {}]"] {
        let error = resume(&small("vg-asian", &[change])).unwrap_err();
        assert!(error.message().contains("another study"), "{change}: {error}");
    }

    // A scheme that was named is not what "auto" asks for.
    fs::remove_file(&path).unwrap();
    small("vg-asian", &["method.scheme=dgss"]).runner().checkpoint(&path).run().unwrap();
    assert!(resume(&study).unwrap_err().message().contains("another study"));
}
