//! The best fixing against the strike or, without one, the price at maturity against the best fixing.

use asset_models::Paths;
use batch_math::lanes;

use crate::options::claim::Claim;
use crate::options::{Problem, Right, Rules, Unit, Use, Workspace};

pub(crate) struct Lookback {
    is_floating: bool,
    /// 1 if it looks for the highest fixing, and -1 for the lowest.
    side: f64,
    /// The best of the known fixings.
    best_known: f64,
}

impl Claim for Lookback {
    fn rules() -> Rules {
        Rules { strike: Use::Optional, needs_maturity: |has_strike| !has_strike, ..Rules::USUAL }
    }

    fn new(problem: &Problem) -> Self {
        let (is_floating, sign) =
            (problem.terms().strikes.is_empty(), problem.terms().right.sign());
        let side = if is_floating { -sign } else { sign };
        let known = problem.known().map(|fixing| side * fixing.price);
        Self { is_floating, side, best_known: side * known.fold(f64::NEG_INFINITY, f64::max) }
    }

    fn unit(&self) -> Unit {
        Unit::Price
    }

    fn is_unbounded(&self, problem: &Problem) -> bool {
        self.is_floating || problem.terms().right == Right::Call
    }

    fn prepare(&self, problem: &Problem, _: &Paths, space: &mut Workspace) {
        let Workspace { averages, level, .. } = space;
        averages.extreme(problem.schedule().future(), self.best_known, self.side, &mut level[0]);
        if self.is_floating {
            lanes!(mut level = level[0], last = averages.last_price() => *level = last - *level);
        }
    }

    fn pay(&self, _: &Paths, space: &mut Workspace, sign: f64, strike: f64, out: &mut [f64]) {
        space.pay_on_level(sign, strike, out);
    }
}
