//! What every generator shares: the output grid, and the walk along a column in aligned chunks.

/// The binary digits of a coordinate.
pub(crate) const DIGITS: usize = 52;
/// The most points of any set.
pub(crate) const MAX_COUNT: u64 = 1 << DIGITS;
/// The most coordinates of a set that has no lower limit of its own.
pub(crate) const MAX_DIMENSION: usize = 100_000;
/// The index bits that vary within a chunk.
pub(crate) const CHUNK_BITS: usize = 4;
/// The points made at once.
pub(crate) const CHUNK: usize = 1 << CHUNK_BITS;

/// 1 - 2^-53.
pub(crate) const HALF_CELL_BELOW_ONE: f64 = 1.0 - f64::EPSILON / 2.0;

/// Chunk `h` holds one coordinate of points `16 h..16 (h + 1)`.
pub(crate) type Chunk = [f64; CHUNK];

/// `1 + digits / 2^52`, with no conversion instruction: AVX2 has none for 64-bit integers.
#[inline(always)]
pub(crate) fn one_plus(digits: u64) -> f64 {
    f64::from_bits(1f64.to_bits() | digits)
}

/// `(digits + 1/2) / 2^52`, exactly.
#[inline(always)]
pub(crate) fn midpoint(digits: u64) -> f64 {
    one_plus(digits) - HALF_CELL_BELOW_ONE
}

/// The leading 52 bits of a word.
#[inline(always)]
pub(crate) fn leading_digits(word: u64) -> u64 {
    word >> (64 - DIGITS)
}

/// Fills `out` with points `start..`, where `fill(h, chunks)` writes chunks `h..`.
///
/// Generators make only whole chunks, so no point depends on the block that is asked for.
#[inline(always)]
pub(crate) fn by_chunks(start: u64, out: &mut [f64], fill: impl Fn(u64, &mut [Chunk])) {
    match out.as_chunks_mut() {
        (chunks, []) if start.is_multiple_of(CHUNK as u64) => fill(start >> CHUNK_BITS, chunks),
        _ => by_ragged_chunks(start, out, fill),
    }
}

#[cold]
#[inline(never)]
fn by_ragged_chunks(start: u64, out: &mut [f64], fill: impl Fn(u64, &mut [Chunk])) {
    let fill_part = |h, skip: usize, part: &mut [f64]| {
        if !part.is_empty() {
            let mut chunk = [[0.0; CHUNK]];
            fill(h, &mut chunk);
            part.copy_from_slice(&chunk[0][skip..][..part.len()]);
        }
    };
    let (skip, first_whole) = (start as usize % CHUNK, start.div_ceil(CHUNK as u64));
    let (head, rest) = out.split_at_mut(out.len().min((CHUNK - skip) % CHUNK));
    let (chunks, tail) = rest.as_chunks_mut();
    fill_part(start >> CHUNK_BITS, skip, head);
    fill(first_whole, chunks);
    fill_part(first_whole + chunks.len() as u64, 0, tail);
}

/// Ends the body of a loop over chunks. It emits no code, but stops the compiler from vectorising
/// across chunks, with scattered stores, instead of within each.
#[inline(always)]
pub(crate) fn end_of_chunk() {
    std::hint::black_box(());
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
