//! Applies the matrices of each step, and keeps those of the commonest lengths of step.

use std::collections::BTreeMap;

use super::exponential::{Exponential, squarings};
use super::kernel::{DIRECT, Kernel, NODES, Source};
use super::occupation::Generator;
use crate::pack::{Complex, LANES, Pack};

/// The bytes of kernels that are kept. A step whose kernel does not fit makes it anew.
const KEPT_BYTES: usize = 64 << 20;

/// Which way a recursion goes through the dates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    /// Law j is the mean of polynomial j of the volatility, on each value of X.
    Forward,
    /// Law j is the coefficient of polynomial j in the law given the volatility.
    Backward,
}

#[derive(Default)]
struct Length {
    years: f64,
    kernel: Kernel,
    /// The real matrix at z = 1.
    by_price: Vec<f64>,
}

pub(crate) struct Mixing {
    source: Source,
    /// The commonest first.
    lengths: Vec<Length>,
    /// The place of each step's length among them.
    places: Vec<usize>,
    kept_bytes: usize,
}

/// Each distinct length and how often it occurs, the commonest first.
fn tally(years: &[f64]) -> Vec<(f64, usize)> {
    let mut sorted = years.to_vec();
    sorted.sort_by(f64::total_cmp);
    let mut tally: Vec<_> = sorted.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect();
    tally.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    tally
}

impl Mixing {
    pub(crate) fn new(
        generator: Generator,
        direction: Direction,
        years: &[f64],
        spacing: f64,
    ) -> Self {
        let generator =
            if direction == Direction::Forward { generator } else { generator.transposed() };
        let tally = tally(years);
        let place: BTreeMap<u64, usize> =
            tally.iter().enumerate().map(|(place, it)| (it.0.to_bits(), place)).collect();
        Self {
            source: Source {
                exponential: Exponential::new(generator.start.len()),
                generator,
                spacing,
                octaves: 0,
                panels: 0,
            },
            lengths: tally
                .iter()
                .map(|&(years, _)| Length { years, ..Length::default() })
                .collect(),
            places: years.iter().map(|years| place[&years.to_bits()]).collect(),
            kept_bytes: 0,
        }
    }

    pub(crate) fn states(&self) -> usize {
        self.start().len()
    }

    pub(crate) fn start(&self) -> &[f64] {
        &self.source.generator.start
    }

    /// The panels that an octave has taken so far.
    pub(crate) fn splitting(&self) -> f64 {
        f64::from(self.source.panels.max(1)) / f64::from(self.source.octaves.max(1))
    }

    /// The modelled nanoseconds of applying a pass's matrices, and of making those that are not `known`
    /// with a panel for each octave.
    pub(crate) fn work(
        known: Option<&Self>,
        years: &[f64],
        frequencies: usize,
        states: usize,
    ) -> [f64; 2] {
        /// Nanoseconds for each complex product in an exponential, and for each entry that is applied.
        const RATES: [f64; 2] = [0.2, 0.35];
        /// Above this size the matrices outgrow the fast caches, and an exponential slows in proportion.
        const CACHED: f64 = 32.0;
        let entries = (states * states) as f64;
        let octaves = |packs: usize| {
            packs.div_ceil(DIRECT).next_power_of_two().ilog2() + u32::from(packs > 0)
        };
        let of_length = |(place, (_, count)): (usize, (f64, usize))| {
            let (all, done) =
                (octaves(frequencies / LANES), known.map(|it| it.lengths[place].kernel.packs()));
            let is_kept =
                (place + 1) * all as usize * NODES * states * states * size_of::<Complex>()
                    <= KEPT_BYTES;
            let left = f64::from(all.saturating_sub(done.map_or(0, octaves)));
            left * if is_kept { 1.0 } else { count as f64 }
        };
        let octaves: f64 = tally(years).into_iter().enumerate().map(of_length).sum();
        let products = octaves * (NODES * (4 + squarings(states)) * states) as f64;
        let slowdown = (states as f64 / CACHED).max(1.0);
        [RATES[1] * (frequencies * years.len()) as f64, RATES[0] * slowdown * products]
            .map(|it| it * entries)
    }

    /// Mixes the laws over a step, and multiplies each by the factors.
    pub(crate) fn take(&mut self, step: usize, factors: &[Pack], laws: &mut [Pack]) {
        let Length { years, kernel, .. } = &mut self.lengths[self.places[step]];
        self.kept_bytes -= kernel.bytes();
        kernel.extend(&mut self.source, *years, factors.len());
        kernel.apply(factors, laws);
        if self.places[step] > 0 && self.kept_bytes + kernel.bytes() > KEPT_BYTES {
            *kernel = Kernel::default();
        }
        self.kept_bytes += kernel.bytes();
    }

    /// Takes a function of the volatility back over a step, weighted by e to the move of X.
    pub(crate) fn weigh_by_price(&mut self, step: usize, function: &mut [f64]) {
        let (Source { generator, exponential, .. }, length) =
            (&mut self.source, &mut self.lengths[self.places[step]]);
        if length.by_price.is_empty() {
            let matrix = exponential.of(generator, length.years, Pack::ONE);
            length.by_price = matrix.iter().map(|entry| entry.re[0]).collect();
        }
        let before = function.to_vec();
        function.fill(0.0);
        for (row, weight) in length.by_price.chunks(before.len()).zip(before) {
            function.iter_mut().zip(row).for_each(|(value, entry)| *value += weight * entry);
        }
        if length.kernel.packs() == 0 {
            length.by_price = Vec::new();
        }
    }
}
