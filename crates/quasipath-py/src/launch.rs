//! Runs work without the GIL, while the calling thread listens for signals.
//!
//! Each call has a rayon pool of its own, and the global pool is never started: a forked child would
//! inherit that one without its threads, and wait on it for ever.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::failure::failure;

/// How long Ctrl-C may go unnoticed.
const POLL_EVERY: Duration = Duration::from_millis(50);

/// How long stopped work has to save its checkpoint. A step that cannot be cut short, such as the
/// search for a lattice, is then left to end in the background.
const GRACE: Duration = Duration::from_secs(1);

/// As much as Python's main thread has, since a user's function may run on any of the pool's.
const STACK_BYTES: usize = 8 << 20;

enum Message {
    Request(Box<dyn FnOnce(Python<'_>) + Send>),
    Finished,
}

/// The work's link to the Python thread that waits for it.
#[derive(Clone)]
pub(crate) struct Caller {
    messages: Sender<Message>,
    /// The first reason to stop. It is never dropped or examined under the lock, which so never
    /// waits for the GIL.
    reason: Arc<Mutex<Option<Arc<PyErr>>>>,
}

impl Caller {
    fn reason(&self) -> MutexGuard<'_, Option<Arc<PyErr>>> {
        self.reason.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Stops the work. The first such exception is raised, whatever the work returns.
    pub(crate) fn stop(&self, exception: PyErr) {
        let exception = Arc::new(exception);
        self.reason().get_or_insert_with(|| Arc::clone(&exception));
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.reason().is_some()
    }

    /// The answer to a progress report.
    pub(crate) fn flow(&self) -> ControlFlow<()> {
        if self.is_stopped() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Has the calling thread do `request`. `None` means that the work is stopped.
    pub(crate) fn ask<T: Send + 'static>(
        &self,
        request: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> Option<T> {
        let ((reply, answer), caller) = (channel(), self.clone());
        let request = move |py: Python<'_>| match request(py) {
            Ok(value) => drop(reply.send(value)),
            Err(exception) => caller.stop(exception),
        };
        self.messages.send(Message::Request(Box::new(request))).ok()?;
        answer.recv().ok()
    }

    /// Answers requests until the work has finished, or has been stopped for [`GRACE`].
    fn serve(&self, py: Python<'_>, mut inbox: Receiver<Message>) {
        let mut stopped_at = None;
        while stopped_at.is_none_or(|time: Instant| time.elapsed() < GRACE) {
            let inbox = &mut inbox;
            match py.detach(move || inbox.recv_timeout(POLL_EVERY)) {
                Ok(Message::Finished) => return,
                Ok(Message::Request(request)) if !self.is_stopped() => request(py),
                _ => {}
            }
            if let Err(exception) = py.check_signals() {
                self.stop(exception);
            }
            if self.is_stopped() {
                stopped_at.get_or_insert_with(Instant::now);
            }
        }
    }
}

/// Does `work` in a new pool of `threads`, or of one a core.
pub(crate) fn launch<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(&Caller) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0));
    let pool = pool.stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|cause| failure(format!("cannot start threads: {cause}")))?;
    let ((messages, inbox), (deliver, outcome)) = (channel(), channel());
    let caller = Caller { messages, reason: Arc::default() };
    let link = caller.clone();
    pool.spawn(move || {
        // These fail only if the caller has left.
        drop(deliver.send(catch_unwind(AssertUnwindSafe(|| work(&link)))));
        drop(link.messages.send(Message::Finished));
    });
    caller.serve(py, inbox);
    let reason = caller.reason().clone();
    match reason {
        Some(exception) => Err(exception.clone_ref(py)),
        None => outcome.try_recv().map_err(failure)?.unwrap_or_else(|panic| resume_unwind(panic)),
    }
}

/// Takes short `steps` on this thread without the GIL, and looks for signals between them.
pub(crate) fn step_through(
    py: Python<'_>,
    mut steps: impl Iterator<Item = PyResult<()>> + Send,
) -> PyResult<()> {
    loop {
        let finished = py.detach(|| {
            let began = Instant::now();
            for step in steps.by_ref() {
                step?;
                if began.elapsed() >= POLL_EVERY {
                    return Ok(false);
                }
            }
            PyResult::Ok(true)
        })?;
        if finished {
            return Ok(());
        }
        py.check_signals()?;
    }
}
