//! 1 if the price at maturity, or with fixings their arithmetic average, is beyond the strike.
//! With a barrier it needs no strike, and is then a one-touch or a no-touch.

use asset_models::Paths;

use crate::options::arithmetic::ArithmeticAverage;
use crate::options::averages::Shape;
use crate::options::claim::Claim;
use crate::options::reference::Observable;
use crate::options::{
    Bound, Control, Problem, Rules, Underlying, Unit, Use, Variate, Wanted, Workspace, vanillas,
};

pub(crate) struct Digital {
    average: ArithmeticAverage,
    has_strike: bool,
    /// Whether the average can fall on either side of a strike.
    is_in_doubt: bool,
    /// Whether it has a barrier, and otherwise reads no price but the last.
    is_barrier_on_last: bool,
}

impl Claim for Digital {
    fn rules(has_barrier: bool) -> Rules {
        let strike = if has_barrier { Use::Optional } else { Use::Required };
        Rules { strike, averages: true, fixings: Use::Optional, ..Rules::USUAL }
    }

    fn new(problem: &Problem) -> Self {
        let strikes = &problem.terms().strikes;
        let (is_in_doubt, last) = (strikes.iter().any(|&it| it > 0.0), problem.dates().len() - 1);
        let schedule = problem.schedule();
        let is_on_last =
            schedule.future_share() == 1.0 && schedule.averaged().all(|it| it.0 == last);
        Self {
            average: ArithmeticAverage::new(problem, true),
            has_strike: !strikes.is_empty(),
            is_in_doubt,
            is_barrier_on_last: problem.terms().barrier.is_some() && (is_on_last || !is_in_doubt),
        }
    }

    fn observable(&self) -> Option<Observable> {
        Some(Observable::Average)
    }

    fn unit(&self) -> Unit {
        Unit::Cash
    }

    fn is_unbounded(&self, _: &Problem) -> bool {
        false
    }

    fn is_discontinuous(&self) -> bool {
        self.is_in_doubt
    }

    fn reads_average(&self) -> bool {
        self.is_in_doubt
    }

    fn underlying(&self, problem: &Problem) -> Option<Underlying> {
        Some(self.average.underlying(problem))
    }

    fn direction(&self, problem: &Problem) -> Option<Vec<f64>> {
        let schedule = problem.schedule();
        Some(if self.is_barrier_on_last { schedule.end_direction() } else { schedule.direction() })
    }

    fn strongest_control(&self, problem: &Problem) -> Control {
        if self.is_barrier_on_last {
            return vanillas::strongest(problem);
        }
        self.average.strongest_control(problem)
    }

    fn variates(&self, problem: &Problem, wanted: Wanted<'_>) -> Vec<Variate> {
        if self.is_barrier_on_last {
            return vanillas::variates(problem, wanted, problem.strikes(), true);
        }
        self.average.variates(problem, wanted)
    }

    fn bound(&self, problem: &Problem, wanted: Wanted<'_>) -> Option<Bound> {
        self.average.bound(problem, wanted)
    }

    fn pay(&self, paths: &Paths, space: &mut Workspace, sign: f64, strike: f64, out: &mut [f64]) {
        self.average.pay(paths, space, if self.has_strike { sign } else { 1.0 }, strike, out);
    }

    fn differentiate(
        &self,
        paths: &Paths,
        space: &mut Workspace,
        payoff: Shape,
        payment: &[f64],
        out: [&mut [f64]; 2],
    ) {
        self.average.differentiate(paths, space, payoff, payment, out);
    }

    fn references(&self, problem: &Problem) -> Vec<Option<f64>> {
        self.average.references(problem)
    }
}
