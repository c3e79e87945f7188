//! The settings among which an automatic choice is made.

use path_builders::Ordering::{Kl, Sequential};
use path_builders::TimeGrid;

use super::Heston;
use super::bias::Estimator;
use crate::cir::defaults::MOST_COORDINATES;
use crate::{Discretization, Scheme};

/// Beyond these, exact inversion is cheaper.
const MOST_STEPS: usize = 48;
const MOST_TERMS: usize = 64;
/// With more dates, exact inversion is too slow to be worth a trial, unless nothing else serves.
const MOST_INVERSIONS: usize = 16;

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
        let stepped = |steps| Discretization::new(Scheme::INVERSE_GAUSSIAN).with_steps(steps);
        let series = |terms| {
            Discretization::new(Scheme::POISSON_GAMMA_EXPANSION).with_steps(1).with_terms(terms)
        };
        let Some(estimator) = Estimator::new(self, dates) else {
            return vec![stepped(1).with_ordering(Kl)];
        };
        let serves =
            |settings: &Discretization| estimator.bias(settings).is_some_and(|b| b <= bias);
        let room = (MOST_COORDINATES / dates.len()).saturating_sub(1);
        if room < 2 {
            // The dates leave one coordinate a step, and are so close that it is enough.
            return vec![
                Discretization::new(Scheme::QE_MARTINGALE).with_steps(1).with_ordering(Kl),
            ];
        }
        let stepped = (1..=(room / 2).min(MOST_STEPS)).map(stepped).find(serves);
        let most_terms = (room.saturating_sub(3) / 2).min(MOST_TERMS);
        let (series, finest) = ((0..=most_terms).map(series).find(serves), series(most_terms));

        let mut schemes = Vec::from_iter(stepped);
        if stepped.is_none_or(|settings| settings.steps > Some(1)) {
            schemes.extend(series);
            if dates.len() <= MOST_INVERSIONS || schemes.is_empty() {
                schemes.push(Discretization::new(Scheme::BROADIE_KAYA).with_steps(1));
            }
            // Exact inversion does not reach the far tails, and the series does.
            schemes.extend((series.is_none() && room >= 3).then_some(finest));
        }
        let orderings = |settings: Discretization| {
            let one_step = dates.len() == 1 && settings.steps == Some(1);
            let orderings = if one_step { &[Kl][..] } else { &[Kl, Sequential] };
            orderings.iter().map(move |&ordering| settings.with_ordering(ordering))
        };
        schemes.into_iter().flat_map(orderings).collect()
    }
}
