//! Cuts a job into tasks for the caller's executor, and takes their outcomes back in order.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

use rqmc::{Sink, Work};

use super::task::{Subject, read_outcome};
use crate::digest::short_fingerprint;
use crate::{Error, Study};

/// The nanoseconds that a task should take at most, so that a lost one costs little.
const TASK_COST: f64 = 5e8;

/// The most values of an outcome: 2 MiB.
const TASK_VALUES: u64 = 1 << 18;

/// Any failure of an [`Executor`].
pub type ExecutorError = Box<dyn std::error::Error + Send + Sync>;

/// A queue of tasks that are computed elsewhere, each by one call of [`compute_task`].
///
/// A task is self-contained and pure: it may go to any process, and be computed again if that one
/// is lost. The results have the bits of a local run.
///
/// ```
/// use std::collections::VecDeque;
/// use std::time::Duration;
///
/// use quasipath::{Draft, Executor, ExecutorError, compute_task};
///
/// #[derive(Default)]
/// struct Lazy(VecDeque<Vec<u8>>);
///
/// impl Executor for Lazy {
///     fn submit(&mut self, task: Vec<u8>) -> Result<(), ExecutorError> {
///         Ok(self.0.push_back(task))
///     }
///
///     fn receive(&mut self, _: Duration) -> Result<Option<Vec<u8>>, ExecutorError> {
///         Ok(self.0.pop_front().map(|task| compute_task(&task)).transpose()?)
///     }
/// }
///
/// let study = Draft::example("vg-asian")?.set("sampling.points=256")?.study()?;
/// let remote = study.runner().executor(&mut Lazy::default()).run()?;
/// assert_eq!(remote.results()[0].price(), study.run()?.results()[0].price());
/// # Ok::<(), quasipath::Error>(())
/// ```
///
/// [`compute_task`]: crate::compute_task
pub trait Executor: Send {
    /// Starts a task, or queues it.
    ///
    /// # Errors
    /// Any error ends the run.
    fn submit(&mut self, task: Vec<u8>) -> Result<(), ExecutorError>;

    /// The outcome of the oldest task not yet received, or `None` if it is not ready after about
    /// `wait`.
    ///
    /// # Errors
    /// Any error ends the run.
    fn receive(&mut self, wait: Duration) -> Result<Option<Vec<u8>>, ExecutorError>;

    /// The most tasks to have under way. A few times the number of workers keeps them all busy.
    fn capacity(&self) -> usize {
        64
    }

    /// Drops the tasks under way, after a run has failed or been cancelled.
    fn abandon(&mut self) {}
}

pub(crate) struct Remote<'a> {
    executor: &'a mut dyn Executor,
    subject: Subject,
    /// The rough nanoseconds of a point.
    cost: f64,
}

impl<'a> Remote<'a> {
    pub(crate) fn new(
        executor: &'a mut dyn Executor,
        alone: &Study,
        cost: f64,
    ) -> Result<Self, Error> {
        Ok(Self { executor, subject: Subject::new(alone)?, cost })
    }

    pub(super) fn run(
        &mut self,
        work: &Work,
        units: Range<u64>,
        sink: &mut dyn Sink,
    ) -> Result<(), rqmc::Error> {
        self.feed(work, units, sink).inspect_err(|_| self.executor.abandon())
    }

    fn feed(
        &mut self,
        work: &Work,
        units: Range<u64>,
        sink: &mut dyn Sink,
    ) -> Result<(), rqmc::Error> {
        let (job, capacity) = (work.job(), self.executor.capacity().max(1));
        let unit_cost = self.cost * job.evaluations() as f64 / job.units() as f64;
        let size = ((TASK_COST / unit_cost) as u64)
            .min(job.units().div_ceil(capacity as u64))
            .min(TASK_VALUES / work.unit_len() as u64)
            .max(1);
        let mut starts = units.clone().step_by(size as usize);
        let mut under_way = VecDeque::new();
        loop {
            for start in starts.by_ref().take(capacity - under_way.len()) {
                let task = self.subject.task(job, start..units.end.min(start + size));
                under_way.push_back(short_fingerprint(&task));
                self.executor.submit(task).map_err(rqmc::Error::Executor)?;
            }
            let Some(&oldest) = under_way.front() else { return Ok(()) };
            match self.executor.receive(Duration::from_millis(50)).map_err(rqmc::Error::Executor)? {
                Some(outcome) => {
                    let (vectors, cpu_seconds) = read_outcome(&outcome, oldest)?;
                    under_way.pop_front();
                    sink.accept(&vectors, cpu_seconds)?;
                }
                None => sink.poll()?,
            }
        }
    }
}
