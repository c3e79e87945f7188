//! Chooses the grid on which continuous fixings are simulated, and estimates the bias that it leaves.

use super::budget::Budget;
use super::pilot::{Pilot, with_groups};
use super::{Pricer, Technique};
use crate::Error;
use crate::options::{COARSEST_GRID, Deal, GridError};

/// `auto` doubles a grid no further than to so many steps, or to so many dates if curves add some.
const FINEST_AUTO: usize = 512;
const MOST_DATES: usize = 2048;

/// The finest grid that a method may name.
const FINEST: usize = 1 << 16;

/// A coarse grid's pilot takes more points, to cost what a usual one would on so many dates.
const PILOT_DATES: usize = 256;

/// A pilot's estimate is taken to be within this many of its standard errors.
const PILOT_ERRORS: f64 = 2.0;

/// The steps of the grid, which are `named` or else the fewest whose bias is negligible, and a
/// cautious estimate of that bias. There are none if the option needs no grid.
///
/// `technique` gives a resolved technique for the option on some grid.
pub(super) fn choose(
    deal: &Deal,
    named: Option<usize>,
    budget: &Budget,
    technique: impl Fn(&Deal) -> Result<Technique, Error>,
) -> Result<(Option<usize>, f64), Error> {
    if deal.grid_error() == GridError::None {
        return Ok((None, 0.0));
    }
    if let Some(steps) =
        named.filter(|&steps| !(1..=FINEST).contains(&steps) || steps % COARSEST_GRID != 0)
    {
        let problem =
            format!("is {steps}, but must be a multiple of {COARSEST_GRID}, up to {FINEST}");
        return Err(Error::input("method.grid", problem));
    }
    let fall = deal.grid_error().fall();
    let (mut steps, mut bias) = (COARSEST_GRID, f64::INFINITY);
    loop {
        let gridded = deal.on_grid(steps)?;
        let technique = Technique { grid: Some(steps), ..technique(&gridded)? };
        // If the bias falls by `fall` at each doubling, the last one took away `fall` - 1 times what
        // is left. Once that is lost in a pilot's noise, the coarser grids tell more.
        let difference = Pricer::grid_difference(&gridded, &technique)?;
        let dates = gridded.problem().dates().len();
        let larger =
            Budget { points: budget.points * (PILOT_DATES / dates).max(1) as u64, ..*budget };
        let Pilot { estimate: change, noise, .. } = Pilot::run(&difference, &larger)?[0];
        let [least, most] = [-PILOT_ERRORS, PILOT_ERRORS]
            .map(|errors| (change.abs() + errors * noise) / (fall - 1.0));
        bias = (bias / fall).max(least).min(most);

        let is_finest = steps >= FINEST_AUTO || 2 * dates > MOST_DATES;
        match named {
            Some(named) if is_finest || 2 * steps > named => {
                return Ok((
                    Some(named),
                    bias / libm::pow(fall, libm::log2(named as f64 / steps as f64)),
                ));
            }
            Some(_) => {}
            None => {
                let error = Pilot::run(&with_groups(&gridded, &technique)?.0, budget)?[0].error;
                if is_finest || bias <= budget.negligible_bias(error) {
                    return Ok((Some(steps), bias));
                }
            }
        }
        steps *= 2;
    }
}
