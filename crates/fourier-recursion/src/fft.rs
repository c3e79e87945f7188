//! The fast Fourier transform between N real samples x and their coefficients c:
//!
//! ```text
//! x[j] = sum over |k| < N/2 of c[k] w^(j k),    c[-k] = conj c[k],    w = e^(-2 pi i / N)
//! ```
//!
//! The even samples are the real parts, and the odd ones the imaginary parts, of a complex transform
//! of length n = N/2. Each lane does an eighth of that by Stockham's passes, and one transform of
//! length 8 across the lanes joins them (Bailey's four steps, 1990).

use std::f64::consts::FRAC_1_SQRT_2;

use crate::pack::{Complex, LANES, Pack, each};
use crate::register::{Cpu, Register, on_cpu, parts, unrolled};
use crate::wave::waves;

pub(crate) struct Fft {
    /// w^k for k < n.
    halves: Vec<Pack>,
    /// For each eight places k, a pack of w^(2 k l) for each lane l.
    joins: Vec<Pack>,
    /// The roots of unity of the lanes' own transforms, in order.
    roots: Vec<Complex>,
    scratch: [Vec<Pack>; 2],
}

#[inline(always)]
fn two_point<C: Cpu>([a, b]: [Register<C>; 2]) -> [Register<C>; 2] {
    [a + b, a - b]
}

#[inline(always)]
fn three_point<C: Cpu>([a, b, c]: [Register<C>; 3]) -> [Register<C>; 3] {
    let (sum, across) = (b + c, (b - c) * 0.75f64.sqrt());
    let middle = a - sum * 0.5;
    [a + sum, middle.minus_i(across), middle.plus_i(across)]
}

#[inline(always)]
fn four_point<C: Cpu>([a, b, c, d]: [Register<C>; 4]) -> [Register<C>; 4] {
    let (sum, difference, odd_sum, odd_difference) = (a + c, a - c, b + d, b - d);
    [
        sum + odd_sum,
        difference.minus_i(odd_difference),
        sum - odd_sum,
        difference.plus_i(odd_difference),
    ]
}

#[inline(always)]
fn eight_point<C: Cpu>(x: [Register<C>; 8]) -> [Register<C>; 8] {
    let [a, b, c, d] = four_point([x[0], x[2], x[4], x[6]]);
    let [e, f, g, h] = four_point([x[1], x[3], x[5], x[7]]);
    let (f, h) = (f.minus_i(f) * FRAC_1_SQRT_2, h.plus_i(h) * FRAC_1_SQRT_2);
    [a + e, b + f, c.minus_i(g), d - h, a - e, b - f, c.plus_i(g), d + h]
}

/// Defines one of Stockham's passes, after others whose radices multiply to `stride`. It returns its
/// own radix.
macro_rules! pass {
    ($name:ident, $butterfly:ident, $($r:literal),+) => {
        fn $name(from: &[Pack], to: &mut [Pack], roots: &[Complex], stride: usize) -> usize {
            const RADIX: usize = [$($r),+].len();
            let share = from.len() / RADIX;
            on_cpu!(cpu => for (group, to) in to.chunks_exact_mut(RADIX * stride).enumerate() {
                let start = group * stride;
                let from = unrolled!(r in [$($r),+] => &from[start + r * share..][..stride]);
                let roots = unrolled!(r in [$($r),+] => roots[r * start]);
                let twiddles = unrolled!(r in [$($r),+] => cpu.constant(roots[r].re, roots[r].im));
                for offset in 0..stride {
                    for part in parts(cpu) {
                        let y = $butterfly(unrolled!(r in [$($r),+] => cpu.load(&from[r][offset], part)));
                        unrolled!(r in [$($r),+] => {
                            let y = if r == 0 || group == 0 { y[r] } else { y[r] * twiddles[r] };
                            y.store(&mut to[offset + r * stride], part);
                        });
                    }
                }
            });
            RADIX
        }
    };
}
pass!(by_twos, two_point, 0, 1);
pass!(by_threes, three_point, 0, 1, 2);
pass!(by_fours, four_point, 0, 1, 2, 3);
pass!(by_eights, eight_point, 0, 1, 2, 3, 4, 5, 6, 7);

/// Joins the lanes' own transforms, and multiplies the samples by any `factors`.
fn join(rows: &[Pack], twiddles: &[Pack], factors: Option<&[Pack]>, out: &mut [Pack]) {
    let (rows, twiddles) = (rows.as_chunks::<LANES>().0, twiddles.as_chunks::<LANES>().0);
    on_cpu!(cpu => for (group, (square, twiddles)) in rows.iter().zip(twiddles).enumerate() {
        for part in parts(cpu) {
            let re = cpu.columns(unrolled!(k in [0, 1, 2, 3, 4, 5, 6, 7] => &square[k].re), part);
            let im = cpu.columns(unrolled!(k in [0, 1, 2, 3, 4, 5, 6, 7] => &square[k].im), part);
            let joined = eight_point(unrolled!(l in [0, 1, 2, 3, 4, 5, 6, 7] => {
                let column = Register { cpu, re: re[l], im: im[l] };
                if l == 0 { column } else { column * cpu.load(&twiddles[l], part) }
            }));
            unrolled!(k in [0, 1, 2, 3, 4, 5, 6, 7] => {
                let at = group + k * rows.len();
                match factors {
                    Some(factors) => joined[k].pairwise(cpu.load(&factors[at], part)).store(&mut out[at], part),
                    None => joined[k].store(&mut out[at], part),
                }
            });
        }
    });
}

/// conj z[n - k] for the places k of one pack, from the pack of its first and the one before that.
#[inline(always)]
fn mirrored(first: &Pack, before: &Pack) -> Pack {
    Pack {
        re: each!(l => if l == 0 { first.re[0] } else { before.re[LANES - l] }),
        im: each!(l => if l == 0 { first.im[0] } else { before.im[LANES - l] }),
    }
    .conj()
}

impl Fft {
    /// For so many packs of pairs of samples: 8 times a product of twos and threes.
    pub(crate) fn new(packs: usize) -> Self {
        let n = (packs * LANES) as f64;
        let halves = waves(packs, -0.5 / n);
        let by_lane: [_; LANES] = std::array::from_fn(|l| waves(packs / LANES, -(l as f64) / n));
        let joins = (0..packs).map(|k| by_lane[k % LANES][k / LANES]).collect();
        let roots = halves.iter().step_by(2).map(|it| it.lane(0));
        let roots = roots.clone().chain(roots.map(|root| -root)).collect();
        Self { halves, joins, roots, scratch: [vec![Pack::ZERO; packs], vec![Pack::ZERO; packs]] }
    }

    /// Transforms the first scratch row.
    fn transform(&mut self, factors: Option<&[Pack]>) {
        let [from, to] = &mut self.scratch;
        let mut stride = 1;
        while stride < from.len() {
            let pass = match from.len() / stride {
                left if left % 8 == 0 && left % 32 != 16 => by_eights,
                left if left % 4 == 0 => by_fours,
                left if left % 3 == 0 => by_threes,
                _ => by_twos,
            };
            stride *= pass(from, to, &self.roots, stride);
            std::mem::swap(from, to);
        }
        join(from, &self.joins, factors, to);
        std::mem::swap(from, to);
    }

    /// Sets the samples from the first coefficients, the rest being 0, and multiplies them by any
    /// `factors`.
    pub(crate) fn synthesize(&mut self, coefficients: &[Pack], factors: Option<&[Pack]>) {
        let (row, halves) = (&mut self.scratch[0][..], &self.halves[..]);
        let packs = row.len();
        on_cpu!(cpu => for (k, (entry, half)) in row.iter_mut().zip(halves).enumerate() {
            let a = coefficients.get(k).unwrap_or(&Pack::ZERO);
            let b = mirrored(
                coefficients.get(packs - k).unwrap_or(&Pack::ZERO),
                coefficients.get(packs - k - 1).unwrap_or(&Pack::ZERO),
            );
            for part in parts(cpu) {
                let (a, b) = (cpu.load(a, part), cpu.load(&b, part));
                (a + b).plus_i(cpu.load(half, part) * (a - b)).store(entry, part);
            }
        });
        self.transform(factors);
    }

    /// In pairs. Every transform overwrites them.
    pub(crate) fn samples(&mut self) -> &mut [Pack] {
        &mut self.scratch[0]
    }

    /// N times the first coefficients of the samples.
    pub(crate) fn analyze(&mut self, coefficients: &mut [Pack]) {
        self.transform(None);
        let (row, halves) = (&self.scratch[0][..], &self.halves[..]);
        let packs = row.len();
        on_cpu!(cpu => for (k, (entry, half)) in coefficients.iter_mut().zip(halves).enumerate() {
            let b = mirrored(&row[if k == 0 { 0 } else { packs - k }], &row[packs - k - 1]);
            for part in parts(cpu) {
                let (a, b) = (cpu.load(&row[k], part), cpu.load(&b, part));
                let conjugate = (a + b).minus_i(cpu.load(half, part) * (a - b));
                conjugate.pairwise(cpu.constant(0.5, -0.5)).store(entry, part);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    #[test]
    fn it_sums_the_series_and_recovers_its_coefficients() {
        for (packs, used) in [(8, 4), (8, 8), (16, 8), (24, 12), (48, 48), (64, 32)] {
            let term = |k: usize| Complex::new(libm::cos((k * k) as f64), libm::sin(k as f64));
            let coefficients: Vec<_> =
                (0..used).map(|pack| Pack::from_lanes(|l| term(pack * LANES + l))).collect();
            let mut fft = Fft::new(packs);
            fft.synthesize(&coefficients, None);
            let size = 2 * packs * LANES;
            for j in 0..size {
                let wave = |k: usize| {
                    let (sin, cos) = libm::sincos(TAU * (j * k % size) as f64 / size as f64);
                    2.0 * (term(k) * Complex::new(cos, -sin)).re
                };
                let sum = 1.0 + (1..used * LANES).map(wave).sum::<f64>();
                let pair = fft.samples()[j / 2 / LANES].lane(j / 2 % LANES);
                assert!(([pair.re, pair.im][j % 2] - sum).abs() < 1e-12, "{packs} {j}");
            }
            let mut back = vec![Pack::ZERO; used];
            fft.analyze(&mut back);
            for k in 0..used * LANES {
                assert!(
                    (back[k / LANES].lane(k % LANES) / size as f64 - term(k)).l1_norm() < 1e-14
                );
            }
        }
    }
}
