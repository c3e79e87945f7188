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
mod coins;

pub(super) use coins::Owen;
use coins::{MIDDLE, TAIL};

use crate::column::Chunk;

impl Owen {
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
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::column::leading_digits;
    use crate::seed::word;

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
