//! Polynomials of degree 7 in each of two variables, where each lane has its own patch.
//!
//! Estrin's rule in s runs across a patch's eight cache lines. Its first step in t leaves a cubic,
//! and the cubics of a vector's lanes are transposed for Horner's rule. All three versions round
//! in the same order.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::{__m256d, __m512d};

#[cfg(target_arch = "x86_64")]
use pulp::{
    cast,
    x86::{V3, V4},
};

use crate::dispatch::Level;
use crate::elementary::polynomial;
use crate::piecewise::Piece;

/// Fills each lane of `out` with the sum of `s^k patches[lane][k](t)`.
///
/// # Panics
/// If another slice is shorter than `out`.
pub fn patchwise(patches: &[&[Piece; 8]], s: &[f64], t: &[f64], out: &mut [f64]) {
    let (patches, s, t) = (&patches[..out.len()], &s[..out.len()], &t[..out.len()]);
    match Level::current() {
        Level::Portable => one_by_one(patches, s, t, out, 0),
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(cpu) => by_fours(cpu, patches, s, t, out),
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(cpu) => by_eights(cpu, patches, s, t, out),
    }
}

/// Estrin's rule on the coefficients `$c(0)` to `$c(7)`, at `$x`, its square and its fourth power.
macro_rules! estrin {
    ($fused:expr, $c:expr, $x:expr) => {{
        let [x, square, fourth] = $x;
        let low = $fused($fused($c(3), x, $c(2)), square, $fused($c(1), x, $c(0)));
        let high = $fused($fused($c(7), x, $c(6)), square, $fused($c(5), x, $c(4)));
        $fused(high, fourth, low)
    }};
}

#[inline(always)]
fn powers(x: f64) -> [f64; 3] {
    [x, x * x, (x * x) * (x * x)]
}

/// The lanes from `first` on.
#[inline(always)]
fn one_by_one(patches: &[&[Piece; 8]], s: &[f64], t: &[f64], out: &mut [f64], first: usize) {
    for lane in first..out.len() {
        let (mut c, fourth) = ([0.0; 8], powers(t[lane])[2]);
        for (n, c) in c.iter_mut().enumerate() {
            let patch = patches[lane];
            *c = estrin!(f64::mul_add, |k: usize| patch[k].0[n], powers(s[lane]));
        }
        let cubic: [f64; 4] = std::array::from_fn(|n| c[n + 4].mul_add(fourth, c[n]));
        out[lane] = polynomial(t[lane], &cubic);
    }
}

/// One lane's cubic.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn cubic(cpu: V3, patch: &[Piece; 8], s: f64, fourth: f64) -> __m256d {
    let V3 { avx, fma, .. } = cpu;
    let s = avx._mm256_set1_pd(s);
    let square = avx._mm256_mul_pd(s, s);
    let s = [s, square, avx._mm256_mul_pd(square, square)];
    let fused = |a, b, c| fma._mm256_fmadd_pd(a, b, c);
    let low = estrin!(fused, |k: usize| cast::<_, [__m256d; 2]>(patch[k].0)[0], s);
    let high = estrin!(fused, |k: usize| cast::<_, [__m256d; 2]>(patch[k].0)[1], s);
    fused(high, avx._mm256_set1_pd(fourth), low)
}

#[cfg(target_arch = "x86_64")]
fn by_fours(cpu: V3, patches: &[&[Piece; 8]], s: &[f64], t: &[f64], out: &mut [f64]) {
    cpu.vectorize(
        #[inline(always)]
        move || {
            let V3 { avx, fma, .. } = cpu;
            let inputs = patches.as_chunks::<4>().0.iter().zip(s.as_chunks::<4>().0);
            let groups = out.as_chunks_mut::<4>().0.iter_mut().zip(t.as_chunks::<4>().0);
            for ((out, t), (patches, s)) in groups.zip(inputs) {
                let t: __m256d = cast(*t);
                let square = avx._mm256_mul_pd(t, t);
                let fourth: [f64; 4] = cast(avx._mm256_mul_pd(square, square));
                let mut c = [t; 4];
                for lane in 0..4 {
                    c[lane] = cubic(cpu, patches[lane], s[lane], fourth[lane]);
                }
                let even = [avx._mm256_unpacklo_pd(c[0], c[1]), avx._mm256_unpacklo_pd(c[2], c[3])];
                let odd = [avx._mm256_unpackhi_pd(c[0], c[1]), avx._mm256_unpackhi_pd(c[2], c[3])];
                let mut value = avx._mm256_permute2f128_pd::<0x31>(odd[0], odd[1]);
                for c in [
                    avx._mm256_permute2f128_pd::<0x31>(even[0], even[1]),
                    avx._mm256_permute2f128_pd::<0x20>(odd[0], odd[1]),
                    avx._mm256_permute2f128_pd::<0x20>(even[0], even[1]),
                ] {
                    value = fma._mm256_fmadd_pd(value, t, c);
                }
                *out = cast(value);
            }
            one_by_one(patches, s, t, out, out.len() / 4 * 4);
        },
    );
}

/// One lane's polynomial in t.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn in_t(cpu: V4, patch: &[Piece; 8], s: f64) -> __m512d {
    let simd = cpu.avx512f;
    let s = simd._mm512_set1_pd(s);
    let square = simd._mm512_mul_pd(s, s);
    let s = [s, square, simd._mm512_mul_pd(square, square)];
    estrin!(|a, b, c| simd._mm512_fmadd_pd(a, b, c), |k: usize| cast(patch[k].0), s)
}

#[cfg(target_arch = "x86_64")]
fn by_eights(cpu: V4, patches: &[&[Piece; 8]], s: &[f64], t: &[f64], out: &mut [f64]) {
    const EVEN_QUARTERS: i32 = 0b10_00_10_00;
    const ODD_QUARTERS: i32 = 0b11_01_11_01;
    cpu.vectorize(
        #[inline(always)]
        move || {
            let simd = cpu.avx512f;
            let inputs = patches.as_chunks::<8>().0.iter().zip(s.as_chunks::<8>().0);
            let groups = out.as_chunks_mut::<8>().0.iter_mut().zip(t.as_chunks::<8>().0);
            for ((out, t), (patches, s)) in groups.zip(inputs) {
                let t: __m512d = cast(*t);
                let square = simd._mm512_mul_pd(t, t);
                let fourth = simd._mm512_mul_pd(square, square);
                // Each holds the cubics of two lanes.
                let mut c = [t; 4];
                for (c, i) in c.iter_mut().zip([0, 1, 4, 5]) {
                    let (a, b) = (in_t(cpu, patches[i], s[i]), in_t(cpu, patches[i + 2], s[i + 2]));
                    let lanes = cast([[i as u64; 4], [i as u64 + 2; 4]]);
                    *c = simd._mm512_fmadd_pd(
                        simd._mm512_shuffle_f64x2::<0b11_10_11_10>(a, b),
                        simd._mm512_permutexvar_pd(lanes, fourth),
                        simd._mm512_shuffle_f64x2::<0b01_00_01_00>(a, b),
                    );
                }
                let even =
                    [simd._mm512_unpacklo_pd(c[0], c[1]), simd._mm512_unpacklo_pd(c[2], c[3])];
                let odd =
                    [simd._mm512_unpackhi_pd(c[0], c[1]), simd._mm512_unpackhi_pd(c[2], c[3])];
                let mut value = simd._mm512_shuffle_f64x2::<ODD_QUARTERS>(odd[0], odd[1]);
                for c in [
                    simd._mm512_shuffle_f64x2::<ODD_QUARTERS>(even[0], even[1]),
                    simd._mm512_shuffle_f64x2::<EVEN_QUARTERS>(odd[0], odd[1]),
                    simd._mm512_shuffle_f64x2::<EVEN_QUARTERS>(even[0], even[1]),
                ] {
                    value = simd._mm512_fmadd_pd(value, t, c);
                }
                *out = cast(value);
            }
            one_by_one(patches, s, t, out, out.len() / 8 * 8);
        },
    );
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use super::*;

    #[test]
    fn every_version_gives_the_same_bits_and_the_polynomial() {
        let wobble = |n: usize| libm::sin(n as f64);
        let store: [[Piece; 8]; 5] =
            from_fn(|n| from_fn(|k| Piece(from_fn(|j| wobble(64 * n + 8 * k + j)))));
        let patches: [_; 29] = from_fn(|lane| &store[lane % 5]);
        let [s, t] = [3, 7].map(|stride| from_fn::<_, 29, _>(|lane| wobble(stride * lane + 1)));
        let (mut best, mut portable) = ([0.0; 29], [0.0; 29]);
        patchwise(&patches, &s, &t, &mut best);
        one_by_one(&patches, &s, &t, &mut portable, 0);
        assert_eq!(best, portable);
        #[cfg(target_arch = "x86_64")]
        if let Some(cpu) = V3::try_new() {
            by_fours(cpu, &patches, &s, &t, &mut portable);
            assert_eq!(best, portable);
        }
        for lane in 0..best.len() {
            let in_s = patches[lane].map(|piece| polynomial(t[lane], &piece.0));
            assert!((best[lane] - polynomial(s[lane], &in_s)).abs() < 1e-14);
        }
    }
}
