//! What a scheme must provide. Implement [`Sampler`] and [`Kernel`] to add one of your own.

use batch_math::Block;
use path_builders::Ordering;

use crate::{Draws, Factor};

/// A scheme, prepared for one model and one grid of dates. Threads share it.
///
/// Over step `i` the log price moves by `drift[i]` plus the increment of an independent Brownian
/// motion over `clock[i]`. The scheme fills those two; a [`Simulator`](crate::Simulator) adds the
/// Brownian motion, in any order, or conditions on it.
pub trait Sampler: Send + Sync {
    /// The coordinates that the scheme needs, and what it promises.
    fn design(&self) -> Design;

    /// One thread's working state, for blocks of `width` paths.
    fn kernel(&self, width: usize) -> Box<dyn Kernel + '_>;
}

/// The part of a scheme that runs once a block. It should not allocate.
pub trait Kernel {
    /// Overwrites all of `out` that the [`Design`] promises.
    fn fill(&mut self, draws: &Draws<'_>, out: &mut Increments);
}

impl<F: FnMut(&Draws<'_>, &mut Increments)> Kernel for F {
    fn fill(&mut self, draws: &Draws<'_>, out: &mut Increments) {
        self(draws, out);
    }
}

/// What a scheme writes: a column for each date, a lane for each path.
#[derive(Debug)]
#[non_exhaustive]
pub struct Increments {
    /// The move of the log price that does not come from the independent Brownian motion.
    pub drift: Block,
    /// The variance of the rest, never negative. It has no columns if the design has no clock.
    pub clock: Block,
    /// The hidden state at each date, when it is asked for.
    pub state: Option<Block>,
    /// The integral of the price's variance over each step, when it is asked for.
    pub integrated_variance: Option<Block>,
    /// One column, the logarithm of each path's weight, if the design is weighted.
    pub log_weight: Option<Block>,
}

/// How far a scheme's law at the dates is the model's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Exactness {
    /// It has a bias, however small.
    Approximate,
    /// It has a bias, but the mean price at each date is exact.
    Martingale,
    /// It is the model's law.
    Exact,
}

/// A scheme's declaration of its coordinates and outputs.
#[derive(Clone, Debug)]
pub struct Design {
    pub(crate) factors: Vec<Factor>,
    pub(crate) brownian: Option<(Ordering, u32)>,
    pub(crate) exactness: Exactness,
    pub(crate) state: Option<&'static str>,
    pub(crate) integrated_variance: bool,
    pub(crate) weighted: bool,
    pub(crate) cost: f64,
}

impl Design {
    /// An approximate scheme that draws these factors and fills `drift` alone.
    pub fn new(factors: Vec<Factor>) -> Self {
        let coordinates: usize = factors.iter().map(Factor::len).sum();
        Self {
            factors,
            brownian: None,
            exactness: Exactness::Approximate,
            state: None,
            integrated_variance: false,
            weighted: false,
            cost: 4.0 * coordinates as f64,
        }
    }

    /// The scheme fills `clock` too. Its Brownian motion is built in this order, as the last
    /// factor of this [tier](Factor::with_tier).
    #[must_use]
    pub fn with_clock(mut self, ordering: Ordering, tier: u32) -> Self {
        self.brownian = Some((ordering, tier));
        self
    }

    /// States how exact the scheme is.
    #[must_use]
    pub fn with_exactness(mut self, exactness: Exactness) -> Self {
        self.exactness = exactness;
        self
    }

    /// The scheme can fill `state`, with the quantity of this name.
    #[must_use]
    pub fn with_state(mut self, name: &'static str) -> Self {
        self.state = Some(name);
        self
    }

    /// The scheme can fill `integrated_variance`.
    #[must_use]
    pub fn with_integrated_variance(mut self) -> Self {
        self.integrated_variance = true;
        self
    }

    /// The scheme fills `log_weight`.
    #[must_use]
    pub fn with_weights(mut self) -> Self {
        self.weighted = true;
        self
    }

    /// The rough nanoseconds that the kernel takes a path, by a fixed model and never by a timer.
    #[must_use]
    pub fn with_cost(mut self, cost: f64) -> Self {
        self.cost = cost;
        self
    }
}
