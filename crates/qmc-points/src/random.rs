//! Pseudo-random points.
//!
//! Each chunk of each coordinate starts a PCG generator at a hashed state. PCG's own streams are
//! correlated, and so are jumps by a power of two along one stream; hashed states are neither, and
//! they reach any index in constant time.

use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::Rng;

use crate::column::{by_chunks, leading_digits, midpoint};
use crate::seed::word;

pub(crate) fn fill(key: u64, coordinate: usize, start: u64, out: &mut [f64]) {
    let [high, low] = [0, 1].map(|half| word(key, 2 * coordinate as u64 + half));
    by_chunks(start, out, |index, chunk| {
        let state = u128::from(word(high, index)) << 64 | u128::from(word(low, index));
        let mut generator = Pcg64Mcg::new(state);
        chunk.fill_with(|| midpoint(leading_digits(generator.next_u64())));
    });
}
