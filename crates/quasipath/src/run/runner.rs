//! The choices of how and where an analysis runs.

use std::fmt;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use super::context::{Context, Observer, Progress};
use super::{converge, explain, fit, price, reference};
use crate::error::count_within;
use crate::{Convergence, Error, Executor, Explanation, Fit, Reference, Report, Study};

const MAX_THREADS: u64 = 1024;

/// Runs a study. None of its settings changes a result's bits.
///
/// ```
/// use std::ops::ControlFlow;
///
/// let study = quasipath::Draft::example("vg-asian")?.set("sampling.points=512")?.study()?;
/// let report = study.runner().threads(2).progress(|_| ControlFlow::Continue(())).converge()?;
/// assert!(report.results()[0].rate().is_some());
/// # Ok::<(), quasipath::Error>(())
/// ```
#[must_use]
pub struct Runner<'a> {
    study: &'a Study,
    observer: Box<Observer<'a>>,
    executor: Option<&'a mut dyn Executor>,
    checkpoint: Option<PathBuf>,
    threads: Option<usize>,
}

impl Study {
    /// Prices the option by each method, in the current rayon pool.
    ///
    /// # Errors
    /// As for [`Runner::run`].
    pub fn run(&self) -> Result<Report, Error> {
        self.runner().run()
    }

    /// The way to the other analyses, and to progress, threads, checkpoints and remote work.
    pub fn runner(&self) -> Runner<'_> {
        Runner::new(self)
    }
}

impl fmt::Debug for Runner<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Runner").field("study", self.study).finish_non_exhaustive()
    }
}

impl<'a> Runner<'a> {
    pub(crate) fn new(study: &'a Study) -> Self {
        let observer = Box::new(|_| ControlFlow::Continue(()));
        Self { study, observer, executor: None, checkpoint: None, threads: None }
    }

    /// Calls `observer` on the calling thread, many times a second. `Break` ends the work with an
    /// error of the kind [`Cancelled`](crate::ErrorKind::Cancelled).
    pub fn progress(self, observer: impl FnMut(Progress) -> ControlFlow<()> + 'a) -> Self {
        Self { observer: Box::new(observer), ..self }
    }

    /// Works on this many threads of its own, from 1 to 1,024, and not in the current rayon pool.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Sends the work of [`run`](Self::run) or [`converge`](Self::converge) elsewhere.
    pub fn executor(self, executor: &'a mut dyn Executor) -> Self {
        Self { executor: Some(executor), ..self }
    }

    /// Saves the work of [`run`](Self::run) or [`converge`](Self::converge) to this file about once
    /// a second, and resumes from the file if it exists.
    pub fn checkpoint(self, path: impl Into<PathBuf>) -> Self {
        Self { checkpoint: Some(path.into()), ..self }
    }

    /// Prices the option by each method.
    ///
    /// # Errors
    /// If the study or the checkpoint is refused, which comes before the main work; if the
    /// executor fails; or if the work is cancelled.
    pub fn run(self) -> Result<Report, Error> {
        self.launch(price::run, Some("run"))
    }

    /// Finds each method's error at powers of two up to its points, and the rate that fits them.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn converge(self) -> Result<Report<Convergence>, Error> {
        self.launch(converge::converge, Some("converge"))
    }

    /// Finds what each coordinate drives, its share of the variance, and the effective dimension.
    ///
    /// # Errors
    /// If the study is refused, or the work is cancelled.
    pub fn explain(self) -> Result<Report<Explanation>, Error> {
        self.launch(explain::explain, None)
    }

    /// Tests each method's CIR rate or Heston variance at maturity against the exact law.
    ///
    /// # Errors
    /// As for [`explain`](Self::explain), and for another model or more than 2^27 paths.
    pub fn fit(self) -> Result<Report<Fit>, Error> {
        self.launch(fit::fit, None)
    }

    /// Prices the option with no simulation.
    ///
    /// # Errors
    /// As for [`Study::reference`].
    pub fn reference(self) -> Result<Report<Reference>, Error> {
        self.launch(reference::reference, None)
    }

    /// `saved_as` is the name that a checkpoint knows the analysis by, if it can have one.
    fn launch<T: Send>(
        self,
        analysis: fn(&Study, &mut Context) -> Result<T, Error>,
        saved_as: Option<&'static str>,
    ) -> Result<T, Error> {
        let Self { study, mut observer, executor, checkpoint, threads } = self;
        let work = |observer: &mut Observer| {
            let executor = executor.map(|executor| executor as &mut dyn Executor);
            analysis(study, &mut Context::new(observer, executor, checkpoint.zip(saved_as)))
        };
        match threads {
            Some(threads) => in_own_pool(threads, &mut observer, work),
            None => work(&mut observer),
        }
    }
}

/// Does `work` in a new pool, while the calling thread passes its progress on to `observer`.
fn in_own_pool<T: Send>(
    threads: usize,
    observer: &mut Observer,
    work: impl FnOnce(&mut Observer) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    count_within("threads", threads as u64, 1, MAX_THREADS)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.map_err(|cause| Error::failure(format!("cannot start threads: {cause}")))?;
    let (sender, receiver) = channel();
    let (stopped, mut outcome) = (&AtomicBool::new(false), None);
    pool.in_place_scope(|scope| {
        let outcome = &mut outcome;
        scope.spawn(move |_| {
            *outcome = Some(work(&mut |progress| match sender.send(progress) {
                Ok(()) if !stopped.load(Relaxed) => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            }));
        });
        // Owned here, so that a panic of the observer stops the work too.
        let (receiver, mut latest) = (receiver, None);
        loop {
            match receiver.recv_timeout(Duration::from_millis(50)) {
                Ok(progress) => latest = Some(progress),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            if !stopped.load(Relaxed) && latest.is_some_and(|latest| observer(latest).is_break()) {
                stopped.store(true, Relaxed);
            }
        }
    });
    outcome.filter(|_| !stopped.load(Relaxed)).unwrap_or_else(|| Err(Error::cancelled()))
}
