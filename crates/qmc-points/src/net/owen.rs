//! Nested uniform scrambling by hashing.

use crate::column::{CHUNK, leading_digits, ones};
use crate::seed::word;

#[inline(always)]
pub(super) fn scramble(digits: [u64; CHUNK], key: u64) -> [u64; CHUNK] {
    let root = leading_digits(word(key, 0));
    let mut out = digits;
    for bit in ones(digits.iter().fold(0, |used, x| used | x)) {
        let below = (1 << bit) - 1;
        for (y, x) in out.iter_mut().zip(digits) {
            *y ^= if x >> bit & 1 != 0 { word(key, x & !below) & below } else { 0 };
        }
    }
    for y in &mut out {
        *y ^= root;
    }
    out
}
