//! The shuffled and scrambled Sobol' points of Burley (2020), from the crate `sobol_burley`.
//!
//! The steps are those of its `sample`, taken from its `parts` so that they run on whole chunks.

use batch_math::vectorize;
use sobol_burley::parts::{owen_scramble_rev, sobol_rev};

use crate::column::{CHUNK, Chunk, DIGITS, end_of_chunk, leading_digits, midpoint};
use crate::seed::word;

const INDEX_BITS: usize = 16;
pub(crate) const MAX_COUNT: u64 = 1 << INDEX_BITS;
pub(crate) const MAX_DIMENSION: usize = sobol_burley::NUM_DIMENSIONS as usize;

/// Random digits follow the crate's 32, which moves a point off 0. A digital shift then makes the
/// point exactly uniform, as a scramble with a key of 32 bits does not.
#[inline(never)]
pub(crate) fn fill(key: u64, coordinate: usize, first: u64, chunks: &mut [Chunk]) {
    let (shuffle, own_key) = (key as u32, word(key, coordinate as u64));
    let shift = leading_digits(word(own_key, 1 << u32::BITS));
    // The parts hold indices and digits with their bits reversed.
    let columns: [u32; INDEX_BITS] =
        std::array::from_fn(|k| sobol_rev(1 << (31 - k), coordinate as u32));
    vectorize(
        #[inline(always)]
        move || {
            for (chunk, h) in chunks.iter_mut().zip(first..) {
                let start = (h % (MAX_COUNT / CHUNK as u64)) as u32 * CHUNK as u32;
                let (mut shuffled, mut sobol) = ([0; CHUNK], [0; CHUNK]);
                for (l, index) in shuffled.iter_mut().enumerate() {
                    *index = owen_scramble_rev((start + l as u32).reverse_bits(), shuffle);
                }
                for (k, column) in columns.into_iter().enumerate() {
                    for (x, index) in sobol.iter_mut().zip(&shuffled) {
                        *x ^= column & (index >> (31 - k) & 1).wrapping_neg();
                    }
                }
                for (u, x) in chunk.iter_mut().zip(&sobol) {
                    let given = u64::from(owen_scramble_rev(*x, own_key as u32).reverse_bits());
                    let tail = leading_digits(word(own_key, u64::from(*x))) >> u32::BITS;
                    *u = midpoint((given << (DIGITS - 32) | tail) ^ shift);
                }
                end_of_chunk();
            }
        },
    );
}
