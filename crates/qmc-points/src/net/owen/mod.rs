//! Nested uniform scrambling (Owen 1995) of all 52 digits, by hashing.
//!
//! Each digit is flipped by a fair coin that belongs to the string of digits before it. Here every
//! such string has a hash bit of its own, so the coins are as independent as the hash is good.
//!
//! The coins are laid out so that a chunk of Sobol' points, which differ only in their first four
//! digits, needs two hashes a point and not 52:
//!
//! | Digits | Their coins |
//! |---|---|
//! | top, 1 to 4 | 15 bits, drawn once |
//! | middle, 5 to 20 | One hash of the middle digits so far holds a coin for each of the 16 tops |
//! | tail, 21 to 52 | One hash holds the coins of a run of zeros, and each one starts a new run |

#[cfg(target_arch = "x86_64")]
mod avx2;

use batch_math::lanes;

use crate::column::{CHUNK_BITS, Chunk, DIGITS, midpoint, ones};
use crate::seed::word;

const TOP: u32 = CHUNK_BITS as u32;
const MIDDLE: u32 = 16;
const TAIL: u32 = DIGITS as u32 - TOP - MIDDLE;

const MULTIPLIERS: [u32; 3] = [0xed5a_d4bb, 0xac4c_1b51, 0x3184_8bab];

/// Wellons's three-round mixer `triple32`, with half of the key before each of two rounds.
///
/// A node is named by a one and then its digits, so that nodes of different depths differ.
#[inline(always)]
fn hash(node: u32, key: u64) -> u32 {
    let x = node ^ key as u32;
    let x = (x ^ (x >> 17)).wrapping_mul(MULTIPLIERS[0]) ^ (key >> 32) as u32;
    let x = (x ^ (x >> 11)).wrapping_mul(MULTIPLIERS[1]);
    let x = (x ^ (x >> 15)).wrapping_mul(MULTIPLIERS[2]);
    x ^ (x >> 14)
}

/// The scramble of one coordinate.
#[derive(Clone, Copy)]
pub(super) struct Owen {
    key: u64,
    /// Four bits for each value of the first three digits: the flips of the top digits.
    top_flips: u32,
}

impl Owen {
    pub(super) fn new(key: u64) -> Self {
        let coins = word(key, 0) as u32;
        // Each product copies a coin to all the entries that agree before its digit.
        let top_flips = ((coins & 0x8) * 0x1111_1111)
            | ((coins & 0x0004_0004) * 0x1111)
            | ((coins & 0x0202_0202) * 0x11)
            | (coins & 0x1111_1111);
        Self { key, top_flips }
    }

    /// Turns digits, held as the bits of each `f64`, into scrambled uniforms.
    ///
    /// `varying` marks the digits that vary within a chunk.
    pub(super) fn scramble(self, varying: u64, chunks: &mut [Chunk]) {
        if varying.trailing_zeros() >= MIDDLE + TAIL {
            #[cfg(target_arch = "x86_64")]
            if let Some(cpu) = avx2::detect() {
                return avx2::scramble(cpu, self, chunks);
            }
        }
        self.scramble_each(chunks.as_flattened_mut());
    }

    /// The scramble as it is defined, a point at a time.
    fn scramble_each(self, values: &mut [f64]) {
        let tail_ones = values.iter().fold(0, |used, x| used | x.to_bits() as u32);
        // From the last digit to the first, so that each pass reads digits that are not yet flipped.
        for bit in ones(tail_ones.into()) {
            lanes!(mut x = values => {
                let digits = x.to_bits();
                let after = if digits >> bit & 1 == 1 { (1 << bit) - 1 } else { 0 };
                let coins = hash(tail_node(digits), self.run_key(digits, bit));
                *x = f64::from_bits(digits ^ u64::from(coins & after));
            });
        }
        lanes!(mut x = values => {
            let digits = x.to_bits();
            let top = (digits >> (MIDDLE + TAIL)) as u32 & 15;
            let mut flips = (self.top_flips >> (top / 2 * 4) & 15) << MIDDLE;
            for bit in 0..MIDDLE {
                flips |= (hash(middle_node(digits) >> (bit + 1), self.key) >> top & 1) << bit;
            }
            let tail_flips = hash(tail_node(digits), self.key);
            *x = midpoint(digits ^ (u64::from(flips) << TAIL | u64::from(tail_flips)));
        });
    }

    /// The key of the run of zeros that follows `bit` of the tail.
    #[inline(always)]
    fn run_key(self, digits: u64, bit: usize) -> u64 {
        word(self.key, u64::from(digits as u32 >> bit << bit))
    }
}

#[inline(always)]
fn middle_node(digits: u64) -> u32 {
    1 << MIDDLE | u32::from((digits >> TAIL) as u16)
}

#[inline(always)]
fn tail_node(digits: u64) -> u32 {
    1 << (TOP + MIDDLE) | (digits >> TAIL) as u32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::column::leading_digits;

    #[test]
    fn chunks_of_siblings_follow_the_definition() {
        for case in 0..2000 {
            let (owen, zeros) = (Owen::new(word(1, case)), case % 52);
            let shared = leading_digits(word(2, case)) >> zeros << zeros;
            let sibling = |l| shared ^ (word(case, l as u64) >> 60 << (MIDDLE + TAIL));
            let mut each: Chunk = std::array::from_fn(|l| f64::from_bits(sibling(l)));
            let mut together = [each];
            owen.scramble(15 << (MIDDLE + TAIL), &mut together);
            owen.scramble_each(&mut each);
            assert_eq!(together[0], each);
        }
    }
}
