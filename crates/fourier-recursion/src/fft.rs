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

use crate::pack::{LANES, Pack, each, vectorized};

pub(crate) struct Fft {
    /// w^k for k < n.
    halves: Vec<Pack>,
    /// w^(2 k l) in lane l of pack k.
    joins: Vec<Pack>,
    /// The roots of unity of the lanes' own transforms, in order.
    roots: Vec<Pack>,
    scratch: [Vec<Pack>; 2],
}

#[inline(always)]
fn four_point([a, b, c, d]: [Pack; 4]) -> [Pack; 4] {
    let (sum, difference, odd_sum, odd_difference) = (a + c, a - c, b + d, (b - d).times_i());
    [sum + odd_sum, difference - odd_difference, sum - odd_sum, difference + odd_difference]
}

#[inline(always)]
fn three_point([a, b, c]: [Pack; 3]) -> [Pack; 3] {
    let (sum, across) = (b + c, (b - c).times_i() * 0.75f64.sqrt());
    let middle = a - sum * 0.5;
    [a + sum, middle - across, middle + across]
}

#[inline(always)]
fn two_point([a, b]: [Pack; 2]) -> [Pack; 2] {
    [a + b, a - b]
}

#[inline(always)]
fn eight_point(x: [Pack; 8]) -> [Pack; 8] {
    let [a, b, c, d] = four_point([x[0], x[2], x[4], x[6]]);
    let [e, f, g, h] = four_point([x[1], x[3], x[5], x[7]]);
    let (f, g, h) =
        ((f - f.times_i()) * FRAC_1_SQRT_2, g.times_i(), (h + h.times_i()) * FRAC_1_SQRT_2);
    [a + e, b + f, c - g, d - h, a - e, b - f, c + g, d + h]
}

/// One of Stockham's passes, after others whose radices multiply to `stride`.
macro_rules! pass {
    ($radix:literal, $butterfly:ident, $from:ident, $to:ident, $roots:expr, $stride:ident) => {{
        let (part, roots) = ($from.len() / $radix, $roots);
        vectorized! {
            for start in (0..part).step_by($stride) {
                let mut twiddles = [Pack::ONE; $radix];
                for r in 1..$radix {
                    let at = r * start;
                    twiddles[r] = Pack::splat(roots[at / LANES].lane(at % LANES));
                }
                for offset in 0..$stride {
                    let mut x = [Pack::ZERO; $radix];
                    for r in 0..$radix {
                        x[r] = $from[start + offset + r * part];
                    }
                    let (y, first) = ($butterfly(x), $radix * start + offset);
                    $to[first] = y[0];
                    for r in 1..$radix {
                        $to[first + r * $stride] = y[r] * twiddles[r];
                    }
                }
            }
        }
        $radix
    }};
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
        let zeros = || vec![Pack::ZERO; packs];
        let (mut halves, mut joins, mut roots) =
            (zeros(), zeros(), vec![Pack::ZERO; packs / LANES]);
        vectorized! {
            for k in 0..packs {
                halves[k] = Pack::wave(k, -0.5 / n);
                joins[k] = Pack::wave(0, -(k as f64) / n);
            }
            for (k, root) in roots.iter_mut().enumerate() {
                *root = Pack::wave(k, -1.0 / packs as f64);
            }
        }
        Self { halves, joins, roots, scratch: [zeros(), zeros()] }
    }

    /// Transforms the first scratch row into `out`, or if there is none into the second row.
    fn transform(&mut self, out: Option<&mut [Pack]>) {
        let [from, to] = &mut self.scratch;
        let mut stride = 1;
        while stride < from.len() {
            let (left, source, target) = (from.len() / stride, &from[..], &mut to[..]);
            stride *= match left {
                _ if left % 4 == 0 => pass!(4, four_point, source, target, &self.roots[..], stride),
                _ if left % 3 == 0 => {
                    pass!(3, three_point, source, target, &self.roots[..], stride)
                }
                _ => pass!(2, two_point, source, target, &self.roots[..], stride),
            };
            std::mem::swap(from, to);
        }
        let (out, part) = (out.unwrap_or(to), from.len() / LANES);
        let (rows, joins) = (from.as_chunks::<LANES>().0, self.joins.as_chunks::<LANES>().0);
        vectorized! {
            for (group, (rows, joins)) in rows.iter().zip(joins).enumerate() {
                let mut columns = [Pack::ZERO; LANES];
                for k in 0..LANES {
                    let row = rows[k] * joins[k];
                    for (l, column) in columns.iter_mut().enumerate() {
                        (column.re[k], column.im[k]) = (row.re[l], row.im[l]);
                    }
                }
                let joined = eight_point(columns);
                for k in 0..LANES {
                    out[group + k * part] = joined[k];
                }
            }
        }
    }

    /// The samples from the first coefficients. The rest are 0.
    pub(crate) fn synthesize(&mut self, coefficients: &[Pack], samples: &mut [Pack]) {
        let (row, halves) = (&mut self.scratch[0][..], &self.halves[..]);
        vectorized! {
            let packs = row.len();
            for (k, (entry, &half)) in row.iter_mut().zip(halves).enumerate() {
                let a = *coefficients.get(k).unwrap_or(&Pack::ZERO);
                let b = mirrored(
                    coefficients.get(packs - k).unwrap_or(&Pack::ZERO),
                    coefficients.get(packs - k - 1).unwrap_or(&Pack::ZERO),
                );
                *entry = (a + b).plus_product(half.times_i(), a - b);
            }
        }
        self.transform(Some(samples));
    }

    /// Where [`analyze`](Self::analyze) reads the samples.
    pub(crate) fn samples(&mut self) -> &mut [Pack] {
        &mut self.scratch[0]
    }

    /// N times the first coefficients of the samples.
    pub(crate) fn analyze(&mut self, coefficients: &mut [Pack]) {
        self.transform(None);
        let (row, halves) = (&self.scratch[1][..], &self.halves[..]);
        vectorized! {
            let packs = row.len();
            for (k, (entry, &half)) in coefficients.iter_mut().zip(halves).enumerate() {
                let first = if k == 0 { 0 } else { packs - k };
                let (a, b) = (row[k], mirrored(&row[first], &row[packs - k - 1]));
                *entry = (a + b).plus_product(half.times_i(), b - a).conj() * 0.5;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::pack::Complex;

    #[test]
    fn it_sums_the_series_and_recovers_its_coefficients() {
        for (packs, used) in [(8, 4), (8, 8), (16, 8), (24, 12), (48, 48), (64, 32)] {
            let term = |k: usize| Complex::new(libm::cos((k * k) as f64), libm::sin(k as f64));
            let coefficients: Vec<_> =
                (0..used).map(|pack| Pack::from_lanes(|l| term(pack * LANES + l))).collect();
            let (mut fft, mut samples) = (Fft::new(packs), vec![Pack::ZERO; packs]);
            fft.synthesize(&coefficients, &mut samples);
            let size = 2 * packs * LANES;
            for j in 0..size {
                let wave = |k: usize| {
                    let (sin, cos) = libm::sincos(TAU * (j * k % size) as f64 / size as f64);
                    2.0 * (term(k) * Complex::new(cos, -sin)).re
                };
                let sum = 1.0 + (1..used * LANES).map(wave).sum::<f64>();
                let pair = samples[j / 2 / LANES].lane(j / 2 % LANES);
                assert!(([pair.re, pair.im][j % 2] - sum).abs() < 1e-12, "{packs} {j}");
            }
            let mut back = vec![Pack::ZERO; used];
            fft.samples().copy_from_slice(&samples);
            fft.analyze(&mut back);
            for k in 0..used * LANES {
                assert!(
                    (back[k / LANES].lane(k % LANES) / size as f64 - term(k)).l1_norm() < 1e-14
                );
            }
        }
    }
}
