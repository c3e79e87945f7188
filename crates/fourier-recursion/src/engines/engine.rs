//! What the refinement asks of a recursion.

use crate::grid::{Grid, Window};
use crate::moves::{Direction, Moves};
use crate::tails::Tails;
use crate::transform::Transform;

/// The windows of a recursion. They stay the same on every grid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub(crate) window: Window,
    /// That of the last price alone, if its law is needed too.
    pub(crate) terminal: Option<Window>,
    /// The most that a unit of chance changes any value by leaving a window.
    pub(crate) stake: f64,
}

/// One run through the dates.
pub(crate) struct Pass<'a, 'b> {
    pub(crate) transform: &'a Transform,
    pub(crate) layout: Layout,
    pub(crate) grid: Grid,
    pub(crate) moves: &'b mut Moves<'a>,
}

pub(crate) trait Engine {
    /// The dates that matter. There may be none.
    fn times(&self) -> &[f64];

    /// The values if every price is its forward times `factor`.
    fn on_forwards(&self, factor: f64) -> Vec<f64>;

    /// The least and the greatest that each value can be under any model.
    fn ranges(&self) -> Vec<[f64; 2]>;

    /// Windows that cost no value more than `allowed` by being left.
    fn layout(&self, transform: &Transform, allowed: f64) -> Layout;

    /// Whether the payment jumps as a price moves.
    fn is_discontinuous(&self) -> bool;

    fn direction(&self) -> Direction;

    /// Whether each date cuts the law, so that the grid must resolve a single step.
    fn cuts(&self) -> bool;

    /// Whether it takes means with the share as numeraire.
    fn weighs_by_price(&self) -> bool {
        false
    }

    fn evaluate(&self, pass: &mut Pass<'_, '_>) -> Vec<f64>;
}

/// A window can be left on two sides.
const SIDES: f64 = 2.0;
/// Rounding would hide a smaller chance.
const LEAST_CHANCE: f64 = 1e-16;
/// A larger one would save little.
const GREATEST_CHANCE: f64 = 1e-4;

impl Layout {
    /// The chance of leaving by one side, at which this stake loses what is allowed.
    fn chance(stake: f64, allowed: f64) -> f64 {
        (allowed / (SIDES * stake)).clamp(LEAST_CHANCE, GREATEST_CHANCE)
    }

    pub(crate) fn tails<'a>(
        transform: &'a Transform,
        times: &'a [f64],
        stake: f64,
        allowed: f64,
    ) -> Tails<'a> {
        Tails::new(transform, times, Self::chance(stake, allowed))
    }

    /// The error that the windows leave.
    pub(crate) fn loss(&self, allowed: f64) -> f64 {
        SIDES * self.stake * Self::chance(self.stake, allowed)
    }
}

/// Widens a window until `core` keeps a tenth of it on each side. The filter gives a spike ripples,
/// and those that wrap round fade the sooner for it.
pub(crate) fn around(core: [f64; 2], low: f64, high: f64) -> Window {
    let margin = 0.1 * (high - low);
    Window { low: low.min(core[0] - margin), high: high.max(core[1] + margin) }
}

/// The least and the greatest of some numbers.
pub(crate) fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], it| [low.min(it), high.max(it)])
}
