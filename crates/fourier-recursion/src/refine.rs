//! Refines a grid until its values are within the tolerance.
//!
//! The error has four parts. The window is fixed first, from bounds on the tails, and rounding has
//! a fixed allowance. The frequencies and the polynomials in the volatility are then raised a size
//! at a time, whichever has the larger bound, until the sum is small enough or a cap is reached.
//! The last change in the polynomials is measured at the final frequencies, and the last change in
//! the frequencies at the final polynomials or those just before.

use std::collections::BTreeMap;

use crate::engines::{Engine, Layout, Pass};
use crate::grid::{FILTER_MIDDLE, Grid};
use crate::moves::Moves;
use crate::pack::Complex;
use crate::prices::{Accuracy, Prices, Shortfall};
use crate::settling::{Resolution, Settling};
use crate::transform::Transform;

/// The cap on work, in modelled nanoseconds.
const MAX_WORK: f64 = 4e9;
const MAX_FREQUENCIES: usize = 1 << 18;
/// The cap on frequencies times polynomials.
const MAX_COEFFICIENTS: usize = 1 << 21;
/// The share of the tolerance that the window may take.
const WINDOW_SHARE: f64 = 0.1;
/// The allowance for rounding, relative to the stake: a fixed part and one for each date.
const ROUNDING: [f64; 2] = [2e-14, 2e-15];
/// The first grid reaches this frequency times the deviation that it must resolve.
const FIRST_REACH: f64 = 3.0;

/// A density has no peak narrower than the grid if its transform has fallen to this.
const RESOLVED: f64 = 1e-6;

/// The polynomials wait until their bound is this many times that of the frequencies.
const LEAD: f64 = 10.0;

/// 32, 64, 96, 128, 192, 256, 384, ...
fn frequencies(size: usize) -> usize {
    if size == 0 { 32 } else { [64, 96][(size - 1) % 2] << ((size - 1) / 2) }
}

/// The two things that are refined.
const FREQUENCY: usize = 0;
const STATE: usize = 1;

/// A size along each, counted from the first.
type Size = [usize; 2];

struct Search<'a> {
    engine: &'a dyn Engine,
    transform: &'a Transform,
    layout: Layout,
    moves: Moves<'a>,
    /// The size of the first grid of frequencies.
    first: usize,
    found: BTreeMap<Size, Vec<f64>>,
    settling: [Settling; 2],
    /// Where the last change along each axis was measured.
    measured_at: [Size; 2],
    work: f64,
    budget: f64,
    rounding: f64,
}

impl Search<'_> {
    fn is_stochastic(&self) -> bool {
        self.transform.volatility().is_some()
    }

    /// The frequencies and polynomials of a size, if the caps on memory allow it.
    fn dimensions(&self, size: Size) -> Option<(usize, usize)> {
        let frequencies = frequencies(self.first + size[FREQUENCY]);
        let states =
            *self.transform.volatility().map_or(&[1][..], |it| it.sizes()).get(size[STATE])?;
        let fits = frequencies * states <= MAX_COEFFICIENTS;
        (fits && frequencies <= MAX_FREQUENCIES).then_some((frequencies, states))
    }

    /// The modelled nanoseconds of a pass that has not been made.
    fn cost(&self, size: Size) -> f64 {
        /// Nanoseconds for each frequency: to set up, for each date, for each date and law, and for
        /// each value.
        const RATES: [f64; 4] = [60.0, 10.0, 8.0, 1.5];
        /// Above so many frequencies, times the root of their number, the laws outgrow the fast
        /// caches and the rates rise.
        const CACHED: f64 = 8192.0;
        if self.found.contains_key(&size) {
            return 0.0;
        }
        self.dimensions(size).map_or(f64::INFINITY, |(frequencies, states)| {
            let (dates, values) = (self.engine.times().len(), self.engine.ranges().len());
            let a_date = RATES[1] + RATES[2] * states as f64;
            let each = RATES[0] + a_date * dates as f64 + RATES[3] * values as f64;
            let load = frequencies as f64 * (states as f64).sqrt();
            let slowdown = (load / CACHED).sqrt().clamp(1.0, 4.0);
            let [applying, making] = self.moves.mixing_work(frequencies, states);
            slowdown * (each * frequencies as f64 + applying) + making
        })
    }

    fn evaluate(&mut self, size: Size) {
        let Some((frequencies, states)) = self.dimensions(size) else { return };
        if !self.found.contains_key(&size) {
            self.work += self.cost(size);
            let (layout, grid) = (self.layout, Grid::new(self.layout.window, frequencies));
            self.moves.prepare(&grid, states);
            let mut pass = Pass { transform: self.transform, layout, grid, moves: &mut self.moves };
            self.found.insert(size, self.engine.evaluate(&mut pass));
        }
    }

    /// The size that is one less along an axis.
    fn before(mut size: Size, axis: usize) -> Option<Size> {
        size[axis] = size[axis].checked_sub(1)?;
        Some(size)
    }

    /// Measures the last change along an axis.
    fn measure(&mut self, size: Size, axis: usize) {
        if let Some(before) = Self::before(size, axis) {
            self.evaluate(before);
            self.evaluate(size);
            self.settling[axis].record(before[axis], &self.found[&before], &self.found[&size]);
            self.measured_at[axis] = size;
        }
    }

    /// Whether the budget covers a size, and the changes that lead to it along both axes.
    fn affords(&self, size: Size) -> bool {
        let before = [FREQUENCY, STATE].into_iter().filter_map(|axis| Self::before(size, axis));
        self.work + self.cost(size) + before.map(|it| self.cost(it)).sum::<f64>() <= self.budget
    }

    /// What the transform tells of a grid of frequencies.
    fn resolution(&self, size: Size) -> Resolution {
        let (times, reach) = (self.engine.times(), frequencies(self.first + size[FREQUENCY]));
        let top = Complex::new(0.0, FILTER_MIDDLE * reach as f64 * self.layout.window.spacing());
        let left =
            |time| self.transform.cumulant(top, [0.0, time]).map_or(1.0, |it| libm::exp(it.re));
        let end = times[times.len() - 1];
        let shortest = times.windows(2).map(|pair| pair[1] - pair[0]).fold(times[0], f64::min);
        // An average has about the variance of a third of the time.
        let is_peaked = left(if self.engine.cuts() { shortest } else { end / 3.0 }) > RESOLVED;
        // Such a peak may lie on either side of a jump in the payment.
        let unresolved =
            if self.engine.is_discontinuous() { self.layout.stake * left(end) } else { 0.0 };
        Resolution { noise: self.rounding, is_peaked, unresolved }
    }

    /// Each value's bound along an axis.
    fn bounds(&self, size: Size, axis: usize) -> Vec<f64> {
        let resolution = match axis {
            FREQUENCY => self.resolution(size),
            _ => Resolution { noise: self.rounding, ..Resolution::default() },
        };
        let bound = |value| match axis == STATE && !self.is_stochastic() {
            true => 0.0,
            false => self.settling[axis].bound(value, resolution),
        };
        (0..self.found[&size].len()).map(bound).collect()
    }

    /// Refines until the two bounds of each value sum to its allowance at most, and returns the size.
    fn run(&mut self, allowances: &[f64]) -> Size {
        let mut size = [0, 0];
        self.evaluate(size);
        loop {
            let bounds = [FREQUENCY, STATE].map(|axis| self.bounds(size, axis));
            let is_open = |&value: &usize| bounds[0][value] + bounds[1][value] > allowances[value];
            let open: Vec<usize> = (0..allowances.len()).filter(is_open).collect();
            let worst = |axis: usize| open.iter().map(|&it| bounds[axis][it]).fold(0.0, f64::max);
            // The frequencies go first, since each polynomial makes all their grids dearer. Until both
            // have bounds they take turns.
            let is_within = open.iter().all(|&it| bounds[FREQUENCY][it] <= 0.5 * allowances[it]);
            let is_first = match worst(FREQUENCY).min(worst(STATE)) {
                f64::INFINITY => size[FREQUENCY] <= size[STATE],
                _ => worst(FREQUENCY) > worst(STATE) / if is_within { 1.0 } else { LEAD },
            };
            let (axis, mut next) = (if is_first { FREQUENCY } else { STATE }, size);
            next[axis] += 1;
            if !open.is_empty() && self.affords(next) {
                size = next;
                self.measure(size, axis);
                continue;
            }
            let is_stale = |&axis: &usize| {
                let lag = size[1 - axis] - self.measured_at[axis][1 - axis];
                size[axis] > 0 && lag > usize::from(axis == FREQUENCY)
            };
            match [FREQUENCY, STATE].into_iter().find(is_stale) {
                Some(axis) => self.measure(size, axis),
                None => return size,
            }
        }
    }
}

/// Values that need no grid, with these bounds.
fn settled(values: Vec<f64>, errors: Vec<f64>, shortfall: Shortfall) -> Prices {
    Prices { values, errors, shortfall: Some(shortfall), work: 0.0, frequencies: 0, states: 1 }
}

/// The values when prices are certain. The bound covers a tie that rounding decides.
fn certain(engine: &dyn Engine) -> Prices {
    let slack = (engine.times().len() + 4) as f64 * f64::EPSILON;
    let [low, values, high] = [1.0 - slack, 1.0, 1.0 + slack].map(|it| engine.on_forwards(it));
    let error = |(j, value): (usize, &f64)| (value - low[j]).abs().max((value - high[j]).abs());
    let errors = values.iter().enumerate().map(error).collect();
    settled(values, errors, Shortfall::Rounding)
}

/// The middle of each range.
fn unknown(ranges: &[[f64; 2]], shortfall: Shortfall) -> Prices {
    let error = |[low, high]: &[f64; 2]| 0.5 * (high - low) + ROUNDING[0] * high.abs();
    let values = ranges.iter().map(|[low, high]| low.midpoint(*high)).collect();
    settled(values, ranges.iter().map(error).collect(), shortfall)
}

fn search(engine: &dyn Engine, transform: &Transform, accuracy: Accuracy) -> Prices {
    let (times, ranges, tolerance) = (engine.times(), engine.ranges(), accuracy.tolerance);
    let deviation = times.last().map_or(0.0, |&end| transform.deviation(end));
    if deviation == 0.0 {
        return certain(engine);
    }
    if ranges.iter().all(|[low, high]| low == high) {
        return unknown(&ranges, Shortfall::Rounding);
    }
    let layout = engine.layout(transform, WINDOW_SHARE * tolerance);
    let width = layout.window.width() + layout.terminal.map_or(0.0, |it| it.width());
    if !(width.is_normal() && layout.stake.is_finite()) {
        return unknown(&ranges, Shortfall::Tails);
    }
    let steps = if engine.cuts() { times.len() as f64 } else { 1.0 };
    let needed = FIRST_REACH * steps.sqrt() / (deviation * layout.window.spacing());
    let is_enough = |&size: &usize| frequencies(size) as f64 >= needed.min(MAX_FREQUENCIES as f64);
    let mut search = Search {
        engine,
        transform,
        layout,
        moves: Moves::new(
            transform,
            times,
            layout.window,
            engine.direction(),
            engine.weighs_by_price(),
        ),
        first: (0..).find(is_enough).unwrap_or_default(),
        found: BTreeMap::new(),
        settling: Default::default(),
        measured_at: Default::default(),
        work: 0.0,
        budget: accuracy.budget.map_or(MAX_WORK, |budget| budget.min(MAX_WORK)),
        rounding: layout.stake * (ROUNDING[0] + ROUNDING[1] * times.len() as f64),
    };
    let least_states = if search.is_stochastic() { Settling::NEEDED } else { 0 };
    if !search.affords([Settling::NEEDED, least_states]) {
        return unknown(&ranges, Shortfall::Frequencies);
    }
    let fixed = layout.loss(WINDOW_SHARE * tolerance) + search.rounding;
    // Changes as small as the rounding end the search, and a narrow range needs none.
    let allowance = (tolerance - fixed).max(2.0 * search.rounding);
    let allowance = |[low, high]: &[f64; 2]| {
        if high - low <= 0.5 * tolerance { f64::INFINITY } else { allowance }
    };
    let size = search.run(&ranges.iter().map(allowance).collect::<Vec<_>>());
    let bounds = [FREQUENCY, STATE].map(|axis| search.bounds(size, axis));
    let worst = bounds.each_ref().map(|bounds| bounds.iter().copied().fold(0.0, f64::max));
    let mut prices = unknown(
        &ranges,
        match worst {
            _ if worst[FREQUENCY].max(worst[STATE]) <= 2.0 * search.rounding => Shortfall::Rounding,
            [frequency, state] if frequency >= state => Shortfall::Frequencies,
            _ => Shortfall::States,
        },
    );
    for (j, (value, &[low, high])) in search.found[&size].iter().zip(&ranges).enumerate() {
        let error = fixed + bounds[FREQUENCY][j] + bounds[STATE][j] + ROUNDING[0] * value.abs();
        if error < prices.errors[j] {
            (prices.values[j], prices.errors[j]) = (value.clamp(low, high), error);
        }
    }
    (prices.frequencies, prices.states) = search.dimensions(size).unwrap_or_default();
    Prices { work: search.work, ..prices }
}

pub(crate) fn price(
    engine: &dyn Engine,
    transform: &Transform,
    accuracy: Accuracy,
) -> Option<Prices> {
    let mut prices = search(engine, transform, accuracy);
    prices.shortfall.take_if(|_| prices.errors.iter().all(|&error| error <= accuracy.tolerance));
    (prices.shortfall.is_none() || accuracy.budget.is_none()).then_some(prices)
}
