//! A zero-coupon bond. Under a short rate, a path's last price is its discount factor.

use asset_models::Paths;

use crate::options::claim::Claim;
use crate::options::{Problem, Rules, Unit, Use, Workspace};

pub(crate) struct Bond;

impl Claim for Bond {
    fn rules(_: bool) -> Rules {
        Rules {
            strike: Use::Unused,
            fixings: Use::Unused,
            barrier: Use::Unused,
            has_put: false,
            on_price: false,
            on_short_rate: true,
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
        false
    }

    fn pay(&self, _: &Paths, space: &mut Workspace, _: f64, _: f64, out: &mut [f64]) {
        out.copy_from_slice(space.averages.last_price());
    }

    fn references(&self, problem: &Problem) -> Vec<Option<f64>> {
        vec![problem.model().bond(problem.terms().maturity)]
    }
}
