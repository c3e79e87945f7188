//! A continuous average, from the prices of discrete ones (Romberg, 1955).
//!
//! By the trapezoid rule on a grid of step h, a price misses the continuous one by a series in h^2.
//! Three grids, each twice as fine as the last, cancel its first two terms. The grids are refined
//! until that extrapolated price has stood still twice running.

use super::{Effort, Uncertain};
use crate::options::{Deal, GridError};

/// The steps of the coarsest and of the finest grid.
const STEPS: [usize; 2] = [2, 512];

/// The share of the tolerance that each discrete price may take. The weights add to 1.9 in size,
/// and the bound holds that sum once, and about twice a change between two such.
const SHARE: f64 = 1.0 / 12.0;

/// The price at each strike. `discrete` prices the option on one grid.
pub(super) fn prices(
    deal: &Deal,
    effort: &mut Effort,
    discrete: impl Fn(&Deal, &mut Effort) -> Result<Vec<Uncertain>, &'static str>,
) -> Result<Vec<Uncertain>, &'static str> {
    let tolerance = effort.tolerance;
    effort.tolerance *= SHARE;
    // The finest grid comes first.
    let (mut levels, mut best) = (Vec::new(), Vec::<Uncertain>::new());
    for steps in (STEPS[0].ilog2()..=STEPS[1].ilog2()).map(|power| 1 << power) {
        let level = discrete(&on_grid(deal, steps)?, effort)?;
        // What one grid could not reach is not asked of the next.
        effort.tolerance = effort.tolerance.max(worst(&level));
        levels.insert(0, level);
        let limits = (0..levels[0].len()).map(|strike| limit(&levels, strike));
        let Some(limits) = limits.collect::<Option<Vec<_>>>() else { continue };
        // A fine grid may be beyond its engine, and then tells less than the coarser ones did.
        best.resize(limits.len(), Uncertain { value: 0.0, error: f64::INFINITY });
        best.iter_mut()
            .zip(limits)
            .filter(|(best, new)| new.error < best.error)
            .for_each(|(best, new)| *best = new);
        if worst(&best) <= tolerance.max(effort.tolerance / SHARE) {
            return Ok(best);
        }
    }
    effort.shortfall = Some(format!("the price has not settled on {} dates", STEPS[1]));
    Ok(best)
}

fn worst(prices: &[Uncertain]) -> f64 {
    prices.iter().map(|price| price.error).fold(0.0, f64::max)
}

fn on_grid(deal: &Deal, steps: usize) -> Result<Deal, &'static str> {
    let gridded = deal.on_grid(steps).map_err(|_| "a continuous average on so many nodes")?;
    let mut schedule = gridded.problem().schedule().clone();
    schedule.is_continuous = false;
    Ok(deal.changed(gridded.problem().with_schedule(schedule)))
}

/// The extrapolated price, once there are grids enough to see it change twice. If the error at
/// least halves with the step, it is within the last change, which is counted twice. The one before
/// guards against a change that is small by chance.
fn limit(levels: &[Vec<Uncertain>], strike: usize) -> Option<Uncertain> {
    let weights = GridError::Average.weights();
    let mut extrapolated = levels.windows(weights.len()).map(|grids| {
        grids.iter().zip(weights).map(|(grid, &weight)| grid[strike] * weight).sum::<Uncertain>()
    });
    let [last, before, first] = [extrapolated.next()?, extrapolated.next()?, extrapolated.next()?];
    let changes =
        [last.value - before.value, (before.value - first.value) / GridError::Average.fall()];
    Some(Uncertain { error: last.error + 2.0 * (changes[0].abs() + changes[1].abs()), ..last })
}
