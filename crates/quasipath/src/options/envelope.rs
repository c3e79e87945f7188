//! The highest or the lowest of several prices, under the conditional estimator.
//!
//! Let s be 1 for the highest and -1 for the lowest, and y = s z. Then s times the log price at date i
//! is the line a_i + b_i y, with a_i = s m_i, and s times the extreme's logarithm is the upper envelope
//! of those lines. On each piece of the envelope the extreme is one price, whose mean there is closed.
//!
//! The pieces are found from the top down, by gift wrapping (Jarvis, 1973): the next line is the
//! flatter one that crosses the present one first. A random walk of n steps has about ln n pieces, so
//! the work is about n ln n.

use std::ops::Range;

use batch_math::{Block, exp, lanes, ln};

use super::lines::Lines;
use super::window::{LEAST_LOADING, Window, max, min};

/// The outermost pieces are continued from this far beyond the largest loading. The normal's tail
/// there is below 1e-17.
const REACH: f64 = 8.5;

/// Paths have few pieces or many, so the lanes are followed in batches of this many, until each ends.
const BATCH: usize = 16;

pub(super) struct Envelope {
    side: f64,
    /// From the top down, each with its line's intercept and slope, its two ends in y, and its price's
    /// mean. A lane that has fewer pieces than its batch repeats its last line, on no interval.
    pieces: Vec<Block>,
    count: usize,
    /// The line of the next piece, its upper end, and scratch space.
    columns: Block,
    /// The z at which the extreme passes a level, and the loading of the price that passes it.
    crossing: Block,
}

impl Envelope {
    pub(super) fn new(width: usize) -> Self {
        let (columns, crossing) = (Block::new(4, width), Block::new(2, width));
        Self { side: 1.0, pieces: Vec::new(), count: 0, columns, crossing }
    }

    /// Finds the highest price if `side` is 1 and the lowest if it is -1, wherever it is beyond `floor`.
    pub(super) fn update(&mut self, lines: Lines<'_>, side: f64, floor: f64) {
        (self.side, self.count) = (side, 0);
        let Some((_, _, steepest)) = lines.iter().next_back() else { return };
        let (width, floor) = (steepest.len(), side * ln(max(floor, 0.0)));
        let [next_a, next_b, next_high, height] = self.columns.split();
        height.fill(f64::NEG_INFINITY);
        next_high.fill(f64::INFINITY);
        for (log_forward, x, b) in lines.iter() {
            lanes!(mut next_a, mut next_b, mut height, x, b, steepest => {
                let a = side * (log_forward + x);
                let own = b.mul_add(REACH + steepest, a);
                // Written so that a NaN is kept.
                let is_lower = own < *height;
                (*next_a, *next_b, *height) = if is_lower { (*next_a, *next_b, *height) } else { (a, b, own) };
            });
        }

        // Each piece has a flatter line than the one before, so there are no more pieces than lines.
        for _ in lines.dates() {
            if self.pieces.len() == self.count {
                self.pieces.push(Block::new(5, width));
            }
            let [a, b, low, high, forward] = self.pieces[self.count].split();
            high.copy_from_slice(next_high);
            if open_runs(high).next().is_none() {
                break;
            }
            self.count += 1;
            for Range { start, end } in open_runs(high) {
                let [a, b, next_a, next_b] =
                    [&mut *a, b, next_a, next_b].map(|it| &mut it[start..end]);
                let steepest = &steepest[start..];
                // The search starts from a line that crosses this one beyond reach.
                lanes!(mut a, mut b, mut next_a, mut next_b, steepest => {
                    (*a, *b) = (*next_a, *next_b);
                    (*next_a, *next_b) = (*a - 2.0 * (REACH + steepest), *b - 1.0);
                });
                for (log_forward, x, slope) in lines.iter() {
                    lanes!(mut next_a, mut next_b, a, b, x = x[start..], slope = slope[start..] => {
                        let intercept = side * (log_forward + x);
                        let is_sooner = (intercept - a) * (b - *next_b) > (*next_a - a) * (b - slope);
                        let is_next = is_sooner & (slope < b);
                        (*next_a, *next_b) = if is_next { (intercept, slope) } else { (*next_a, *next_b) };
                    });
                }
                lanes!(mut next_a, mut next_b, a, b, steepest,
                    mut low = low[start..], mut next_high = next_high[start..], mut forward = forward[start..] => {
                    let end = min((*next_a - a) / (b - *next_b), *next_high);
                    let goes_on = (end > -(REACH + steepest)) & (b.mul_add(end, a) > floor);
                    (*next_a, *next_b, *low) = if goes_on { (*next_a, *next_b, end) } else { (a, b, f64::NEG_INFINITY) };
                    *next_high = *low;
                    *forward = exp((0.5 * b).mul_add(b, side * a));
                });
            }
        }
    }

    /// Adds the extreme's mean, times the side, where it is beyond `level` and the option is alive.
    /// The level must be the floor or beyond it.
    pub(super) fn add_beyond(&mut self, level: f64, window: &Window, out: &mut [f64]) {
        let (side, pieces) = (self.side, &self.pieces[..self.count]);
        let ([root, loading], from) = (self.crossing.split(), &mut self.columns[0]);
        let log_level = side * ln(max(level, 0.0));
        let runs =
            || pieces.iter().flat_map(|piece| open_runs(&piece[3]).map(move |run| (piece, run)));
        lanes!(mut root, mut loading => (*root, *loading) = (f64::INFINITY, 0.0));
        for (piece, Range { start, end }) in runs() {
            lanes!(mut root = root[start..end], mut loading = loading[start..], a = piece[0][start..], b = piece[1][start..] => {
                let own = (log_level - a) / max(b, LEAST_LOADING);
                (*root, *loading) = if own < *root { (own, b) } else { (*root, *loading) };
            });
        }
        for (piece, Range { start, end }) in runs() {
            let [b, low, high, forward] = [1, 2, 3, 4].map(|column| &piece[column][start..end]);
            lanes!(low, mut from, root = root[start..] => *from = max(low, root));
            window.add_price_between(side, start, [from, high], [forward, b], &mut out[start..end]);
        }
        lanes!(mut root => *root *= side);
    }

    /// The z at which the extreme passes the last level, and the slope of its logarithm there.
    pub(super) fn crossing(&self) -> [&[f64]; 2] {
        [&self.crossing[0], &self.crossing[1]]
    }
}

/// The runs of lanes in which a piece, with these upper ends, is not empty. They are whole batches.
fn open_runs(high: &[f64]) -> impl Iterator<Item = Range<usize>> {
    let is_open = |start: usize| {
        let batch = &high[start..high.len().min(start + BATCH)];
        batch.iter().fold(false, |is_open, &end| is_open | (end != f64::NEG_INFINITY))
    };
    let mut starts = (0..high.len()).step_by(BATCH);
    std::iter::from_fn(move || {
        let start = starts.find(|&start| is_open(start))?;
        Some(start..starts.find(|&start| !is_open(start)).unwrap_or(high.len()))
    })
}
