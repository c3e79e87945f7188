//! The coins of one coordinate, and the scramble that they define.

use batch_math::lanes;

use crate::column::{CHUNK_BITS, DIGITS, midpoint, ones};
use crate::seed::word;

const TOP: u32 = CHUNK_BITS as u32;
pub(super) const MIDDLE: u32 = 16;
pub(super) const TAIL: u32 = DIGITS as u32 - TOP - MIDDLE;

pub(super) const MULTIPLIERS: [u32; 3] = [0xed5a_d4bb, 0xac4c_1b51, 0x3184_8bab];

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
pub(crate) struct Owen {
    pub(super) key: u64,
    /// Four bits for each value of the first three digits: the flips of the top digits.
    pub(super) top_flips: u32,
}

impl Owen {
    pub(crate) fn new(key: u64) -> Self {
        let coins = word(key, 0) as u32;
        // Each product copies a coin to all the entries that agree before its digit.
        let top_flips = ((coins & 0x8) * 0x1111_1111)
            | ((coins & 0x0004_0004) * 0x1111)
            | ((coins & 0x0202_0202) * 0x11)
            | (coins & 0x1111_1111);
        Self { key, top_flips }
    }

    /// The scramble as it is defined, a point at a time.
    pub(super) fn scramble_each(self, values: &mut [f64]) {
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
    pub(super) fn run_key(self, digits: u64, bit: usize) -> u64 {
        word(self.key, u64::from(digits as u32 >> bit << bit))
    }
}

#[inline(always)]
pub(super) fn middle_node(digits: u64) -> u32 {
    1 << MIDDLE | u32::from((digits >> TAIL) as u16)
}

#[inline(always)]
pub(super) fn tail_node(digits: u64) -> u32 {
    1 << (TOP + MIDDLE) | (digits >> TAIL) as u32
}
