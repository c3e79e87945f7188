//! The settings among which an automatic choice is made.

use path_builders::Ordering::{Kl, Sequential};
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
/// An exact inversion costs as much as this many matched steps.
const STEPS_AN_INVERSION: usize = 64;
/// An interval is inverted only if it is this many times as long as any that is not.
const LEAST_GAP: f64 = 1.25;

impl Heston {
    /// See [`Model::bias`](crate::Model::bias). The settings are resolved.
    pub(crate) fn bias(&self, settings: &Discretization, dates: &TimeGrid) -> Option<f64> {
        Estimator::new(self, dates).map_or(Some(0.0), |estimator| estimator.bias(settings))
    }

    /// See [`Model::candidates`](crate::Model::candidates).
    ///
    /// One smooth coordinate for each step's integral gives the least variance. So the inverse
    /// Gaussian scheme wins if one step is enough. Otherwise it is a contest between its
    /// sub-steps, the terms of a series, and the cost of exact inversion.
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
            schemes.extend(series);
            schemes.extend(hybrid(dates, |settings| fits(settings).then(|| serves(settings))));
            if dates.len() <= MOST_INVERSIONS || schemes.is_empty() {
                schemes.push(Discretization::new(Scheme::BROADIE_KAYA).with_steps(1));
            }
            // Exact inversion does not reach the far tails, and the series does.
            schemes.extend(series.is_none().then(|| all_series().last()).flatten());
        }
        let orderings = |settings: Discretization| {
            let one_step = dates.len() == 1 && settings.steps == Some(1);
            let orderings = if one_step { &[Kl][..] } else { &[Kl, Sequential] };
            orderings.iter().map(move |&ordering| settings.with_ordering(ordering))
        };
        schemes.into_iter().flat_map(orderings).collect()
    }
}

/// The coordinates of a path in sequential or KL order.
fn coordinates(settings: &Discretization, dates: &TimeGrid) -> usize {
    let of_step = |terms| if settings.terms.is_some() { 3 + 2 * terms } else { 2 };
    settings.efforts(dates).map(|effort| 1 + effort.steps * of_step(effort.terms)).sum()
}

/// The cheapest settings that invert the first interval and perhaps a few long ones, if those are
/// much longer than the rest. `serves` gives `None` for settings that are too large.
fn hybrid(
    dates: &TimeGrid,
    serves: impl Fn(&Discretization) -> Option<bool>,
) -> Option<Discretization> {
    let mut later = dates.steps()[1..].to_vec();
    later.sort_by(|a, b| b.total_cmp(a));
    let cost = |settings: &Discretization| -> usize {
        let of = |it: Effort| if it.is_inverted { STEPS_AN_INVERSION } else { it.steps };
        settings.efforts(dates).map(of).sum()
    };
    let mut best: Option<Discretization> = None;
    for (inverted, &longest) in later.iter().enumerate().take(MOST_INVERSIONS) {
        let last_inverted = if inverted == 0 { dates.steps()[0] } else { later[inverted - 1] };
        if last_inverted < LEAST_GAP * longest {
            continue;
        }
        let span = three_digits(1.001 * longest, f64::ceil);
        let stepped = |steps| Discretization::new(Scheme::HYBRID).with_steps(steps).with_span(span);
        let limit = best.as_ref().map_or(usize::MAX, cost);
        let cheaper = (1..=MOST_STEPS).map(stepped).take_while(|settings| cost(settings) < limit);
        let mut tried = cheaper.map_while(|settings| Some((settings, serves(&settings)?)));
        best = tried.find(|&(_, serves)| serves).map(|(settings, _)| settings).or(best);
    }
    best
}
