//! Nested uniform scrambling (Owen 1995) of all 52 digits, by hashing.
//!
//! Each digit is flipped by a fair coin that belongs to the string of digits before it. Here every
//! such string has a hash bit of its own, so the coins are as independent as the hash is good. The
//! cheaper Laine-Karras hashes have no such bit: their early digits are simple functions of the key.
//!
//! One 32-bit hash holds the 31 coins of a subtree five digits deep, and four of them cover the 20
//! leading digits. The first 2^20 Sobol' points have only zeros after those, and one more hash
//! holds the 32 coins along that path. Each later one starts a new path, with a new hash.

use crate::column::{CHUNK, DIGITS, ones};
use crate::seed::word;

const SUBTREE_DEPTH: u32 = 5;
const TAIL_DIGITS: u32 = 32;
const HEAD_DIGITS: u32 = DIGITS as u32 - TAIL_DIGITS;

/// Wellons's three-round mixer `triple32`, with half of the key before each of two rounds.
#[inline(always)]
fn hash(node: u32, key: u64) -> u32 {
    let x = node ^ key as u32;
    let x = (x ^ (x >> 17)).wrapping_mul(0xed5a_d4bb) ^ (key >> 32) as u32;
    let x = (x ^ (x >> 11)).wrapping_mul(0xac4c_1b51);
    let x = (x ^ (x >> 15)).wrapping_mul(0x3184_8bab);
    x ^ (x >> 14)
}

/// The flips of the five digits that end `path`, which is a one and then the digits so far.
#[inline(always)]
fn subtree_flips(path: u32, key: u64) -> u32 {
    let coins = hash(path >> SUBTREE_DEPTH, key);
    let leaf = 1 << SUBTREE_DEPTH | path & ((1 << SUBTREE_DEPTH) - 1);
    let mut flips = 0;
    for bit in 0..SUBTREE_DEPTH {
        // The nodes are numbered as in a heap, from 1 to 31.
        flips |= (coins >> (leaf >> (bit + 1)) & 1) << bit;
    }
    flips
}

#[inline(always)]
pub(super) fn scramble(digits: [u64; CHUNK], key: u64) -> [u64; CHUNK] {
    let (mut paths, mut tails) = ([0; CHUNK], 0);
    for (path, x) in paths.iter_mut().zip(&digits) {
        *path = 1 << HEAD_DIGITS | (x >> TAIL_DIGITS) as u32;
        tails |= *x as u32;
    }
    let (mut head_flips, mut tail_flips) = ([0; CHUNK], [0; CHUNK]);
    for i in 0..CHUNK {
        for subtree in 0..HEAD_DIGITS / SUBTREE_DEPTH {
            let last = subtree * SUBTREE_DEPTH;
            head_flips[i] |= subtree_flips(paths[i] >> last, key) << last;
        }
        tail_flips[i] = hash(paths[i], key);
    }
    let mut scrambled = digits;
    for i in 0..CHUNK {
        scrambled[i] ^= u64::from(head_flips[i]) << TAIL_DIGITS | u64::from(tail_flips[i]);
    }
    for bit in ones(tails.into()) {
        let below = (1 << bit) - 1;
        for (y, x) in scrambled.iter_mut().zip(&digits) {
            *y ^= word(key, x & !below) & below & (x >> bit & 1).wrapping_neg();
        }
    }
    scrambled
}
