//! Merges the vectors of units in order, and reports progress.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use crate::error::Error;
use crate::job::Unit;
use crate::work::{Executor, Sink, Work};
use crate::worker::Worker;

const REPORT_EVERY: Duration = Duration::from_millis(20);

/// How far the current job has come. A run may have several: a baseline, or one a doubling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The job's points that are evaluated and merged.
    pub done: u64,
    /// The job's points, over all its replicates.
    pub total: u64,
    /// Whether the job is the plain Monte Carlo baseline.
    pub baseline: bool,
}

pub(crate) type Observer<'a> = Box<dyn FnMut(Progress) -> ControlFlow<()> + 'a>;

/// Merges one output's part of a unit's vector, and says whether the total is still finite.
pub(crate) type Merge<'a> = &'a mut dyn FnMut(&Unit, usize, &[f64]) -> bool;

/// Who runs jobs, and who watches.
#[derive(Default)]
pub(crate) struct Driver<'a> {
    pub(crate) executor: Option<&'a mut dyn Executor>,
    pub(crate) observer: Option<Observer<'a>>,
}

impl Driver<'_> {
    /// Feeds every unit of `work` to `merge` in order, and returns their processor seconds.
    pub(crate) fn drive(&mut self, work: &Work, merge: Merge) -> Result<f64, Error> {
        let job = work.job();
        let mut tally = Tally {
            work,
            merge,
            observer: &mut self.observer,
            reported: Instant::now(),
            progress: Progress { done: 0, total: job.evaluations(), baseline: job.is_baseline() },
            next: 0,
            cpu_seconds: 0.0,
        };
        tally.report()?;
        match &mut self.executor {
            Some(executor) => executor.execute(work, &mut tally)?,
            None => work.run(0..job.units(), &mut tally)?,
        }
        if tally.next != job.units() {
            let (merged, units) = (tally.next, job.units());
            return Err(misuse(format!("the executor gave {merged} of {units} units")));
        }
        tally.report()?;
        Ok(tally.cpu_seconds)
    }
}

fn misuse(message: String) -> Error {
    Error::Executor(message.into())
}

struct Tally<'a, 'b> {
    work: &'a Work<'a>,
    merge: Merge<'a>,
    observer: &'a mut Option<Observer<'b>>,
    reported: Instant,
    progress: Progress,
    next: u64,
    cpu_seconds: f64,
}

impl Tally<'_, '_> {
    fn report(&mut self) -> Result<(), Error> {
        self.reported = Instant::now();
        match self.observer.as_mut().map(|observer| observer(self.progress)) {
            Some(ControlFlow::Break(())) => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }
}

impl Sink for Tally<'_, '_> {
    fn accept(&mut self, vectors: &[f64], cpu_seconds: f64) -> Result<(), Error> {
        let (work, job, unit_len) = (self.work, self.work.job(), self.work.unit_len());
        let (given, left) = (vectors.len(), job.units() - self.next);
        if !given.is_multiple_of(unit_len) || (given / unit_len) as u64 > left {
            return Err(misuse(format!(
                "the executor gave {given} values, but {left} units of {unit_len} values remain"
            )));
        }
        for vector in vectors.chunks_exact(unit_len) {
            let unit = job.unit(self.next);
            for (output, part) in vector.chunks_exact(job.summary.len()).enumerate() {
                if !(self.merge)(&unit, output, part) {
                    return Err(Worker::new(work).diagnose(&unit, output, &mut || self.poll()));
                }
            }
            self.next += 1;
            self.progress.done += unit.points.end - unit.points.start;
        }
        if cpu_seconds.is_finite() {
            self.cpu_seconds += cpu_seconds.max(0.0);
        }
        self.poll()
    }

    fn poll(&mut self) -> Result<(), Error> {
        if self.reported.elapsed() >= REPORT_EVERY { self.report() } else { Ok(()) }
    }
}
