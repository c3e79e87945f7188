//! One option's discounted payoff and controls, on a block of paths.

use asset_models::Paths;
use batch_math::{Block, exp, lanes};

use super::Technique;
use crate::options::{
    Bound, BoundSpace, Control, Deal, Underlying, Unit, Variate, Wanted, Workspace,
};

/// What a group of strikes samples, which stays the same while a Greek moves the problem.
#[derive(Clone, Debug)]
pub(super) struct Sampled {
    /// For each strike, 1 if the call is sampled and -1 if the put.
    pub(super) signs: Vec<f64>,
    /// Whether the price's tail is too heavy for controls that grow with it.
    pub(super) heavy_tail: bool,
}

pub(super) struct Valuation {
    deal: Deal,
    discount: f64,
    signs: Vec<f64>,
    /// Set if at any strike the other side is sampled than the option pays.
    underlying: Option<Underlying>,
    pub(super) variates: Vec<Variate>,
    /// With one, only what it leaves of the payoff is sampled.
    pub(super) bound: Option<Bound>,
}

/// One thread's scratch space, for any valuation with as many dates.
pub(super) struct Space {
    pub(super) option: Workspace,
    bound: BoundSpace,
    weight: Block,
    is_weighted: bool,
}

impl Space {
    pub(super) fn new(dates: usize, uniforms: usize, width: usize) -> Self {
        Self {
            option: Workspace::new(dates, uniforms, width),
            bound: BoundSpace::new(width),
            weight: Block::new(1, width),
            is_weighted: false,
        }
    }

    /// Takes the weights of the paths, and those of their points.
    pub(super) fn weigh(&mut self, of_paths: Option<&[f64]>, of_points: Option<&[f64]>) {
        let weight = &mut self.weight[0];
        self.is_weighted = of_paths.or(of_points).is_some();
        match (of_paths, of_points) {
            (Some(first), Some(second)) => {
                lanes!(mut weight, first, second => *weight = exp(first + second))
            }
            (Some(only), None) | (None, Some(only)) => {
                lanes!(mut weight, only => *weight = exp(only))
            }
            (None, None) => {}
        }
    }

    /// Makes `values` into `scale` times their weighted excess over `mean`.
    fn finish(&self, scale: f64, mean: f64, values: &mut [f64]) {
        if self.is_weighted {
            lanes!(mut values, weight = self.weight[0] => *values *= weight);
        }
        lanes!(mut values => *values = scale * (*values - mean));
    }
}

impl Valuation {
    /// With `slopes`, the controls can be differentiated too.
    pub(super) fn new(deal: Deal, technique: &Technique, sampled: &Sampled, slopes: bool) -> Self {
        let own = deal.problem().terms().right.sign();
        let wanted = Wanted {
            control: technique.control.unwrap_or(Control::None),
            bounded: sampled.heavy_tail,
            signs: technique.has_importance().then_some(&sampled.signs),
            slopes,
            is_conditional: technique.is_conditional(),
        };
        let bound = deal.bound(wanted);
        Self {
            discount: deal.problem().discount(),
            underlying: sampled
                .signs
                .iter()
                .any(|&sign| sign != own)
                .then(|| deal.underlying())
                .flatten(),
            variates: match bound {
                Some(_) => (0..Bound::VARIATES).map(|_| Variate::OfBound).collect(),
                None => deal.variates(wanted),
            },
            bound,
            signs: sampled.signs.clone(),
            deal,
        }
    }

    /// Does the work that all strikes share.
    pub(super) fn prepare(&self, paths: &Paths, space: &mut Space) {
        match &self.bound {
            Some(bound) => bound.prepare(
                self.deal.problem(),
                paths,
                &mut space.option.averages,
                &mut space.bound,
            ),
            None => self.deal.prepare(paths, &mut space.option),
        }
    }

    /// The scale and the mean that make what is sampled at a strike into the option's price, or into
    /// the derivative of this order.
    fn parity(&self, index: usize, order: usize) -> (f64, f64) {
        let (problem, sampled) = (self.deal.problem(), self.signs[index]);
        let Some(underlying) = self.underlying.filter(|_| sampled != problem.terms().right.sign())
        else {
            return (self.discount, 0.0);
        };
        let (strike, cash) = if order == 0 { (problem.strikes()[index], 1.0) } else { (0.0, 0.0) };
        match self.deal.unit() {
            Unit::Cash => (-self.discount, cash),
            Unit::Price | Unit::Variance => {
                (self.discount, sampled * (underlying.mean[order] - strike))
            }
        }
    }

    /// The price of what is sampled at a strike, if the option has this price.
    pub(super) fn sampled_price(&self, index: usize, price: f64) -> f64 {
        let (scale, mean) = self.parity(index, 0);
        self.discount * (price / scale + mean)
    }

    /// The weighted and discounted payoff that is sampled at the strike of this index.
    pub(super) fn sample(&self, paths: &Paths, space: &mut Space, index: usize, out: &mut [f64]) {
        if let Some(bound) = &self.bound {
            bound.pay(
                self.deal.problem(),
                paths,
                (&space.option.averages, &mut space.bound),
                index,
                out,
            );
            return space.finish(self.discount, 0.0, out);
        }
        self.deal.pay(
            paths,
            &mut space.option,
            self.signs[index],
            self.deal.problem().strikes()[index],
            out,
        );
        space.finish(self.discount, 0.0, out);
    }

    /// The option's discounted payoff at the strike of this index and, if there is room for them, its
    /// first two derivatives as the spot is scaled from 1.
    pub(super) fn payoff(
        &self,
        paths: &Paths,
        space: &mut Space,
        index: usize,
        out: &mut [f64],
        derivatives: Option<[&mut [f64]; 2]>,
    ) {
        if let Some(bound) = &self.bound {
            bound.pay(
                self.deal.problem(),
                paths,
                (&space.option.averages, &mut space.bound),
                index,
                out,
            );
            if let Some([first, second]) = derivatives {
                let known = bound.differentiate(&space.bound, index, out, [first, second]);
                space.finish(self.discount, -known[0], first);
                space.finish(self.discount, -known[1], second);
            }
            return space.finish(self.discount, -bound.mean(index), out);
        }
        let (sign, strike) = (self.signs[index], self.deal.problem().strikes()[index]);
        self.deal.pay(paths, &mut space.option, sign, strike, out);
        let finish = |space: &Space, order, values: &mut [f64]| {
            let (scale, mean) = self.parity(index, order);
            space.finish(scale, mean, values);
        };
        if let Some([first, second]) = derivatives {
            self.deal.differentiate(paths, &mut space.option, [sign, strike], out, [first, second]);
            finish(space, 1, first);
            finish(space, 2, second);
        }
        finish(space, 0, out);
    }

    /// A control for the strike of this index, less its mean, and discounted.
    pub(super) fn control(&self, space: &Space, [variate, index]: [usize; 2], out: &mut [f64]) {
        let mean = match &self.bound {
            Some(bound) => bound.control(&space.bound, [variate, index], out),
            None => self.variates[variate].fill(&space.option.averages, index, out),
        };
        space.finish(self.discount, mean, out);
    }

    /// The same for the control's derivative as the spot is scaled from 1, if it has a known mean.
    pub(super) fn control_slope(
        &self,
        space: &Space,
        [variate, index]: [usize; 2],
        out: &mut [f64],
    ) -> bool {
        let is_vanilla = self.deal.unit() == Unit::Price;
        // The payment is a part of delta, and so are its controls.
        if is_vanilla && self.bound.is_some() {
            self.control(space, [variate, index], out);
            return true;
        }
        let mean = is_vanilla
            .then(|| self.variates[variate].fill_slope(&space.option.averages, index, out));
        mean.flatten().map(|mean| space.finish(self.discount, mean, out)).is_some()
    }
}
