//! A complex matrix that is a Chebyshev series in the frequency, between two constant real matrices
//! if its rank is low.

use super::exponential::{TILE, store};
use super::rank::reduce;
use crate::pack::{Complex, Pack, Reals};
use crate::register::{Cpu, unrolled};

pub(super) struct Series {
    terms: usize,
    /// The shape of the matrix in the middle.
    shape: [usize; 2],
    /// For each tile of its columns and each of its rows, the coefficients of the tile's entries.
    coefficients: Vec<[Complex; TILE]>,
    /// The real matrices before and after it: for each tile of columns, each row.
    sides: Option<[Vec<[f64; TILE]>; 2]>,
}

/// For each tile of columns and each row, so many tiles.
fn tiled<T>(
    shape: [usize; 2],
    depth: usize,
    entry: impl Fn(usize, usize, usize) -> T,
) -> Vec<[T; TILE]> {
    let mut tiles = Vec::with_capacity(shape[0] * shape[1] / TILE * depth);
    for column in (0..shape[1]).step_by(TILE) {
        for row in 0..shape[0] {
            tiles.extend(
                (0..depth).map(|n| unrolled!(t in [0, 1, 2, 3] => entry(row, column + t, n))),
            );
        }
    }
    tiles
}

/// A row times a real matrix.
#[inline(always)]
fn times_real<C: Cpu>(cpu: C, row: &[Pack], matrix: &[[f64; TILE]], out: &mut [Pack], part: usize) {
    for (columns, out) in matrix.chunks_exact(row.len()).zip(out.as_chunks_mut().0) {
        let mut sums = [cpu.constant(0.0, 0.0); TILE];
        for (factor, entries) in row.iter().zip(columns) {
            let factor = cpu.load(factor, part);
            sums =
                unrolled!(t in [0, 1, 2, 3] => sums[t].plus_scaled(factor, cpu.splat(entries[t])));
        }
        store(sums, out, part);
    }
}

impl Series {
    /// From `term(row, column, n)`, with errors of about `least`.
    pub(super) fn new(
        size: usize,
        terms: usize,
        least: f64,
        term: impl Fn(usize, usize, usize) -> Complex,
    ) -> Self {
        Self::reduced(size, terms, least, &term).unwrap_or_else(|| {
            let shape = [size; 2];
            Self { terms, shape, coefficients: tiled(shape, terms, term), sides: None }
        })
    }

    fn reduced(
        size: usize,
        terms: usize,
        least: f64,
        term: impl Fn(usize, usize, usize) -> Complex,
    ) -> Option<Self> {
        // The real and imaginary parts of an entry's terms. Little is saved above this rank.
        let (run, most) = (2 * terms, 2 * size / 3 / TILE * TILE);
        let of_row = |row| {
            let mut parts = Vec::with_capacity(size * run);
            for column in 0..size {
                parts.extend((0..terms).map(|n| term(row, column, n)).flat_map(|z| [z.re, z.im]));
            }
            parts
        };
        let left = reduce((0..size).map(of_row).collect(), least, most)?;
        let of_column = |column: usize| {
            left.weights.iter().map(|it| &it[column * run..][..run]).collect::<Vec<_>>().concat()
        };
        let right = reduce((0..size).map(of_column).collect(), least, size)?;
        let shape = [left.basis.len(), right.basis.len()];
        let coefficients = tiled(shape, terms, |row, column, n| {
            let parts = &right.weights[column][row * run + 2 * n..];
            Complex::new(parts[0], parts[1])
        });
        let sides = [
            tiled([size, shape[0]], 1, |row, column, _| left.basis[column][row]),
            tiled([shape[1], size], 1, |row, column, _| right.basis[row][column]),
        ];
        Some(Self { terms, shape, coefficients, sides: Some(sides) })
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.coefficients[..])
    }

    /// Sets `out` to the product of `row` and the matrix, and spoils `row`.
    #[inline(always)]
    pub(super) fn multiply<C: Cpu>(
        &self,
        cpu: C,
        row: &mut [Pack],
        polynomials: &[Reals],
        out: &mut [Pack],
        part: usize,
    ) {
        let Some([before, after]) = &self.sides else {
            return self.sum(cpu, row, polynomials, out, part);
        };
        times_real(cpu, row, before, out, part);
        self.sum(cpu, &out[..self.shape[0]], polynomials, row, part);
        times_real(cpu, &row[..self.shape[1]], after, out, part);
    }

    #[inline(always)]
    fn sum<C: Cpu>(
        &self,
        cpu: C,
        row: &[Pack],
        polynomials: &[Reals],
        out: &mut [Pack],
        part: usize,
    ) {
        let tiles = self.coefficients.chunks_exact(self.terms * row.len());
        for (columns, out) in tiles.zip(out.as_chunks_mut().0) {
            let mut sums = [cpu.constant(0.0, 0.0); TILE];
            for (factor, terms) in row.iter().zip(columns.chunks_exact(self.terms)) {
                let mut entries =
                    unrolled!(t in [0, 1, 2, 3] => cpu.constant(terms[0][t].re, terms[0][t].im));
                for (term, polynomial) in terms[1..].iter().zip(&polynomials[1..]) {
                    let polynomial = cpu.read(polynomial, part);
                    entries = unrolled!(t in [0, 1, 2, 3] => {
                        entries[t].plus_scaled(cpu.constant(term[t].re, term[t].im), polynomial)
                    });
                }
                let factor = cpu.load(factor, part);
                sums = unrolled!(t in [0, 1, 2, 3] => sums[t].plus_product(factor, entries[t]));
            }
            store(sums, out, part);
        }
    }
}
