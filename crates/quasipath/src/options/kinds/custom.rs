//! A payoff of the user's own, of which nothing is known but its payments.

use asset_models::Paths;

use crate::options::claim::Claim;
use crate::options::{PricePaths, Problem, Rules, Unit, Use, Workspace};

pub(crate) struct Custom;

impl Claim for Custom {
    fn rules(_: bool) -> Rules {
        Rules {
            strike: Use::Unused,
            fixings: Use::Optional,
            has_put: false,
            may_be_continuous: false,
            counts_past: false,
            counts_spot: false,
            on_short_rate: true,
            needs_payoff: true,
            ..Rules::USUAL
        }
    }

    fn new(_: &Problem) -> Self {
        Self
    }

    fn unit(&self) -> Unit {
        Unit::Price
    }

    fn is_unbounded(&self, _: &Problem) -> bool {
        true
    }

    fn reads_state(&self) -> bool {
        true
    }

    fn prepare(&self, problem: &Problem, paths: &Paths, space: &mut Workspace) {
        let (dates, prices) = (problem.dates().dates(), &space.averages.prices);
        if let Some(payoff) = &problem.terms().payoff {
            payoff.0.pay(&PricePaths { dates, prices, state: paths.state() }, &mut space.level[0]);
        }
    }

    fn pay(&self, _: &Paths, space: &mut Workspace, _: f64, _: f64, out: &mut [f64]) {
        out.copy_from_slice(&space.level[0]);
    }
}
