//! An option of any kind, with its barrier, in its market and under its model. This is all that an
//! estimator sees of an option.

use std::sync::Arc;

use asset_models::Paths;
use batch_math::lanes;

use super::claim::Claim;
use super::{Barrier, Control, OptionKind, Problem, Right, Unit, Variate, Workspace, barrier};
use crate::{Error, Warning, WarningCode};

#[derive(Clone)]
pub(crate) struct Deal {
    kind: OptionKind,
    problem: Problem,
    claim: Arc<dyn Claim>,
}

impl Deal {
    pub(crate) fn new(kind: OptionKind, problem: Problem) -> Self {
        Self { kind, claim: kind.claim(&problem).into(), problem }
    }

    /// The same kind of option in a changed problem.
    pub(crate) fn changed(&self, problem: Problem) -> Self {
        Self::new(self.kind, problem)
    }

    /// The option at the middle one of its strikes.
    pub(crate) fn at_middle_strike(&self) -> Self {
        let strikes = &self.problem.terms().strikes;
        self.changed(
            self.problem.with_strikes(Vec::from_iter(strikes.get(strikes.len() / 2).copied())),
        )
    }

    pub(crate) fn kind(&self) -> OptionKind {
        self.kind
    }

    pub(crate) fn problem(&self) -> &Problem {
        &self.problem
    }

    fn barrier(&self) -> Option<Barrier> {
        self.problem.terms().barrier
    }

    pub(crate) fn unit(&self) -> Unit {
        self.claim.unit()
    }

    /// Whether the payoff jumps as a path moves.
    pub(crate) fn is_discontinuous(&self) -> bool {
        self.barrier().is_some() || self.claim.is_discontinuous()
    }

    pub(crate) fn needs_integrated_variance(&self) -> bool {
        self.claim.needs_integrated_variance()
    }

    pub(crate) fn reads_state(&self) -> bool {
        self.claim.reads_state()
    }

    /// The weight of each date in the sum of the Brownian motion that can be integrated out.
    pub(crate) fn direction(&self) -> Option<Vec<f64>> {
        self.claim.direction(&self.problem).filter(|_| self.barrier().is_none())
    }

    pub(crate) fn strongest_control(&self) -> Control {
        self.claim.strongest_control(&self.problem)
    }

    pub(crate) fn check_control(&self, control: Control) -> Result<(), Error> {
        let allowed = match self.strongest_control() {
            Control::None if control != Control::None => "\"none\"",
            Control::Forward if control == Control::Geometric => "\"none\" or \"forward\"",
            _ => return Ok(()),
        };
        let problem = format!("is \"{control}\", but this option allows only {allowed}");
        Err(Error::input("method.control", problem))
    }

    /// The variates of a control. With `bounded`, those that grow with the price are left out.
    pub(crate) fn variates(&self, control: Control, bounded: bool) -> Vec<Variate> {
        self.claim.variates(&self.problem, control, bounded)
    }

    /// If this is a call that equals its put plus a known mean less the strike, that mean.
    pub(crate) fn parity(&self) -> Option<f64> {
        let is_plain_call = self.problem.terms().right == Right::Call && self.barrier().is_none();
        is_plain_call.then(|| self.claim.parity(&self.problem)).flatten()
    }

    /// Does the work that all strikes share.
    pub(crate) fn prepare(&self, paths: &Paths, space: &mut Workspace) {
        let problem = &self.problem;
        space.averages.update(paths, problem.log_forwards(), &problem.schedule().weights);
        self.claim.prepare(problem, paths, space);
        if let Some(barrier) = self.barrier() {
            barrier::survival(barrier, problem, &space.averages, &mut space.survival[0]);
        }
    }

    /// The payment of each prepared path. `sign` is 1 for a call and -1 for a put.
    pub(crate) fn pay(
        &self,
        paths: &Paths,
        space: &mut Workspace,
        sign: f64,
        strike: f64,
        out: &mut [f64],
    ) {
        self.claim.pay(paths, space, sign, strike, out);
        if let Some(Barrier { knocks_in, .. }) = self.barrier() {
            lanes!(mut out, stayed = space.survival[0] => *out *= if knocks_in { 1.0 - stayed } else { stayed });
        }
    }

    /// The exact price at each strike, where one is known.
    pub(crate) fn references(&self) -> Vec<Option<f64>> {
        if self.barrier().is_some() {
            return vec![None; self.problem.strikes().len()];
        }
        let discounted = |mean: Option<f64>| Some(self.problem.discount() * mean?);
        self.claim.references(&self.problem).into_iter().map(discounted).collect()
    }

    fn is_unbounded(&self) -> bool {
        let watches_every_date = self.problem.schedule().future() == self.problem.dates().len();
        let caps = |barrier: Barrier| !barrier.knocks_in && barrier.high.is_finite();
        self.claim.is_unbounded(&self.problem)
            && !(watches_every_date && self.barrier().is_some_and(caps))
    }

    /// Why plain Monte Carlo of the raw payoff, and so a VRF, cannot be trusted, if it cannot.
    pub(crate) fn tail_warning(&self) -> Option<Warning> {
        let (model, end) = (self.problem.model(), self.problem.dates().end());
        let (code, cause) = if !self.is_unbounded() || model.kind().is_short_rate() {
            return None;
        } else if !model.has_moment(2.0, end) {
            let cause =
                "the payoff has no finite variance, because the price's second moment is infinite";
            (WarningCode::InfiniteVariance, cause)
        } else if self.problem.is_very_volatile() {
            let cause = "the payoff's mean lies on paths too rare to sample, because the price is so volatile";
            (WarningCode::RarePaths, cause)
        } else {
            return None;
        };
        let effect = "the VRF means nothing, and nor does the interval, unless a control lets a \
                      European or Asian call be priced from its put";
        Some(Warning::new(code, format!("{cause}: {effect}")))
    }
}
