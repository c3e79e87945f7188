//! Eight lanes at a time.

use std::arch::x86_64::__m512d;

use pulp::cast;
use pulp::x86::V4;

use super::portable::{Piece, one_by_one, pick};

pub(super) fn evaluate<const N: usize, const PAIRED: bool>(
    cpu: V4,
    patches: &[[Piece; N]],
    index: &[u64],
    s: &[f64],
    t: &mut [f64],
) {
    cpu.vectorize(
        #[inline(always)]
        move || {
            assert!(!patches.is_empty(), "there must be a piece to evaluate");
            let simd = cpu.avx512f;
            let groups = t.as_chunks_mut::<8>().0.iter_mut().zip(index.as_chunks::<8>().0);
            for (group, (t, index)) in groups.enumerate() {
                let s = if N > 1 { &s.as_chunks::<8>().0[group] } else { &[0.0; 8] };
                let mut lines = [simd._mm512_setzero_pd(); 4];
                for (pair, lines) in lines.iter_mut().enumerate() {
                    let (i, j) = (2 * pair, 2 * pair + 1);
                    let a = coefficients(cpu, pick(patches, index[i]), s[i]);
                    let b = coefficients(cpu, pick(patches, index[j]), s[j]);
                    let (even, odd) =
                        (simd._mm512_unpacklo_pd(a, b), simd._mm512_unpackhi_pd(a, b));
                    *lines = simd._mm512_fmadd_pd(odd, cast([[t[i], t[j]]; 4]), even);
                }
                let square = simd._mm512_mul_pd(cast(*t), cast(*t));
                let fourth = simd._mm512_mul_pd(square, square);
                let (square, fourth) = if PAIRED { (fourth, square) } else { (square, fourth) };
                let front = simd._mm512_shuffle_f64x2::<0b01_01_00_00>(fourth, fourth);
                let back = simd._mm512_shuffle_f64x2::<0b11_11_10_10>(fourth, fourth);
                let first = merge::<0b01_00_01_00, 0b11_10_11_10>(cpu, lines[0], lines[1], front);
                let second = merge::<0b01_00_01_00, 0b11_10_11_10>(cpu, lines[2], lines[3], back);
                *t = cast(merge::<0b10_00_10_00, 0b11_01_11_01>(cpu, first, second, square));
            }
            one_by_one::<N, PAIRED>(patches, index, s, t, t.len() / 8 * 8);
        },
    );
}

/// One lane's polynomial in t.
#[inline(always)]
fn coefficients<const N: usize>(cpu: V4, patch: &[Piece; N], s: f64) -> __m512d {
    let (mut c, s) = (cast(patch[N - 1].0), cpu.avx512f._mm512_set1_pd(s));
    for piece in patch[..N - 1].iter().rev() {
        c = cpu.avx512f._mm512_fmadd_pd(c, s, cast(piece.0));
    }
    c
}

/// One step of Estrin's rule: the `LOW` quarters of a and b, plus `power` times the `HIGH` ones.
#[inline(always)]
fn merge<const LOW: i32, const HIGH: i32>(
    cpu: V4,
    a: __m512d,
    b: __m512d,
    power: __m512d,
) -> __m512d {
    let low = cpu.avx512f._mm512_shuffle_f64x2::<LOW>(a, b);
    cpu.avx512f._mm512_fmadd_pd(cpu.avx512f._mm512_shuffle_f64x2::<HIGH>(a, b), power, low)
}
