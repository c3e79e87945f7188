//! The gamma process and the difference of two (Avramidis, L'Ecuyer and Tremblay, 2003).

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use batch_math::{Block, lanes};
use inverse_dists::batch::{BetaTable, GammaTable};
use qmc_points::Uniforms;

use crate::bridge::{Split, bisections, depth_first};
use crate::scratch::Space;
use crate::{Error, Ordering, PerStep, Scratch, TimeGrid, error::require};

/// Increments of a gamma process, one coordinate a step, in sequential or bridge order.
///
/// An increment over a time h is gamma with shape `shape_rate * h`. A process with mean rate mu
/// and variance rate nu has a shape rate of mu^2/nu and a scale of nu/mu.
///
/// Two builders that read one block make dependent paths, unless it is
/// [split](crate#several-builders-on-one-block).
#[derive(Clone, Debug)]
pub struct GammaPaths {
    process: Arc<UnitProcess>,
    scale: f64,
}

impl GammaPaths {
    /// Paths on `grid`. The shape rate must be positive, and the scale not negative.
    pub fn new(
        grid: &TimeGrid,
        ordering: Ordering,
        shape_rate: f64,
        scale: f64,
    ) -> Result<Self, Error> {
        check_scale(scale)?;
        Ok(Self { process: UnitProcess::shared(grid, ordering, shape_rate)?, scale })
    }

    /// The coordinates that a path takes.
    pub fn dimension(&self) -> usize {
        self.process.steps
    }

    /// Fills column `i` of `out` with the increment over step `i`.
    ///
    /// # Panics
    /// If `out` has fewer columns than the grid has steps.
    pub fn fill(&self, uniforms: &dyn Uniforms, out: &mut Block, scratch: &mut Scratch) {
        self.process.fill(|rank, u| uniforms.fill(rank, u), self.scale, out, &mut scratch.columns);
    }
}

/// Increments of one gamma process less another of the same shape rate, two coordinates a step.
///
/// Even coordinates drive the rising process, and odd ones the falling.
///
/// Two builders that read one block make dependent paths, unless it is
/// [split](crate#several-builders-on-one-block).
#[derive(Clone, Debug)]
pub struct DoubleGammaPaths {
    process: Arc<UnitProcess>,
    scales: [f64; 2],
}

impl DoubleGammaPaths {
    /// Paths on `grid`, with the scales of the rising and of the falling process.
    pub fn new(
        grid: &TimeGrid,
        ordering: Ordering,
        shape_rate: f64,
        scales: [f64; 2],
    ) -> Result<Self, Error> {
        scales.into_iter().try_for_each(check_scale)?;
        Ok(Self { process: UnitProcess::shared(grid, ordering, shape_rate)?, scales })
    }

    /// The coordinates that a path takes.
    pub fn dimension(&self) -> usize {
        2 * self.process.steps
    }

    /// Fills column `i` of `out` with the increment over step `i`.
    ///
    /// # Panics
    /// If `out` has fewer columns than the grid has steps.
    pub fn fill(&self, uniforms: &dyn Uniforms, out: &mut Block, scratch: &mut Scratch) {
        let (Scratch { columns, kept }, [up, down]) = (scratch, self.scales);
        let falls = kept.block(self.process.steps, out.width());
        self.process.fill(|rank, u| uniforms.fill(2 * rank, u), up, out, columns);
        self.process.fill(|rank, u| uniforms.fill(2 * rank + 1, u), down, falls, columns);
        for i in 0..self.process.steps {
            lanes!(mut change = out[i], fall = falls[i] => *change -= fall);
        }
    }
}

fn check_scale(scale: f64) -> Result<(), Error> {
    require("the scale", scale, scale >= 0.0, "finite and 0 or more")
}

/// The tables of a gamma process, which do not depend on its scale.
#[derive(Clone, Debug)]
struct UnitProcess {
    steps: usize,
    construction: Construction,
}

#[derive(Clone, Debug)]
enum Construction {
    Sequential(PerStep<GammaTable>),
    Bridge { total: Box<GammaTable>, splits: Vec<Split>, shares: PerStep<BetaTable> },
}

impl UnitProcess {
    /// The last few are kept, because their tables take as long to fit as thousands of paths do,
    /// and the pilots and Greeks of a study ask for the same ones again and again.
    fn shared(grid: &TimeGrid, ordering: Ordering, alpha: f64) -> Result<Arc<Self>, Error> {
        const KEPT: usize = 4;
        /// Each step may have a table of its own, so a longer uneven grid would hold on to too much.
        const MOST_UNEVEN: usize = 512;
        type Entry = ((TimeGrid, Ordering, f64), Arc<UnitProcess>);
        static LAST: Mutex<VecDeque<Entry>> = Mutex::new(VecDeque::new());

        let key = (grid.clone(), ordering, alpha);
        let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = last.iter().find(|(known, _)| *known == key) {
            return Ok(known.clone());
        }
        let process = Arc::new(Self::new(grid, ordering, alpha)?);
        if grid.is_even() || grid.len() <= MOST_UNEVEN {
            last.push_front((key, process.clone()));
            last.truncate(KEPT);
        }
        Ok(process)
    }

    fn new(grid: &TimeGrid, ordering: Ordering, alpha: f64) -> Result<Self, Error> {
        require("the shape rate", alpha, alpha > 0.0, "finite and positive")?;
        let construction = match ordering {
            Ordering::Sequential => {
                Construction::Sequential(grid.try_per_step(|h| GammaTable::new(alpha * h))?)
            }
            Ordering::Bridge => {
                let lengths = bisections(grid.len()).into_iter().map(|split| split.lengths(grid));
                let shares =
                    PerStep::shared(lengths, |[a, b]| BetaTable::new(alpha * a, alpha * b))?;
                let total = Box::new(GammaTable::new(alpha * grid.end())?);
                Construction::Bridge { total, splits: depth_first(grid.len()), shares }
            }
            Ordering::Kl => return Err(Error::Ordering { ordering }),
        };
        Ok(Self { steps: grid.len(), construction })
    }

    fn fill(
        &self,
        uniform: impl Fn(usize, &mut [f64]),
        scale: f64,
        out: &mut Block,
        space: &mut Space,
    ) {
        let [u, share] = space.split(out.width());
        let mut draw = |rank: usize, table: &GammaTable| {
            uniform(rank, u);
            table.quantiles(u, &mut out[rank]);
            lanes!(mut increment = out[rank] => *increment *= scale);
        };
        match &self.construction {
            Construction::Sequential(tables) => (0..self.steps).for_each(|i| draw(i, &tables[i])),
            Construction::Bridge { total, splits, shares } => {
                draw(0, total);
                // Increments are split, not levels: with small shapes a level would round past
                // its neighbour, and the smaller part would lose all its digits.
                for split in splits {
                    let [early, late] = out.pick([split.first, split.middle]);
                    uniform(split.rank, u);
                    shares[split.rank - 1].shares(u, share, late);
                    lanes!(mut early, mut late, share => {
                        *late *= *early;
                        *early *= share;
                    });
                }
            }
        }
    }
}
