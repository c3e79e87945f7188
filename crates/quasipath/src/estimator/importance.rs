//! Fits importance sampling: for each strike the side that is sampled, the numeraire, and the
//! [`Warp`] of the points.
//!
//! The side that is out of the money is sampled, and the other follows by parity, so that no price
//! falls below its intrinsic value.

use super::budget::Budget;
use super::cross_entropy::{PATHS, RARE, SIGNIFICANT, Sampler, paying_share};
use super::part::Part;
use super::{Group, Technique, Warp, sample_of};
use crate::Error;
use crate::options::{Bound, Control, Deal, Unit};

/// A time value is slight below this share of the intrinsic value.
const SLIGHT: f64 = 0.003;

/// Under the bound, a side that is likelier than this needs no importance sampling.
const UNCOMMON: f64 = 0.05;

/// From this multiple of the forward on, a call is far less rare with the share as numeraire.
const FAR_CALL: f64 = 3.0;

/// The strikes of one side that are tried. Those between them join a neighbour.
const TRIED: usize = 16;

/// Whether a resolved technique should sample an option, which is on its grid, by importance.
pub(super) fn is_needed(
    deal: &Deal,
    technique: &Technique,
    budget: &Budget,
) -> Result<bool, Error> {
    let problem = deal.problem();
    let (mut sample, strikes) = (Group::default(), problem.strikes());
    let mean = deal.underlying().map(|underlying| underlying.mean[0]);
    sample_of(strikes).into_iter().for_each(|at| sample.add(side(deal, mean, strikes[at]), &[at]));
    // The bound knows how likely each side is, and needs no sample to tell.
    if technique.has_bound() {
        let part = Part::new(deal, technique, &sample, |deal| vec![(deal.clone(), 1.0)])?;
        let is_common =
            |bound: &Bound| (0..part.strikes.len()).all(|at| bound.rarity(at) > UNCOMMON);
        if part.valuation().bound.as_ref().is_some_and(is_common) && !is_skewed(&part) {
            return Ok(false);
        }
    }
    let part = probe(deal, technique, &sample)?;
    if part.dimension() == 0 || problem.log_spread() == 0.0 {
        return Ok(false);
    }
    // Weights make a single coordinate so smooth that a linear scramble's errors are heavy-tailed.
    let is_heavy = problem.has_heavy_tail() && deal.is_unbounded() && !technique.has_bound();
    if (is_skewed(&part) && !budget.linear) || is_heavy {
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
        paying_share(values) < RARE || (sign != problem.terms().right.sign() && is_slight)
    };
    Ok(Sampler::new(&part)?
        .sample(&Warp::default())?
        .iter()
        .zip(sample.strikes())
        .any(is_rare_or_slight))
}

/// On a single coordinate, a replicate's farthest point makes most of its error, and skews it. On
/// more, weights cost more than they save unless the payoff is rare.
fn is_skewed(part: &Part) -> bool {
    part.dimension() == 1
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
    let values = Sampler::new(&part)?.sample(&Warp::default())?;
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
        let needs_warp = |at: usize| self.is_heavy || is_skewed(&part) || unmoved[at] < RARE;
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
