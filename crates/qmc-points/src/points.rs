//! The points themselves: one replicate, or the set before randomisation.

use std::fmt;

use crate::column::by_chunks;
use crate::lattice::{Lattice, Shift};
use crate::net::{Net, ScrambledNet};
use crate::{burley, random};

/// One block of points, read a column at a time, in any order and any number of times.
pub trait Uniforms {
    /// Writes one coordinate, counted from 0, of the block's first `out.len()` points.
    ///
    /// # Panics
    /// If the points have no such coordinate.
    fn fill(&self, coordinate: usize, out: &mut [f64]);
}

/// One randomisation of a [`PointSet`](crate::PointSet).
///
/// Every coordinate is the midpoint of a cell of width 2^-52: never 0 or 1, and `1 - u` is exact.
#[derive(Clone)]
pub struct Points {
    pub(crate) dimension: usize,
    pub(crate) source: Source,
}

#[derive(Clone)]
pub(crate) enum Source {
    Net(ScrambledNet),
    Lattice { lattice: Lattice, shift: Shift, key: u64 },
    Burley { key: u64 },
    Random { key: u64 },
}

impl Points {
    /// The coordinates of a point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// Points `start`, `start + 1` and so on, in constant time.
    ///
    /// A block may run past the set's capacity, so that a last block can keep its full width. What
    /// lies there is padding: inside (0, 1), but not to be counted.
    pub fn block(&self, start: u64) -> impl Uniforms + '_ {
        Block { points: self, start }
    }

    /// Writes points `start..` one after another, as the rows of a matrix. Rows past the set's
    /// capacity are padding, as in a [block](Self::block).
    ///
    /// # Panics
    /// If the length of `out` is not a multiple of the dimension.
    pub fn fill_rows(&self, start: u64, out: &mut [f64]) {
        transpose(self.dimension, start, out, |j, start, column| self.block(start).fill(j, column));
    }
}

struct Block<'a> {
    points: &'a Points,
    start: u64,
}

impl Uniforms for Block<'_> {
    fn fill(&self, coordinate: usize, out: &mut [f64]) {
        let (Points { dimension, source }, start) = (self.points, self.start);
        assert!(coordinate < *dimension, "no coordinate {coordinate} in {dimension} dimensions");
        by_chunks(
            start,
            out,
            #[inline(always)]
            move |first, chunks| match source {
                Source::Net(net) => net.fill(coordinate, first, chunks),
                Source::Lattice { lattice, shift, key } => {
                    lattice.fill(*shift, *key, coordinate, first, chunks);
                }
                Source::Burley { key } => burley::fill(*key, coordinate, first, chunks),
                Source::Random { key } => random::fill(*key, coordinate, first, chunks),
            },
        );
    }
}

/// A net or lattice before randomisation, to print or plot. Its first point is the origin.
///
/// It gives no [`Uniforms`]: it has no replicates, and so no error bar.
#[derive(Clone)]
pub struct RawPoints {
    pub(crate) dimension: usize,
    pub(crate) source: RawSource,
}

#[derive(Clone)]
pub(crate) enum RawSource {
    Net(Net),
    Lattice(Lattice),
}

impl RawPoints {
    /// The coordinates of a point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// Writes points `start..` one after another, as the rows of a matrix. They lie in [0, 1).
    /// Rows past the set's capacity are padding, and not points of it.
    ///
    /// # Panics
    /// If the length of `out` is not a multiple of the dimension.
    pub fn fill_rows(&self, start: u64, out: &mut [f64]) {
        transpose(self.dimension, start, out, |j, start, column| match &self.source {
            RawSource::Net(net) => net.fill_raw(j, start, column),
            RawSource::Lattice(lattice) => lattice.fill_raw(j, start, column),
        });
    }
}

/// Fills the rows of `out` from `fill(coordinate, start, column)`, a tile at a time.
fn transpose(dimension: usize, start: u64, out: &mut [f64], fill: impl Fn(usize, u64, &mut [f64])) {
    const ROWS: usize = 64;
    // A cache line of each row.
    const COLUMNS: usize = 8;
    let length = out.len();
    assert!(length.is_multiple_of(dimension), "{length} values are not rows of {dimension}");
    let mut tile = [[0.0; ROWS]; COLUMNS];
    for (band, rows) in out.chunks_mut(ROWS * dimension).enumerate() {
        let (start, height) = (start.wrapping_add((band * ROWS) as u64), rows.len() / dimension);
        for left in (0..dimension).step_by(COLUMNS) {
            for (coordinate, column) in (left..dimension).zip(&mut tile) {
                fill(coordinate, start, &mut column[..height]);
            }
            for (i, row) in rows.chunks_exact_mut(dimension).enumerate() {
                let line: [f64; COLUMNS] = std::array::from_fn(|j| tile[j][i]);
                match &mut row[left..] {
                    short if short.len() < COLUMNS => {
                        short.iter_mut().zip(line).for_each(|(u, x)| *u = x)
                    }
                    // A fixed length is copied without a loop.
                    long => long[..COLUMNS].copy_from_slice(&line),
                }
            }
        }
    }
}

impl fmt::Debug for Points {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Points").field("dimension", &self.dimension).finish_non_exhaustive()
    }
}

impl fmt::Debug for RawPoints {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RawPoints").field("dimension", &self.dimension).finish_non_exhaustive()
    }
}
