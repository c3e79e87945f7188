//! One problem's discounted payoff and controls, on a block of paths.

use asset_models::Paths;
use batch_math::{Block, lanes};

use super::Control;
use super::averages::{Averages, Shape};
use super::conditional::{Conditional, Fixings};
use super::controls::{Variate, variates};
use super::path_payoffs;
use crate::contract::{OptionKind, Right};
use crate::problem::Problem;

pub(super) struct Valuation {
    problem: Problem,
    log_forwards: Vec<f64>,
    discount: f64,
    /// What the known fixings add to the average, or for a geometric one to its logarithm.
    known: f64,
    /// The mean of the whole average, when a call is priced as its put plus the forward.
    parity: Option<f64>,
    pub(super) variates: Vec<Variate>,
}

/// One thread's scratch space, for any valuation with the same dates.
pub(super) struct Workspace {
    averages: Averages,
    conditional: Conditional,
    levels: Block,
    weight: Block,
}

impl Workspace {
    pub(super) fn new(dates: usize, width: usize) -> Self {
        Self {
            averages: Averages::new(dates, width),
            conditional: Conditional::new(width),
            levels: Block::new(2, width),
            weight: Block::new(1, width),
        }
    }

    /// Makes `values` into `scale` times their weighted excess over `mean`.
    fn finish(&self, paths: &Paths, scale: f64, mean: f64, values: &mut [f64]) {
        if paths.log_weight().is_some() {
            lanes!(mut values, weight = self.weight[0] => *values *= weight);
        }
        lanes!(mut values => *values = scale * (*values - mean));
    }
}

impl Valuation {
    /// With `heavy_tail`, controls are bounded, and a call that can be is priced from its put.
    pub(super) fn new(problem: Problem, control: Control, heavy_tail: bool) -> Self {
        let kind = problem.contract.kind;
        let geometric = kind == OptionKind::GeometricAsian;
        let known = if geometric { problem.known_log_average() } else { problem.known_average() };
        let by_parity = heavy_tail
            && control != Control::None
            && problem.contract.right == Right::Call
            && matches!(kind, OptionKind::European | OptionKind::Asian);
        Self {
            log_forwards: problem
                .dates()
                .dates()
                .iter()
                .map(|&t| problem.market.log_forward(t))
                .collect(),
            discount: problem.discount(),
            known,
            parity: by_parity.then(|| known + problem.future_share() * problem.future_forward()),
            variates: variates(&problem, control, heavy_tail),
            problem,
        }
    }

    /// Whether the payoff depends on the path through an average alone.
    pub(super) fn is_on_average(problem: &Problem) -> bool {
        problem.is_arithmetic() || problem.contract.kind == OptionKind::GeometricAsian
    }

    /// Does the work that all strikes share.
    pub(super) fn prepare(&self, paths: &Paths, space: &mut Workspace) {
        space.averages.update(paths, &self.log_forwards, self.problem.schedule.future);
        if !Self::is_on_average(&self.problem) {
            path_payoffs::levels(&self.problem, paths, &space.averages, space.levels.split());
        }
        if let Some(log_weight) = paths.log_weight() {
            lanes!(mut weight = space.weight[0], log_weight => *weight = batch_math::exp(log_weight));
        }
    }

    /// The discounted payoff at the strike of this index.
    pub(super) fn payoff(
        &self,
        paths: &Paths,
        space: &mut Workspace,
        index: usize,
        out: &mut [f64],
    ) {
        let (kind, strike) = (self.problem.contract.kind, self.problem.strikes()[index]);
        let sign = if self.parity.is_some() { -1.0 } else { self.problem.contract.right.sign() };
        let shape = Shape { sign, strike, digital: kind == OptionKind::Digital };
        match kind {
            _ if self.problem.is_arithmetic() => {
                self.on_arithmetic_average(paths, space, shape, out)
            }
            OptionKind::GeometricAsian => {
                space.averages.geometric_payoff(
                    shape,
                    [self.known, self.problem.future_share()],
                    out,
                );
            }
            OptionKind::VarianceSwap | OptionKind::Bond | OptionKind::Custom => {
                lanes!(mut out, level = space.levels[0] => *out = level - strike);
            }
            _ => {
                lanes!(mut out, level = space.levels[0], alive = space.levels[1] => *out = alive * shape.pay(level))
            }
        }
        space.finish(paths, self.discount, self.parity.map_or(0.0, |mean| strike - mean), out);
    }

    fn on_arithmetic_average(
        &self,
        paths: &Paths,
        space: &mut Workspace,
        shape: Shape,
        out: &mut [f64],
    ) {
        let (known, share) = (self.known, self.problem.future_share());
        let Workspace { averages, conditional, .. } = space;
        // Where the known fixings have settled the outcome, the payoff is linear in the others.
        let Some(loadings) = paths.loadings().filter(|_| share > 0.0 && shape.strike > known)
        else {
            return lanes!(mut out, mean = averages.arithmetic() => *out = shape.pay(share.mul_add(mean, known)));
        };
        let future = Shape { strike: (shape.strike - known) / share, ..shape };
        if self.log_forwards.len() == 1 {
            averages.geometric_payoff(future, [0.0, 1.0], out);
        } else {
            let fixings = Fixings {
                log_forwards: &self.log_forwards,
                rest: paths.log_price(),
                loadings,
                averages,
            };
            conditional.pay(fixings, future, out);
        }
        if !shape.digital {
            lanes!(mut out => *out *= share);
        }
    }

    /// A control for the strike of this index, less its mean, and discounted.
    pub(super) fn control(
        &self,
        paths: &Paths,
        space: &Workspace,
        [variate, index]: [usize; 2],
        out: &mut [f64],
    ) {
        let mean = self.variates[variate].fill(&space.averages, index, out);
        space.finish(paths, self.discount, mean, out);
    }
}
