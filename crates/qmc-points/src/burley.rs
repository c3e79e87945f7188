//! The shuffled, scrambled Sobol' points of the crate `sobol_burley`, after Burley (2020).

use crate::column::{DIGITS, leading_digits, midpoint};
use crate::seed::word;

pub(crate) const MAX_DIMENSION: usize = sobol_burley::NUM_DIMENSIONS as usize;
pub(crate) const MAX_COUNT: u64 = 1 << 16;

/// The digits that `sobol_burley` returns.
const GIVEN_DIGITS: usize = 23;

/// Random digits follow the given ones: they move a point off 0, where the midpoint of a cell of
/// 2^-23 would cut a normal variate off at 5.4. A digital shift then makes the point exactly
/// uniform, which a seed of 32 bits cannot.
pub(crate) fn fill(key: u64, coordinate: usize, start: u64, out: &mut [f64]) {
    let own_key = word(key, coordinate as u64);
    let shift = leading_digits(word(own_key, MAX_COUNT));
    for (offset, u) in out.iter_mut().enumerate() {
        let index = start.wrapping_add(offset as u64) % MAX_COUNT;
        let sample = sobol_burley::sample(index as u32, coordinate as u32, key as u32);
        let given = u64::from((sample * (1 << GIVEN_DIGITS) as f32) as u32);
        let tail = leading_digits(word(own_key, index)) >> GIVEN_DIGITS;
        *u = midpoint((given << (DIGITS - GIVEN_DIGITS) | tail) ^ shift);
    }
}
