//! Shares units between the threads of the current rayon pool, and puts the results back in order.
//!
//! The calling thread computes too, and it alone talks to the sink. Helpers never wait: one that
//! gets too far ahead of the sink ends, and is started again later. So memory is bounded, and an
//! integrand may itself use rayon.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::mpsc::{Sender, channel};
use std::time::{Duration, Instant};

use crate::clock::thread_seconds;
use crate::error::{Error, check_range};
use crate::work::{Sink, Work};
use crate::worker::{Poll, Worker};

/// The values that may wait for an earlier unit: 4 MiB.
const WAITING_VALUES: u64 = 1 << 19;

/// A thread doubles the units that it claims at once until they take this long.
const BATCH: Duration = Duration::from_millis(2);

const POLL_EVERY: Duration = Duration::from_millis(20);

/// The most values that [`Work::compute`] returns at once: 1 GiB.
const MAX_COMPUTED: u64 = 1 << 27;

impl Work<'_> {
    /// Computes `units` in the current rayon pool, and streams their vectors to `sink` in order.
    /// The calling thread takes a share of the work, and it alone calls `sink`.
    ///
    /// # Errors
    /// Those of `sink`, or if the job has no such units.
    pub fn run(&self, units: Range<u64>, sink: &mut dyn Sink) -> Result<(), Error> {
        check_range("the end of the units", units.end, 0..=self.job().units())?;
        check_range("the first unit", units.start, 0..=units.end)?;
        share_out(self, units, sink)
    }

    /// The vectors of `units`, end to end, and the processor seconds that they cost.
    ///
    /// # Errors
    /// If the job has no such units, or their vectors would fill more than 1 GiB.
    pub fn compute(&self, units: Range<u64>) -> Result<(Vec<f64>, f64), Error> {
        let count = units.end.saturating_sub(units.start);
        check_range("the number of units", count, 0..=MAX_COMPUTED / self.unit_len() as u64)?;
        let mut collected = Collected::default();
        self.run(units, &mut collected)?;
        Ok((collected.vectors, collected.cpu_seconds))
    }
}

#[derive(Default)]
struct Collected {
    vectors: Vec<f64>,
    cpu_seconds: f64,
}

impl Sink for Collected {
    fn accept(&mut self, vectors: &[f64], cpu_seconds: f64) -> Result<(), Error> {
        self.vectors.extend_from_slice(vectors);
        self.cpu_seconds += cpu_seconds;
        Ok(())
    }
}

fn share_out(work: &Work, units: Range<u64>, sink: &mut dyn Sink) -> Result<(), Error> {
    let threads = (rayon::current_num_threads() as u64).min(units.end - units.start);
    let queue = Queue {
        next: AtomicU64::new(units.start),
        delivered: AtomicU64::new(units.start),
        end: units.end,
        window: (WAITING_VALUES / work.unit_len() as u64).max(4 * threads),
        threads,
        helpers: AtomicUsize::new(0),
        stopped: AtomicBool::new(false),
    };
    rayon::in_place_scope(|scope| {
        let _stop = OnDrop(|| queue.stopped.store(true, Relaxed));
        lead(scope, work, &queue, sink)
    })
}

/// The calling thread's part: starts helpers, computes, and delivers.
fn lead<'a>(
    scope: &rayon::Scope<'a>,
    work: &'a Work,
    queue: &'a Queue,
    sink: &mut dyn Sink,
) -> Result<(), Error> {
    let (sender, receiver) = channel();
    let mut waiting = BTreeMap::new();
    let mut member = Member::new(work);
    let mut polled = Instant::now();
    while queue.delivered.load(Relaxed) < queue.end {
        let missing = queue.threads - 1 - queue.helpers.load(Relaxed) as u64;
        for _ in 0..missing.min(queue.claimable(queue.next.load(Relaxed))) {
            queue.helpers.fetch_add(1, Relaxed);
            let sender = sender.clone();
            scope.spawn(move |_| help(work, queue, &sender));
        }
        let mut poll = || {
            queue.check()?;
            if polled.elapsed() >= POLL_EVERY {
                polled = Instant::now();
                sink.poll()?;
            }
            Ok(())
        };
        let first =
            member.next(queue, &mut poll).or_else(|| receiver.recv_timeout(POLL_EVERY).ok());
        poll()?;
        for batch in first.into_iter().chain(receiver.try_iter()) {
            let batch = batch?;
            waiting.insert(batch.units.start, batch);
        }
        while let Some(batch) = waiting.remove(&queue.delivered.load(Relaxed)) {
            sink.accept(&batch.vectors, batch.cpu_seconds)?;
            queue.delivered.store(batch.units.end, Relaxed);
        }
    }
    Ok(())
}

fn help(work: &Work, queue: &Queue, sender: &Sender<Result<Batch, Error>>) {
    // After a panic the lead must stop waiting, so that the scope can pass the panic on.
    let _leave = OnDrop(|| {
        queue.stopped.fetch_or(std::thread::panicking(), Relaxed);
        queue.helpers.fetch_sub(1, Relaxed);
    });
    let mut member = Member::new(work);
    while let Some(batch) = member.next(queue, &mut || queue.check()) {
        let failed = batch.is_err();
        if sender.send(batch).is_err() || failed {
            break;
        }
    }
}

struct Batch {
    units: Range<u64>,
    vectors: Vec<f64>,
    cpu_seconds: f64,
}

/// The units not yet claimed. Results travel by channel, so these counters need no ordering.
struct Queue {
    next: AtomicU64,
    delivered: AtomicU64,
    end: u64,
    /// How far claims may run ahead of delivery.
    window: u64,
    threads: u64,
    helpers: AtomicUsize,
    stopped: AtomicBool,
}

impl Queue {
    fn claimable(&self, next: u64) -> u64 {
        self.end.min(self.delivered.load(Relaxed) + self.window).saturating_sub(next)
    }

    /// Claims shrink towards the end, so that all threads finish together.
    fn claim(&self, wanted: u64) -> Option<Range<u64>> {
        let mut count = 0;
        let start = self.next.fetch_update(Relaxed, Relaxed, |next| {
            count = wanted.min(self.claimable(next).div_ceil(4 * self.threads));
            (count > 0).then_some(next + count)
        });
        start.ok().map(|start| start..start + count)
    }

    fn check(&self) -> Result<(), Error> {
        if self.stopped.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }
}

/// A thread at work. It builds its evaluator once it has a unit to compute.
struct Member<'a> {
    work: &'a Work<'a>,
    worker: Option<Worker<'a>>,
    appetite: u64,
}

impl<'a> Member<'a> {
    fn new(work: &'a Work<'a>) -> Self {
        Self { work, worker: None, appetite: 1 }
    }

    fn next(&mut self, queue: &Queue, poll: Poll) -> Option<Result<Batch, Error>> {
        let units = queue.claim(self.appetite)?;
        let (began, cpu_began) = (Instant::now(), thread_seconds());
        let worker = self.worker.get_or_insert_with(|| Worker::new(self.work));
        let vectors = worker.compute(units.clone(), poll);
        let cpu_seconds = thread_seconds() - cpu_began;
        let count = units.end - units.start;
        self.appetite = if began.elapsed() < BATCH { 2 * count } else { count.div_ceil(2) };
        Some(vectors.map(|vectors| Batch { units, vectors, cpu_seconds }))
    }
}

struct OnDrop<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}
