//! The best fixing against the strike or, without one, the price at maturity against the best fixing.

use asset_models::Paths;
use batch_math::lanes;

use crate::options::claim::Claim;
use crate::options::reference::Observable;
use crate::options::{Problem, Right, Rules, Unit, Use, Workspace};

pub(crate) struct Lookback {
    is_floating: bool,
    /// 1 if it looks for the highest fixing, and -1 for the lowest.
    side: f64,
}

impl Claim for Lookback {
    fn rules(_: bool) -> Rules {
        Rules { strike: Use::Optional, needs_maturity: |has_strike| !has_strike, ..Rules::USUAL }
    }

    fn new(problem: &Problem) -> Self {
        let (is_floating, sign) =
            (problem.terms().strikes.is_empty(), problem.terms().right.sign());
        Self { is_floating, side: if is_floating { -sign } else { sign } }
    }

    fn reads_extreme(&self) -> Option<f64> {
        Some(self.side)
    }

    fn observable(&self) -> Option<Observable> {
        Some(if self.is_floating { Observable::LastLessExtreme } else { Observable::Extreme })
    }

    fn unit(&self) -> Unit {
        Unit::Price
    }

    fn is_unbounded(&self, problem: &Problem) -> bool {
        self.is_floating || problem.terms().right == Right::Call
    }

    fn prepare(&self, _: &Problem, _: &Paths, space: &mut Workspace) {
        let (is_floating, Workspace { averages, level, watch, .. }) = (self.is_floating, space);
        lanes!(mut level = level[0], best = watch.extreme(), last = averages.last_price() => {
            *level = if is_floating { last - best } else { best };
        });
    }

    fn pay(&self, _: &Paths, space: &mut Workspace, sign: f64, strike: f64, out: &mut [f64]) {
        space.pay_on_level(sign, strike, out);
    }
}
