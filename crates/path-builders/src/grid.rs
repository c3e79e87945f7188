//! The dates at which a path is seen, and constants that depend on the length of a step.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::ops::Index;
use std::sync::Arc;

use crate::error::{Error, MAX_DATES};

/// Increasing dates after time 0. Step `i` ends at date `i`. Clones share their storage.
#[derive(Clone, Debug, PartialEq)]
pub struct TimeGrid {
    dates: Arc<[f64]>,
    steps: Arc<[f64]>,
    even: bool,
}

#[allow(clippy::len_without_is_empty, reason = "a grid is never empty")]
impl TimeGrid {
    /// The most dates that a grid may have: 2^20.
    pub const MAX_DATES: usize = MAX_DATES;

    /// A grid of these dates, which must be finite, positive and increasing.
    pub fn new(dates: Vec<f64>) -> Result<Self, Error> {
        Self::check_count(dates.len())?;
        let mut steps = Vec::with_capacity(dates.len());
        let mut previous = 0.0;
        for &date in &dates {
            if !(date.is_finite() && date > previous) {
                return Err(Error::DateOrder { previous, date });
            }
            steps.push(date - previous);
            previous = date;
        }
        // Steps that differ only by the rounding of the dates are made equal.
        let step = previous / dates.len() as f64;
        let even = steps.iter().all(|h| (h - step).abs() <= 4.0 * f64::EPSILON * previous);
        if even {
            steps.fill(step);
        }
        Ok(Self { dates: dates.into(), steps: steps.into(), even })
    }

    /// `count` equally spaced dates, the last of them `end`.
    pub fn even(end: f64, count: usize) -> Result<Self, Error> {
        Self::new(vec![end])?.refine(count)
    }

    /// This grid with each step cut into `parts` equal ones.
    pub fn refine(&self, parts: usize) -> Result<Self, Error> {
        Self::check_count(self.len().saturating_mul(parts))?;
        let dates = self.dates.iter().enumerate().flat_map(|(i, &end)| {
            let start = self.start(i);
            let inner = (1..parts).map(move |j| start + (end - start) * j as f64 / parts as f64);
            inner.chain([end])
        });
        Self::new(dates.collect())
    }

    fn check_count(count: usize) -> Result<(), Error> {
        if (1..=Self::MAX_DATES).contains(&count) {
            Ok(())
        } else {
            Err(Error::DateCount { count })
        }
    }

    /// The number of dates, which is the number of steps.
    pub fn len(&self) -> usize {
        self.dates.len()
    }

    /// The dates, without time 0.
    pub fn dates(&self) -> &[f64] {
        &self.dates
    }

    /// The lengths of the steps.
    pub fn steps(&self) -> &[f64] {
        &self.steps
    }

    /// The last date.
    pub fn end(&self) -> f64 {
        self.dates[self.len() - 1]
    }

    /// The length of the longest step.
    pub fn longest_step(&self) -> f64 {
        self.steps.iter().copied().fold(0.0, f64::max)
    }

    /// Whether all steps are equally long.
    pub fn is_even(&self) -> bool {
        self.even
    }

    /// Calls `build` once for each distinct length of step.
    pub fn per_step<T>(&self, mut build: impl FnMut(f64) -> T) -> PerStep<T> {
        let Ok(values) = self.try_per_step(|h| Ok::<_, Infallible>(build(h)));
        values
    }

    /// As [`per_step`](Self::per_step), up to the first error.
    pub fn try_per_step<T, E>(
        &self,
        mut build: impl FnMut(f64) -> Result<T, E>,
    ) -> Result<PerStep<T>, E> {
        PerStep::shared(self.steps.iter().map(|&h| [h]), |[h]| build(h))
    }

    fn start(&self, step: usize) -> f64 {
        if step == 0 { 0.0 } else { self.dates[step - 1] }
    }

    /// The total length of the steps from `first` up to, but without, `end`.
    pub(crate) fn span(&self, first: usize, end: usize) -> f64 {
        if self.even {
            self.steps[0] * (end - first) as f64
        } else {
            self.start(end) - self.start(first)
        }
    }
}

/// A value for each step of a grid, shared between steps of one length.
#[derive(Clone, Debug)]
pub struct PerStep<T> {
    distinct: Vec<T>,
    of_step: Vec<usize>,
}

impl<T> PerStep<T> {
    /// One value for each item of `lengths`. Lengths that agree to 40 bits count as equal.
    pub(crate) fn shared<const N: usize, E>(
        lengths: impl Iterator<Item = [f64; N]>,
        mut build: impl FnMut([f64; N]) -> Result<T, E>,
    ) -> Result<Self, E> {
        let (mut distinct, mut of_step, mut seen) = (Vec::new(), Vec::new(), BTreeMap::new());
        for lengths in lengths {
            let key = lengths.map(|h| (h.to_bits() + (1 << 11)) >> 12);
            let index = *seen.entry(key).or_insert(distinct.len());
            if index == distinct.len() {
                distinct.push(build(lengths)?);
            }
            of_step.push(index);
        }
        Ok(Self { distinct, of_step })
    }
}

impl<T> Index<usize> for PerStep<T> {
    type Output = T;

    fn index(&self, step: usize) -> &T {
        &self.distinct[self.of_step[step]]
    }
}
