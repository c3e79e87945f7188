//! A task, and the pure function that computes it.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use qmc_points::PointSet;
use rqmc::{Job, Work};
use serde::{Deserialize, Serialize};

use super::wire::{Tag, seal, unseal};
use crate::digest::short_fingerprint;
use crate::estimator::Pricer;
use crate::plan::Plan;
use crate::{Error, Study, VERSION};

const OUTCOME: Tag = b"QPATHOUT";

/// How many prepared pricers a process keeps.
const CACHED: usize = 4;

/// What all the tasks of one method share.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Subject {
    version: String,
    /// The resolved study of that method alone, as JSON.
    study: String,
    point_file: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Task<S> {
    subject: S,
    job: [u64; 6],
    units: Range<u64>,
}

impl Subject {
    pub(super) fn new(alone: &Study) -> Result<Self, Error> {
        let method = &alone.methods[0];
        if alone.holds_code() {
            let problem = "a payoff, scheme or model of your own is code, which a task cannot carry: \
                           run this study without an executor";
            return Err(Error::invalid(problem));
        }
        let point_file = method.points.file.as_ref().and_then(|file| file.text.as_deref());
        let study = alone.to_value().to_string();
        Ok(Self { version: VERSION.to_owned(), study, point_file: point_file.map(str::to_owned) })
    }

    pub(super) fn task(&self, job: &Job, units: Range<u64>) -> Vec<u8> {
        let task = Task { subject: self, job: job.to_numbers(), units };
        serde_json::to_vec(&task).expect("a task's keys are all strings")
    }

    fn prepare(&self, job: &Job) -> Result<(Pricer, PointSet), Error> {
        let mut study = Study::parse(&self.study)?;
        for file in study.methods.iter_mut().filter_map(|method| method.points.file.as_mut()) {
            file.text = Some(self.point_file.as_deref().unwrap_or_default().into());
        }
        let plan = Plan::new(&study)?;
        let wish = &plan.study.methods[0];
        if job.is_baseline() {
            let unused = PointSet::random(1).map_err(Error::failure)?;
            return Ok((Pricer::baseline(&plan.deal, &wish.technique)?, unused));
        }
        let (method, pricer) = plan.pricer(wish)?;
        // The smaller levels of a convergence study have lattices of their own.
        let set = match job.to_numbers()[5] {
            points if !method.set.is_extensible() && points != method.source.count => {
                method.source.set(method.set.dimension(), points)?
            }
            _ => method.set,
        };
        Ok((pricer, set))
    }
}

/// Turns a task of an [`Executor`](crate::Executor) into its outcome, in the current rayon pool.
///
/// The outcome's numbers depend on the task alone. The process keeps its last few pricers, so that
/// only a method's first task pays for the set-up.
///
/// # Errors
/// If the task is damaged, or comes from another release.
pub fn compute_task(task: &[u8]) -> Result<Vec<u8>, Error> {
    let Task::<Subject> { subject, job, units } = serde_json::from_slice(task)
        .map_err(|cause| Error::failure(format!("the task is damaged: {cause}")))?;
    if subject.version != VERSION {
        let theirs = subject.version;
        let problem = format!("the task is from quasipath {theirs}, but this worker has {VERSION}");
        return Err(Error::failure(problem));
    }
    let job = Job::from_numbers(job)?;
    let (pricer, set) = &*prepared(subject, &job)?;
    let (vectors, cpu_seconds) = Work::new(pricer, set, job)?.compute(units)?;
    let head = [short_fingerprint(task), cpu_seconds.to_bits()];
    Ok(seal(OUTCOME, head.into_iter().chain(vectors.into_iter().map(f64::to_bits))))
}

type Shared = Arc<(Pricer, PointSet)>;

fn prepared(subject: Subject, job: &Job) -> Result<Shared, Error> {
    type Key = (Subject, bool, u64);
    static CACHE: Mutex<VecDeque<(Key, Shared)>> = Mutex::new(VecDeque::new());
    let cache = || CACHE.lock().unwrap_or_else(PoisonError::into_inner);

    let key = (subject, job.is_baseline(), job.to_numbers()[5]);
    if let Some((_, known)) = cache().iter().find(|(other, _)| *other == key) {
        return Ok(Arc::clone(known));
    }
    // The lock is not held meanwhile: the pilot waits for rayon, whose threads may be in here too.
    let fresh = Arc::new(key.0.prepare(job)?);
    let mut cache = cache();
    cache.push_front((key, Arc::clone(&fresh)));
    cache.truncate(CACHED);
    Ok(fresh)
}

/// The vectors and the processor time in the outcome of the task with this fingerprint.
pub(super) fn read_outcome(outcome: &[u8], task: u64) -> Result<(Vec<f64>, f64), Error> {
    let mut words = unseal(OUTCOME, outcome)
        .ok_or_else(|| Error::failure("the executor gave a damaged outcome"))?;
    match [words.next(), words.next()] {
        [Some(answered), Some(seconds)] if answered == task => {
            Ok((words.map(f64::from_bits).collect(), f64::from_bits(seconds)))
        }
        _ => Err(Error::failure("the executor gave the outcome of another task than the oldest")),
    }
}
