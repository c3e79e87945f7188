//! The settings among which an automatic choice is made.

use path_builders::Ordering::{Bridge, Kl, Sequential};
use path_builders::TimeGrid;

use super::Heston;
use super::bias::Estimator;
use crate::cir::defaults::MOST_COORDINATES;
use crate::subdivision::{Effort, three_digits};
use crate::{Discretization, Scheme};

/// Beyond these, exact inversion is cheaper.
const MOST_STEPS: usize = 48;
const MOST_TERMS: usize = 64;
/// With more dates, exact inversion is too slow to be worth a trial, unless nothing else serves.
const MOST_INVERSIONS: usize = 16;
/// The tables of one length of step take as long to fill as tens of thousands of paths do.
const MOST_TABLES: usize = 4;
/// So few terms cost about what the tables do a path, and need no filling.
const FEW_TERMS: usize = 1;
/// What a length's tables count for, in steps of a path, when cheaper settings are sought.
const STEPS_A_TABLE: usize = 2;
/// Lengths that differ by less than this factor fall on the same side of a span.
const LEAST_GAP: f64 = 1.02;

impl Heston {
    /// See [`Model::bias`](crate::Model::bias). The settings are resolved.
    pub(crate) fn bias(&self, settings: &Discretization, dates: &TimeGrid) -> Option<f64> {
        Estimator::new(self, dates).map_or(Some(0.0), |estimator| estimator.bias(settings))
    }

    /// See [`Model::candidates`](crate::Model::candidates).
    ///
    /// One smooth coordinate for each step's integral gives the least variance. So the inverse
    /// Gaussian scheme wins if one step is enough. Otherwise it is a contest between its
    /// sub-steps, the terms of a series, tables of the exact law, and the cost of exact inversion.
    pub(crate) fn candidates(&self, dates: &TimeGrid, bias: f64) -> Vec<Discretization> {
        let stepped =
            |steps| Discretization::new(Scheme::INVERSE_GAUSSIAN).with_steps(steps).spanning(dates);
        let series = |terms| {
            let scheme = Discretization::new(Scheme::POISSON_GAMMA_EXPANSION);
            scheme.with_steps(1).with_terms(terms).spanning(dates)
        };
        let Some(estimator) = Estimator::new(self, dates) else {
            return vec![stepped(1).with_ordering(Kl)];
        };
        let serves =
            |settings: &Discretization| estimator.bias(settings).is_some_and(|b| b <= bias);
        let fits = |settings: &Discretization| coordinates(settings, dates) <= MOST_COORDINATES;
        if !fits(&stepped(1)) {
            // The dates leave one coordinate a step, and are so close that it is enough.
            return vec![
                Discretization::new(Scheme::QE_MARTINGALE).with_steps(1).with_ordering(Kl),
            ];
        }
        let stepped = (1..=MOST_STEPS).map(stepped).take_while(fits).find(serves);

        let mut schemes = Vec::from_iter(stepped);
        if stepped.is_none_or(|settings| settings.steps > Some(1)) {
            let all_series = || (0..=MOST_TERMS).map(series).take_while(fits);
            let series = all_series().find(serves);
            let hybrid = (series.is_none_or(|it| it.terms > Some(FEW_TERMS)))
                .then(|| hybrid(dates, |settings| fits(settings).then(|| serves(settings))))
                .flatten();
            schemes.extend(series);
            schemes.extend(hybrid.filter(|it| series.is_none() || serves(it)));
            if dates.len() <= MOST_INVERSIONS || !schemes.iter().any(serves) {
                schemes.push(Discretization::new(Scheme::BROADIE_KAYA).with_steps(1));
            }
            // Exact inversion does not reach the far tails, and the series does.
            schemes.extend(series.is_none().then(|| all_series().last()).flatten());
        }
        let orderings = |settings: Discretization| {
            let one_step = dates.len() == 1 && settings.steps == Some(1);
            let orderings = if one_step { &[Kl][..] } else { &[Kl, Sequential, Bridge] };
            orderings.iter().map(move |&ordering| settings.with_ordering(ordering))
        };
        let has_room = |it: &Discretization| it.ordering != Some(Bridge) || fits(it);
        schemes.into_iter().flat_map(orderings).filter(has_room).collect()
    }
}

/// The coordinates of a path, or a few more.
fn coordinates(settings: &Discretization, dates: &TimeGrid) -> usize {
    let of_step = |effort: Effort| match settings.terms {
        Some(_) => 3 + 2 * effort.terms,
        None => 2 + usize::from(effort.is_inverted),
    };
    let of_bridge = if settings.ordering == Some(Bridge) { 2 } else { 0 };
    settings.efforts(dates).map(|effort| 1 + effort.steps * (of_step(effort) + of_bridge)).sum()
}

/// The cheapest settings that tabulate a few lengths of interval, or else those that tabulate all
/// if they are few. `serves` gives `None` for settings that are too large.
fn hybrid(
    dates: &TimeGrid,
    serves: impl Fn(&Discretization) -> Option<bool>,
) -> Option<Discretization> {
    let lengths = dates.per_step(|h| h);
    let mut later = Vec::from_iter((1..dates.len()).map(|step| lengths[step]));
    later.sort_by(|a, b| b.total_cmp(a));
    later.dedup();
    let cost = |settings: &Discretization, tables: usize| {
        STEPS_A_TABLE * tables + settings.efforts(dates).map(|it| it.steps).sum::<usize>()
    };
    let whole = Discretization::new(Scheme::HYBRID).with_steps(1);
    let has_room = later.len() < MOST_TABLES && serves(&whole).is_some();
    let mut best = has_room.then(|| (whole, cost(&whole, later.len())));
    for (tables, &longest) in later.iter().enumerate().take(MOST_TABLES) {
        // The first interval's tables are wasted unless it is longer than those that are matched.
        let shortest = if tables == 0 { lengths[0] } else { later[tables - 1] };
        if shortest < LEAST_GAP * longest {
            continue;
        }
        let spanned = whole.with_span(three_digits(1.001 * longest, f64::ceil));
        let limit = best.map_or(usize::MAX, |(_, cost)| cost);
        let stepped = (1..=MOST_STEPS).map(|steps| spanned.with_steps(steps));
        let cheaper = stepped.take_while(|settings| cost(settings, tables) < limit);
        let mut tried = cheaper.map_while(|settings| Some((settings, serves(&settings)?)));
        let found = tried.find(|&(_, serves)| serves);
        best = found.map(|(settings, _)| (settings, cost(&settings, tables))).or(best);
    }
    best.map(|(settings, _)| settings)
}
