//! Pseudo-random points.
//!
//! Each chunk of each coordinate starts a PCG generator at a hashed state. PCG's own streams are
//! correlated, and so are jumps by a power of two along one stream; hashed states are neither, and
//! they reach any index in constant time.

use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::Rng;

use crate::column::{Chunk, leading_digits, midpoint};
use crate::seed::word;

#[inline(never)]
pub(crate) fn fill(key: u64, coordinate: usize, first: u64, chunks: &mut [Chunk]) {
    let [high, low] = [0, 1].map(|half| word(key, 2 * coordinate as u64 + half));
    for (chunk, h) in chunks.iter_mut().zip(first..) {
        let mut generator =
            Pcg64Mcg::new(u128::from(word(high, h)) << 64 | u128::from(word(low, h)));
        chunk.fill_with(|| midpoint(leading_digits(generator.next_u64())));
    }
}
