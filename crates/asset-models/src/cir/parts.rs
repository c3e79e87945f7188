//! The two parts of a CIR or Heston scheme, a variance step and a rule for the integral, and what
//! they are built from.

use batch_math::Block;
use path_builders::{PerStep, Scratch, TimeGrid};

use super::process::Process;
use crate::subdivision::Subdivision;
use crate::{Discretization, Draws, Error, Factor};

/// The mean may grow by this power of e. Beyond it no sample of paths says anything.
const MOST_GROWTH: f64 = 50.0;

/// What the parts of a scheme are built from.
pub(crate) struct Plan {
    /// What the process is called.
    pub(crate) name: &'static str,
    pub(crate) process: Process,
    /// The dates, and the steps between them.
    pub(crate) grid: TimeGrid,
    pub(crate) subdivision: Subdivision,
    pub(crate) settings: Discretization,
}

impl Plan {
    pub(crate) fn new(
        name: &'static str,
        process: Process,
        settings: &Discretization,
        dates: &TimeGrid,
    ) -> Result<Self, Error> {
        let (k, end) = (process.reversion, dates.end());
        if -k * end > MOST_GROWTH {
            let problem = format!(
                "makes kappa + lambda {k:?}, so that the {name} explodes by t = {end:?}: \
                 (kappa + lambda) t must be -{MOST_GROWTH} or more"
            );
            return Err(Error::parameter("lambda", problem));
        }
        let subdivision = Subdivision::new(settings, dates)?;
        let grid = subdivision.grid.clone();
        if let Some(h) = grid.steps().iter().find(|h| !(1e-30..=1e30).contains(*h)) {
            let problem = format!("and the dates give a step of {h:?}, outside 1e-30 to 1e30");
            return Err(Error::setting("steps", problem));
        }
        Ok(Self { name, process, grid, subdivision, settings: *settings })
    }

    /// The most steps from one date to the next.
    pub(crate) fn steps(&self) -> usize {
        self.settings.steps.unwrap_or(1)
    }

    /// A value for each step, shared between steps of one length.
    pub(crate) fn per_step<T>(&self, build: impl FnMut(f64) -> T) -> PerStep<T> {
        self.grid.per_step(build)
    }

    /// A factor whose rank `i` drives step `i`.
    pub(crate) fn factor(&self, name: impl Into<String>, tier: u32) -> Factor {
        self.subdivision.factor(name, tier, |_| true)
    }
}

/// One thread's working space.
pub(crate) struct Work {
    /// Column `i` is the value at the end of step `i`.
    pub(crate) levels: Block,
    /// What a variance step leaves for the rule or the price, a column a step.
    pub(crate) notes: [Block; 2],
    pub(crate) columns: Block,
    pub(crate) scratch: Scratch,
}

/// Builds the whole path of the process.
pub(crate) trait VarianceStep: Send + Sync {
    /// Fills `levels` and the notes. Its factors are the first of `draws`.
    fn fill(&self, draws: &Draws<'_>, work: &mut Work);
}

/// A built variance step, with what it declares.
pub(crate) struct Variance {
    pub(crate) step: Box<dyn VarianceStep>,
    pub(crate) factors: Vec<Factor>,
    /// How many blocks of notes it fills.
    pub(crate) notes: usize,
    /// Rough nanoseconds a step.
    pub(crate) cost: f64,
}

/// Gives the integral of the process over a step, once both ends are known.
pub(crate) trait IntegralRule: Send + Sync {
    fn integrate(&self, segment: &Segment<'_>, columns: &mut Block, out: &mut [f64]);

    /// How far the rule's mean is from the true one over step `index`, if the process stays on its
    /// mean path from `start` to `end`.
    fn mean_error(&self, _index: usize, _start: f64, _end: f64) -> f64 {
        0.0
    }
}

/// A built rule, with what it declares.
pub(crate) struct Integral {
    pub(crate) rule: Box<dyn IntegralRule>,
    pub(crate) factors: Vec<Factor>,
    /// Rough nanoseconds a step.
    pub(crate) cost: f64,
}

/// One step of a block of paths.
pub(crate) struct Segment<'a> {
    pub(crate) index: usize,
    pub(crate) start: &'a [f64],
    pub(crate) end: &'a [f64],
    pub(super) notes: &'a [Block; 2],
    pub(super) draws: &'a Draws<'a>,
    pub(super) first_factor: usize,
}

impl Segment<'_> {
    /// What the variance step left for this step.
    pub(crate) fn note(&self, which: usize) -> &[f64] {
        &self.notes[which][self.index]
    }

    /// This step's uniforms of one of the rule's own factors.
    pub(crate) fn uniform(&self, factor: usize, out: &mut [f64]) {
        self.draws.uniform(self.first_factor + factor, self.index, out);
    }
}

/// How a scheme builds its two parts.
#[derive(Clone, Copy)]
pub(crate) struct Parts {
    pub(crate) variance: fn(&Plan) -> Result<Variance, Error>,
    pub(crate) integral: fn(&Plan) -> Result<Integral, Error>,
}
