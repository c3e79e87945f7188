//! e^(h L) at eight values of z at once.
//!
//! L is stiff, so a series would need many squarings. Padé's (2, 3) approximant r damps the stiff
//! part instead, and in partial fractions it is three linear solves:
//!
//! ```text
//! r(x) - 1 = sum over the poles p of (residue / p) x / (x - p)
//! ```
//!
//! The poles lie well to the right of L's numerical range, so elimination needs no pivoting, and
//! all lanes do the same work. Squaring r - 1, and not r, keeps the rounding relative to h L.

use super::occupation::Generator;
use crate::pack::{Complex, LANES, Pack, vectorized};

/// The entries of a row that stay in registers. It divides the size of every matrix.
pub(super) const TILE: usize = 4;
pub(super) type Tile = [Pack; TILE];

/// The zeros of 1 - 3 x/5 + 3 x^2/20 - x^3/60.
const POLES: [Complex; 3] = [
    Complex::new(3.637_834_252_744_496, 0.0),
    Complex::new(2.681_082_873_627_752, 3.050_430_199_247_410_5),
    Complex::new(2.681_082_873_627_752, -3.050_430_199_247_410_5),
];

fn residue(p: Complex) -> Complex {
    (1.0 + p * (0.4 + p / 20.0)) / (-0.6 + p * (0.3 - p / 20.0))
}

/// The error on the negative axis is 0.016 / 32^squarings. They grow with the size, so that the
/// refinement of the size sees this error too.
pub(super) fn squarings(size: usize) -> usize {
    (3 + size / 5).min(12)
}

/// `sum` plus each factor times a tile, the tiles being `stride` apart.
#[inline(always)]
pub(super) fn combine(mut sum: Tile, factors: &[Pack], tiles: &[Tile], stride: usize) -> Tile {
    for (k, &factor) in factors.iter().enumerate() {
        let tile = &tiles[k * stride];
        for t in 0..TILE {
            sum[t] = sum[t].plus_product(factor, tile[t]);
        }
    }
    sum
}

/// Turns the rows of [A | B] into those of [.. | -A^-1 B], by Crout's elimination. The upper factor
/// is kept negated, so that every update is a sum.
fn solve(rows: &mut [Tile], size: usize) {
    let (half, stride) = (size / TILE, 2 * size / TILE);
    vectorized! {
        for i in 0..size {
            let (above, row) = rows.split_at_mut(i * stride);
            let mut scale = Pack::ZERO;
            for tile in 0..stride {
                let (first, done) = (tile * TILE, (tile * TILE).min(i));
                let column = above.get(tile..).unwrap_or_default();
                let mut sum = combine(row[tile], &row.as_flattened()[..done], column, stride);
                for t in 0..TILE {
                    if first + t < i {
                        let upper = &above[(first + t) * stride + tile];
                        for later in t + 1..TILE {
                            sum[later] = sum[later].plus_product(sum[t], upper[later]);
                        }
                    } else if first + t == i {
                        scale = sum[t].inverse() * -1.0;
                    } else {
                        sum[t] = sum[t] * scale;
                    }
                }
                row[tile] = sum;
            }
        }
        for i in (0..size - 1).rev() {
            let (row, below) = rows[i * stride..].split_at_mut(stride);
            for tile in half..stride {
                let upper = &row.as_flattened()[i + 1..size];
                row[tile] = combine(row[tile], upper, &below[tile..], stride);
            }
        }
    }
}

/// Room to work in.
pub(super) struct Exponential {
    size: usize,
    argument: Vec<Tile>,
    system: Vec<Tile>,
    sum: Vec<Tile>,
}

impl Exponential {
    pub(super) fn new(size: usize) -> Self {
        let matrices = |count: usize| vec![[Pack::ZERO; TILE]; count * size * size / TILE];
        Self { size, argument: matrices(1), system: matrices(2), sum: matrices(1) }
    }

    /// The matrix by rows.
    pub(super) fn of(&mut self, generator: &Generator, length: f64, z: Pack) -> &[Pack] {
        let Self { size, argument, system, sum } = self;
        let (size, tiles) = (*size, *size / TILE);
        let step = length / f64::from(1 << squarings(size));
        let [constant, linear, quadratic] = &generator.parts;
        vectorized! {
            let factors = [Pack::ONE * step, z * step, z * (z - Pack::ONE) * (0.5 * step)];
            let parts = constant.iter().zip(linear).zip(quadratic);
            for (entry, ((&a, &b), &c)) in argument.as_flattened_mut().iter_mut().zip(parts) {
                *entry = (factors[0] * a)
                    .plus_scaled(factors[1], [b; LANES])
                    .plus_scaled(factors[2], [c; LANES]);
            }
        }
        sum.fill([Pack::ZERO; TILE]);
        for pole in POLES {
            for (i, (row, from)) in
                system.chunks_mut(2 * tiles).zip(argument.chunks(tiles)).enumerate()
            {
                row[..tiles].copy_from_slice(from);
                row[tiles..].copy_from_slice(from);
                row[i / TILE][i % TILE] = from[i / TILE][i % TILE] - Pack::splat(pole);
            }
            solve(system, size);
            let weight = Pack::splat(-residue(pole) / pole);
            vectorized! {
                for (totals, row) in sum.chunks_mut(tiles).zip(system.chunks(2 * tiles)) {
                    let terms = row[tiles..].as_flattened();
                    for (total, &term) in totals.as_flattened_mut().iter_mut().zip(terms) {
                        *total = total.plus_product(weight, term);
                    }
                }
            }
        }
        for _ in 0..squarings(size) {
            let (from, to) = (&sum[..], &mut argument[..]);
            vectorized! {
                for tile in 0..tiles {
                    for (row, to) in from.chunks(tiles).zip(to.chunks_mut(tiles)) {
                        let [a, b, c, d] = row[tile];
                        let twice = [a + a, b + b, c + c, d + d];
                        to[tile] = combine(twice, row.as_flattened(), &from[tile..], tiles);
                    }
                }
            }
            std::mem::swap(sum, argument);
        }
        let matrix = sum.as_flattened_mut();
        matrix.iter_mut().step_by(size + 1).for_each(|entry| *entry = *entry + Pack::ONE);
        matrix
    }
}
