//! The results and checkpoints in `tests/released`, which the released command wrote. The studies
//! in `named` name every key of their methods; those in `auto` leave the choice open.

use std::collections::VecDeque;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use quasipath::{Draft, Executor, ExecutorError, Runner, SavedResult, Study, compute_task};
use serde_json::Value;
use sha2::{Digest, Sha256};

/// Keys of a report that hold times and wording.
const NOT_COMPARED: [&str; 4] = ["timing", "version", "warnings", "note"];

/// A result, `STUDY.ANALYSIS.json`, with the files beside it.
struct Fixture {
    path: PathBuf,
    report: Value,
}

impl Fixture {
    fn all() -> Vec<Self> {
        let released = Path::new(env!("CARGO_MANIFEST_DIR")).join("released");
        let files = ["auto", "named"].map(|folder| fs::read_dir(released.join(folder)).unwrap());
        let paths = files.into_iter().flatten().map(|file| file.unwrap().path());
        let read = |path: PathBuf| {
            let report = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
            Self { path, report }
        };
        paths.filter(|path| path.extension().is_some_and(|it| it == "json")).map(read).collect()
    }

    fn analysis(&self) -> &str {
        self.report["command"].as_str().unwrap()
    }

    fn is_named(&self) -> bool {
        self.path.parent().unwrap().ends_with("named")
    }

    /// The study that the result holds, with every "auto" resolved.
    fn saved_study(&self) -> Study {
        self.expect(Study::from_file(&self.path))
    }

    /// The study that the release was given.
    fn original_study(&self) -> Study {
        self.expect(Study::from_file(self.path.with_extension("").with_extension("toml")))
    }

    /// The JSON of the same analysis today.
    fn analyse(&self, runner: Runner) -> Value {
        let json = match self.analysis() {
            "run" => runner.run().map(|report| report.to_json()),
            "converge" => runner.converge().map(|report| report.to_json()),
            "explain" => runner.explain().map(|report| report.to_json()),
            "fit" => runner.fit().map(|report| report.to_json()),
            other => panic!("{other} is no analysis"),
        };
        serde_json::from_str(&self.expect(json)).unwrap()
    }

    /// Checks the analysis of `study`, resumed from a copy of the checkpoint with this extension,
    /// and returns the number of tasks that were left to do.
    fn resume(&self, study: &Study, extension: &str) -> usize {
        let folder = tempfile::tempdir().unwrap();
        let copy = folder.path().join("checkpoint");
        fs::copy(self.path.with_extension(extension), &copy).unwrap();
        let mut executor = CountingExecutor::default();
        self.assert_kept(&self.analyse(study.runner().checkpoint(copy).executor(&mut executor)));
        executor.submitted
    }

    /// The studies that must resume a checkpoint.
    fn resuming_studies(&self) -> [Study; 2] {
        [self.saved_study(), self.original_study()]
    }

    fn assert_kept(&self, today: &Value) {
        assert_kept(&self.report, today, &format!("{}: ", self.path.display()));
    }

    /// A study that is run anew has today's Greeks.
    fn assert_prices_kept(&self, today: &Value) {
        let mut saved = self.report.clone();
        for result in saved["results"].as_array_mut().unwrap() {
            result.as_object_mut().unwrap().remove("greeks");
        }
        assert_kept(&saved, today, &format!("{}: ", self.path.display()));
    }

    fn has_greeks(&self) -> bool {
        self.report["study"].get("greeks").is_some()
    }

    #[track_caller]
    fn expect<T>(&self, outcome: Result<T, quasipath::Error>) -> T {
        outcome.unwrap_or_else(|error| panic!("{}: {error}", self.path.display()))
    }
}

/// Checks that every saved value has its bits today. New keys may be added, and nulls filled.
fn assert_kept(saved: &Value, today: &Value, place: &str) {
    match (saved, today) {
        (Value::Null, _) => {}
        (Value::Object(saved), Value::Object(today)) => {
            for (key, saved) in saved.iter().filter(|it| !NOT_COMPARED.contains(&it.0.as_str())) {
                let today = today.get(key).unwrap_or_else(|| panic!("{place}/{key} is gone"));
                assert_kept(saved, today, &format!("{place}/{key}"));
            }
        }
        // A price with no variance has an interval that now allows for its rounding.
        (Value::Array(saved), Value::Array(today))
            if place.ends_with("/interval") && saved != today =>
        {
            let [[low, high], [lower, higher]] =
                [saved, today].map(|it| [0, 1].map(|end| it[end].as_f64().unwrap()));
            assert!(
                lower <= low && high <= higher && higher - lower < 1e-12 * high.abs(),
                "{place}"
            );
        }
        (Value::Array(saved), Value::Array(today)) if saved.len() == today.len() => {
            for (index, (saved, today)) in saved.iter().zip(today).enumerate() {
                assert_kept(saved, today, &format!("{place}/{index}"));
            }
        }
        _ => assert_eq!(saved, today, "{place}"),
    }
}

/// Computes tasks on the spot, and counts them.
#[derive(Default)]
struct CountingExecutor {
    queue: VecDeque<Vec<u8>>,
    submitted: usize,
}

impl Executor for CountingExecutor {
    fn submit(&mut self, task: Vec<u8>) -> Result<(), ExecutorError> {
        self.submitted += 1;
        self.queue.push_back(task);
        Ok(())
    }

    fn receive(&mut self, _: Duration) -> Result<Option<Vec<u8>>, ExecutorError> {
        Ok(self.queue.pop_front().map(|task| compute_task(&task)).transpose()?)
    }
}

#[test]
fn every_model_has_a_result_of_every_analysis() {
    let fixtures = Fixture::all();
    for model in ["black-scholes", "variance-gamma", "heston", "ousv", "cir"] {
        let fit = ["heston", "cir"].contains(&model).then_some("fit");
        for analysis in ["run", "converge", "explain"].into_iter().chain(fit) {
            let cases = fixtures.iter().filter(|fixture| {
                fixture.analysis() == analysis && fixture.report["study"]["model"]["kind"] == model
            });
            let (named, auto): (Vec<_>, Vec<_>) = cases.partition(|fixture| fixture.is_named());
            assert!(!named.is_empty() && !auto.is_empty(), "{analysis} of {model} is missing");
        }
    }
}

#[test]
fn every_result_verifies() {
    for fixture in Fixture::all() {
        let verdict =
            fixture.expect(SavedResult::from_file(&fixture.path).and_then(|it| it.verify()));
        assert!(verdict.verified(), "{}: {:#?}", fixture.path.display(), verdict.differences());
    }
}

#[test]
fn every_result_replays_as_a_study() {
    for fixture in Fixture::all() {
        fixture.assert_prices_kept(&fixture.analyse(fixture.saved_study().runner()));
    }
}

#[test]
fn a_named_study_gives_its_result_and_its_warnings() {
    for fixture in Fixture::all().iter().filter(|it| it.is_named() && it.analysis() == "run") {
        let today = fixture.analyse(fixture.original_study().runner());
        fixture.assert_prices_kept(&today);
        let [saved, today] = [&fixture.report, &today].map(|it| it["warnings"].as_array().unwrap());
        for warning in saved {
            assert!(today.contains(warning), "{}: {warning} is gone", fixture.path.display());
        }
    }
}

#[test]
fn whatever_auto_chooses_agrees_with_the_saved_price() {
    for fixture in Fixture::all().iter().filter(|it| !it.is_named() && it.analysis() == "run") {
        let today = fixture.expect(fixture.original_study().run());
        for (index, today) in today.results().iter().enumerate() {
            let saved = |key: &str| fixture.report["results"][index][key].as_f64().unwrap();
            // Student's t of four replicates is within 13 all but once in 1,000.
            let allowed = 13.0 * libm::hypot(saved("std_error"), today.std_error());
            let difference = (today.price() - saved("price")).abs();
            assert!(difference <= allowed, "{}: off by {difference:e}", fixture.path.display());
        }
    }
}

#[test]
fn a_whole_checkpoint_leaves_no_work() {
    for fixture in Fixture::all().iter().filter(|it| ["run", "converge"].contains(&it.analysis())) {
        for study in fixture.resuming_studies() {
            assert_eq!(fixture.resume(&study, "checkpoint"), 0, "{}", fixture.path.display());
        }
    }
}

#[test]
fn the_checkpoint_of_a_killed_run_leaves_only_the_rest() {
    let mut fixtures = Fixture::all();
    fixtures.retain(|fixture| fixture.path.with_extension("partial").exists());
    assert!(!fixtures.is_empty());
    for fixture in fixtures {
        let mut unbroken = CountingExecutor::default();
        fixture.analyse(fixture.saved_study().runner().executor(&mut unbroken));
        for study in fixture.resuming_studies() {
            let (left, all) = (fixture.resume(&study, "partial"), unbroken.submitted);
            assert!(0 < left && left < all, "{}: {left} of {all} tasks", fixture.path.display());
        }
    }
}

#[test]
fn some_checkpoints_are_of_methods_that_auto_no_longer_chooses() {
    let mut fixtures = Fixture::all();
    fixtures.retain(|fixture| !fixture.is_named() && fixture.analysis() == "run");
    fixtures.retain(|fixture| {
        let today = fixture.analyse(fixture.original_study().runner());
        today["study"]["method"] != fixture.report["study"]["method"]
    });
    assert!(fixtures.len() >= 3);
    assert!(fixtures.iter().any(|fixture| fixture.path.with_extension("partial").exists()));
    assert!(fixtures.iter().any(Fixture::has_greeks));
}

#[test]
fn a_checkpoint_is_saved_in_a_form_that_resumes_again_with_its_greeks() {
    let fixtures = Fixture::all();
    let fixture = fixtures.iter().find(|it| it.path.ends_with("ousv-methods.run.json")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("checkpoint");
    fs::write(&path, first_job(&fixture.path.with_extension("checkpoint"))).unwrap();
    for study in [fixture.original_study(), fixture.saved_study(), fixture.original_study()] {
        let today = fixture.analyse(study.runner().checkpoint(&path));
        fixture.assert_kept(&today);
        assert_eq!(today["study"]["method"][2]["fixed_step"], true);
        assert_eq!(fs::read(&path).unwrap()[8], 2, "the layout");
    }
}

#[test]
fn methods_too_many_to_find_are_chosen_anew_and_the_work_is_kept() {
    let released = Path::new(env!("CARGO_MANIFEST_DIR")).join("released/auto");
    let (study, saved) =
        (released.join("ousv-barrier.toml"), released.join("ousv-barrier.run.json"));
    // No search can find methods that the release never had.
    let more = (2..=30).map(|number| format!("method.{number}.point_set=random"));
    let draft = Draft::from_file(study).unwrap().set("method.1.scheme=auto").unwrap();
    let study = more.fold(draft, |draft, it| draft.set(&it).unwrap()).study().unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("checkpoint");
    fs::copy(saved.with_extension("checkpoint"), &path).unwrap();
    let report = study.runner().checkpoint(path).run().unwrap();
    let saved: Value = serde_json::from_slice(&fs::read(saved).unwrap()).unwrap();
    assert_eq!(report.results()[0].price(), saved["results"][0]["price"]);
    let is_told = |it: &String| it.contains("from method 2 on were chosen anew");
    assert!(report.warnings().iter().any(is_told));
}

#[test]
fn the_checkpoint_of_another_study_is_refused_and_kept() {
    let released = Path::new(env!("CARGO_MANIFEST_DIR")).join("released");
    let cases = [
        ("auto/ousv-barrier", "seed=1"),
        ("auto/ousv-barrier", "option.strike=101"),
        ("auto/ousv-barrier", "method.estimator=conditional"),
        ("auto/ousv-barrier", "method=[{}, {scheme = euler}]"),
        ("auto/heston", "sampling.replicates=5"),
        // It names a scheme that "auto" would not have chosen.
        ("named/heston-heavy-tail", "method=null"),
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("checkpoint");
    for (name, change) in cases {
        let draft = Draft::from_file(released.join(format!("{name}.toml"))).unwrap();
        let bytes = fs::read(released.join(format!("{name}.run.checkpoint"))).unwrap();
        fs::write(&path, &bytes).unwrap();
        let study = draft.set(change).unwrap().study().unwrap();
        let error = study.runner().checkpoint(&path).run().unwrap_err();
        assert!(error.message().contains("another study"), "{change}: {error}");
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }
}

/// A checkpoint of the release, as it was when its first job had ended.
fn first_job(checkpoint: &Path) -> Vec<u8> {
    let mut bytes = fs::read(checkpoint).unwrap();
    let values = u64::from_le_bytes(bytes[80..88].try_into().unwrap());
    bytes.truncate(88 + 8 * values as usize);
    bytes.extend(Sha256::digest(&bytes));
    bytes
}
