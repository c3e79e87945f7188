//! The realised variance a year, less the strike.

use asset_models::Paths;
use batch_math::lanes;

use crate::options::claim::Claim;
use crate::options::{Control, Problem, Rules, Unit, Use, Workspace};

pub(crate) struct VarianceSwap {
    /// The forward's rate of growth over each step. `None` if the variance is watched continuously.
    carries: Option<Vec<f64>>,
    /// The time over which the variance accrues.
    years: f64,
}

impl Claim for VarianceSwap {
    fn rules(_: bool) -> Rules {
        Rules {
            strike: Use::Optional,
            default_strike: Some(0.0),
            fixings: Use::Optional,
            has_put: false,
            counts_past: false,
            ..Rules::USUAL
        }
    }

    fn new(problem: &Problem) -> Self {
        let (schedule, ends) = (problem.schedule(), problem.dates().dates());
        let steps = [0.0].iter().chain(ends).zip(ends);
        let carries = || steps.map(|(&start, &end)| problem.market().carry(start, end)).collect();
        let is_discrete = schedule.is_given && !schedule.is_continuous;
        Self { carries: is_discrete.then(carries), years: problem.dates().end() + schedule.elapsed }
    }

    fn unit(&self) -> Unit {
        Unit::Variance
    }

    fn is_unbounded(&self, _: &Problem) -> bool {
        false
    }

    fn needs_integrated_variance(&self) -> bool {
        self.carries.is_none()
    }

    fn strongest_control(&self, _: &Problem) -> Control {
        Control::None
    }

    fn prepare(&self, problem: &Problem, paths: &Paths, space: &mut Workspace) {
        let (variance, per_year) = (&mut space.level[0], 1.0 / self.years);
        variance.fill(0.0);
        let Some(carries) = &self.carries else {
            for part in paths.integrated_variance().into_iter().flat_map(|parts| parts.iter()) {
                lanes!(mut variance, part => *variance += per_year * part);
            }
            return;
        };
        let log_price = paths.log_price();
        for (i, (h, carry)) in problem.dates().steps().iter().zip(carries).enumerate() {
            // The first step starts from 0.
            let (growth, keep) = (carry * h, f64::from(i > 0));
            lanes!(mut variance, x = log_price[i], before = log_price[i.saturating_sub(1)] => {
                let change = growth + keep.mul_add(-before, x);
                *variance = (per_year * change).mul_add(change, *variance);
            });
        }
    }

    fn pay(&self, _: &Paths, space: &mut Workspace, _: f64, strike: f64, out: &mut [f64]) {
        lanes!(mut out, variance = space.level[0] => *out = variance - strike);
    }

    fn references(&self, problem: &Problem) -> Vec<Option<f64>> {
        let total = match &self.carries {
            Some(carries) => {
                problem.model().expected_squared_returns_on_curve(problem.dates(), carries)
            }
            None => problem.model().expected_variance(problem.dates().end()),
        };
        problem.strikes().iter().map(|strike| Some(total? / self.years - strike)).collect()
    }
}
