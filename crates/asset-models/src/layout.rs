//! Which coordinate of a point drives what.

use std::sync::Arc;

use inverse_dists::batch::normal_quantiles;
use path_builders::{Ordering, TimeGrid};
use qmc_points::Uniforms;

use crate::Error;

/// The most coordinates that a path may take.
pub(crate) const MAX_DIMENSION: usize = 1 << 21;

/// A source of randomness that takes one coordinate for each step of a grid.
#[derive(Clone, Debug)]
pub struct Factor {
    name: String,
    grid: TimeGrid,
    ordering: Ordering,
    tier: u32,
    /// Leading ranks that are integrated out, and so take no coordinate.
    skipped: usize,
    /// The ranks in the order of their coordinates, and how many of them take one.
    order: Option<(Arc<[usize]>, usize)>,
    /// This many of its first coordinates join tier 0.
    leading: usize,
    /// The turns that it lets pass before its first.
    delay: usize,
}

impl Factor {
    /// A factor of tier 0. The name and the ordering only describe it.
    pub fn new(name: impl Into<String>, grid: &TimeGrid, ordering: Ordering) -> Self {
        let (name, grid) = (name.into(), grid.clone());
        Self { name, grid, ordering, tier: 0, skipped: 0, order: None, leading: 0, delay: 0 }
    }

    /// Factors of one tier take turns, a coordinate each, and lower tiers come first.
    #[must_use]
    pub fn with_tier(mut self, tier: u32) -> Self {
        self.tier = tier;
        self
    }

    pub(crate) fn without_first(mut self) -> Self {
        self.skipped = 1;
        self
    }

    /// Only the first `count` ranks of `order` take coordinates, and in that order.
    pub(crate) fn over_steps(self, order: Arc<[usize]>, count: usize) -> Self {
        Self { order: Some((order, count)), ..self }
    }

    pub(crate) fn with_leading(self, leading: usize) -> Self {
        Self { leading, ..self }
    }

    pub(crate) fn with_delay(self, delay: usize) -> Self {
        Self { delay, ..self }
    }

    pub(crate) fn len(&self) -> usize {
        self.order.as_ref().map_or(self.grid.len() - self.skipped, |&(_, count)| count)
    }

    /// The rank by which a scheme asks for the factor's coordinate of this turn.
    fn rank(&self, turn: usize) -> usize {
        self.order.as_ref().map_or(turn, |(order, _)| order[turn])
    }

    /// The tier and the turn there. The leading coordinates keep the order of their own tiers.
    fn slot(&self, turn: usize) -> (u32, usize) {
        if turn < self.leading {
            (0, self.tier.saturating_sub(1) as usize * self.leading + turn)
        } else {
            (self.tier, self.delay + turn)
        }
    }

    /// Each rank that takes a coordinate, and what it drives.
    fn labels(&self) -> impl Iterator<Item = (usize, String)> {
        let dates = self.ordering.dates(&self.grid);
        let label = move |rank: usize| {
            let Some(date) = dates[rank] else {
                return format!("{}, KL term {}", self.name, rank + 1);
            };
            let place = match self.ordering {
                Ordering::Sequential => "step to",
                _ if rank == 0 => "end at",
                _ => "bridge at",
            };
            let six_digits: f64 = format!("{date:.5e}").parse().unwrap_or(date);
            format!("{}, {place} t = {six_digits}", self.name)
        };
        let ranks = (0..self.len()).map(|turn| self.rank(turn));
        ranks.map(move |rank| (rank, label(rank + self.skipped)))
    }
}

/// The coordinate of each rank of each factor.
#[derive(Debug)]
pub(crate) struct Layout {
    factors: Vec<Factor>,
    coordinates: Vec<Vec<usize>>,
    dimension: usize,
}

impl Layout {
    pub(crate) fn new(factors: Vec<Factor>) -> Result<Self, Error> {
        let dimension = factors.iter().map(Factor::len).sum();
        if dimension > MAX_DIMENSION {
            let problem = format!(
                "and the dates need {dimension} coordinates a path, but at most {MAX_DIMENSION} are allowed"
            );
            return Err(Error::setting("steps", problem));
        }
        let mut slots = Vec::with_capacity(dimension);
        for (index, factor) in factors.iter().enumerate() {
            slots.extend(
                (0..factor.len()).map(|turn| (factor.slot(turn), index, factor.rank(turn))),
            );
        }
        slots.sort_unstable();
        let mut coordinates = vec![Vec::new(); factors.len()];
        for (coordinate, (_, index, rank)) in slots.into_iter().enumerate() {
            let own: &mut Vec<usize> = &mut coordinates[index];
            own.resize(own.len().max(rank + 1), usize::MAX);
            own[rank] = coordinate;
        }
        Ok(Self { factors, coordinates, dimension })
    }

    pub(crate) fn dimension(&self) -> usize {
        self.dimension
    }

    pub(crate) fn labels(&self) -> Vec<String> {
        let mut labels = vec![String::new(); self.dimension];
        for (factor, coordinates) in self.factors.iter().zip(&self.coordinates) {
            factor.labels().for_each(|(rank, label)| labels[coordinates[rank]] = label);
        }
        labels
    }

    pub(crate) fn draws<'a>(&'a self, uniforms: &'a dyn Uniforms) -> Draws<'a> {
        Draws { uniforms, coordinates: &self.coordinates }
    }
}

/// A block of points as a scheme sees it: by factor, in the order declared, and by rank.
///
/// # Panics
/// Reading panics if the design has no such factor or rank, or if two slices differ in length.
#[derive(Clone, Copy)]
pub struct Draws<'a> {
    uniforms: &'a dyn Uniforms,
    coordinates: &'a [Vec<usize>],
}

impl<'a> Draws<'a> {
    /// The uniforms of one rank of one factor.
    pub fn uniform(&self, factor: usize, rank: usize, out: &mut [f64]) {
        self.uniforms.fill(self.coordinates[factor][rank], out);
    }

    /// Those uniforms, and the standard normals made from them.
    pub fn normal(&self, factor: usize, rank: usize, uniforms: &mut [f64], out: &mut [f64]) {
        self.uniform(factor, rank, uniforms);
        normal_quantiles(uniforms, out);
    }

    /// The coordinates of `N` factors, taking turns, as the points that a path builder reads.
    pub fn select<const N: usize>(&self, factors: [usize; N]) -> impl Uniforms + use<'a, N> {
        const { assert!(N > 0, "select at least one factor") };
        Selection { draws: *self, factors }
    }
}

struct Selection<'a, const N: usize> {
    draws: Draws<'a>,
    factors: [usize; N],
}

impl<const N: usize> Uniforms for Selection<'_, N> {
    fn fill(&self, coordinate: usize, out: &mut [f64]) {
        self.draws.uniform(self.factors[coordinate % N], coordinate / N, out);
    }
}
