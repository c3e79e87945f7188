//! Digital nets in base 2, in Gray-code order.
//!
//! The digits of point `i` are linear in the bits of `i`. So point `16 h + l` is the exclusive or
//! of points `16 h` and `l`, and a chunk costs one operation on a table of the first 16 points.

mod owen;
pub(crate) mod sobol;

use std::sync::Arc;

use batch_math::vectorize;

use crate::column::{
    CHUNK, CHUNK_BITS, DIGITS, by_chunks, leading_digits, midpoint, one_plus, ones,
};
use crate::seed::word;

/// How a digital net is randomised. Each way keeps the net's strata and makes every point uniform.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scramble {
    /// The exclusive or with one random point.
    DigitalShift,
    /// A random lower-triangular matrix (Matoušek 1998), then a digital shift.
    #[default]
    Linear,
    /// Nested uniform scrambling (Owen 1995). It has the variance of `Linear`, and replicate means
    /// that are nearer to normal.
    Owen,
}

/// The columns of a generating matrix, each with its first digit in bit 51. Absent columns are 0.
pub(crate) type Matrix = [u64; DIGITS];

/// The generating matrices, one a coordinate.
#[derive(Clone)]
pub(crate) struct Net {
    pub(crate) matrices: Arc<[Matrix]>,
    /// The net has 2^`columns` points.
    pub(crate) columns: usize,
}

/// The length of a row that reaches every index.
const FULL_ROW: usize = CHUNK + DIGITS - CHUNK_BITS;

impl Net {
    pub(crate) fn capacity(&self) -> u64 {
        1 << self.columns
    }

    pub(crate) fn fill_raw(&self, coordinate: usize, start: u64, out: &mut [f64]) {
        let mut row = [0; FULL_ROW];
        write_row(&self.matrices[coordinate], 0, &mut row);
        walk(&row, start, out, |digits| digits.map(|x| one_plus(x) - 1.0));
    }
}

/// One randomisation of a net.
#[derive(Clone)]
pub(crate) struct ScrambledNet {
    net: Net,
    scramble: Scramble,
    key: u64,
    /// A row for each coordinate, laid out by [`write_row`].
    rows: Vec<u64>,
    row_length: usize,
    /// The rows serve the indices below this.
    reach: u64,
}

impl ScrambledNet {
    pub(crate) fn new(net: &Net, scramble: Scramble, key: u64, count: u64) -> Self {
        let reach = count.next_power_of_two().max(CHUNK as u64);
        let row_length = CHUNK + reach.ilog2() as usize - CHUNK_BITS;
        let mut rows = vec![0; row_length * net.matrices.len()];
        let this = Self { net: net.clone(), scramble, key, rows: Vec::new(), row_length, reach };
        vectorize(
            #[inline(always)]
            || {
                for (coordinate, row) in rows.chunks_exact_mut(row_length).enumerate() {
                    this.scramble_row(coordinate, row);
                }
            },
        );
        Self { rows, ..this }
    }

    #[inline(always)]
    fn scramble_row(&self, coordinate: usize, row: &mut [u64]) {
        let key = word(self.key, coordinate as u64);
        let matrix = &self.net.matrices[coordinate];
        let shift = leading_digits(word(key, DIGITS as u64));
        match self.scramble {
            Scramble::DigitalShift => write_row(matrix, shift, row),
            Scramble::Linear => {
                let columns = &matrix[..row.len() - CHUNK + CHUNK_BITS];
                write_row(&multiply_by_random_triangle(columns, key), shift, row);
            }
            Scramble::Owen => write_row(matrix, 0, row),
        }
    }

    #[inline]
    pub(crate) fn fill(&self, coordinate: usize, start: u64, out: &mut [f64]) {
        if start.saturating_add(out.len() as u64) > self.reach {
            return self.fill_beyond_reach(coordinate, start, out);
        }
        let row = &self.rows[coordinate * self.row_length..][..self.row_length];
        self.fill_from(row, coordinate, start, out);
    }

    #[cold]
    fn fill_beyond_reach(&self, coordinate: usize, start: u64, out: &mut [f64]) {
        let mut row = [0; FULL_ROW];
        self.scramble_row(coordinate, &mut row);
        self.fill_from(&row, coordinate, start, out);
    }

    #[inline]
    fn fill_from(&self, row: &[u64], coordinate: usize, start: u64, out: &mut [f64]) {
        if self.scramble == Scramble::Owen {
            let key = word(self.key, coordinate as u64);
            walk(
                row,
                start,
                out,
                #[inline(always)]
                move |digits| midpoints(owen::scramble(digits, key)),
            );
        } else {
            walk(row, start, out, midpoints);
        }
    }
}

#[inline(always)]
fn midpoints(digits: [u64; CHUNK]) -> [f64; CHUNK] {
    let mut uniforms = [0.0; CHUNK];
    for (u, x) in uniforms.iter_mut().zip(digits) {
        *u = midpoint(x);
    }
    uniforms
}

/// L times the matrix, where L is 52 by 52 with ones on its diagonal and random bits below.
///
/// Each column of L is its own word of the key's stream, so only those that meet a one are drawn.
#[inline(always)]
fn multiply_by_random_triangle(columns: &[u64], key: u64) -> Matrix {
    let mut product = [0; DIGITS];
    for bit in ones(columns.iter().fold(0, |used, column| used | column)) {
        let diagonal = 1 << bit;
        let triangle_column = diagonal | word(key, bit as u64) & (diagonal - 1);
        for (sum, column) in product.iter_mut().zip(columns) {
            *sum ^= if column & diagonal != 0 { triangle_column } else { 0 };
        }
    }
    product
}

/// Writes the first 16 points, shifted, and then the steps: step `t` leads from chunk `h - 1` to
/// chunk `h` when `h` ends in `t` zeros.
#[inline(always)]
fn write_row(matrix: &Matrix, shift: u64, row: &mut [u64]) {
    let (first, steps) = row.split_at_mut(CHUNK);
    first[0] = shift;
    for i in 1..CHUNK {
        first[i] = first[i - 1] ^ matrix[i.trailing_zeros() as usize];
    }
    for (step, column) in steps.iter_mut().zip(&matrix[CHUNK_BITS..]) {
        *step = column ^ matrix[CHUNK_BITS - 1];
    }
}

/// Fills `out` with `finish` of the digits of points `start..`.
#[inline(always)]
fn walk(row: &[u64], start: u64, out: &mut [f64], finish: impl Fn([u64; CHUNK]) -> [f64; CHUNK]) {
    vectorize(
        #[inline(always)]
        move || {
            let (&first, steps) = row.split_first_chunk::<CHUNK>().expect("a row holds a chunk");
            let step = |t: usize| steps.get(t).copied().unwrap_or(0);
            let h = start >> CHUNK_BITS;
            let mut offset = ones(h ^ (h >> 1)).fold(0, |sum, t| sum ^ step(t));
            by_chunks(
                start,
                out,
                #[inline(always)]
                |h, chunk| {
                    let mut digits = first;
                    for x in &mut digits {
                        *x ^= offset;
                    }
                    *chunk = finish(digits);
                    offset ^= step((h + 1).trailing_zeros() as usize);
                },
            );
        },
    );
}
