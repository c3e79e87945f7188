//! The law of z = ln(1 - s + s e^y) from that of y, as a fast transform at uneven places.
//!
//! The map never stretches, so the trapezoid rule on 2 M samples of y's density gives z's first M
//! coefficients. Each sample's mass is spread over the 4 M samples around its z by a B-spline of
//! order 8, whose transform is then divided out (Beylkin, 1995). That leaves frequency k with a
//! relative error of (k / (4 M - k))^8, which vanishes where the price is most sensitive.

use std::f64::consts::PI;

use batch_math::{exp_m1, lanes, ln_1p};

use crate::grid::Grid;
use crate::pack::{LANES, Pack, Reals, each, vectorized};
use crate::register::{Cpu, on_cpu, parts};
use crate::wave::waves;

/// `PIECES[p][l]` is the coefficient of f^p in the weight of sample l - 3, for a mass at f in [0, 1).
const PIECES: [Reals; LANES] = {
    // Cox and de Boor: n B[n](x) = x B[n - 1](x) + (n + 1 - x) B[n - 1](x - 1), at x = f + n - l.
    let mut pieces = [[0.0; LANES]; LANES];
    pieces[0][0] = 1.0;
    let mut n = 1;
    while n < LANES {
        let (lower, mut at) = (pieces, 0);
        while at < LANES * (n + 1) {
            let (p, l) = (at % LANES, at / LANES);
            let mut sum = (l + 1) as f64 * lower[p][l] - if p > 0 { lower[p - 1][l] } else { 0.0 };
            if l > 0 {
                sum += (n - l) as f64 * lower[p][l - 1];
                sum += if p > 0 { lower[p - 1][l - 1] } else { 0.0 };
            }
            pieces[p][l] = sum / n as f64;
            at += 1;
        }
        n += 1;
    }
    pieces
};

/// The samples that a spline reaches below its mass.
const REACH: usize = LANES / 2 - 1;

/// Adding 2^52 to a whole number puts it in the low bits.
const WHOLE: f64 = (1u64 << 52) as f64;

pub(crate) struct Averaging {
    /// e^y - 1 at each even sample.
    gains: Vec<f64>,
    /// Where each lands: a whole number of samples plus `WHOLE`, and a fraction.
    targets: [Vec<f64>; 2],
    /// One over the spline's transform, and over the number of even samples.
    sharpening: Vec<Reals>,
    /// The samples, with room for the splines that reach past either end.
    spread: Vec<f64>,
}

impl Averaging {
    pub(crate) fn new(grid: &Grid) -> Self {
        let (count, window) = (2 * LANES * grid.packs(), grid.window);
        let (low, gap) = (window.low, window.width() / count as f64);
        let mut gains: Vec<f64> = (0..count).map(|j| low + gap * j as f64).collect();
        lanes!(mut gains => *gains = exp_m1(*gains));
        let scale = 1.0 / count as f64;
        let mut sharpening: Vec<Reals> =
            waves(grid.packs(), 0.25 * scale).iter().map(|it| it.im).collect();
        vectorized! {
            for (k, sine) in sharpening.as_flattened_mut().iter_mut().enumerate() {
                let ratio = 0.5 * PI * scale * f64::from(k as i32) / *sine;
                let square = ratio * ratio;
                *sine = scale * (square * square) * (square * square);
            }
        }
        sharpening[0][0] = scale;
        Self {
            targets: [gains.clone(), gains.clone()],
            gains,
            sharpening,
            spread: vec![0.0; 2 * count + LANES],
        }
    }

    /// Maps each of several laws that lie end to end, for the share s.
    pub(crate) fn map(&mut self, grid: &mut Grid, laws: &mut [Pack], share: f64) {
        let size = 2 * self.gains.len();
        let (low, density, last) =
            (grid.window.low, size as f64 / grid.window.width(), size as f64);
        let [whole, fraction] = &mut self.targets;
        lanes!(mut whole, mut fraction, gain = self.gains => {
            let target = ((ln_1p(share * gain) - low) * density).max(0.0).min(last);
            (*whole, *fraction) = (target.floor() + WHOLE, target - target.floor());
        });
        for law in laws.chunks_exact_mut(grid.packs()) {
            grid.fft.synthesize(law, None);
            self.scatter(grid.fft.samples());
            let (samples, spread) = (grid.fft.samples(), &self.spread[REACH..]);
            vectorized! {
                for (pack, pairs) in samples.iter_mut().zip(spread.as_chunks::<{ 2 * LANES }>().0) {
                    *pack = Pack { re: each!(l => pairs[2 * l]), im: each!(l => pairs[2 * l + 1]) };
                }
            }
            grid.fft.analyze(law);
            on_cpu!(cpu => for (entry, factors) in law.iter_mut().zip(&self.sharpening) {
                for part in parts(cpu) {
                    let factors = cpu.read(factors, part);
                    cpu.constant(0.0, 0.0).plus_scaled(cpu.load(entry, part), factors).store(entry, part);
                }
            });
        }
    }

    fn scatter(&mut self, samples: &[Pack]) {
        let (spread, [wholes, fractions]) =
            (&mut self.spread[..], self.targets.each_ref().map(|it| &it[..]));
        spread.fill(0.0);
        // Masses in turn lie far apart, since a load that overlaps a recent store must wait.
        let share = samples.len() / LANES;
        on_cpu!(cpu => for first in 0..share * LANES {
            for j in (0..LANES).map(|stretch| first + stretch * share * LANES) {
                let (f, mass) = (cpu.splat(fractions[j]), cpu.splat(samples[j / LANES].re[j % LANES]));
                let whole = wholes[j].to_bits() as u32;
                let near = spread[whole as usize..].first_chunk_mut().expect("targets are clamped");
                for part in parts(cpu) {
                    let mut weights = cpu.read(&PIECES[LANES - 1], part);
                    for piece in PIECES[..LANES - 1].iter().rev() {
                        weights = Cpu::mul_add(cpu, weights, f, cpu.read(piece, part));
                    }
                    let sum = Cpu::mul_add(cpu, weights, mass, cpu.read(near, part));
                    cpu.write(near, part, sum);
                }
            }
        });
        let size = spread.len() - LANES;
        for j in 0..REACH {
            spread[size + j] += spread[j];
        }
        for j in REACH..LANES {
            spread[j] += spread[size + j];
        }
    }
}
