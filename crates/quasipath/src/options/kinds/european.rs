//! The price at maturity against the strike. The kind `barrier` is this with a barrier required.

use asset_models::Paths;

use crate::options::arithmetic::ArithmeticAverage;
use crate::options::claim::Claim;
use crate::options::{Problem, Right, Rules, Unit, Use, Workspace};

/// Without fixings, the price at maturity is the average of the one date.
pub(crate) struct European<const BARRIER: bool = false>(ArithmeticAverage);

impl<const BARRIER: bool> Claim for European<BARRIER> {
    fn rules() -> Rules {
        let watched = if BARRIER { Use::Required } else { Use::Unused };
        Rules { fixings: watched, barrier: watched, needs_maturity: |_| true, ..Rules::USUAL }
    }

    fn new(problem: &Problem) -> Self {
        Self(ArithmeticAverage::new(problem, false))
    }

    fn unit(&self) -> Unit {
        Unit::Price
    }

    fn is_unbounded(&self, problem: &Problem) -> bool {
        problem.terms().right == Right::Call
    }

    fn direction(&self, problem: &Problem) -> Option<Vec<f64>> {
        Some(problem.schedule().direction())
    }

    fn parity(&self, problem: &Problem) -> Option<f64> {
        Some(problem.last_forward())
    }

    fn prepare(&self, _: &Problem, _: &Paths, space: &mut Workspace) {
        space.level[0].copy_from_slice(space.averages.last_price());
    }

    fn pay(&self, paths: &Paths, space: &mut Workspace, sign: f64, strike: f64, out: &mut [f64]) {
        match paths.loadings() {
            Some(_) => self.0.pay(paths, space, sign, strike, out),
            None => space.pay_on_level(sign, strike, out),
        }
    }

    fn references(&self, problem: &Problem) -> Vec<Option<f64>> {
        self.0.references(problem)
    }
}
