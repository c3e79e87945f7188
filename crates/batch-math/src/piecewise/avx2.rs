//! Four lanes at a time.

use std::arch::x86_64::__m256d;

use pulp::cast;
use pulp::x86::V3;

use super::portable::{Piece, one_by_one, pick};

pub(super) fn evaluate<const N: usize, const PAIRED: bool>(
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
                let first = halves::<PAIRED>(cpu, a, b, cast([t[0], t[1], t[0], t[1]]));
                let c = coefficients(cpu, pick(patches, index[2]), s[2]);
                let d = coefficients(cpu, pick(patches, index[3]), s[3]);
                let second = halves::<PAIRED>(cpu, c, d, cast([t[2], t[3], t[2], t[3]]));
                let low = avx._mm256_permute2f128_pd::<0x20>(first, second);
                let high = avx._mm256_permute2f128_pd::<0x31>(first, second);
                let square = avx._mm256_mul_pd(cast(*t), cast(*t));
                let power = if PAIRED { avx._mm256_mul_pd(square, square) } else { square };
                *t = cast(fma._mm256_fmadd_pd(high, power, low));
            }
            one_by_one::<N, PAIRED>(patches, index, s, t, t.len() / 4 * 4);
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
fn halves<const PAIRED: bool>(cpu: V3, a: [__m256d; 2], b: [__m256d; 2], t: __m256d) -> __m256d {
    let square = cpu.avx._mm256_mul_pd(t, t);
    let power = if PAIRED { square } else { cpu.avx._mm256_mul_pd(square, square) };
    cpu.fma._mm256_fmadd_pd(lines(cpu, a[1], b[1], t), power, lines(cpu, a[0], b[0], t))
}

/// c0 + c1 t for lanes a and b, then c2 + c3 t for both.
#[inline(always)]
fn lines(cpu: V3, a: __m256d, b: __m256d, t: __m256d) -> __m256d {
    let (even, odd) = (cpu.avx._mm256_unpacklo_pd(a, b), cpu.avx._mm256_unpackhi_pd(a, b));
    cpu.fma._mm256_fmadd_pd(odd, t, even)
}
