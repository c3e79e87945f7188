//! The vectors of the units done so far, kept in a file. A resumed run merges them again, in the
//! same order, and so reaches the same bits.

use std::path::Path;
use std::time::{Duration, Instant};

use rqmc::{Sink, Work};

use super::wire::{Tag, seal, unseal};
use crate::digest::short_fingerprint;
use crate::output::OutputFile;
use crate::text::{open, read_bytes};
use crate::{Error, FORMAT, Study, Warning, WarningCode};

const TAG: Tag = b"QPATHCKP";

/// The most bytes of unit vectors, which the methods share equally.
const MAX_BYTES: u64 = 256 << 20;

const SAVE_EVERY: Duration = Duration::from_secs(1);

/// Another build's sums may differ by this share, if it only rounds otherwise.
const ROUNDING: f64 = 1e-7;

pub(crate) struct Checkpoint {
    file: OutputFile,
    study: u64,
    /// In the order in which the run meets them.
    jobs: Vec<SavedJob>,
    /// How many of them this run has met.
    met: usize,
    /// The bytes that each method may still take.
    room: Vec<u64>,
    has_changed: bool,
    was_discarded: bool,
    due: Instant,
}

struct SavedJob {
    numbers: [u64; 6],
    cpu_seconds: f64,
    vectors: Vec<f64>,
}

impl Checkpoint {
    /// Reads the checkpoint of this command on this resolved study, or starts one.
    pub(crate) fn open(path: &Path, command: &str, study: &Study) -> Result<Self, Error> {
        let methods = study.methods.len();
        let mut checkpoint = Self {
            file: OutputFile::new(path)?,
            study: identity(command, study),
            jobs: Vec::new(),
            met: 0,
            room: vec![MAX_BYTES / methods as u64; methods],
            has_changed: !path.exists(),
            was_discarded: false,
            due: Instant::now() + SAVE_EVERY,
        };
        if checkpoint.has_changed {
            checkpoint.save()?;
        } else if !path.is_file() {
            return Err(checkpoint.refusal("is not a regular file"));
        } else {
            let bytes = open(path, 2 * MAX_BYTES).and_then(|file| read_bytes(file, 2 * MAX_BYTES));
            let bytes = bytes.map_err(|error| checkpoint.refusal(error.message()))?;
            checkpoint.jobs = checkpoint.decode(&bytes)?;
        }
        Ok(checkpoint)
    }

    fn decode(&self, bytes: &[u8]) -> Result<Vec<SavedJob>, Error> {
        let damaged = || self.refusal("is damaged, or is no checkpoint");
        let mut words = unseal(TAG, bytes).ok_or_else(damaged)?;
        match [words.next(), words.next()] {
            [Some(FORMAT), Some(study)] if study == self.study => {}
            [Some(FORMAT), _] => return Err(self.of_another_study()),
            _ => return Err(self.refusal("has a format that this release does not read")),
        }
        let mut jobs = Vec::new();
        while words.len() > 0 {
            let head: Vec<u64> = words.by_ref().take(8).collect();
            let (&numbers, &[seconds, length]) = head.split_first_chunk().ok_or_else(damaged)?
            else {
                return Err(damaged());
            };
            if length > words.len() as u64 {
                return Err(damaged());
            }
            let vectors = words.by_ref().take(length as usize).map(f64::from_bits).collect();
            jobs.push(SavedJob { numbers, cpu_seconds: f64::from_bits(seconds), vectors });
        }
        Ok(jobs)
    }

    pub(crate) fn save(&mut self) -> Result<(), Error> {
        if !std::mem::take(&mut self.has_changed) {
            return Ok(());
        }
        let start = Instant::now();
        let jobs = self.jobs.iter().flat_map(|job| {
            let sizes = [job.cpu_seconds.to_bits(), job.vectors.len() as u64];
            job.numbers.into_iter().chain(sizes).chain(job.vectors.iter().map(|x| x.to_bits()))
        });
        let bytes = seal(TAG, [FORMAT, self.study].into_iter().chain(jobs));
        self.file.write(|out| out.write_all(&bytes)).map_err(|cause| {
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
        if let Some(job) = self.jobs.get(self.met) {
            let length = job.vectors.len();
            if job.numbers != numbers || length % unit_len != 0 || 8 * length as u64 > bytes {
                return Err(self.of_another_study().into());
            }
            // A job that starts at point 0 has a short first unit.
            if length > 0 && numbers[4] == 0 {
                self.probe(work)?;
            }
        }
        if self.met == self.jobs.len() {
            self.jobs.push(SavedJob { numbers, cpu_seconds: 0.0, vectors: Vec::new() });
        }
        let job = &self.jobs[self.met];
        self.met += 1;
        sink.accept(&job.vectors, job.cpu_seconds)?;
        Ok((job.vectors.len() / unit_len) as u64)
    }

    /// Computes the first unit again. That tells what the study's text cannot: whether a payoff of
    /// the user's own has changed, or the rounding of this build.
    fn probe(&mut self, work: &Work) -> Result<(), rqmc::Error> {
        let (fresh, _) = work.compute(0..1)?;
        let pairs = || fresh.iter().zip(&self.jobs[self.met].vectors);
        if pairs().all(|(new, old)| new.to_bits() == old.to_bits()) {
            return Ok(());
        }
        let size = fresh.iter().fold(0.0, |size, x| x.abs().max(size));
        if !pairs().all(|(new, old)| (new - old).abs() <= ROUNDING * size) {
            return Err(self
                .refusal("was written for another payoff, or by another release")
                .into());
        }
        self.jobs.truncate(self.met);
        self.was_discarded = true;
        Ok(())
    }

    /// Passes vectors on to `sink`, and adds them to the job that was restored last.
    pub(super) fn recorder<'a>(&'a mut self, sink: &'a mut dyn Sink) -> impl Sink + 'a {
        Recorder { checkpoint: self, sink }
    }

    pub(crate) fn warning(&self) -> Option<Warning> {
        let text = "the checkpoint is of a build that rounds otherwise, so its work was done again";
        self.was_discarded.then(|| Warning::new(WarningCode::CheckpointRedone, text))
    }

    fn of_another_study(&self) -> Error {
        self.refusal("belongs to another study")
    }

    fn refusal(&self, problem: &str) -> Error {
        let path = self.file.path().display();
        Error::invalid(format!("the checkpoint {path} {problem}; remove it, or name another file"))
    }
}

/// All that decides the units. The title and the place of a point file do not.
fn identity(command: &str, study: &Study) -> u64 {
    let mut study = Study { title: None, fitted: Vec::new(), ..study.clone() };
    for file in study.methods.iter_mut().filter_map(|method| method.points.file.as_mut()) {
        file.path.clear();
    }
    short_fingerprint(format!("{command} {}", study.to_value()))
}

struct Recorder<'a> {
    checkpoint: &'a mut Checkpoint,
    sink: &'a mut dyn Sink,
}

impl Sink for Recorder<'_> {
    fn accept(&mut self, vectors: &[f64], cpu_seconds: f64) -> Result<(), rqmc::Error> {
        let checkpoint = &mut *self.checkpoint;
        let job = &mut checkpoint.jobs[checkpoint.met - 1];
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
