//! 1 if the price at maturity, or with fixings their arithmetic average, is beyond the strike.

use asset_models::Paths;

use crate::options::arithmetic::ArithmeticAverage;
use crate::options::claim::Claim;
use crate::options::{Control, Problem, Rules, Unit, Use, Variate, Workspace};

pub(crate) struct Digital(ArithmeticAverage);

impl Claim for Digital {
    fn rules() -> Rules {
        Rules { fixings: Use::Optional, ..Rules::USUAL }
    }

    fn new(problem: &Problem) -> Self {
        Self(ArithmeticAverage::new(problem, true))
    }

    fn unit(&self) -> Unit {
        Unit::Cash
    }

    fn is_unbounded(&self, _: &Problem) -> bool {
        false
    }

    fn is_discontinuous(&self) -> bool {
        true
    }

    fn direction(&self, problem: &Problem) -> Option<Vec<f64>> {
        Some(problem.schedule().direction())
    }

    fn strongest_control(&self, problem: &Problem) -> Control {
        self.0.strongest_control(problem)
    }

    fn variates(&self, problem: &Problem, control: Control, bounded: bool) -> Vec<Variate> {
        self.0.variates(problem, control, bounded)
    }

    fn pay(&self, paths: &Paths, space: &mut Workspace, sign: f64, strike: f64, out: &mut [f64]) {
        self.0.pay(paths, space, sign, strike, out);
    }

    fn references(&self, problem: &Problem) -> Vec<Option<f64>> {
        self.0.references(problem)
    }
}
