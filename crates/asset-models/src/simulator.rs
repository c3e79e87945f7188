//! Joins a scheme to its Brownian motion and its coordinates, to give whole paths.

use std::fmt;
use std::sync::Arc;

use batch_math::{Block, lanes};
use path_builders::{Branches, BrownianPaths, Ordering, Scratch, TimeGrid, Trunk};
use qmc_points::Uniforms;

use crate::layout::Layout;
use crate::{Design, Error, Exactness, Factor, Increments, Kernel, Sampler};

/// Turns points of the unit cube into paths. Threads share it, each with its own [`Worker`].
#[derive(Clone)]
pub struct Simulator {
    sampler: Arc<dyn Sampler>,
    design: Design,
    dates: TimeGrid,
    layout: Arc<Layout>,
    brownian: Option<Arc<BrownianPaths>>,
    /// Set when the Brownian motion's sum with these weights is left undrawn.
    sum_weights: Option<Vec<f64>>,
    /// Set when each clock carries several Brownian paths, with their number.
    branches: Option<(Arc<Branches>, usize)>,
    records_state: bool,
    is_mirrored: bool,
}

/// `adapt` changes the factor of the Brownian motion.
fn lay_out(
    design: &Design,
    dates: &TimeGrid,
    adapt: impl Fn(Factor) -> Factor,
) -> Result<Arc<Layout>, Error> {
    let brownian = design.brownian.map(|(ordering, tier)| {
        adapt(Factor::new("Brownian motion", dates, ordering).with_tier(tier))
    });
    Layout::new(design.factors.iter().cloned().chain(brownian).collect()).map(Arc::new)
}

impl Simulator {
    /// Runs a sampler that was prepared for these dates.
    pub fn new(sampler: Arc<dyn Sampler>, dates: &TimeGrid) -> Result<Self, Error> {
        let design = sampler.design();
        let layout = lay_out(&design, dates, |factor| factor)?;
        let brownian = design.brownian.map(|(order, _)| Arc::new(BrownianPaths::new(dates, order)));
        let dates = dates.clone();
        Ok(Self {
            sampler,
            design,
            dates,
            layout,
            brownian,
            sum_weights: None,
            branches: None,
            records_state: false,
            is_mirrored: false,
        })
    }

    /// The same paths with one standard normal z left undrawn: the log price at each date is
    /// [`log_price`](Paths::log_price) plus z times [`loadings`](Paths::loadings).
    ///
    /// z is the standardised sum of the Brownian motion over the dates, so the other terms of the
    /// geometric average do not depend on it. `None` if the scheme has no clock.
    pub fn conditional(&self) -> Option<Self> {
        self.conditional_on(&vec![1.0; self.dates.len()])
    }

    /// As [`conditional`](Self::conditional), with these weights in the sum: one for each date.
    ///
    /// `None` too unless they are finite, none is negative and one is positive.
    pub fn conditional_on(&self, weights: &[f64]) -> Option<Self> {
        self.conditional_along(weights).filter(|_| weights.iter().all(|&weight| weight >= 0.0))
    }

    /// The same for weights of either sign, so long as no step's move has a negative one.
    #[doc(hidden)]
    pub fn conditional_along(&self, weights: &[f64]) -> Option<Self> {
        self.brownian.as_ref()?;
        // A step's move enters the Brownian motion at every date from its own on.
        let mut of_steps = weights.to_vec();
        (1..of_steps.len()).rev().for_each(|i| of_steps[i - 1] += of_steps[i]);
        let is_direction = weights.len() == self.dates.len()
            && of_steps.iter().all(|&weight| weight >= 0.0)
            && of_steps[0].is_normal();
        let layout = lay_out(&self.design, &self.dates, Factor::without_first)
            .ok()
            .filter(|_| is_direction)?;
        Some(Self { layout, sum_weights: Some(of_steps), ..self.clone() })
    }

    /// The same conditional paths with `count` Brownian bridges on each clock, which take no more
    /// coordinates than one. See [`Worker::simulate_branch`]. `None` unless the paths are conditional.
    #[doc(hidden)]
    pub fn branched(&self, count: usize) -> Option<Self> {
        /// A hidden state moves the price too, and branches do not average that away. So it keeps so
        /// many of the best coordinates.
        const DELAY: usize = 12;
        let delay = if self.design.state.is_some() { DELAY } else { 0 };
        let branches = Some((Arc::new(Branches::new(self.sum_weights.clone()?)), count));
        let design = self.design.clone().with_clock(Ordering::Bridge, self.design.brownian?.1);
        let layout =
            lay_out(&design, &self.dates, |it| it.without_first().with_delay(delay)).ok()?;
        Some(Self { design, layout, branches, ..self.clone() })
    }

    /// The same paths with all of the Brownian motion left undrawn: each log price is normal, about
    /// [`log_price`](Paths::log_price), with the variance of the [`clock`](Paths::clock). `None` if
    /// the scheme has no clock.
    #[doc(hidden)]
    pub fn given_clock(&self) -> Option<Self> {
        self.design.brownian?;
        let layout = Arc::new(Layout::new(self.design.factors.clone()).ok()?);
        Some(Self { layout, brownian: None, sum_weights: None, branches: None, ..self.clone() })
    }

    /// The Brownian paths on each clock.
    #[doc(hidden)]
    pub fn branches(&self) -> usize {
        self.branches.as_ref().map_or(1, |branches| branches.1)
    }

    /// Also keeps the hidden state and the integrated variance, where the scheme has them.
    #[must_use]
    pub fn with_state(mut self) -> Self {
        self.records_state = true;
        self
    }

    /// The same paths upside down, each weighted by its own last price over the forward. From the
    /// [dual](crate::Model::dual) of a model, those are the model's paths with the share as numeraire:
    /// the weights bound any payoff that is at most the last price.
    #[must_use]
    pub fn mirrored(mut self) -> Self {
        self.is_mirrored = true;
        self
    }

    /// The dates of a path.
    pub fn dates(&self) -> &TimeGrid {
        &self.dates
    }

    /// The coordinates that a path takes. It is 0 if nothing is left to draw.
    pub fn dimension(&self) -> usize {
        self.layout.dimension()
    }

    /// What each coordinate drives, in words.
    pub fn coordinates(&self) -> Vec<String> {
        self.layout.labels()
    }

    /// How far the paths' law is the model's.
    pub fn exactness(&self) -> Exactness {
        self.design.exactness
    }

    /// The name of the hidden state, such as `"variance"`, if the scheme has one.
    pub fn state_name(&self) -> Option<&'static str> {
        self.design.state
    }

    /// Whether the scheme can give the integrated variance.
    pub fn has_integrated_variance(&self) -> bool {
        self.design.integrated_variance
    }

    /// Whether paths carry weights.
    pub fn is_weighted(&self) -> bool {
        self.design.weighted || self.is_mirrored
    }

    /// The rough nanoseconds that a path takes, by a fixed model that a release may improve.
    pub fn cost(&self) -> f64 {
        let a_date = if self.brownian.is_some() { 4.0 } else { 0.5 };
        self.design.cost + a_date * self.dates.len() as f64
    }

    /// Roughly how many values a worker keeps for each path.
    pub fn lane_cost(&self) -> usize {
        let longest = self.design.factors.iter().map(Factor::len).max().unwrap_or(0);
        let a_date = if self.branches.is_some() { 8 } else { 4 };
        a_date * self.dates.len() + longest + 16
    }

    /// One thread's working state, for blocks of `width` paths.
    ///
    /// # Panics
    /// If `width` is 0.
    pub fn worker(&self, width: usize) -> Worker<'_> {
        let block = |wanted: bool| Block::new(if wanted { self.dates.len() } else { 0 }, width);
        let recorded = |offered: bool| (self.records_state && offered).then(|| block(true));
        let increments = Increments {
            drift: block(true),
            clock: block(self.design.brownian.is_some()),
            state: recorded(self.design.state.is_some()),
            integrated_variance: recorded(self.design.integrated_variance),
            log_weight: self.is_weighted().then(|| Block::new(1, width)),
        };
        let loadings = self.sum_weights.is_some().then(|| block(true));
        Worker {
            simulator: self,
            kernel: self.sampler.kernel(width),
            paths: Paths {
                increments,
                log_price: block(true),
                loadings,
                is_given_clock: self.design.brownian.is_some() && self.brownian.is_none(),
                branch: 0,
            },
            trunk: self.branches.as_ref().map(|(branches, _)| branches.trunk(width)),
            own_weight: Block::new(1, width),
            scratch: Scratch::default(),
        }
    }
}

impl fmt::Debug for Simulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulator")
            .field("dates", &self.dates.len())
            .field("dimension", &self.dimension())
            .field("exactness", &self.exactness())
            .finish_non_exhaustive()
    }
}

/// A block of paths: a column for each date, a lane for each path.
#[derive(Debug)]
pub struct Paths {
    increments: Increments,
    log_price: Block,
    loadings: Option<Block>,
    is_given_clock: bool,
    branch: usize,
}

impl Paths {
    /// The logarithm of the price over its forward.
    pub fn log_price(&self) -> &Block {
        &self.log_price
    }

    /// From a [conditional](Simulator::conditional) simulator, what the undrawn normal is
    /// multiplied by. Loadings are not negative and do not fall from one date to the next.
    pub fn loadings(&self) -> Option<&Block> {
        self.loadings.as_ref()
    }

    /// The variance of the Brownian motion over each step, if [none is drawn](Simulator::given_clock).
    #[doc(hidden)]
    pub fn clock(&self) -> Option<&Block> {
        self.is_given_clock.then_some(&self.increments.clock)
    }

    /// Which [branch](Simulator::branched) these are, from 0. All have the same loadings.
    #[doc(hidden)]
    pub fn branch(&self) -> usize {
        self.branch
    }

    /// The hidden state, if it is [kept](Simulator::with_state).
    pub fn state(&self) -> Option<&Block> {
        self.increments.state.as_ref()
    }

    /// The integral of the variance over each step, if it is [kept](Simulator::with_state).
    pub fn integrated_variance(&self) -> Option<&Block> {
        self.increments.integrated_variance.as_ref()
    }

    /// The logarithm of each path's weight, if the scheme changes the measure.
    pub fn log_weight(&self) -> Option<&[f64]> {
        self.increments.log_weight.as_ref().map(|block| &block[0])
    }
}

/// One thread's share of a [`Simulator`].
pub struct Worker<'a> {
    simulator: &'a Simulator,
    kernel: Box<dyn Kernel + 'a>,
    paths: Paths,
    trunk: Option<Trunk>,
    /// The logarithm of the weight that the scheme gave, before any mirror.
    own_weight: Block,
    scratch: Scratch,
}

impl Worker<'_> {
    /// The paths of a block of points.
    ///
    /// # Panics
    /// If the points have fewer coordinates than the simulator's [dimension](Simulator::dimension).
    pub fn simulate(&mut self, uniforms: &dyn Uniforms) -> &Paths {
        let Simulator { design, layout, brownian, sum_weights, branches, .. } = self.simulator;
        let Paths { increments, log_price, loadings, .. } = &mut self.paths;
        let draws = layout.draws(uniforms);
        self.kernel.fill(&draws, increments);
        if let Some(log_weight) = increments.log_weight.as_ref().filter(|_| design.weighted) {
            self.own_weight[0].copy_from_slice(&log_weight[0]);
        }

        if let (Some((branches, _)), Some(trunk), Some(loadings)) =
            (branches, &mut self.trunk, loadings.as_mut())
        {
            let own = draws.select([design.factors.len()]);
            branches.start(&own, &increments.clock, loadings, trunk);
            accumulate(&mut increments.drift);
            return self.take_branch(0);
        }
        if let Some(brownian) = brownian {
            let (own, clock) = (draws.select([design.factors.len()]), &increments.clock);
            if let Some((weights, loadings)) = sum_weights.as_ref().zip(loadings.as_mut()) {
                brownian.fill_given_sum(
                    &own,
                    clock,
                    weights,
                    loadings,
                    log_price,
                    &mut self.scratch,
                );
                accumulate(loadings);
            } else {
                brownian.fill_on_clock(&own, clock, log_price, &mut self.scratch);
            }
            accumulate_with(log_price, &increments.drift);
        } else {
            std::mem::swap(log_price, &mut increments.drift);
            accumulate(log_price);
        }
        self.take_branch(0)
    }

    /// One [branch](Simulator::branched) of those paths. A block's branches must be taken in order.
    #[doc(hidden)]
    pub fn simulate_branch(&mut self, uniforms: &dyn Uniforms, branch: usize) -> &Paths {
        if branch == 0 { self.simulate(uniforms) } else { self.take_branch(branch) }
    }

    fn take_branch(&mut self, number: usize) -> &Paths {
        let Paths { increments, log_price, loadings, branch, .. } = &mut self.paths;
        *branch = number;
        if let Some(((branches, _), trunk)) =
            self.simulator.branches.as_ref().zip(self.trunk.as_mut())
        {
            branches.fill(number, &increments.drift, trunk, log_price);
        }
        if let Some(log_weight) =
            increments.log_weight.as_mut().filter(|_| self.simulator.is_mirrored)
        {
            log_weight[0].copy_from_slice(&self.own_weight[0]);
            mirror(log_price, loadings.as_ref(), &mut log_weight[0]);
        }
        &self.paths
    }
}

/// Turns log prices y + b z into -y - b z, with the weight e^(y + b z) of the last date. The part of
/// that weight in the undrawn z is taken in closed form: it moves the mean of z to the last b.
fn mirror(log_price: &mut Block, loadings: Option<&Block>, log_weight: &mut [f64]) {
    /// A last log price beyond this could overflow. The prices that are anywhere near it are scaled
    /// down, and the weight up; those below `DWARFED` are lost in its rounding either way.
    const HIGHEST: f64 = 300.0;
    const DWARFED: f64 = 100.0;
    let last = log_price.columns() - 1;
    // Each log price is first made that of its mean over z.
    for date in 0..=last {
        match loadings {
            Some(loadings) => {
                lanes!(mut x = log_price[date], b = loadings[date], last_b = loadings[last] => {
                    *x = b.mul_add(0.5 * b - last_b, -*x);
                })
            }
            None => lanes!(mut x = log_price[date] => *x = -*x),
        }
    }
    for date in 0..last {
        let [x, end] = log_price.pick([date, last]);
        lanes!(mut x, end => if end > HIGHEST && *x > DWARFED { *x = (*x - (end - HIGHEST)).max(DWARFED) });
    }
    lanes!(mut log_weight, mut end = log_price[last] => {
        *end = if *end > HIGHEST { HIGHEST } else { *end };
        *log_weight -= *end;
    });
    for (x, b) in log_price.iter_mut().zip(loadings.into_iter().flat_map(Block::iter)) {
        lanes!(mut x, b => *x = (-0.5 * b).mul_add(b, *x));
    }
}

/// Turns increments into levels.
fn accumulate(block: &mut Block) {
    for date in 1..block.columns() {
        let [before, level] = block.pick([date - 1, date]);
        lanes!(mut level, before => *level += before);
    }
}

/// Turns the sums of two blocks of increments into levels, in one pass.
fn accumulate_with(block: &mut Block, drift: &Block) {
    lanes!(mut level = block[0], drift = drift[0] => *level += drift);
    for date in 1..block.columns() {
        let [before, level] = block.pick([date - 1, date]);
        lanes!(mut level, before, drift = drift[date] => *level = (*level + drift) + before);
    }
}
