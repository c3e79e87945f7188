//! Piecewise polynomials, where each lane picks its own piece.
//!
//! A piece fills one cache line, so loading whole pieces and transposing them beats a gather for
//! each coefficient. All three versions round in the same order.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;

pub use portable::Piece;
use portable::one_by_one;

use crate::dispatch::Level;

/// Replaces each `t` by the value there of the piece at its `index`.
///
/// An index past the end picks the last piece.
///
/// ```
/// use batch_math::{Piece, piecewise};
///
/// let pieces = [Piece([1.0; 8]), Piece([5.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0])];
/// let mut t = [2.0, 2.0, 3.0];
/// piecewise(&pieces, &[0, 1, 99], &mut t);
/// assert_eq!(t, [255.0, 7.0, 8.0]);
/// ```
///
/// # Panics
/// If there is no piece, or `index` is shorter than `t`.
pub fn piecewise(pieces: &[Piece], index: &[u64], t: &mut [f64]) {
    evaluate::<1, false>(pieces.as_chunks().0, index, &[], t);
}

/// As [`piecewise`], for pieces whose degrees are in the order 0, 1, 4, 5, 2, 3, 6, 7. It rounds as
/// Estrin's rule does when it joins neighbouring pairs first.
///
/// # Panics
/// If there is no piece, or `index` is shorter than `t`.
pub fn piecewise_paired(pieces: &[Piece], index: &[u64], t: &mut [f64]) {
    evaluate::<1, true>(pieces.as_chunks().0, index, &[], t);
}

/// As [`piecewise`] in two variables: a patch's value is the sum of `s^k patch[k](t)`.
///
/// # Panics
/// If there is no patch, or `index` or `s` is shorter than `t`.
pub fn piecewise_2d(patches: &[[Piece; 8]], index: &[u64], s: &[f64], t: &mut [f64]) {
    evaluate::<8, false>(patches, index, &s[..t.len()], t);
}

/// With one piece a patch, `s` is not read. `PAIRED` swaps the square and the fourth power of t.
fn evaluate<const N: usize, const PAIRED: bool>(
    patches: &[[Piece; N]],
    index: &[u64],
    s: &[f64],
    t: &mut [f64],
) {
    let index = &index[..t.len()];
    match Level::current() {
        Level::Portable => one_by_one::<N, PAIRED>(patches, index, s, t, 0),
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(cpu) => avx2::evaluate::<N, PAIRED>(cpu, patches, index, s, t),
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(cpu) => avx512::evaluate::<N, PAIRED>(cpu, patches, index, s, t),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::polynomial;

    #[test]
    fn every_lane_matches_portable_code_and_horner() {
        let wobble = |n: usize| libm::sin(n as f64);
        let piece = |n: usize| Piece(std::array::from_fn(|k| wobble(8 * n + k)));
        let patches: [[Piece; 8]; 5] =
            std::array::from_fn(|n| std::array::from_fn(|k| piece(8 * n + k)));
        let index: [u64; 103] = std::array::from_fn(|n| if n == 9 { !0 } else { n as u64 % 7 });
        let s: [f64; 103] = std::array::from_fn(|n| wobble(3 * n));
        let t: [f64; 103] = std::array::from_fn(|n| wobble(5 * n + 1));

        let (mut flat, mut portable) = (t, t);
        piecewise(&patches[0], &index, &mut flat);
        one_by_one::<1, false>(patches[0].as_chunks().0, &index, &[], &mut portable, 0);
        assert_eq!(flat, portable);

        let (mut surface, mut portable) = (t, t);
        piecewise_2d(&patches, &index, &s, &mut surface);
        one_by_one::<8, false>(&patches, &index, &s, &mut portable, 0);
        assert_eq!(surface, portable);

        #[cfg(target_arch = "x86_64")]
        if let Some(cpu) = pulp::x86::V3::try_new() {
            let (mut narrow_flat, mut narrow_surface) = (t, t);
            avx2::evaluate::<1, false>(
                cpu,
                patches[0].as_chunks().0,
                &index,
                &[],
                &mut narrow_flat,
            );
            avx2::evaluate::<8, false>(cpu, &patches, &index, &s, &mut narrow_surface);
            assert_eq!((narrow_flat, narrow_surface), (flat, surface));
        }

        let mut paired = t;
        let pieces = patches[0].map(|Piece(c)| Piece([0, 1, 4, 5, 2, 3, 6, 7].map(|k| c[k])));
        piecewise_paired(&pieces, &index, &mut paired);

        for lane in 0..t.len() {
            assert!((paired[lane] - flat[lane]).abs() < 1e-14);
            let at = |piece: Piece| polynomial(t[lane], &piece.0);
            assert!((flat[lane] - at(patches[0][index[lane].min(7) as usize])).abs() < 1e-14);
            let in_s = patches[index[lane].min(4) as usize].map(at);
            assert!((surface[lane] - polynomial(s[lane], &in_s)).abs() < 1e-14);
        }
    }
}
