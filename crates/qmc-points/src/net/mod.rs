//! Digital nets in base 2, in Gray-code order.
//!
//! The digits of point `i` are linear in the bits of `i`. So point `16 h + l` is the exclusive or
//! of points `16 h` and `l`, and a chunk costs one operation on a table of the first 16 points.

mod owen;
pub(crate) mod sobol;

use std::sync::Arc;

use batch_math::vectorize;

use crate::column::{
    CHUNK, CHUNK_BITS, Chunk, DIGITS, by_chunks, end_of_chunk, leading_digits, midpoint, one_plus,
    ones,
};
use crate::seed::word;
use owen::Owen;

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
        by_chunks(start, out, |first, chunks| walk(&row, first, chunks, |x| one_plus(x) - 1.0));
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
    /// The rows serve the chunks below this.
    reach: u64,
}

impl ScrambledNet {
    pub(crate) fn new(net: &Net, scramble: Scramble, key: u64, count: u64) -> Self {
        let reach = count.div_ceil(CHUNK as u64).next_power_of_two();
        let row_length = CHUNK + reach.ilog2() as usize;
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

    #[inline(always)]
    pub(crate) fn fill(&self, coordinate: usize, first: u64, chunks: &mut [Chunk]) {
        if first + chunks.len() as u64 > self.reach {
            return self.fill_beyond_reach(coordinate, first, chunks);
        }
        let row = &self.rows[coordinate * self.row_length..][..self.row_length];
        self.fill_from(row, coordinate, first, chunks);
    }

    #[cold]
    #[inline(never)]
    fn fill_beyond_reach(&self, coordinate: usize, first: u64, chunks: &mut [Chunk]) {
        let mut row = [0; FULL_ROW];
        self.scramble_row(coordinate, &mut row);
        self.fill_from(&row, coordinate, first, chunks);
    }

    #[inline(always)]
    fn fill_from(&self, row: &[u64], coordinate: usize, first: u64, chunks: &mut [Chunk]) {
        match self.scramble {
            Scramble::Owen => walk_nested(row, word(self.key, coordinate as u64), first, chunks),
            Scramble::DigitalShift | Scramble::Linear => walk_plain(row, first, chunks),
        }
    }
}

#[inline(never)]
fn walk_plain(row: &[u64], first: u64, chunks: &mut [Chunk]) {
    walk(row, first, chunks, midpoint);
}

#[inline(never)]
fn walk_nested(row: &[u64], key: u64, first: u64, chunks: &mut [Chunk]) {
    walk(row, first, chunks, f64::from_bits);
    Owen::new(key).scramble(row[..CHUNK].iter().fold(0, |varying, x| varying | x), chunks);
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

/// Fills chunks `first..` with `convert` of their digits.
#[inline(always)]
fn walk(row: &[u64], first: u64, chunks: &mut [Chunk], convert: impl Fn(u64) -> f64) {
    vectorize(
        #[inline(always)]
        move || {
            let (&table, steps) = row.split_first_chunk::<CHUNK>().expect("a row holds a chunk");
            let (mut gray, mut offset) = ((first ^ (first >> 1)) & ((1 << steps.len()) - 1), 0);
            while gray != 0 {
                offset ^= steps[gray.trailing_zeros() as usize];
                gray &= gray - 1;
            }
            for (chunk, next) in chunks.iter_mut().zip(first + 1..) {
                for (u, x) in chunk.iter_mut().zip(&table) {
                    *u = convert(x ^ offset);
                }
                offset ^= steps.get(next.trailing_zeros() as usize).unwrap_or(&0);
                end_of_chunk();
            }
        },
    );
}
