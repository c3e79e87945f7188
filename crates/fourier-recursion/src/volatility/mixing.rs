//! Applies the matrices of each step, and keeps those of the commonest lengths of step.

use super::exponential::{Exponential, TILE, combine, squarings};
use super::kernel::{DIRECT, NODES, Source};
use super::occupation::Generator;
use crate::pack::{LANES, Pack, vectorized};

/// The bytes of matrices that are kept, or else those of one step.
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
    matrices: Vec<Pack>,
    /// The real matrix at z = 1.
    by_price: Vec<f64>,
}

pub(crate) struct Mixing {
    source: Source,
    /// The commonest first.
    lengths: Vec<Length>,
    /// The place of each step's length among them.
    places: Vec<usize>,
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
    pub(crate) fn new(generator: Generator, years: &[f64], spacing: f64) -> Self {
        let tally = tally(years);
        let place: std::collections::BTreeMap<u64, usize> =
            tally.iter().enumerate().map(|(place, it)| (it.0.to_bits(), place)).collect();
        Self {
            source: Source {
                exponential: Exponential::new(generator.start.len()),
                generator,
                spacing,
            },
            lengths: tally
                .iter()
                .map(|&(years, _)| Length { years, ..Length::default() })
                .collect(),
            places: years.iter().map(|years| place[&years.to_bits()]).collect(),
        }
    }

    pub(crate) fn states(&self) -> usize {
        self.start().len()
    }

    pub(crate) fn start(&self) -> &[f64] {
        &self.source.generator.start
    }

    /// The bytes of one step's matrices.
    pub(crate) fn bytes(frequencies: usize, states: usize) -> usize {
        frequencies.next_power_of_two() / LANES * states * states * size_of::<Pack>()
    }

    /// How many lengths keep their matrices.
    fn kept(frequencies: usize, states: usize) -> usize {
        (KEPT_BYTES / Self::bytes(frequencies, states)).max(1)
    }

    /// The modelled nanoseconds of a pass's matrices, less those that are `known`.
    pub(crate) fn work(
        known: Option<&Self>,
        years: &[f64],
        frequencies: usize,
        states: usize,
    ) -> f64 {
        /// Nanoseconds for each complex product in an exponential, and for each entry that is
        /// interpolated or applied.
        const RATES: [f64; 3] = [0.15, 2.0, 0.25];
        let entries = (states * states) as f64;
        let building = |frequencies: usize| {
            let frequencies = frequencies.next_power_of_two();
            let octaves = (frequencies / (DIRECT * LANES)).checked_ilog2().map_or(0, |it| it + 1);
            let products = (NODES * octaves as usize * (4 + squarings(states)) * states) as f64;
            entries * (RATES[0] * products + RATES[1] * frequencies as f64)
        };
        let of_length = |(place, (_, count)): (usize, (f64, usize))| {
            if place >= Self::kept(frequencies, states) {
                return count as f64 * building(frequencies);
            }
            let done = known.map_or(0, |it| it.lengths[place].matrices.len() / (states * states));
            (building(frequencies) - building(done * LANES)).max(0.0)
        };
        let applying = RATES[2] * entries * (frequencies * years.len()) as f64;
        applying + tally(years).into_iter().enumerate().map(of_length).sum::<f64>()
    }

    /// Mixes the laws over a step, and multiplies each by the factors.
    pub(crate) fn take(
        &mut self,
        step: usize,
        factors: &[Pack],
        laws: &mut [Pack],
        direction: Direction,
    ) {
        let (states, packs, place) = (self.states(), factors.len(), self.places[step]);
        let length = &mut self.lengths[place];
        self.source.extend(length.years, packs, &mut length.matrices);
        let (matrices, tiles) = (length.matrices.as_chunks::<TILE>().0, states / TILE);
        let mut before = vec![Pack::ZERO; states];
        vectorized! {
            for (k, (matrix, &factor)) in matrices.chunks(states * tiles).zip(factors).enumerate() {
                for (state, entry) in before.iter_mut().enumerate() {
                    *entry = laws[state * packs + k] * factor;
                }
                for tile in 0..tiles {
                    let mut sums = [Pack::ZERO; TILE];
                    if direction == Direction::Forward {
                        sums = combine(sums, &before, &matrix[tile..], tiles);
                    } else {
                        let rows = &matrix.as_flattened()[tile * TILE * states..];
                        for (column, &entry) in before.iter().enumerate() {
                            for t in 0..TILE {
                                sums[t] = sums[t].plus_product(entry, rows[t * states + column]);
                            }
                        }
                    }
                    for t in 0..TILE {
                        laws[(tile * TILE + t) * packs + k] = sums[t];
                    }
                }
            }
        }
        if place >= Self::kept(packs * LANES, states) {
            length.matrices = Vec::new();
        }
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
        for (value, row) in function.iter_mut().zip(length.by_price.chunks(before.len())) {
            *value = batch_math::dot(row, &before);
        }
        // One that is used once need not take room.
        if self.places[step] >= Self::kept(LANES, before.len()) {
            length.by_price = Vec::new();
        }
    }
}
