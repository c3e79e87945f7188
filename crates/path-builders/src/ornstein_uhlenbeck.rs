//! The Ornstein-Uhlenbeck process.

use batch_math::{Block, lanes};
use qmc_points::Uniforms;

use crate::{Error, Innovations, Ordering, Scratch, TimeGrid, decay_integral, error::require};

/// Values of dx = -reversion x dt + volatility dW, one coordinate a date.
///
/// Two builders that read one block make dependent paths, unless it is
/// [split](crate#several-builders-on-one-block).
#[derive(Clone, Debug)]
pub struct OrnsteinUhlenbeckPaths {
    start: f64,
    innovations: Innovations,
    /// What each step keeps of x, and the standard deviation that it adds.
    steps: Vec<[f64; 2]>,
}

impl OrnsteinUhlenbeckPaths {
    /// Paths from `start` at time 0. The reversion and the volatility may be 0.
    pub fn new(
        grid: &TimeGrid,
        ordering: Ordering,
        start: f64,
        reversion: f64,
        volatility: f64,
    ) -> Result<Self, Error> {
        require("the start", start, true, "finite")?;
        require("the volatility", volatility, volatility >= 0.0, "finite and 0 or more")?;
        let innovations = Innovations::mean_reverting(grid, ordering, reversion)?;
        let step = |&h: &f64| {
            [libm::exp(-reversion * h), volatility * decay_integral(2.0 * reversion, h).sqrt()]
        };
        Ok(Self { start, innovations, steps: grid.steps().iter().map(step).collect() })
    }

    /// The coordinates that a path takes.
    pub fn dimension(&self) -> usize {
        self.steps.len()
    }

    /// Fills column `i` of `out` with the value at date `i`.
    ///
    /// # Panics
    /// If `out` has fewer columns than the grid has dates.
    pub fn fill(&self, uniforms: &dyn Uniforms, out: &mut Block, scratch: &mut Scratch) {
        self.innovations.fill(uniforms, out, scratch);
        let [level] = scratch.columns.split(out.width());
        level.fill(self.start);
        for (x, &[decay, spread]) in out.iter_mut().zip(&self.steps) {
            lanes!(mut x, mut level => {
                *level = decay.mul_add(*level, spread * *x);
                *x = *level;
            });
        }
    }
}
