//! The price at maturity against the strike. The kind `barrier` is this with a barrier required.

use asset_models::Paths;
use batch_math::lanes;

use crate::options::averages::{Lognormal, Shape};
use crate::options::claim::Claim;
use crate::options::reference::Observable;
use crate::options::{
    Control, Problem, Right, Rules, Underlying, Unit, Use, Variate, Wanted, Workspace, vanillas,
};

pub(crate) struct European<const BARRIER: bool = false>;

impl<const BARRIER: bool> Claim for European<BARRIER> {
    /// It has fixings for a barrier to watch, or none.
    fn rules(has_barrier: bool) -> Rules {
        let (fixings, barrier) = match (BARRIER, has_barrier) {
            (true, _) => (Use::Required, Use::Required),
            (false, true) => (Use::Optional, Use::Optional),
            (false, false) => (Use::Unused, Use::Optional),
        };
        Rules { fixings, barrier, needs_maturity: |_| true, ..Rules::USUAL }
    }

    fn new(_: &Problem) -> Self {
        Self
    }

    fn observable(&self) -> Option<Observable> {
        Some(Observable::LastPrice)
    }

    fn unit(&self) -> Unit {
        Unit::Price
    }

    fn is_unbounded(&self, problem: &Problem) -> bool {
        problem.terms().right == Right::Call
    }

    fn direction(&self, problem: &Problem) -> Option<Vec<f64>> {
        Some(problem.schedule().end_direction())
    }

    fn strongest_control(&self, problem: &Problem) -> Control {
        vanillas::strongest(problem)
    }

    fn variates(&self, problem: &Problem, wanted: Wanted<'_>) -> Vec<Variate> {
        vanillas::variates(problem, wanted, problem.strikes(), false)
    }

    fn underlying(&self, problem: &Problem) -> Option<Underlying> {
        Some(Underlying::sum(problem.last_forward(), 0.0))
    }

    /// The level is the last price or, on conditional paths, its logarithm at z = 0.
    fn prepare(&self, problem: &Problem, paths: &Paths, space: &mut Workspace) {
        let last = problem.dates().len() - 1;
        let (level, log_forward) = (&mut space.level[0], problem.log_forwards()[last]);
        match paths.loadings() {
            Some(_) => lanes!(mut level, x = paths.log_price()[last] => *level = log_forward + x),
            None => level.copy_from_slice(space.averages.last_price()),
        }
    }

    fn pay(&self, paths: &Paths, space: &mut Workspace, sign: f64, strike: f64, out: &mut [f64]) {
        match last_price(paths, &space.level[0]) {
            Some(price) => space.conditional.pay_on_lognormal(
                price,
                Shape { sign, strike, digital: false },
                out,
            ),
            None => space.pay_on_level(sign, strike, out),
        }
    }

    fn differentiate(
        &self,
        paths: &Paths,
        space: &mut Workspace,
        payoff: Shape,
        _: &[f64],
        out: [&mut [f64]; 2],
    ) {
        if let Some(price) = last_price(paths, &space.level[0]) {
            price.differentiate(payoff, 1.0, out);
        }
    }

    /// Without a barrier there is one fixing, which is its own geometric average.
    fn references(&self, problem: &Problem) -> Vec<Option<f64>> {
        let (sign, law) = (problem.terms().right.sign(), problem.geometric_law());
        let reference = |&strike: &f64| {
            let payoff = Shape { sign, strike, digital: false };
            if strike > 0.0 {
                law?.mean_payoff(payoff)
            } else {
                Some(payoff.pay(problem.last_forward()))
            }
        };
        problem.strikes().iter().map(reference).collect()
    }
}

/// The last price of conditional paths, whose logarithm is `centre` at z = 0.
fn last_price<'a>(paths: &'a Paths, centre: &'a [f64]) -> Option<Lognormal<'a>> {
    Some(Lognormal {
        centre,
        spread: paths.loadings()?.iter().next_back()?,
        offset: 0.0,
        power: 1.0,
    })
}
