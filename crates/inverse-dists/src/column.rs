//! What every routine on columns shares.

/// The lanes that pass through a lookup's stages together. Every call clears scratch space of this
/// size, which a short column would feel if it were larger.
pub(crate) const CHUNK: usize = 128;

#[track_caller]
pub(crate) fn assert_same_length<const N: usize>(columns: [&[f64]; N]) {
    let lengths = columns.map(<[f64]>::len);
    assert!(lengths == [lengths[0]; N], "the columns must have the same length, not {lengths:?}");
}

/// Replaces each NaN, the mark of a lane that a fast path left, by `direct` of its index.
#[inline(always)]
pub(crate) fn fill_missing(out: &mut [f64], direct: impl Fn(usize) -> f64) {
    for (number, chunk) in out.chunks_mut(CHUNK).enumerate() {
        let missing = batch_math::vectorize(
            #[inline(always)]
            || chunk.iter().filter(|x| x.is_nan()).count(),
        );
        for (lane, x) in chunk.iter_mut().enumerate().filter(|(_, x)| x.is_nan()).take(missing) {
            *x = direct(number * CHUNK + lane);
        }
    }
}
