//! The true prices that `run` and `converge` measure their own against.

use super::{Context, Stage};
use crate::options::{Bounded, Effort, Outcome};
use crate::plan::Plan;
use crate::{Error, Warning, WarningCode};

/// The share of a run's work that a recursion may add to it unasked.
const MAX_SHARE: f64 = 0.2;

/// The error that is aimed at, in the least standard error of the run.
const AIM: f64 = 0.1;

/// A standard error that is so many times below that of another strike is a far strike's.
const MAX_SPREAD: f64 = 30.0;

/// No smaller error is aimed at, as a share of the spot. Rounding would hide it.
const FINEST: f64 = 2e-12;

pub(super) struct Truth {
    prices: Vec<Outcome>,
    is_wanted: bool,
    finest: f64,
}

impl Truth {
    /// For a run with these standard errors, method by method, which took `work` nanoseconds by the model of cost.
    pub(super) fn new(
        context: &mut Context,
        plan: &mut Plan,
        work: f64,
        std_errors: impl Iterator<Item = impl Iterator<Item = f64>>,
    ) -> Result<Self, Error> {
        context.report(Stage::Reference, 0, 0)?;
        let (wish, finest) = (plan.study.sampling.reference, FINEST * plan.deal.scale());
        let budget = match wish {
            None => MAX_SHARE * work,
            Some(true) => f64::INFINITY,
            Some(false) => 0.0,
        };
        let least = std_errors.filter_map(least_that_counts).reduce(f64::min).unwrap_or(0.0);
        let mut effort = Effort::new(finest.max(AIM * least), budget);
        let prices = plan.deal.true_prices(&mut effort);
        let is_wanted = wish == Some(true);
        if let Some(lacking) = prices.iter().find_map(|it| it.err()).filter(|_| is_wanted) {
            let text = format!("sampling.reference is true, but there is no engine for {lacking}");
            plan.warnings
                .push(Warning::new(WarningCode::NoReference, text).at("sampling.reference"));
        }
        let worst = prices.iter().flatten().map(|price| price.error).fold(0.0, f64::max);
        if let Some(cause) = effort.shortfall.filter(|_| is_wanted && worst > least.max(finest)) {
            let text = format!(
                "the reference may be off by {worst:.1e}, which is more than the standard error of \
                 {least:.1e}, so the bias tells little: {cause}"
            );
            plan.warnings
                .push(Warning::new(WarningCode::CoarseReference, text).at("sampling.reference"));
        }
        Ok(Self { prices, is_wanted, finest })
    }

    /// At the strike of this index. One that was not asked for is left out if it is a recursion's, and
    /// less precise than the price that it would judge.
    pub(super) fn at(&self, index: usize, std_error: f64) -> Option<Bounded> {
        let is_telling = |price: &Bounded| price.error <= std_error.max(self.finest);
        self.prices[index]
            .ok()
            .filter(|it| self.is_wanted || it.engine.is_direct() || is_telling(it))
    }
}

/// The least of a method's standard errors, but for those of far strikes. No grid could afford them.
fn least_that_counts(std_errors: impl Iterator<Item = f64>) -> Option<f64> {
    let varying = std_errors.filter(|&error| error > 0.0).map(|error| [error, error]);
    let [least, most] = varying.reduce(|[least, most], [it, _]| [least.min(it), most.max(it)])?;
    Some(least.max(most / MAX_SPREAD))
}
