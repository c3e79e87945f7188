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

use std::cmp::Ordering;

use super::occupation::Generator;
use crate::pack::{Complex, Pack};
use crate::register::{Cpu, Register, on_cpu, parts, unrolled};

/// The entries of a row that stay in registers. It divides the size of every matrix.
pub(super) const TILE: usize = 4;
type Tile = [Pack; TILE];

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

#[inline(always)]
fn load<C: Cpu>(cpu: C, tile: &Tile, part: usize) -> [Register<C>; TILE] {
    unrolled!(t in [0, 1, 2, 3] => cpu.load(&tile[t], part))
}

#[inline(always)]
pub(super) fn store<C: Cpu>(values: [Register<C>; TILE], tile: &mut Tile, part: usize) {
    unrolled!(t in [0, 1, 2, 3] => values[t].store(&mut tile[t], part));
}

/// `sum` plus each factor times a tile, the tiles being `stride` apart.
#[inline(always)]
fn combine<C: Cpu>(
    mut sum: [Register<C>; TILE],
    factors: &[Pack],
    (tiles, stride): (&[Tile], usize),
    part: usize,
) -> [Register<C>; TILE] {
    let cpu = sum[0].cpu;
    for (k, factor) in factors.iter().enumerate() {
        let (factor, tile) = (cpu.load(factor, part), &tiles[k * stride]);
        sum = unrolled!(t in [0, 1, 2, 3] => sum[t].plus_product(factor, cpu.load(&tile[t], part)));
    }
    sum
}

/// A row times a square matrix.
#[inline(always)]
pub(super) fn multiply<C: Cpu>(
    cpu: C,
    row: &[Pack],
    matrix: &[Pack],
    out: &mut [Pack],
    part: usize,
) {
    let (tiles, stride) = (matrix.as_chunks().0, row.len() / TILE);
    for (tile, out) in out.as_chunks_mut().0.iter_mut().enumerate() {
        store(
            combine([cpu.constant(0.0, 0.0); TILE], row, (&tiles[tile..], stride), part),
            out,
            part,
        );
    }
}

/// Turns the rows of [A | B] into those of [.. | -A^-1 B], by Crout's elimination. The upper factor
/// is kept negated, so that every update is a sum.
#[inline(always)]
fn solve<C: Cpu>(cpu: C, rows: &mut [Tile], size: usize, part: usize) {
    let (half, stride) = (size / TILE, 2 * size / TILE);
    for i in 0..size {
        let (above, row) = rows.split_at_mut(i * stride);
        let mut scale = cpu.constant(0.0, 0.0);
        for tile in 0..stride {
            let (first, column) = (tile * TILE, above.get(tile..).unwrap_or_default());
            let lower = &row.as_flattened()[..first.min(i)];
            let mut sum = combine(load(cpu, &row[tile], part), lower, (column, stride), part);
            unrolled!(t in [0, 1, 2, 3] => match (first + t).cmp(&i) {
                Ordering::Less => {
                    let upper = load(cpu, &column[(first + t) * stride], part);
                    sum = unrolled!(s in [0, 1, 2, 3] => {
                        if s > t { sum[s].plus_product(sum[t], upper[s]) } else { sum[s] }
                    });
                }
                Ordering::Equal => scale = sum[t].negative_inverse(),
                Ordering::Greater => sum[t] = sum[t] * scale,
            });
            store(sum, &mut row[tile], part);
        }
    }
    for i in (0..size - 1).rev() {
        let (row, below) = rows[i * stride..].split_at_mut(stride);
        for tile in half..stride {
            let upper = &row.as_flattened()[i + 1..size];
            let sum = combine(load(cpu, &row[tile], part), upper, (&below[tile..], stride), part);
            store(sum, &mut row[tile], part);
        }
    }
}

/// (1 + E)^2 - 1.
fn square(from: &[Tile], to: &mut [Tile], tiles: usize) {
    on_cpu!(cpu => for tile in 0..tiles {
        for (row, to) in from.chunks_exact(tiles).zip(to.chunks_exact_mut(tiles)) {
            for part in parts(cpu) {
                let twice = unrolled!(t in [0, 1, 2, 3] => cpu.load(&row[tile][t], part) * 2.0);
                let sum = combine(twice, row.as_flattened(), (&from[tile..], tiles), part);
                store(sum, &mut to[tile], part);
            }
        }
    });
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
        let first = Pack::from_lanes(|l| z.lane(l) * step);
        let second = Pack::from_lanes(|l| first.lane(l) * (z.lane(l) - 1.0) * 0.5);
        let entries = argument.as_flattened_mut();
        on_cpu!(cpu => for (entry, ((a, b), c)) in entries.iter_mut().zip(constant.iter().zip(linear).zip(quadratic)) {
            for part in parts(cpu) {
                let sum = cpu.constant(a * step, 0.0).plus_scaled(cpu.load(&first, part), cpu.splat(*b));
                sum.plus_scaled(cpu.load(&second, part), cpu.splat(*c)).store(entry, part);
            }
        });
        sum.fill([Pack::ZERO; TILE]);
        for pole in POLES {
            for (i, (row, from)) in
                system.chunks_mut(2 * tiles).zip(argument.chunks(tiles)).enumerate()
            {
                row[..tiles].copy_from_slice(from);
                row[tiles..].copy_from_slice(from);
                let diagonal = &mut row[i / TILE][i % TILE];
                *diagonal = Pack::from_lanes(|l| diagonal.lane(l) - pole);
            }
            let weight = -residue(pole) / pole;
            on_cpu!(cpu => for part in parts(cpu) {
                solve(cpu, system, size, part);
                let weight = cpu.constant(weight.re, weight.im);
                for (totals, row) in sum.chunks_mut(tiles).zip(system.chunks(2 * tiles)) {
                    let terms = row[tiles..].as_flattened();
                    for (total, term) in totals.as_flattened_mut().iter_mut().zip(terms) {
                        cpu.load(total, part).plus_product(weight, cpu.load(term, part)).store(total, part);
                    }
                }
            });
        }
        for _ in 0..squarings(size) {
            square(sum, argument, tiles);
            std::mem::swap(sum, argument);
        }
        let matrix = sum.as_flattened_mut();
        matrix
            .iter_mut()
            .step_by(size + 1)
            .for_each(|entry| entry.re = entry.re.map(|it| it + 1.0));
        matrix
    }
}
