//! Keys for every random choice, from the SplitMix64 generator of Steele, Lea and Flood (2014).

/// The odd number nearest 2^64 over the golden ratio.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// A bijection in which each input bit flips each output bit half the time (Stafford's Mix13).
#[inline(always)]
pub(crate) fn mix(x: u64) -> u64 {
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// Word `index` of the stream that starts at `key`, which must itself be random.
#[inline(always)]
pub(crate) fn word(key: u64, index: u64) -> u64 {
    mix(key.wrapping_add(index.wrapping_add(1).wrapping_mul(GOLDEN)))
}

/// A seed whose points are independent of those of `seed` and of its other streams.
///
/// ```
/// use qmc_points::derive_seed;
///
/// let (baseline, pilot) = (derive_seed(7, 0), derive_seed(7, 1));
/// assert_ne!(baseline, pilot);
/// ```
pub fn derive_seed(seed: u64, stream: u64) -> u64 {
    word(word(seed, 0), stream)
}

/// The key of one replicate. Each `family` of point sets has keys of its own.
pub(crate) fn replicate_key(seed: u64, family: u64, replicate: u64) -> u64 {
    word(word(word(seed, 1), family), replicate)
}
