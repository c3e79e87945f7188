//! The arithmetic average of the fixings against the strike.

use asset_models::Paths;

use crate::options::arithmetic::ArithmeticAverage;
use crate::options::averages::Shape;
use crate::options::claim::Claim;
use crate::options::reference::Observable;
use crate::options::{
    Bound, Control, Problem, Right, Rules, Underlying, Unit, Variate, Wanted, Workspace,
};

pub(crate) struct Asian(ArithmeticAverage);

impl Claim for Asian {
    fn rules(_: bool) -> Rules {
        Rules { averages: true, ..Rules::USUAL }
    }

    fn new(problem: &Problem) -> Self {
        Self(ArithmeticAverage::new(problem, false))
    }

    fn observable(&self) -> Option<Observable> {
        Some(Observable::Average)
    }

    fn unit(&self) -> Unit {
        Unit::Price
    }

    fn reads_average(&self) -> bool {
        true
    }

    fn is_unbounded(&self, problem: &Problem) -> bool {
        problem.terms().right == Right::Call && self.0.is_open()
    }

    fn underlying(&self, problem: &Problem) -> Option<Underlying> {
        Some(self.0.underlying(problem))
    }

    fn direction(&self, problem: &Problem) -> Option<Vec<f64>> {
        Some(problem.schedule().direction())
    }

    fn strongest_control(&self, problem: &Problem) -> Control {
        self.0.strongest_control(problem)
    }

    fn variates(&self, problem: &Problem, wanted: Wanted<'_>) -> Vec<Variate> {
        self.0.variates(problem, wanted)
    }

    fn bound(&self, problem: &Problem, wanted: Wanted<'_>) -> Option<Bound> {
        self.0.bound(problem, wanted)
    }

    fn pay(&self, paths: &Paths, space: &mut Workspace, sign: f64, strike: f64, out: &mut [f64]) {
        self.0.pay(paths, space, sign, strike, out);
    }

    fn differentiate(
        &self,
        paths: &Paths,
        space: &mut Workspace,
        payoff: Shape,
        payment: &[f64],
        out: [&mut [f64]; 2],
    ) {
        self.0.differentiate(paths, space, payoff, payment, out);
    }

    fn references(&self, problem: &Problem) -> Vec<Option<f64>> {
        self.0.references(problem)
    }
}
