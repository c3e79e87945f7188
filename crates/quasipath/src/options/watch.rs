//! Follows a block of paths through its fixings, or continuously, for its extremes and its barrier.

use asset_models::Paths;
use batch_math::{Block, exp, lanes, ln};

use super::averages::Averages;
use super::bridge::Bridges;
use super::{Barrier, Problem};

pub(crate) struct Watch {
    /// A uniform for each step, where the extremes between dates are drawn.
    pub(crate) uniforms: Block,
    /// The highest or lowest price, and the chance of staying between the barriers.
    found: Block,
    columns: Block,
}

impl Watch {
    pub(super) fn new(uniforms: usize, width: usize) -> Self {
        Self {
            uniforms: Block::new(uniforms, width),
            found: Block::new(2, width),
            columns: Block::new(5, width),
        }
    }

    /// The highest or lowest price, known ones included.
    pub(super) fn extreme(&self) -> &[f64] {
        &self.found[0]
    }

    /// The chance that the path has stayed between its barriers. At fixings it is 0 or 1.
    pub(super) fn survival(&self) -> &[f64] {
        &self.found[1]
    }

    /// Finds the survival if there is a barrier, and the highest price if `side` is 1 or the lowest
    /// if it is -1.
    pub(super) fn update(
        &mut self,
        problem: &Problem,
        paths: &Paths,
        averages: &Averages,
        side: Option<f64>,
    ) {
        let (schedule, barrier) = (problem.schedule(), problem.terms().barrier);
        let [extreme, survival] = self.found.split();
        if let Some(side) = side {
            extreme.fill(
                side * problem.known().map(|it| side * it.price).fold(f64::NEG_INFINITY, f64::max),
            );
            for date in schedule.watched() {
                lanes!(mut extreme, price = averages.prices[date] => {
                    *extreme = if side * price <= side * *extreme { *extreme } else { price };
                });
            }
        }
        if let Some(barrier) = barrier {
            survival.fill(f64::from(!problem.has_reached_barrier()));
            for date in schedule.watched() {
                lanes!(mut survival, price = averages.prices[date] => {
                    *survival = if barrier.is_reached(price) { 0.0 } else { *survival };
                });
            }
        }
        // A price with no integrated variance moves by jumps alone, and has no bridge.
        if let Some(variances) = paths.integrated_variance().filter(|_| schedule.is_continuous) {
            self.between_dates(problem, paths, variances, side);
        }
    }

    fn between_dates(
        &mut self,
        problem: &Problem,
        paths: &Paths,
        variances: &Block,
        side: Option<f64>,
    ) {
        let (stride, [extreme, survival]) = (problem.schedule().stride, self.found.split());
        let [mut start, mut end, variance, peak, sum] = self.columns.split();
        let logarithm = |level: f64| if level > 0.0 { ln(level) } else { f64::NEG_INFINITY };
        let levels = problem
            .terms()
            .barrier
            .map(|Barrier { low, high, .. }| [logarithm(low), logarithm(high)]);
        start.fill(problem.market().log_forward(0.0));
        for date in problem.schedule().watched() {
            let log_forward = problem.log_forwards()[date];
            lanes!(mut end, mut variance, x = paths.log_price()[date] => (*end, *variance) = (log_forward + x, 0.0));
            for step in date + 1 - stride..=date {
                lanes!(mut variance, part = variances[step] => *variance += if part > 0.0 { part } else { 0.0 });
            }
            let bridges = Bridges { start, end, variance };
            if let Some(side) = side {
                bridges.extreme(side, &self.uniforms[date], peak);
                lanes!(mut extreme, peak => *extreme = if side * exp(peak) <= side * *extreme { *extreme } else { exp(peak) });
            }
            match (levels, side) {
                (None, _) => {}
                (Some([low, high]), Some(side)) => {
                    let [far, near] = if side > 0.0 { [low, high] } else { [high, low] };
                    lanes!(mut survival, peak => *survival = if side * peak < side * near { *survival } else { 0.0 });
                    if far.is_finite() {
                        bridges.avoid_given(far, side, peak, sum, survival);
                    }
                }
                (Some([low, high]), None) => match (low.is_finite(), high.is_finite()) {
                    (true, true) => bridges.stay_between([low, high], sum, survival),
                    (true, false) => bridges.avoid(low, -1.0, survival),
                    (false, true) => bridges.avoid(high, 1.0, survival),
                    (false, false) => {}
                },
            }
            std::mem::swap(&mut start, &mut end);
        }
    }
}
