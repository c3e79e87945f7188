//! The vectors of the units done so far, kept in a file. A resumed run merges them again, in the
//! same order, and so reaches the same bits. The file holds the resolved methods too, so that it
//! does not matter what "auto" or a pilot would find by then.

use std::path::Path;
use std::time::{Duration, Instant};

use rqmc::{Sink, Work};

use super::first_methods::first_methods;
use super::identity::identity;
use super::saved_work::{Origin, SavedJob, SavedWork};
use crate::output::OutputFile;
use crate::plan::Plan;
use crate::text::{open, read_bytes};
use crate::{Error, Study, Warning, WarningCode};

/// The most bytes of unit vectors, which the methods share equally.
const MAX_BYTES: u64 = 256 << 20;

const SAVE_EVERY: Duration = Duration::from_secs(1);

/// Another build's sums may differ by this share, if it only rounds otherwise.
const ROUNDING: f64 = 1e-7;

pub(crate) struct Checkpoint {
    file: OutputFile,
    saved: SavedWork,
    /// Whether the file is known to be this study's, before its methods are resolved.
    is_matched: bool,
    /// How many of the jobs this run has met.
    met: usize,
    /// The bytes that each method may still take.
    room: Vec<u64>,
    has_changed: bool,
    warnings: Vec<Warning>,
    due: Instant,
}

impl Checkpoint {
    /// Reads the checkpoint of this command, if there is one, and gives its methods to the plan.
    pub(crate) fn open(path: &Path, command: &str, plan: &mut Plan) -> Result<Self, Error> {
        let (methods, given) = (plan.study.methods.len(), identity(command, &plan.study));
        let mut checkpoint = Self {
            file: OutputFile::new(path)?,
            saved: SavedWork::default(),
            is_matched: true,
            met: 0,
            room: vec![MAX_BYTES / methods as u64; methods],
            has_changed: !path.exists(),
            warnings: Vec::new(),
            due: Instant::now(),
        };
        let mut first_given = given;
        if !checkpoint.has_changed {
            checkpoint.saved = read(path).map_err(|error| checkpoint.refusal(error.message()))?;
            match checkpoint.saved.origin.take() {
                Some(origin) => {
                    checkpoint.resume(&origin, given, &mut plan.study)?;
                    first_given = origin.given;
                }
                None => checkpoint.resume_first_layout(command, plan)?,
            }
        }
        checkpoint.saved.origin = Some(Origin { given: first_given, choices: String::new() });
        Ok(checkpoint)
    }

    fn resume(&mut self, origin: &Origin, given: u64, study: &mut Study) -> Result<(), Error> {
        self.is_matched = origin.given == given;
        if self.is_matched {
            let later = |_| self.refusal("has a method that this release does not know");
            return study.adopt(&origin.choices).map_err(later);
        }
        // The study may name the methods that were chosen, which shows once they are resolved.
        let chosen = study.with_choices(&origin.choices).map_err(|_| self.of_another_study())?;
        for (method, chosen) in study.methods.iter_mut().zip(chosen.methods) {
            let fixed_step = &mut method.technique.fixed_step;
            *fixed_step = fixed_step.or(chosen.technique.fixed_step);
        }
        study.fitted.splice(..0, chosen.fitted);
        Ok(())
    }

    fn resume_first_layout(&mut self, command: &str, plan: &mut Plan) -> Result<(), Error> {
        // That version had no such key, and no other Greeks.
        for method in &mut plan.study.methods {
            method.technique.fixed_step.take_if(|&mut is_fixed| is_fixed);
        }
        let found = first_methods(command, plan, self.saved.seeds(), self.saved.resolved)?;
        let methods = found.ok_or_else(|| self.of_another_study())?;
        if methods.len() < plan.study.methods.len() {
            let doubt = format!(
                "the checkpoint is of version 0.1.0, and does not tell what \"auto\" chose for the \
                 methods that it had not begun; those from method {} on were chosen anew",
                methods.len() + 1
            );
            self.warnings.push(Warning::new(WarningCode::MethodsChosenAnew, doubt));
        }
        let choices = Study { methods, fitted: Vec::new(), ..plan.study.clone() }.choices();
        plan.study.adopt(&choices)?;
        // The sums of its Greeks are of no use to any other.
        if !plan.study.greeks.is_empty() {
            plan.study.keep_first_intervals();
        }
        Ok(())
    }

    /// Takes note of the resolved study, before its work begins. A new file is written now.
    pub(crate) fn begin(&mut self, command: &str, study: &Study) -> Result<(), Error> {
        let resolved = identity(command, study);
        if !self.is_matched && resolved != self.saved.resolved {
            return Err(self.of_another_study());
        }
        self.saved.resolved = resolved;
        self.saved.origin.iter_mut().for_each(|origin| origin.choices = study.choices());
        self.due = Instant::now() + SAVE_EVERY;
        self.save()
    }

    pub(crate) fn save(&mut self) -> Result<(), Error> {
        if !std::mem::take(&mut self.has_changed) {
            return Ok(());
        }
        let start = Instant::now();
        self.file.write(|out| out.write_all(&self.saved.to_bytes())).map_err(|cause| {
            Error::failure(format!("{} cannot be written: {cause}", self.file.path().display()))
        })?;
        // Saving takes at most a twentieth of the time.
        self.due = Instant::now() + SAVE_EVERY.max(20 * start.elapsed());
        Ok(())
    }

    /// Gives `sink` what is saved of the run's next job, and returns the number of those units.
    pub(super) fn restore(
        &mut self,
        work: &Work,
        method: usize,
        sink: &mut dyn Sink,
    ) -> Result<u64, rqmc::Error> {
        let (numbers, units, unit_len) =
            (work.job().to_numbers(), work.job().units(), work.unit_len());
        let (room, bytes) = (&mut self.room[method - 1], units.saturating_mul(8 * unit_len as u64));
        *room = room.checked_sub(bytes).ok_or_else(|| {
            Error::invalid(format!(
                "the checkpoint would need {} MiB for this method, but all methods together may \
                 take {} MiB: use fewer strikes or replicates, or no checkpoint",
                bytes.div_ceil(1 << 20),
                MAX_BYTES >> 20
            ))
        })?;
        if let Some(job) = self.saved.jobs.get(self.met) {
            let length = job.vectors.len();
            if job.numbers != numbers || length % unit_len != 0 || 8 * length as u64 > bytes {
                return Err(self.of_another_study().into());
            }
            // A job that starts at point 0 has a short first unit.
            if length > 0 && numbers[4] == 0 {
                self.probe(work)?;
            }
        }
        if self.met == self.saved.jobs.len() {
            self.saved.jobs.push(SavedJob { numbers, cpu_seconds: 0.0, vectors: Vec::new() });
        }
        let job = &self.saved.jobs[self.met];
        self.met += 1;
        sink.accept(&job.vectors, job.cpu_seconds)?;
        Ok((job.vectors.len() / unit_len) as u64)
    }

    /// Computes the first unit again. That tells what the study's text cannot: whether a payoff of
    /// the user's own has changed, or the rounding of this build.
    fn probe(&mut self, work: &Work) -> Result<(), rqmc::Error> {
        let (fresh, _) = work.compute(0..1)?;
        let pairs = || fresh.iter().zip(&self.saved.jobs[self.met].vectors);
        if pairs().all(|(new, old)| new.to_bits() == old.to_bits()) {
            return Ok(());
        }
        let size = fresh.iter().fold(0.0, |size, x| x.abs().max(size));
        if !pairs().all(|(new, old)| (new - old).abs() <= ROUNDING * size) {
            return Err(self
                .refusal("was written for another payoff, or by another release")
                .into());
        }
        self.saved.jobs.truncate(self.met);
        let doubt =
            "the checkpoint is of a build that rounds otherwise, so its work was done again";
        self.warnings.push(Warning::new(WarningCode::CheckpointRedone, doubt));
        Ok(())
    }

    /// Passes vectors on to `sink`, and adds them to the job that was restored last.
    pub(super) fn recorder<'a>(&'a mut self, sink: &'a mut dyn Sink) -> impl Sink + 'a {
        Recorder { checkpoint: self, sink }
    }

    pub(crate) fn into_warnings(self) -> Vec<Warning> {
        self.warnings
    }

    fn of_another_study(&self) -> Error {
        self.refusal("belongs to another study")
    }

    fn refusal(&self, problem: &str) -> Error {
        let path = self.file.path().display();
        Error::invalid(format!("the checkpoint {path} {problem}; remove it, or name another file"))
    }
}

fn read(path: &Path) -> Result<SavedWork, Error> {
    if !path.is_file() {
        return Err(Error::invalid("is not a regular file"));
    }
    // The heads of the jobs and the methods take less than the vectors may.
    SavedWork::from_bytes(&read_bytes(open(path, 2 * MAX_BYTES)?, 2 * MAX_BYTES)?)
}

struct Recorder<'a> {
    checkpoint: &'a mut Checkpoint,
    sink: &'a mut dyn Sink,
}

impl Sink for Recorder<'_> {
    fn accept(&mut self, vectors: &[f64], cpu_seconds: f64) -> Result<(), rqmc::Error> {
        let checkpoint = &mut *self.checkpoint;
        let job = &mut checkpoint.saved.jobs[checkpoint.met - 1];
        job.vectors.extend_from_slice(vectors);
        job.cpu_seconds += cpu_seconds;
        checkpoint.has_changed = true;
        self.sink.accept(vectors, cpu_seconds)?;
        self.poll()
    }

    fn poll(&mut self) -> Result<(), rqmc::Error> {
        if Instant::now() >= self.checkpoint.due {
            self.checkpoint.save()?;
        }
        self.sink.poll()
    }
}
