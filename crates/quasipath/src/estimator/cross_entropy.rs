//! Fits a [`Warp`] by the cross-entropy method.
//!
//! It takes the mean and the spread that each coordinate's normal has when paths are weighted by
//! their payoffs. Where a few paths would hold all that weight, a root of the payoff is taken first,
//! and the fit is repeated from there.

use std::collections::BTreeSet;

use batch_math::Block;
use inverse_dists::batch::normal_quantiles;
use qmc_points::{PointSet, Points, Scramble, Uniforms, derive_seed};

use super::Warp;
use super::part::{Part, PartWorker};
use crate::Error;

/// No run and no other pilot draws on this stream.
const STREAM: u64 = 2;

/// The paths of one round, and those that are simulated at once.
pub(super) const PATHS: usize = 1024;
const WIDTH: usize = 64;

/// The paths of a round that refines a poor warp.
const REFINING_PATHS: usize = 8 * PATHS;

/// Only so many leading coordinates may be moved. Later ones each matter too little to be fitted.
pub(super) const LEADING: usize = 96;

/// A payoff is rare if its mean rests on less than this share of the paths.
pub(super) const RARE: f64 = 0.05;

/// A round takes a root of the payoff until its weights rest on so many paths.
pub(super) const LEAST_PATHS: f64 = 64.0;

/// A round moves a normal by 2 or more, and no sampler goes beyond 8. The rest are for refining.
const ROUNDS: u64 = 16;

/// A shift or a spread counts if it is this many of its standard errors from none.
pub(super) const SIGNIFICANT: f64 = 3.0;

/// A moved coordinate's scale is up to this share above its spread, so that weights are bounded. The
/// squares of those shares may add up to `ALL_WIDENING`, which costs about as much in variance.
const WIDENING: f64 = 0.4;
const ALL_WIDENING: f64 = 0.4;

/// If nothing pays, the first few coordinates are spread by each of these scales in turn.
const SEARCH_SCALES: [f64; 3] = [2.0, 3.0, 4.0];
const SEARCHED: usize = 4;

/// A second way to be paid is sampled if it makes more than this share of the price.
const NEGLIGIBLE: f64 = 1e-9;

/// Small samples of a part's payoffs.
pub(super) struct Sampler<'a> {
    part: &'a Part,
    worker: PartWorker<'a>,
    set: PointSet,
    /// The paths of a round.
    paths: usize,
}

impl<'a> Sampler<'a> {
    pub(super) fn new(part: &'a Part) -> Result<Self, Error> {
        Self::scrambled(part, Scramble::Owen)
    }

    pub(super) fn scrambled(part: &'a Part, scramble: Scramble) -> Result<Self, Error> {
        let dimension = part.dimension().max(1);
        let set = PointSet::sobol(dimension, scramble).or_else(|_| PointSet::random(dimension));
        Ok(Self {
            part,
            worker: part.worker(WIDTH),
            paths: PATHS,
            set: set.map_err(rqmc::Error::from)?,
        })
    }

    fn points(&self, round: u64) -> Result<Points, Error> {
        Ok(self
            .set
            .replicate(derive_seed(0, STREAM), round, self.paths as u64)
            .map_err(rqmc::Error::from)?)
    }

    /// A column for each strike, of the weighted payoffs of one round.
    pub(super) fn values(&mut self, warp: &Warp, round: u64) -> Result<Block, Error> {
        let (points, strikes) = (self.points(round)?, self.part.strikes.len());
        let (mut all, mut block) = (Block::new(strikes, self.paths), Block::new(strikes, WIDTH));
        for start in (0..self.paths).step_by(WIDTH) {
            self.worker.sample(&points.block(start as u64), warp, &mut block);
            all.iter_mut()
                .zip(block.iter())
                .for_each(|(all, some)| all[start..][..WIDTH].copy_from_slice(some));
        }
        Ok(all)
    }

    /// The same for a round that no fit has seen.
    pub(super) fn sample(&mut self, warp: &Warp) -> Result<Block, Error> {
        self.values(warp, ROUNDS)
    }

    /// For each strike, the share of the paths on which its mean rests.
    pub(super) fn shares(&mut self, warp: &Warp) -> Result<Vec<f64>, Error> {
        Ok(self.sample(warp)?.iter().map(paying_share).collect())
    }

    /// The warp for the strike of this index. It moves nothing if no path was found that pays.
    pub(super) fn fit(&mut self, strike: usize) -> Result<Warp, Error> {
        let warp = self.climb(strike, Warp::default(), |_| true)?;
        let warp = self.refined(strike, warp)?;
        if !warp.is_far() {
            return Ok(warp);
        }
        // From the opposite side, a fit comes back unless there is another way to be paid.
        let is_opposite = |other: &Warp| {
            warp.moves.iter().map(|&(at, shift, _)| shift * other.of(at).0).sum::<f64>() < 0.0
        };
        let mirror =
            Warp::new(warp.moves.iter().map(|&(at, shift, scale)| (at, -shift, scale)).collect());
        let other = self.climb(strike, mirror, is_opposite)?;
        let mut price = |warp: &Warp| Ok::<_, Error>(batch_math::sum(&self.sample(warp)?[strike]));
        if !(is_opposite(&other) && price(&other)? > NEGLIGIBLE * price(&warp)?) {
            return Ok(warp);
        }
        let moved: BTreeSet<usize> = warp.moves.iter().chain(&other.moves).map(|it| it.0).collect();
        let both =
            |&at: &usize| ((at, warp.of(at).0, warp.of(at).1.max(other.of(at).1)), other.of(at).0);
        let (moves, opposite) = moved.iter().map(both).unzip();
        Ok(Warp { moves, opposite })
    }

    /// A warp that serves poorly may lack many small shifts, which only larger rounds can tell from
    /// noise.
    fn refined(&mut self, strike: usize, warp: Warp) -> Result<Warp, Error> {
        if self.part.dimension() <= SEARCHED
            || warp.moves.is_empty()
            || self.shares(&warp)?[strike] >= RARE
        {
            return Ok(warp);
        }
        self.paths = REFINING_PATHS;
        let refined = self.climb(strike, warp, |_| true);
        self.paths = PATHS;
        refined
    }

    /// Improves a warp, round after round, while it `goes_on`.
    fn climb(
        &mut self,
        strike: usize,
        mut warp: Warp,
        goes_on: impl Fn(&Warp) -> bool,
    ) -> Result<Warp, Error> {
        let (mut best, mut settled) = (Warp::default(), 0);
        let mut searches = SEARCH_SCALES.into_iter();
        for round in 0..ROUNDS {
            let values = &self.values(&warp, round)?[strike];
            let paying = values.iter().filter(|value| value.is_normal() && **value > 0.0).count();
            if paying == 0 {
                let Some(scale) = searches.next() else { break };
                warp.moves =
                    (0..self.part.dimension().min(SEARCHED)).map(|at| (at, 0.0, scale)).collect();
                continue;
            }
            let least = LEAST_PATHS / self.paths as f64;
            let wanted = least.min(0.5 * paying as f64 / self.paths as f64);
            let power = power_for(values, wanted);
            warp = self.matched(&warp, round, &tempered(values, power))?;
            best = warp.clone();
            // One round with the whole payoff finds the warp, and a second refines it.
            settled += usize::from(power == 1.0 && wanted == least);
            if settled == 2 || !goes_on(&warp) {
                break;
            }
        }
        Ok(best)
    }

    /// Hands the normal quantiles of so many coordinates of a round's points to `each`.
    pub(super) fn normals(
        &self,
        round: u64,
        count: usize,
        mut each: impl FnMut(usize, &mut [f64]),
    ) -> Result<(), Error> {
        let (points, mut u, mut z) =
            (self.points(round)?, vec![0.0; self.paths], vec![0.0; self.paths]);
        for coordinate in 0..count {
            points.block(0).fill(coordinate, &mut u);
            normal_quantiles(&u, &mut z);
            each(coordinate, &mut z);
        }
        Ok(())
    }

    /// The warp whose normals have the weighted means and spreads of a round's.
    fn matched(&self, warp: &Warp, round: u64, weights: &[f64]) -> Result<Warp, Error> {
        let (total, mut moves) = (batch_math::sum(weights), Vec::new());
        let noise = SIGNIFICANT / (effective_share(weights) * self.paths as f64).sqrt();
        self.normals(round, self.part.dimension().min(LEADING), |coordinate, z| {
            let mean = batch_math::dot(weights, z) / total;
            let variance =
                weights.iter().zip(&*z).map(|(w, z)| w * (z - mean) * (z - mean)).sum::<f64>()
                    / total;
            let (shift, scale) = warp.of(coordinate);
            let (mean, spread) = (shift + scale * mean, scale * variance.sqrt());
            // The coordinates that lead are moved on less evidence, since they are few and matter most.
            let least = if coordinate < SEARCHED { 0.0 } else { noise };
            let spread = if spread > 1.0 + least { spread } else { 1.0 };
            if mean.abs() > least || spread > 1.0 {
                let bearing = if coordinate == 0 {
                    1.0
                } else {
                    (mean.abs() + 2.0 * (spread - 1.0)).min(1.0)
                };
                moves.push((coordinate, mean, spread, WIDENING * bearing));
            }
        })?;
        let widening: f64 = moves.iter().map(|it| it.3 * it.3).sum();
        let allowed = (ALL_WIDENING / widening).sqrt().min(1.0);
        // Beyond these, every moved point would be at the edge that samplers take.
        let bounded = |(at, mean, spread, wider): (usize, f64, f64, f64)| {
            (at, mean.clamp(-8.0, 8.0), (spread * (1.0 + allowed * wider)).min(8.0))
        };
        Ok(Warp::new(moves.into_iter().map(bounded).collect()))
    }
}

/// The largest power, up to 1, to which the values rest on this share of the paths.
pub(super) fn power_for(values: &[f64], share: f64) -> f64 {
    let mut powers = std::iter::successors(Some(1.0), |power| Some(0.7 * power)).take(60);
    powers.find(|&power| effective_share(&tempered(values, power)) >= share).unwrap_or(0.0)
}

/// The positive values to a power, over the largest.
pub(super) fn tempered(values: &[f64], power: f64) -> Vec<f64> {
    let positive = |value: &f64| value.is_normal() && *value > 0.0;
    let top = batch_math::ln(values.iter().copied().filter(positive).fold(0.0, f64::max));
    let root = |value: &f64| {
        if positive(value) { batch_math::exp(power * (batch_math::ln(*value) - top)) } else { 0.0 }
    };
    values.iter().map(root).collect()
}

/// The share of equal weights that would have the same variance: the effective sample size.
pub(super) fn effective_share(weights: &[f64]) -> f64 {
    let (sum, squares) = (batch_math::sum(weights), batch_math::dot(weights, weights));
    if squares > 0.0 { sum * sum / (squares * weights.len() as f64) } else { 0.0 }
}

/// The share of the paths on which the mean of these payoffs rests.
pub(super) fn paying_share(values: &[f64]) -> f64 {
    effective_share(&tempered(values, 1.0))
}
