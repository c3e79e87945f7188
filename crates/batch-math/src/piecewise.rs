//! Piecewise polynomials, where each lane picks its own piece.
//!
//! A piece fills one cache line, so loading whole pieces and transposing them beats a gather for
//! each coefficient. AVX-512 runs the AVX2 code, and the portable code rounds in the same order.

use crate::dispatch::Level;

/// A polynomial of degree 7: its coefficients, lowest degree first.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, align(64))]
pub struct Piece(pub [f64; 8]);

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
    evaluate::<1>(pieces.as_chunks().0, index, &[], t);
}

/// As [`piecewise`] in two variables: a patch's value is the sum of `s^k patch[k](t)`.
///
/// # Panics
/// If there is no patch, or `index` or `s` is shorter than `t`.
pub fn piecewise_2d(patches: &[[Piece; 8]], index: &[u64], s: &[f64], t: &mut [f64]) {
    evaluate(patches, index, &s[..t.len()], t);
}

/// With one piece a patch, `s` is not read.
fn evaluate<const N: usize>(patches: &[[Piece; N]], index: &[u64], s: &[f64], t: &mut [f64]) {
    let index = &index[..t.len()];
    match Level::current() {
        Level::Portable => one_by_one(patches, index, s, t, 0),
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(cpu) => avx2::evaluate(cpu, patches, index, s, t),
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(cpu) => avx2::evaluate(*cpu, patches, index, s, t),
    }
}

#[inline(always)]
fn pick<T>(items: &[T], index: u64) -> &T {
    &items[index.min(items.len() as u64 - 1) as usize]
}

/// The lanes from `first` on, by Horner's rule in s and Estrin's in t.
#[inline(always)]
fn one_by_one<const N: usize>(
    patches: &[[Piece; N]],
    index: &[u64],
    s: &[f64],
    t: &mut [f64],
    first: usize,
) {
    assert!(!patches.is_empty(), "there must be a piece to evaluate");
    for lane in first..t.len() {
        let patch = pick(patches, index[lane]);
        let mut c = patch[N - 1].0;
        for piece in patch[..N - 1].iter().rev() {
            for (c, &below) in c.iter_mut().zip(&piece.0) {
                *c = c.mul_add(s[lane], below);
            }
        }
        let (x, square) = (t[lane], t[lane] * t[lane]);
        let low = c[5].mul_add(x, c[4]).mul_add(square * square, c[1].mul_add(x, c[0]));
        let high = c[7].mul_add(x, c[6]).mul_add(square * square, c[3].mul_add(x, c[2]));
        t[lane] = high.mul_add(square, low);
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::__m256d;

    use pulp::cast;
    use pulp::x86::V3;

    use super::{Piece, one_by_one, pick};

    pub(super) fn evaluate<const N: usize>(
        cpu: V3,
        patches: &[[Piece; N]],
        index: &[u64],
        s: &[f64],
        t: &mut [f64],
    ) {
        cpu.vectorize(
            #[inline(always)]
            move || {
                assert!(!patches.is_empty(), "there must be a piece to evaluate");
                let V3 { avx, fma, .. } = cpu;
                let groups = t.as_chunks_mut::<4>().0.iter_mut().zip(index.as_chunks::<4>().0);
                for (group, (t, index)) in groups.enumerate() {
                    let s = if N > 1 { s.as_chunks::<4>().0[group] } else { [0.0; 4] };
                    let a = coefficients(cpu, pick(patches, index[0]), s[0]);
                    let b = coefficients(cpu, pick(patches, index[1]), s[1]);
                    let first = halves(cpu, a, b, cast([t[0], t[1], t[0], t[1]]));
                    let c = coefficients(cpu, pick(patches, index[2]), s[2]);
                    let d = coefficients(cpu, pick(patches, index[3]), s[3]);
                    let second = halves(cpu, c, d, cast([t[2], t[3], t[2], t[3]]));
                    let low = avx._mm256_permute2f128_pd::<0x20>(first, second);
                    let high = avx._mm256_permute2f128_pd::<0x31>(first, second);
                    let square = avx._mm256_mul_pd(cast(*t), cast(*t));
                    *t = cast(fma._mm256_fmadd_pd(high, square, low));
                }
                one_by_one(patches, index, s, t, t.len() / 4 * 4);
            },
        );
    }

    /// One lane's polynomial in t.
    #[inline(always)]
    fn coefficients<const N: usize>(cpu: V3, patch: &[Piece; N], s: f64) -> [__m256d; 2] {
        let s = cpu.avx._mm256_set1_pd(s);
        let [mut low, mut high]: [__m256d; 2] = cast(patch[N - 1].0);
        for piece in patch[..N - 1].iter().rev() {
            let below: [__m256d; 2] = cast(piece.0);
            low = cpu.fma._mm256_fmadd_pd(low, s, below[0]);
            high = cpu.fma._mm256_fmadd_pd(high, s, below[1]);
        }
        [low, high]
    }

    /// Estrin's low half for lanes a and b, then the high half for both.
    #[inline(always)]
    fn halves(cpu: V3, a: [__m256d; 2], b: [__m256d; 2], t: __m256d) -> __m256d {
        let square = cpu.avx._mm256_mul_pd(t, t);
        let fourth = cpu.avx._mm256_mul_pd(square, square);
        cpu.fma._mm256_fmadd_pd(lines(cpu, a[1], b[1], t), fourth, lines(cpu, a[0], b[0], t))
    }

    /// c0 + c1 t for lanes a and b, then c2 + c3 t for both.
    #[inline(always)]
    fn lines(cpu: V3, a: __m256d, b: __m256d, t: __m256d) -> __m256d {
        let (even, odd) = (cpu.avx._mm256_unpacklo_pd(a, b), cpu.avx._mm256_unpackhi_pd(a, b));
        cpu.fma._mm256_fmadd_pd(odd, t, even)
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
        one_by_one::<1>(patches[0].as_chunks().0, &index, &[], &mut portable, 0);
        assert_eq!(flat, portable);

        let (mut surface, mut portable) = (t, t);
        piecewise_2d(&patches, &index, &s, &mut surface);
        one_by_one(&patches, &index, &s, &mut portable, 0);
        assert_eq!(surface, portable);

        for lane in 0..t.len() {
            let at = |piece: Piece| polynomial(t[lane], &piece.0);
            assert!((flat[lane] - at(patches[0][index[lane].min(7) as usize])).abs() < 1e-14);
            let in_s = patches[index[lane].min(4) as usize].map(at);
            assert!((surface[lane] - polynomial(s[lane], &in_s)).abs() < 1e-14);
        }
    }
}
