//! The scramble of chunks whose points differ only in their top digits.
//!
//! It rests on byte shuffles, which the compiler does not find by itself, so it names its
//! instructions. It gives the bits of [`Owen::scramble_each`].

use std::arch::x86_64::{__m256d, __m256i};
use std::sync::OnceLock;

use pulp::cast;
use pulp::x86::V3;

use super::coins::{MULTIPLIERS, Owen, middle_node, tail_node};
use crate::column::{Chunk, HALF_CELL_BELOW_ONE, ones};

pub(super) fn detect() -> Option<V3> {
    static CPU: OnceLock<Option<V3>> = OnceLock::new();
    *CPU.get_or_init(|| V3::try_new().filter(|_| batch_math::instruction_set() != "portable"))
}

pub(super) fn scramble(cpu: V3, owen: Owen, chunks: &mut [Chunk]) {
    cpu.vectorize(
        #[inline(always)]
        move || {
            for chunk in chunks {
                let shared = chunk[0].to_bits();
                let middle = middle_flips(cpu, owen, shared);
                for points in chunk.as_chunks_mut().0 {
                    scramble_eight(cpu, owen, shared, middle, points);
                }
            }
        },
    );
}

#[inline(always)]
fn splat(value: u32) -> __m256i {
    cast([value; 8])
}

/// [`super::hash`] of eight nodes.
#[inline(always)]
fn hash(cpu: V3, nodes: __m256i, key: u64) -> __m256i {
    let v = cpu.avx2;
    let x = v._mm256_xor_si256(nodes, splat(key as u32));
    let x = v._mm256_xor_si256(x, v._mm256_srli_epi32::<17>(x));
    let x = v._mm256_mullo_epi32(x, splat(MULTIPLIERS[0]));
    let x = v._mm256_xor_si256(x, splat((key >> 32) as u32));
    let x = v._mm256_xor_si256(x, v._mm256_srli_epi32::<11>(x));
    let x = v._mm256_mullo_epi32(x, splat(MULTIPLIERS[1]));
    let x = v._mm256_xor_si256(x, v._mm256_srli_epi32::<15>(x));
    let x = v._mm256_mullo_epi32(x, splat(MULTIPLIERS[2]));
    v._mm256_xor_si256(x, v._mm256_srli_epi32::<14>(x))
}

/// Swaps the bits under `mask` with those `GAP` places above them.
#[inline(always)]
fn swap_bits<const GAP: i32>(cpu: V3, x: __m256i, mask: u64) -> __m256i {
    let v = cpu.avx2;
    let differ = v._mm256_xor_si256(x, v._mm256_srli_epi64::<GAP>(x));
    let differ = v._mm256_and_si256(differ, cast([mask; 4]));
    v._mm256_xor_si256(v._mm256_xor_si256(x, differ), v._mm256_slli_epi64::<GAP>(differ))
}

/// Two tables, indexed by the top digits: the low and the high byte of the middle digits' flips.
#[inline(always)]
fn middle_flips(cpu: V3, owen: Owen, shared: u64) -> [__m256i; 2] {
    let (v, node) = (cpu.avx2, splat(middle_node(shared)));
    let shifts: [__m256i; 2] = cast([[1u32, 2, 3, 4, 9, 10, 11, 12], [5, 6, 7, 8, 13, 14, 15, 16]]);
    let first = hash(cpu, v._mm256_srlv_epi32(node, shifts[0]), owen.key);
    let second = hash(cpu, v._mm256_srlv_epi32(node, shifts[1]), owen.key);
    let coins = v._mm256_blend_epi16::<0b1010_1010>(first, v._mm256_slli_epi32::<16>(second));
    // Each 64 bits become a square, with a byte for each of 8 digits and a bit for each of 8 tops.
    let order = [0u8, 4, 8, 12, 2, 6, 10, 14, 1, 5, 9, 13, 3, 7, 11, 15];
    let squares = v._mm256_shuffle_epi8(coins, cast([order; 2]));
    // Three swaps transpose it (Warren, Hacker's Delight, chapter 7).
    let squares = swap_bits::<7>(cpu, squares, 0x00aa_00aa_00aa_00aa);
    let squares = swap_bits::<14>(cpu, squares, 0x0000_cccc_0000_cccc);
    let tables = swap_bits::<28>(cpu, squares, 0x0000_0000_f0f0_f0f0);
    [v._mm256_permute4x64_epi64::<0x44>(tables), v._mm256_permute4x64_epi64::<0xee>(tables)]
}

#[inline(always)]
fn scramble_eight(cpu: V3, owen: Owen, shared: u64, middle: [__m256i; 2], points: &mut [f64; 8]) {
    let v = cpu.avx2;
    let [left, right] = cast(*points);
    // The high halves, in the order that the unpacking at the end undoes.
    let heads: __m256i = cast(cpu.avx._mm256_shuffle_ps::<0b11_01_11_01>(left, right));

    let entry = v._mm256_and_si256(v._mm256_srli_epi32::<15>(heads), splat(28));
    let top = v._mm256_and_si256(v._mm256_srlv_epi32(splat(owen.top_flips), entry), splat(15));
    // A shuffle gives 0 for the bytes whose index has its high bit set.
    let index = v._mm256_or_si256(v._mm256_srli_epi32::<16>(heads), splat(0x8080_8000));
    let low = v._mm256_shuffle_epi8(middle[0], index);
    let high = v._mm256_slli_epi32::<8>(v._mm256_shuffle_epi8(middle[1], index));
    let flips = v._mm256_or_si256(v._mm256_or_si256(low, high), v._mm256_slli_epi32::<16>(top));

    let nodes = v._mm256_or_si256(heads, splat(tail_node(0)));
    let mut tails = v._mm256_xor_si256(splat(shared as u32), hash(cpu, nodes, owen.key));
    for bit in ones((shared as u32).into()) {
        let coins = hash(cpu, nodes, owen.run_key(shared, bit));
        tails = v._mm256_xor_si256(tails, v._mm256_and_si256(coins, splat((1 << bit) - 1)));
    }

    let exponent = splat((1f64.to_bits() >> 32) as u32);
    let heads = v._mm256_or_si256(v._mm256_xor_si256(heads, flips), exponent);
    let offset: __m256d = cast([HALF_CELL_BELOW_ONE; 4]);
    *points = cast([
        cpu.avx._mm256_sub_pd(cast(v._mm256_unpacklo_epi32(tails, heads)), offset),
        cpu.avx._mm256_sub_pd(cast(v._mm256_unpackhi_epi32(tails, heads)), offset),
    ]);
}
