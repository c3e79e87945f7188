//! How many steps and terms each interval between dates takes.
//!
//! Without a [`span`](Discretization#structfield.span), every interval takes the settings' `steps`
//! and `terms`. With one, an interval of length h below it takes the share h/span of the steps. A
//! step then takes its share of `terms` + 1, since that is the frequency at which a series stops.
//!
//! The first interval always takes them in full. The passage of time changes its length and no
//! other's, so a path keeps its coordinates as a Greek moves the dates.

use std::sync::Arc;

use path_builders::{Ordering, TimeGrid};

use crate::{Discretization, Error, Factor, Scheme};

/// A share that exceeds a whole number by no more than this comes from the rounding of dates.
const ROUNDING: f64 = 1e-9;
/// The coordinates of this many long steps go to the front. More would push back better ones.
const MOST_LEADING: usize = 8;
/// Intervals whose lengths agree to this many bits of the mantissa count as alike in a bias rule.
const ALIKE_BITS: u32 = 4;

/// What one interval takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Effort {
    pub(crate) steps: usize,
    /// Of each step.
    pub(crate) terms: usize,
    /// Whether `hybrid` takes it from its tables of the exact law.
    pub(crate) is_inverted: bool,
}

impl Discretization {
    /// What an interval of this length takes under resolved settings.
    pub(crate) fn effort(&self, length: f64, is_first: bool) -> Effort {
        let (steps, terms) = (self.steps.unwrap_or(1), self.terms.unwrap_or(0));
        let is_inverted = self.scheme == Scheme::HYBRID;
        let Some(span) = self.span else { return Effort { steps, terms, is_inverted } };
        let share = length / span;
        if is_first || share >= 1.0 - ROUNDING {
            return Effort { steps: if is_inverted { 1 } else { steps }, terms, is_inverted };
        }
        let whole = |count: f64| ((count - ROUNDING).ceil() as usize).max(1);
        let own = whole(share * steps as f64);
        let of_step = share * steps as f64 / own as f64;
        let terms = (whole(of_step * (terms + 1) as f64) - 1).min(terms);
        Effort { steps: own, terms, is_inverted: false }
    }

    /// What each interval takes.
    pub(crate) fn efforts(&self, dates: &TimeGrid) -> impl Iterator<Item = Effort> {
        dates.steps().iter().enumerate().map(|(index, &length)| self.effort(length, index == 0))
    }

    /// These settings with the span of the longest interval, if any interval then takes less.
    pub(crate) fn spanning(self, dates: &TimeGrid) -> Self {
        let spanned = self.with_span(three_digits(dates.longest_step(), f64::floor));
        let full = self.effort(dates.longest_step(), true);
        if spanned.efforts(dates).all(|effort| effort == full) { self } else { spanned }
    }

    /// The dates, and the times between them at which resolved settings take a step.
    #[doc(hidden)]
    pub fn time_steps(&self, dates: &TimeGrid) -> Result<TimeGrid, Error> {
        if self.span.is_none() {
            return Ok(dates.refine(self.steps.unwrap_or(1))?);
        }
        let (mut times, mut start) = (Vec::new(), 0.0);
        for (&end, Effort { steps, .. }) in dates.dates().iter().zip(self.efforts(dates)) {
            times.extend((1..steps).map(|j| start + (end - start) * j as f64 / steps as f64));
            times.push(end);
            start = end;
        }
        Ok(TimeGrid::new(times)?)
    }
}

/// A positive length, rounded by `round` to three significant digits so that it reads well.
pub(crate) fn three_digits(length: f64, round: fn(f64) -> f64) -> f64 {
    let exponent = libm::log10(length).floor() - 2.0;
    format!("{}e{exponent}", round(length / libm::exp10(exponent))).parse().unwrap_or(length)
}

/// The steps of a path.
pub(crate) struct Subdivision {
    pub(crate) grid: TimeGrid,
    /// For each step, the date that ends its interval, and what that interval takes.
    steps: Vec<(usize, Effort)>,
    /// With a span, the steps from those that take the most to those that take the least.
    order: Option<Arc<[usize]>>,
    /// How many of those go ahead of all later tiers.
    leading: usize,
}

impl Subdivision {
    pub(crate) fn new(settings: &Discretization, dates: &TimeGrid) -> Result<Self, Error> {
        let grid = settings.time_steps(dates)?;
        let of_date = |step: (usize, Effort)| std::iter::repeat_n(step, step.1.steps);
        let steps: Vec<_> = settings.efforts(dates).enumerate().flat_map(of_date).collect();
        // Whole numbers alone set the order, so that it stays as a Greek moves the first date.
        let size = |step: usize| {
            let Effort { steps, terms, is_inverted } = steps[step].1;
            (is_inverted, terms, steps)
        };
        let order = settings.span.map(|_| {
            let mut order = Vec::from_iter(0..steps.len());
            order.sort_by_key(|&step| std::cmp::Reverse(size(step)));
            order.into()
        });
        let longest = (0..steps.len()).filter(|&step| size(step) == size(0)).count();
        let leads = settings.span.is_some() && longest <= MOST_LEADING;
        Ok(Self { grid, steps, order, leading: if leads { longest } else { 0 } })
    }

    /// The index of the date that ends a step's interval.
    pub(crate) fn date(&self, step: usize) -> usize {
        self.steps[step].0
    }

    pub(crate) fn ends_at_date(&self, step: usize) -> bool {
        self.steps.get(step + 1).is_none_or(|next| next.0 != self.date(step))
    }

    /// What each step's interval takes.
    pub(crate) fn efforts(&self) -> impl Iterator<Item = Effort> {
        self.steps.iter().map(|step| step.1)
    }

    pub(crate) fn effort(&self, step: usize) -> Effort {
        self.steps[step].1
    }

    /// The steps whose coordinates go ahead of all later tiers.
    pub(crate) fn leading(&self) -> usize {
        self.leading
    }

    /// A factor whose rank `i` drives step `i`, for the steps that it `serves`. Those must be the
    /// ones that take the most.
    pub(crate) fn factor(
        &self,
        name: impl Into<String>,
        tier: u32,
        serves: impl Fn(Effort) -> bool,
    ) -> Factor {
        let factor = Factor::new(name, &self.grid, Ordering::Sequential).with_tier(tier);
        let Some(order) = &self.order else { return factor };
        let count = order.partition_point(|&step| serves(self.effort(step)));
        factor.over_steps(order.clone(), count).with_leading(self.leading)
    }
}

/// Intervals that a bias rule treats as one.
#[derive(Clone, Debug)]
pub(crate) struct Alike {
    pub(crate) longest: f64,
    shortest: f64,
    /// The indices of the dates that end them.
    pub(crate) dates: Vec<usize>,
}

impl Alike {
    /// The first interval, and then the others in groups of nearly one length, the longest first.
    pub(crate) fn groups(dates: &TimeGrid) -> Vec<Self> {
        let lengths = dates.steps();
        let mut order = Vec::from_iter(0..lengths.len());
        order[1..].sort_by(|&a, &b| lengths[b].total_cmp(&lengths[a]));
        let kind = |date: usize| (date == 0, lengths[date].to_bits() >> (52 - ALIKE_BITS));
        let group = |dates: &[usize]| Self {
            longest: lengths[dates[0]],
            shortest: lengths[dates[dates.len() - 1]],
            dates: dates.to_vec(),
        };
        order.chunk_by(|&a, &b| kind(a) == kind(b)).map(group).collect()
    }

    /// No more steps than any of them takes, and no more terms than any takes with so few.
    pub(crate) fn effort(&self, settings: &Discretization) -> Effort {
        settings.effort(self.shortest, self.dates[0] == 0)
    }
}

/// The dates, and before them any first part that holds most of the dates in little of the time.
///
/// An average over such dates is an option of that shorter life, and feels the errors of the early
/// steps far more than a European option does.
pub(crate) fn horizons(dates: &TimeGrid) -> Vec<TimeGrid> {
    let early = [0.5, 0.75, 0.9].into_iter().filter_map(|share: f64| {
        let first = &dates.dates()[..(share * dates.len() as f64).ceil() as usize];
        let is_early = first[first.len() - 1] < 0.5 * share * dates.end();
        is_early.then(|| TimeGrid::new(first.to_vec()).ok()).flatten()
    });
    early.chain([dates.clone()]).collect()
}
