//! Fits importance sampling: for each strike the side that is sampled, the numeraire, and the
//! [`Warp`] of the points.
//!
//! The side that is out of the money is sampled, and the other follows by parity, so that no price
//! falls below its intrinsic value. A warp is fitted by the cross-entropy method:
//! it takes the mean and the spread that each coordinate's normal has when paths are weighted by
//! their payoffs. Where a few paths would hold all that weight, a root of the payoff is taken first,
//! and the fit is repeated from there.

use std::collections::BTreeSet;

use batch_math::Block;
use inverse_dists::batch::normal_quantiles;
use qmc_points::{PointSet, Points, Scramble, Uniforms, derive_seed};

use super::part::{Part, PartWorker};
use super::{Group, Technique, Warp, sample_of};
use crate::Error;
use crate::options::{Control, Deal, Unit};

/// No run and no other pilot draws on this stream.
const STREAM: u64 = 2;

/// The paths of one round, and those that are simulated at once.
const PATHS: usize = 1024;
const WIDTH: usize = 64;

/// The paths of a round that refines a poor warp.
const REFINING_PATHS: usize = 8 * PATHS;

/// Only so many leading coordinates may be moved. Later ones each matter too little to be fitted.
const LEADING: usize = 96;

/// A payoff is rare if its mean rests on less than this share of the paths.
const RARE: f64 = 0.05;

/// A time value is slight below this share of the intrinsic value.
const SLIGHT: f64 = 0.003;

/// From this multiple of the forward on, a call is far less rare with the share as numeraire.
const FAR_CALL: f64 = 3.0;

/// A round takes a root of the payoff until its weights rest on so many paths.
const LEAST_PATHS: f64 = 64.0;

/// A round moves a normal by 2 or more, and no sampler goes beyond 8. The rest are for refining.
const ROUNDS: u64 = 16;

/// A shift or a spread counts if it is this many of its standard errors from none.
const SIGNIFICANT: f64 = 3.0;

/// A moved coordinate's scale is up to this share above its spread, so that weights are bounded. The
/// squares of those shares may add up to `ALL_WIDENING`, which costs about as much in variance.
const WIDENING: f64 = 0.4;
const ALL_WIDENING: f64 = 0.4;

/// If nothing pays, the first few coordinates are spread by each of these scales in turn.
const SEARCH_SCALES: [f64; 3] = [2.0, 3.0, 4.0];
const SEARCHED: usize = 4;

/// A second way to be paid is sampled if it makes more than this share of the price.
const NEGLIGIBLE: f64 = 1e-9;

/// The strikes of one side that are tried. Those between them join a neighbour.
const TRIED: usize = 16;

/// Whether a resolved technique should sample an option, which is on its grid, by importance.
pub(super) fn is_needed(deal: &Deal, technique: &Technique) -> Result<bool, Error> {
    let problem = deal.problem();
    let (mut sample, strikes) = (Group::default(), problem.strikes());
    let mean = deal.underlying().map(|underlying| underlying.mean[0]);
    sample_of(strikes).into_iter().for_each(|at| sample.add(side(deal, mean, strikes[at]), &[at]));
    let part = probe(deal, technique, &sample)?;
    if part.dimension() == 0 || problem.log_spread() == 0.0 {
        return Ok(false);
    }
    if is_skewed(deal) || (problem.has_heavy_tail() && deal.is_unbounded()) {
        return Ok(true);
    }
    let is_rare_or_slight = |(values, (at, sign)): (&[f64], (usize, f64))| {
        // In the money, the noise of the option's own side could swamp a slight time value.
        let intrinsic = match (deal.unit(), mean) {
            (Unit::Price, Some(mean)) => (mean - strikes[at]).abs(),
            _ => 1.0,
        };
        let is_slight =
            batch_math::sum(values) / (PATHS as f64) < SLIGHT * problem.discount() * intrinsic;
        effective_share(&tempered(values, 1.0)) < RARE
            || (sign != problem.terms().right.sign() && is_slight)
    };
    Ok(Sampler::new(&part)?
        .values(&Warp::default(), ROUNDS)?
        .iter()
        .zip(sample.strikes())
        .any(is_rare_or_slight))
}

/// With one date, one coordinate drives most of the payoff, and its farthest point skews a replicate.
fn is_skewed(deal: &Deal) -> bool {
    deal.problem().dates().len() == 1
}

/// 1 if the call is out of the money, and -1 if the put. Without a parity, the option's own side.
fn side(deal: &Deal, mean: Option<f64>, strike: f64) -> f64 {
    mean.map_or(deal.problem().terms().right.sign(), |mean| if strike < mean { -1.0 } else { 1.0 })
}

/// The paths and payoffs of a group, with no controls.
fn probe(deal: &Deal, technique: &Technique, group: &Group) -> Result<Part, Error> {
    let technique = Technique { control: Some(Control::None), ..technique.clone() };
    Part::new(deal, &technique, group, |deal| vec![(deal.clone(), 1.0)])
}

/// The groups of the strikes of an option that is on its grid.
pub(super) fn fit(deal: &Deal, technique: &Technique) -> Result<Vec<Group>, Error> {
    let (problem, mean) = (deal.problem(), deal.underlying().map(|underlying| underlying.mean[0]));
    let strikes = problem.strikes();
    let mut order: Vec<usize> = (0..strikes.len()).collect();
    order.sort_by(|&a, &b| strikes[a].total_cmp(&strikes[b]));
    let (mut calls, puts): (Vec<usize>, Vec<usize>) =
        order.iter().partition(|&&at| side(deal, mean, strikes[at]) > 0.0);

    let (mut groups, mut plain) = (Vec::new(), Group::default());
    let is_heavy = |sign: f64| {
        let is_unbounded = if mean.is_some() {
            sign > 0.0 && deal.unit() == Unit::Price
        } else {
            deal.is_unbounded()
        };
        is_unbounded && problem.has_heavy_tail()
    };
    let is_far = |mean: f64| {
        deal.unit() == Unit::Price && calls.last().is_some_and(|&at| strikes[at] > FAR_CALL * mean)
    };
    let has_far_calls = deal.is_below_last_price() && mean.is_some_and(is_far);
    let by_share = (problem.has_heavy_tail() || has_far_calls) && can_use_share(deal, technique)?;
    if let Some(mean) = mean.filter(|_| is_heavy(1.0) && !(by_share && deal.is_below_last_price()))
    {
        let shown = shown_by_puts(deal, technique, &calls, mean)?;
        plain.puts.extend(calls.drain(..shown));
    }
    // Each side starts from its farthest strike.
    calls.reverse();
    for (sign, strikes) in [(1.0, calls), (-1.0, puts)] {
        let side = Side {
            deal,
            technique,
            sign,
            by_share: by_share && (is_heavy(sign) || (has_far_calls && sign > 0.0)),
            is_heavy: is_heavy(sign),
        };
        for group in side.groups(&strikes)? {
            if group.by_share || !group.warp.moves.is_empty() {
                groups.push(group);
            } else {
                group.strikes().for_each(|(at, sign)| plain.add(sign, &[at]));
            }
        }
    }
    let has_plain = plain.strikes().next().is_some();
    groups.extend(has_plain.then_some(plain));
    Ok(groups)
}

/// Whether the share as numeraire would bound the payoff, and the scheme can run on the dual.
/// An earlier price over the last has a variance there only if the price has negative moments.
fn can_use_share(deal: &Deal, technique: &Technique) -> Result<bool, Error> {
    let problem = deal.problem();
    if !(deal.is_below_last_price() || problem.model().has_moment(-2.0, problem.dates().end())) {
        return Ok(false);
    }
    let dimension = technique.simulator_for(deal, false)?.dimension();
    Ok(technique.simulator_for(deal, true).is_ok_and(|dual| dual.dimension() == dimension))
}

/// How many of these rising strikes have a call that parity shows well above the noise of the put.
fn shown_by_puts(
    deal: &Deal,
    technique: &Technique,
    strikes: &[usize],
    mean: f64,
) -> Result<usize, Error> {
    let (ranks, problem) = (tried(strikes.len()), deal.problem());
    if ranks.is_empty() {
        return Ok(0);
    }
    let puts =
        Group { puts: ranks.iter().map(|&rank| strikes[rank]).collect(), ..Group::default() };
    let part = probe(deal, technique, &puts)?;
    let values = Sampler::new(&part)?.values(&Warp::default(), 0)?;
    let is_shown = |&(values, &at): &(&[f64], &usize)| {
        let put = batch_math::sum(values) / PATHS as f64;
        let variance = batch_math::dot(values, values) / PATHS as f64 - put * put;
        let call = put + problem.discount() * (mean - problem.strikes()[at]);
        call > SIGNIFICANT * (variance.max(0.0) / PATHS as f64).sqrt()
    };
    let shown = values.iter().zip(&puts.puts).take_while(is_shown).count();
    Ok(shown.checked_sub(1).map_or(0, |last| ranks[last] + 1))
}

/// Evenly spread ranks among so many, with the first and the last.
fn tried(count: usize) -> Vec<usize> {
    let tried = count.min(TRIED);
    (0..tried).map(|step| step * (count - 1) / (tried - 1).max(1)).collect()
}

/// The calls or the puts that are sampled.
struct Side<'a> {
    deal: &'a Deal,
    technique: &'a Technique,
    sign: f64,
    by_share: bool,
    /// Whether their payoff has a tail that a sample does not show.
    is_heavy: bool,
}

impl Side<'_> {
    /// The farthest strike gets a warp, which its neighbours share while it serves them; and so on.
    fn groups(&self, strikes: &[usize]) -> Result<Vec<Group>, Error> {
        let group = |members: &[usize], warp: Warp| {
            let mut group = Group { by_share: self.by_share, warp, ..Group::default() };
            group.add(self.sign, members);
            group
        };
        let (ranks, mut groups, mut first) = (tried(strikes.len()), Vec::new(), 0);
        if ranks.is_empty() {
            return Ok(groups);
        }
        let members: Vec<usize> = ranks.iter().map(|&rank| strikes[rank]).collect();
        let part = probe(self.deal, self.technique, &group(&members, Warp::default()))?;
        let mut sampler = Sampler::new(&part)?;
        let unmoved = sampler.shares(&Warp::default())?;
        let needs_warp = |at: usize| self.is_heavy || is_skewed(self.deal) || unmoved[at] < RARE;
        while first < ranks.len() {
            let (mut warp, mut end) = (Warp::default(), ranks.len());
            if needs_warp(first) {
                (warp, end) = (sampler.fit(first)?, first + 1);
                if end < ranks.len() {
                    let shares = sampler.shares(&warp)?;
                    let is_served =
                        |&at: &usize| needs_warp(at) && shares[at] > 0.5 * shares[first];
                    end += (end..ranks.len()).take_while(is_served).count();
                }
            }
            groups.push(group(
                &strikes[ranks[first]..ranks.get(end).copied().unwrap_or(strikes.len())],
                warp,
            ));
            first = end;
        }
        Ok(groups)
    }
}

/// Small samples of a part's payoffs.
struct Sampler<'a> {
    part: &'a Part,
    worker: PartWorker<'a>,
    set: PointSet,
    /// The paths of a round.
    paths: usize,
}

impl<'a> Sampler<'a> {
    fn new(part: &'a Part) -> Result<Self, Error> {
        let dimension = part.dimension().max(1);
        let set =
            PointSet::sobol(dimension, Scramble::Owen).or_else(|_| PointSet::random(dimension));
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
    fn values(&mut self, warp: &Warp, round: u64) -> Result<Block, Error> {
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

    /// For each strike, the share of the paths on which its mean rests.
    fn shares(&mut self, warp: &Warp) -> Result<Vec<f64>, Error> {
        Ok(self
            .values(warp, ROUNDS)?
            .iter()
            .map(|values| effective_share(&tempered(values, 1.0)))
            .collect())
    }

    /// The warp for the strike of this index. It moves nothing if no path was found that pays.
    fn fit(&mut self, strike: usize) -> Result<Warp, Error> {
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
        let mut price =
            |warp: &Warp| Ok::<_, Error>(batch_math::sum(&self.values(warp, ROUNDS)?[strike]));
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
            let mut powers = std::iter::successors(Some(1.0), |power| Some(0.7 * power)).take(60);
            let power = powers
                .find(|&power| effective_share(&tempered(values, power)) >= wanted)
                .unwrap_or(0.0);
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

    /// The warp whose normals have the weighted means and spreads of a round's.
    fn matched(&self, warp: &Warp, round: u64, weights: &[f64]) -> Result<Warp, Error> {
        let (points, total) = (self.points(round)?, batch_math::sum(weights));
        let noise = SIGNIFICANT / (effective_share(weights) * self.paths as f64).sqrt();
        let (mut u, mut z, mut moves) = (vec![0.0; self.paths], vec![0.0; self.paths], Vec::new());
        for coordinate in 0..self.part.dimension().min(LEADING) {
            points.block(0).fill(coordinate, &mut u);
            normal_quantiles(&u, &mut z);
            let mean = batch_math::dot(weights, &z) / total;
            let variance =
                weights.iter().zip(&z).map(|(w, z)| w * (z - mean) * (z - mean)).sum::<f64>()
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
        }
        let widening: f64 = moves.iter().map(|it| it.3 * it.3).sum();
        let allowed = (ALL_WIDENING / widening).sqrt().min(1.0);
        // Beyond these, every moved point would be at the edge that samplers take.
        let bounded = |(at, mean, spread, wider): (usize, f64, f64, f64)| {
            (at, mean.clamp(-8.0, 8.0), (spread * (1.0 + allowed * wider)).min(8.0))
        };
        Ok(Warp::new(moves.into_iter().map(bounded).collect()))
    }
}

/// The positive values to a power, over the largest.
fn tempered(values: &[f64], power: f64) -> Vec<f64> {
    let positive = |value: &f64| value.is_normal() && *value > 0.0;
    let top = batch_math::ln(values.iter().copied().filter(positive).fold(0.0, f64::max));
    let root = |value: &f64| {
        if positive(value) { batch_math::exp(power * (batch_math::ln(*value) - top)) } else { 0.0 }
    };
    values.iter().map(root).collect()
}

/// The share of equal weights that would have the same variance: the effective sample size.
fn effective_share(weights: &[f64]) -> f64 {
    let (sum, squares) = (batch_math::sum(weights), batch_math::dot(weights, weights));
    if squares > 0.0 { sum * sum / (squares * weights.len() as f64) } else { 0.0 }
}
