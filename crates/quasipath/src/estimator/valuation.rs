//! One option's discounted payoff and controls, on a block of paths.

use asset_models::Paths;
use batch_math::{Block, exp, lanes};

use crate::options::{Control, Deal, Variate, Workspace};

pub(super) struct Valuation {
    deal: Deal,
    discount: f64,
    /// The known mean of the underlying, when a call is priced as its put plus a forward.
    parity: Option<f64>,
    pub(super) variates: Vec<Variate>,
}

/// One thread's scratch space, for any valuation with as many dates.
pub(super) struct Space {
    pub(super) option: Workspace,
    weight: Block,
}

impl Space {
    pub(super) fn new(dates: usize, uniforms: usize, width: usize) -> Self {
        Self { option: Workspace::new(dates, uniforms, width), weight: Block::new(1, width) }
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
    pub(super) fn new(deal: Deal, control: Control, heavy_tail: bool) -> Self {
        Self {
            discount: deal.problem().discount(),
            parity: (heavy_tail && control != Control::None).then(|| deal.parity()).flatten(),
            variates: deal.variates(control, heavy_tail),
            deal,
        }
    }

    /// Does the work that all strikes share.
    pub(super) fn prepare(&self, paths: &Paths, space: &mut Space) {
        self.deal.prepare(paths, &mut space.option);
        if let Some(log_weight) = paths.log_weight() {
            lanes!(mut weight = space.weight[0], log_weight => *weight = exp(log_weight));
        }
    }

    /// The discounted payoff at the strike of this index.
    pub(super) fn payoff(&self, paths: &Paths, space: &mut Space, index: usize, out: &mut [f64]) {
        let (problem, strike) = (self.deal.problem(), self.deal.problem().strikes()[index]);
        let sign = if self.parity.is_some() { -1.0 } else { problem.terms().right.sign() };
        self.deal.pay(paths, &mut space.option, sign, strike, out);
        space.finish(paths, self.discount, self.parity.map_or(0.0, |mean| strike - mean), out);
    }

    /// A control for the strike of this index, less its mean, and discounted.
    pub(super) fn control(
        &self,
        paths: &Paths,
        space: &Space,
        [variate, index]: [usize; 2],
        out: &mut [f64],
    ) {
        let mean = self.variates[variate].fill(&space.option.averages, index, out);
        space.finish(paths, self.discount, mean, out);
    }
}
