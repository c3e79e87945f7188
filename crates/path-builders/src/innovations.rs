//! Orthogonal maps from ranked normals to the normals of successive steps.

use batch_math::{Block, lanes};
use qmc_points::Uniforms;

use crate::bridge::{Split, bisections, depth_first};
use crate::karhunen_loeve::{Components, LEADING_TERMS};
use crate::scratch::{Normals, Space};
use crate::{Error, Ordering, Scratch, TimeGrid, decay_integral, error::require};

/// One independent standard normal for each step of a grid, in any [`Ordering`].
///
/// The bridge and the principal components are those of the Gaussian process that the normals
/// would drive: Brownian motion, or an Ornstein-Uhlenbeck process. They can drive any other.
///
/// Two builders that read one block make dependent paths, unless it is
/// [split](crate#several-builders-on-one-block).
#[derive(Clone, Debug)]
pub struct Innovations {
    steps: usize,
    /// Mixes the leading normals before the bridge sees them.
    components: Option<Components>,
    /// Empty if rank `j` goes straight to step `j`.
    bridge: Vec<Rotation>,
}

/// A split of standardised increments is a plane rotation with a fresh normal.
#[derive(Clone, Copy, Debug)]
struct Rotation {
    split: Split,
    cos: f64,
    sin: f64,
}

impl Rotation {
    fn new(split: Split, grid: &TimeGrid, reversion: f64) -> Self {
        // The variance that each part leaves at the end of the two.
        let [before, after] = split.lengths(grid);
        let early = libm::exp(-2.0 * reversion * after) * decay_integral(2.0 * reversion, before);
        let late = decay_integral(2.0 * reversion, after);
        Self { split, cos: (early / (early + late)).sqrt(), sin: (late / (early + late)).sqrt() }
    }
}

impl Innovations {
    /// The standardised increments of Brownian motion.
    pub fn brownian(grid: &TimeGrid, ordering: Ordering) -> Self {
        Self::build(grid, ordering, 0.0)
    }

    /// The standardised shocks of a process that reverts to its mean at this rate, 0 or more.
    pub fn mean_reverting(
        grid: &TimeGrid,
        ordering: Ordering,
        reversion: f64,
    ) -> Result<Self, Error> {
        let valid = (0.0..=1e100).contains(&reversion);
        require("the rate of reversion", reversion, valid, "from 0 to 1e100")?;
        Ok(Self::build(grid, ordering, reversion))
    }

    fn build(grid: &TimeGrid, ordering: Ordering, reversion: f64) -> Self {
        let steps = grid.len();
        let mut map = Self { steps, components: None, bridge: Vec::new() };
        if ordering == Ordering::Bridge || (ordering == Ordering::Kl && steps > LEADING_TERMS) {
            let splits = depth_first(steps).into_iter();
            map.bridge = splits.map(|split| Rotation::new(split, grid, reversion)).collect();
        }
        if ordering == Ordering::Kl {
            let closed_form = grid.is_even() && reversion == 0.0 && steps <= LEADING_TERMS;
            map.components = Some(if closed_form {
                Components::of_even_brownian(steps)
            } else {
                Components::within(&map.responses(steps.min(LEADING_TERMS)), grid, reversion)
            });
        }
        map
    }

    /// Lane `k` of the result holds the innovations that a unit normal of rank `k` gives alone.
    pub(crate) fn responses(&self, ranks: usize) -> Block {
        let mut responses = Block::new(self.steps, ranks);
        let unit = |rank: usize, _: &mut [f64], out: &mut [f64]| {
            out.iter_mut().enumerate().for_each(|(lane, z)| *z = f64::from(lane == rank));
        };
        self.map(unit, &mut responses, &mut Space::default());
        responses
    }

    /// The coordinates that a path takes.
    pub fn dimension(&self) -> usize {
        self.steps
    }

    /// Fills column `i` of `out` with the normal of step `i`.
    ///
    /// # Panics
    /// If `out` has fewer columns than the grid has steps.
    pub fn fill(&self, uniforms: &dyn Uniforms, out: &mut Block, scratch: &mut Scratch) {
        self.fill_from(Normals::All(uniforms), out, &mut scratch.columns);
    }

    pub(crate) fn fill_from(&self, normals: Normals<'_>, out: &mut Block, space: &mut Space) {
        self.map(|rank, spare, out| normals.fill(rank, spare, out), out, space);
    }

    fn map(
        &self,
        normal: impl Fn(usize, &mut [f64], &mut [f64]),
        out: &mut Block,
        space: &mut Space,
    ) {
        let mixed = self.components.as_ref().map_or(0, Components::terms);
        let work = space.block(mixed + 1, out.width());
        for rank in 0..mixed {
            let [spare, z] = work.pick([mixed, rank]);
            normal(rank, spare, z);
        }
        let mut draw = |rank: usize, out: &mut [f64]| match &self.components {
            Some(components) if rank < mixed => components.mix(rank, work, out),
            _ => normal(rank, &mut work[mixed], out),
        };
        for rank in 0..self.steps - self.bridge.len() {
            draw(rank, &mut out[rank]);
        }
        for &Rotation { split, cos, sin } in &self.bridge {
            let [early, late] = out.pick([split.first, split.middle]);
            draw(split.rank, late);
            lanes!(mut early, mut late => {
                let (whole, fresh) = (*early, *late);
                *early = cos.mul_add(whole, sin * fresh);
                *late = sin.mul_add(whole, -cos * fresh);
            });
        }
    }
}

impl Ordering {
    /// For each coordinate, the date whose value it fixes, or `None` for a principal component.
    pub fn dates(self, grid: &TimeGrid) -> Vec<Option<f64>> {
        let dates = grid.dates();
        if self == Self::Sequential {
            return dates.iter().copied().map(Some).collect();
        }
        let components = if self == Self::Kl { LEADING_TERMS } else { 0 };
        let inner = bisections(grid.len()).into_iter().map(|split| dates[split.middle - 1]);
        let bridged = std::iter::once(grid.end()).chain(inner);
        bridged.enumerate().map(|(rank, date)| (rank >= components).then_some(date)).collect()
    }
}
