//! What an analysis runs within: who watches it, who computes for it, and where it is saved.

use std::ops::ControlFlow;
use std::path::PathBuf;

use rqmc::Integration;

use crate::estimator::Pricer;
use crate::named::named_enum;
use crate::plan::{Plan, Prepared, timed};
use crate::work::{Checkpoint, Dispatcher, Remote};
use crate::{Error, Executor, Method, Study};

named_enum! {
    /// What is being computed.
    Stage {
        /// The choice of a method, and its tables and controls.
        SetUp = "set-up",
        /// The method's paths.
        Sampling = "sampling",
        /// Plain Monte Carlo, for the variance reduction factor.
        Baseline = "baseline",
        /// The price without simulation.
        Reference = "reference",
    }
}

/// How far a stage has come. A tolerance or a convergence study starts one for each doubling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being computed.
    pub stage: Stage,
    /// For which method, from 1.
    pub method: usize,
    /// The number of methods.
    pub methods: usize,
    /// The points of this stage that are done.
    pub done: u64,
    /// All its points. It is 0 during set-up, and for a reference.
    pub total: u64,
}

pub(super) type Observer<'a> = dyn FnMut(Progress) -> ControlFlow<()> + 'a;

pub(super) struct Context<'a> {
    observer: &'a mut Observer<'a>,
    executor: Option<&'a mut dyn Executor>,
    /// Where to save, and the command that is saved.
    checkpoint_path: Option<(PathBuf, &'static str)>,
    checkpoint: Option<Checkpoint>,
    progress: Progress,
}

impl<'a> Context<'a> {
    pub(super) fn new(
        observer: &'a mut Observer<'a>,
        executor: Option<&'a mut dyn Executor>,
        checkpoint_path: Option<(PathBuf, &'static str)>,
    ) -> Self {
        let progress = Progress { stage: Stage::SetUp, method: 1, methods: 1, done: 0, total: 0 };
        Self { observer, executor, checkpoint_path, checkpoint: None, progress }
    }

    /// Does `work` for each of `methods`, and says which one an error belongs to.
    pub(super) fn each<M, T>(
        &mut self,
        methods: &[M],
        mut work: impl FnMut(&mut Self, usize, &M) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let one = |(index, method)| {
            (self.progress.method, self.progress.methods) = (index + 1, methods.len());
            self.report(Stage::SetUp, 0, 0)?;
            work(self, index, method).map_err(|error| error.in_method(index, methods.len()))
        };
        methods.iter().enumerate().map(one).collect()
    }

    /// Prepares every method by `prepare`, and records the choices in the plan. A checkpoint has
    /// the last word on what is left at "auto".
    pub(super) fn prepare_all<T>(
        &mut self,
        plan: &mut Plan,
        prepare: impl Fn(&Plan, &Method) -> Result<(Prepared, T), Error>,
    ) -> Result<Vec<(Prepared, T)>, Error> {
        if let Some((path, command)) = self.checkpoint_path.take() {
            self.checkpoint = Some(Checkpoint::open(&path, command, plan)?);
        }
        let mut methods = self.each(&plan.study.methods, |_, _, wish| {
            let (prepared, seconds) = timed(|| prepare(plan, wish));
            prepared.map(|(method, rest)| (Prepared { set_up_seconds: seconds, ..method }, rest))
        })?;
        plan.record(methods.iter_mut().map(|(method, _)| method));
        Ok(methods)
    }

    /// Prepares every method's pricer, and says if the payoff's tail is too heavy for them.
    pub(super) fn prepare_pricers(
        &mut self,
        plan: &mut Plan,
    ) -> Result<Vec<(Prepared, Pricer)>, Error> {
        let place = plan.warnings.len();
        let methods = self.prepare_all(plan, Plan::pricer)?;
        let are_safe = methods.iter().all(|(_, pricer)| pricer.is_bounded());
        plan.warnings.splice(place..place, plan.deal.tail_warning(are_safe));
        Ok(methods)
    }

    pub(super) fn report(&mut self, stage: Stage, done: u64, total: u64) -> Result<(), Error> {
        match (self.observer)(Progress { stage, done, total, ..self.progress }) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Error::cancelled()),
        }
    }

    /// Does `work` with the checkpoint open, if there is one, and saves it whatever the outcome.
    pub(super) fn saving<T>(
        &mut self,
        command: &str,
        plan: &mut Plan,
        work: impl FnOnce(&mut Self, &Plan) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if let Some(checkpoint) = &mut self.checkpoint {
            checkpoint.begin(command, &plan.study)?;
        }
        let outcome = work(self, plan);
        let Some(mut checkpoint) = self.checkpoint.take() else { return outcome };
        let saved = checkpoint.save();
        plan.warnings.extend(checkpoint.into_warnings());
        outcome.and_then(|outcome| saved.map(|()| outcome))
    }

    /// Lets `analyse` use an integration of `pricer` that has the method's settings.
    ///
    /// `alone` is the study from which another process would prepare the same pricer.
    pub(super) fn integrate<T>(
        &mut self,
        alone: &Study,
        method: &Prepared,
        pricer: &Pricer,
        analyse: impl FnOnce(Integration) -> Result<T, rqmc::Error>,
    ) -> Result<T, Error> {
        let Self { observer, executor, checkpoint, progress, .. } = self;
        let cost = pricer.path_cost();
        let remote = executor.as_mut().map(|executor| Remote::new(*executor, alone, cost));
        let mut dispatcher = Dispatcher {
            remote: remote.transpose()?,
            checkpoint: checkpoint.as_mut(),
            method: progress.method,
        };
        let integration = Integration::new(pricer)
            .point_set(method.set.clone())
            .replicates(alone.sampling.replicates)
            .confidence(alone.sampling.confidence)
            .seed(method.chosen.seed(alone.seed))
            .executor(&mut dispatcher)
            .progress(|rqmc::Progress { done, total, baseline, .. }| {
                let stage = if baseline { Stage::Baseline } else { Stage::Sampling };
                observer(Progress { stage, done, total, ..*progress })
            });
        Ok(analyse(integration)?)
    }
}
