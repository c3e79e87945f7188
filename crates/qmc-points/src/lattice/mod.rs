//! Rank-1 lattices: point `i` is `i z / n` modulo 1.
//!
//! Fractions of a turn are held in fixed point, where wrapping addition is addition modulo 1.

pub(crate) mod cbc;
pub(crate) mod korobov;
mod merit;
pub(crate) mod modular;

use std::sync::Arc;

use batch_math::vectorize;

use crate::column::{CHUNK, CHUNK_BITS, Chunk, end_of_chunk, leading_digits, midpoint};
use crate::seed::word;
use modular::multiply;

/// How a lattice is randomised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shift {
    /// The sum with one random point, modulo 1 (Cranley and Patterson 1976).
    #[default]
    Plain,
    /// The shift and then the baker's transform 1 - |2u - 1| (Hickernell 2002), which suits
    /// integrands that are not periodic.
    Baker,
}

/// The order of a lattice's points.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    /// Point `i` is `i z / n`.
    Natural,
    /// For n = 2^m, the m bits of `i` are reversed, so the first 2^k points are a lattice too.
    RadicalInverse,
}

#[derive(Clone)]
pub(crate) struct Lattice {
    pub(crate) count: u64,
    pub(crate) vector: Arc<[u64]>,
    pub(crate) order: Order,
    axes: Arc<[Axis]>,
}

/// One coordinate. Point `16 h + l` is the sum of points `16 h` and `l`, in either order.
struct Axis {
    /// z / n in units of 2^-128, so that its multiples are good to 2^-64.
    ratio: u128,
    /// The first 16 points in units of 2^-64.
    first: [u64; CHUNK],
}

impl Order {
    /// The multiple of `z / n` that is point `index`.
    #[inline(always)]
    fn multiple(self, index: u64, count: u64) -> u64 {
        match self {
            Self::Natural => index,
            Self::RadicalInverse => index.reverse_bits() >> 1 >> count.leading_zeros(),
        }
    }
}

/// `multiple * ratio` modulo 1, in units of 2^-64.
#[inline(always)]
fn turn(multiple: u64, ratio: u128) -> u64 {
    (ratio.wrapping_mul(multiple.into()) >> 64) as u64
}

impl Lattice {
    /// Each component of `vector` must be below `count`.
    pub(crate) fn new(count: u64, vector: Vec<u64>, order: Order) -> Self {
        let axis = |&z: &u64| {
            let (scaled, n) = (u128::from(z) << 64, u128::from(count));
            let ratio = ((scaled / n) << 64) | (((scaled % n) << 64) / n);
            let first = std::array::from_fn(|l| turn(order.multiple(l as u64, count), ratio));
            Axis { ratio, first }
        };
        Self { count, axes: vector.iter().map(axis).collect(), vector: vector.into(), order }
    }

    pub(crate) fn fill_raw(&self, coordinate: usize, start: u64, out: &mut [f64]) {
        let (z, n) = (self.vector[coordinate], self.count);
        for (offset, u) in out.iter_mut().enumerate() {
            let multiple = self.order.multiple(start.wrapping_add(offset as u64), n);
            *u = multiply(multiple, z, n) as f64 / n as f64;
        }
    }

    #[inline(never)]
    pub(crate) fn fill(
        &self,
        how: Shift,
        key: u64,
        coordinate: usize,
        first: u64,
        chunks: &mut [Chunk],
    ) {
        let (axis, shift) = (&self.axes[coordinate], word(key, coordinate as u64));
        let (order, count) = (self.order, self.count);
        vectorize(
            #[inline(always)]
            move || {
                for (chunk, h) in chunks.iter_mut().zip(first..) {
                    let multiple = order.multiple(h << CHUNK_BITS, count);
                    let offset = turn(multiple, axis.ratio).wrapping_add(shift);
                    match how {
                        Shift::Plain => axis.write(offset, chunk, |x| x),
                        // Doubles x, and reflects it if it was past one half.
                        Shift::Baker => {
                            axis.write(offset, chunk, |x| (x << 1) ^ (x >> 63).wrapping_neg())
                        }
                    }
                    end_of_chunk();
                }
            },
        );
    }
}

impl Axis {
    #[inline(always)]
    fn write(&self, offset: u64, chunk: &mut Chunk, fold: impl Fn(u64) -> u64) {
        for (u, x) in chunk.iter_mut().zip(self.first) {
            *u = midpoint(leading_digits(fold(x.wrapping_add(offset))));
        }
    }
}
