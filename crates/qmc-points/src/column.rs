//! What every generator shares: the output grid, and the walk along a column in aligned chunks.

/// The binary digits of a coordinate.
pub(crate) const DIGITS: usize = 52;
/// The most points of any set.
pub(crate) const MAX_COUNT: u64 = 1 << DIGITS;
/// The index bits that vary within a chunk.
pub(crate) const CHUNK_BITS: usize = 4;
/// The points made at once.
pub(crate) const CHUNK: usize = 1 << CHUNK_BITS;

/// `1 + digits / 2^52`, with no conversion instruction: AVX2 has none for 64-bit integers.
#[inline(always)]
pub(crate) fn one_plus(digits: u64) -> f64 {
    f64::from_bits(1f64.to_bits() | digits)
}

/// `(digits + 1/2) / 2^52`, exactly.
#[inline(always)]
pub(crate) fn midpoint(digits: u64) -> f64 {
    one_plus(digits) - (1.0 - f64::EPSILON / 2.0)
}

/// The leading 52 bits of a word.
#[inline(always)]
pub(crate) fn leading_digits(word: u64) -> u64 {
    word >> (64 - DIGITS)
}

/// Fills `out` with points `start..`, calling `write` for each chunk that they touch, in order.
///
/// Chunk `h` always holds points `16 h..16 (h + 1)`, so no point depends on the block asked for.
#[inline(always)]
pub(crate) fn by_chunks(
    start: u64,
    mut out: &mut [f64],
    mut write: impl FnMut(u64, &mut [f64; CHUNK]),
) {
    let mut index = start >> CHUNK_BITS;
    let mut skip = start as usize % CHUNK;
    while !out.is_empty() {
        if skip == 0 && out.len() >= CHUNK {
            let (chunks, rest) = out.as_chunks_mut();
            for chunk in chunks {
                write(index, chunk);
                index += 1;
            }
            out = rest;
        } else {
            let mut chunk = [0.0; CHUNK];
            write(index, &mut chunk);
            let (part, rest) = out.split_at_mut(out.len().min(CHUNK - skip));
            part.copy_from_slice(&chunk[skip..][..part.len()]);
            (out, skip, index) = (rest, 0, index + 1);
        }
    }
}

/// The positions of the ones of `bits`, lowest first.
#[inline(always)]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let position = (bits != 0).then_some(bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
            position
        },
    )
}
