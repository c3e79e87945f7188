//! Grows a run until its intervals are narrow enough.

use crate::error::Error;
use crate::estimate::Estimate;
use crate::job::{MAX_POINTS, MAX_REPLICATES};
use crate::laws::mean_square;
use crate::run::{MAX_MEANS, Replicates, Run};
use crate::stop::Stop;
use crate::tally::Driver;

/// The half-width must be met with the variance at the top of a one-sided interval that leaves
/// this probability out. That asks for 20% more at 32 replicates, and 8 times more at 2.
const LUCK: f64 = 0.1;

/// A doubling divides the error by at most 2^1.5, the best rate of scrambled nets. A greater fall
/// is taken for luck until the next doubling confirms it.
const FASTEST_FALL: f64 = 2.0 * std::f64::consts::SQRT_2;

/// An output must be constant over this many points, or a quarter of the cap, before it is believed
/// to hide no rare event.
const CONSTANT_AFTER: u64 = 1 << 20;

pub(crate) struct Target {
    pub(crate) half_width: f64,
    pub(crate) max_evaluations: u64,
    pub(crate) confidence: f64,
}

impl Target {
    pub(crate) fn reach(
        &self,
        sums: &mut Replicates,
        mut size: (u64, u64),
        driver: &mut Driver,
    ) -> Result<Run, Error> {
        let mut earlier: Vec<f64> = Vec::new();
        loop {
            let (points, replicates) = size;
            sums.grow(points, replicates, driver)?;
            let mut run = sums.run(self.confidence)?;
            let doubled = self.doubled(sums, &run);
            run.stop = self.verdict(&run, &earlier)?.or(doubled.is_none().then_some(Stop::Cap));
            match doubled {
                Some(next) if run.stop.is_none() => size = next,
                _ => return Ok(run),
            }
            earlier = run.estimates().iter().map(Estimate::half_width).collect();
        }
    }

    /// `None` while growth is needed.
    fn verdict(&self, run: &Run, earlier: &[f64]) -> Result<Option<Stop>, Error> {
        let margin = mean_square((run.replicates() - 1) as f64, LUCK)?.sqrt().recip();
        let evaluations = run.points() * run.replicates();
        let mut stop = Stop::Met;
        for (output, estimate) in run.estimates().iter().enumerate() {
            let attainable = self.half_width.max(2.0 * margin * estimate.rounding());
            let expected = earlier.get(output).map_or(0.0, |width| width / FASTEST_FALL);
            let unproven = !estimate.has_variance()
                && evaluations < CONSTANT_AFTER.min(self.max_evaluations / 4);
            if unproven || expected.max(margin * estimate.half_width()) > attainable {
                return Ok(None);
            }
            if estimate.half_width() > self.half_width {
                stop = Stop::Rounding;
            }
        }
        Ok(Some(stop))
    }

    /// About twice the points, as a power of two, if the set has them, else twice the replicates.
    fn doubled(&self, sums: &Replicates, run: &Run) -> Option<(u64, u64)> {
        let (set, points, replicates) = (sums.set(), run.points(), run.replicates());
        let more_points = (3 * points).div_ceil(2).next_power_of_two();
        let extends = set.is_extensible() && more_points <= set.capacity().min(MAX_POINTS);
        let (points, replicates) =
            if extends { (more_points, replicates) } else { (points, 2 * replicates) };
        let most_replicates = MAX_REPLICATES.min(MAX_MEANS / run.estimates().len() as u64);
        let allowed = points * replicates <= self.max_evaluations && replicates <= most_replicates;
        allowed.then_some((points, replicates))
    }
}
