//! The realised variance a year, less the strike.
//!
//! Given the clock, a log return is normal, and its square has the mean d^2 + c, for its drift d and its
//! clock c. A barrier needs the path, so then only z is integrated out: each return is a line in z, and
//! the realised variance a quadratic.

use asset_models::Paths;
use batch_math::lanes;

use crate::options::averages::Averages;
use crate::options::claim::Claim;
use crate::options::companion::{Companion, PRICE_ERROR};
use crate::options::{Control, Problem, Rules, Unit, Use, Variate, Wanted, Workspace, controls};

pub(crate) struct VarianceSwap {
    /// The forward's rate of growth over each step. `None` if the variance is watched continuously.
    carries: Option<Vec<f64>>,
    /// The time over which the variance accrues.
    years: f64,
}

/// The realised variance, whatever the barrier does, with its mean.
#[derive(Debug)]
struct Realised(Option<f64>);

impl Companion for Realised {
    fn fill(&self, averages: &Averages, _: usize, out: &mut [f64]) -> f64 {
        match self.0 {
            Some(_) => out.copy_from_slice(&averages.marks[2]),
            None => out.fill(0.0),
        }
        self.0.unwrap_or(0.0)
    }

    fn error(&self) -> f64 {
        PRICE_ERROR * self.0.unwrap_or(0.0)
    }
}

impl VarianceSwap {
    /// The mean of the realised variance.
    fn mean(&self, problem: &Problem) -> Option<f64> {
        let total = match &self.carries {
            Some(carries) => {
                problem.model().expected_squared_returns_on_curve(problem.dates(), carries)
            }
            None => problem.model().expected_variance(problem.dates().end()),
        };
        Some(total? / self.years)
    }

    /// Adds up the realised variance at z = 0, and its coefficients of z and of z^2.
    fn add_up(
        &self,
        problem: &Problem,
        paths: &Paths,
        [variance, linear, square]: [&mut [f64]; 3],
    ) {
        let per_year = 1.0 / self.years;
        let parts =
            if self.carries.is_some() { paths.clock() } else { paths.integrated_variance() };
        for part in parts.into_iter().flat_map(|parts| parts.iter()) {
            lanes!(mut variance, part => *variance += per_year * part);
        }
        let (log_price, carries) = (paths.log_price(), self.carries.iter().flatten());
        for (i, (h, carry)) in problem.dates().steps().iter().zip(carries).enumerate() {
            // The first step starts from 0.
            let (growth, keep, earlier) = (carry * h, f64::from(i > 0), i.saturating_sub(1));
            let (x, before) = (&log_price[i], &log_price[earlier]);
            lanes!(mut variance, x, before => {
                let change = growth + keep.mul_add(-before, x);
                *variance = (per_year * change).mul_add(change, *variance);
            });
            let Some(loadings) = paths.loadings() else { continue };
            lanes!(mut linear, mut square, x, before, b = loadings[i], b_before = loadings[earlier] => {
                let (change, slope) = (growth + keep.mul_add(-before, x), keep.mul_add(-b_before, b));
                *linear = (2.0 * per_year * change).mul_add(slope, *linear);
                *square = (per_year * slope).mul_add(slope, *square);
            });
        }
    }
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

    fn has_controls_of_path(&self) -> bool {
        true
    }

    fn is_known_given_clock(&self) -> bool {
        true
    }

    fn direction(&self, problem: &Problem) -> Option<Vec<f64>> {
        Some(problem.schedule().end_direction())
    }

    fn strongest_control(&self, problem: &Problem) -> Control {
        match (problem.terms().barrier, controls::strongest_on_prices(problem)) {
            (Some(_), Control::Forward) => Control::Vanilla,
            _ => Control::None,
        }
    }

    fn variates(&self, problem: &Problem, wanted: Wanted<'_>) -> Vec<Variate> {
        let realised = || Variate::Own(Box::new(Realised(self.mean(problem))));
        let mut variates = controls::forwards(problem, wanted);
        variates.extend((wanted.control == Control::Vanilla).then(realised));
        variates
    }

    fn prepare(&self, problem: &Problem, paths: &Paths, space: &mut Workspace) {
        let Workspace { level, averages, .. } = space;
        level.as_mut_slice().fill(0.0);
        self.add_up(problem, paths, level.split());
        lanes!(mut mean = averages.marks[2], variance = level[0], square = level[2] => *mean = variance + square);
    }

    fn pay(&self, paths: &Paths, space: &mut Workspace, _: f64, strike: f64, out: &mut [f64]) {
        let level = &space.level;
        lanes!(mut out, variance = level[0] => *out = variance - strike);
        if paths.loadings().is_some() {
            space.conditional.window.average_quadratic([&level[1], &level[2]], out);
        }
    }

    fn references(&self, problem: &Problem) -> Vec<Option<f64>> {
        let mean = self.mean(problem);
        problem.strikes().iter().map(|strike| Some(mean? - strike)).collect()
    }
}
