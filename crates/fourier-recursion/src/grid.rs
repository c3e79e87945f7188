//! A law on a window of log prices, held as its transform at the window's first M frequencies:
//!
//! ```text
//! c[k] = E e^(i u[k] (x - low)),    u[k] = 2 pi k / width
//! ```
//!
//! These are the coefficients of its density, made periodic. So a sum of independent moves is a
//! product, and whatever leaves the window on one side comes back on the other.

use std::f64::consts::TAU;

use batch_math::normal_cdf;

use crate::fft::Fft;
use crate::pack::{LANES, Pack, Reals, vectorized};
use crate::register::{Cpu, Register, on_cpu, parts};
use crate::wave::wave;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

/// The chance of an event, and the mean of e^x on it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Part {
    pub(crate) mass: f64,
    pub(crate) moment: f64,
}

impl std::ops::Sub for Part {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { mass: self.mass - other.mass, moment: self.moment - other.moment }
    }
}

impl Window {
    pub(crate) fn width(self) -> f64 {
        self.high - self.low
    }

    /// The gap between its frequencies.
    pub(crate) fn spacing(self) -> f64 {
        TAU / self.width()
    }

    /// How far across it `x` lies, from 0 to 1.
    pub(crate) fn fraction(self, x: f64) -> f64 {
        ((x - self.low) / self.width()).clamp(0.0, 1.0)
    }

    /// Adds to a law an atom at `x`.
    pub(crate) fn add_atom(self, law: &mut [Pack], x: f64, mass: f64) {
        let turns = self.fraction(x);
        on_cpu!(cpu => for (k, entry) in law.iter_mut().enumerate() {
            for part in parts(cpu) {
                let atom = wave(cpu, cpu.places(k, part), turns);
                cpu.load(entry, part).plus_scaled(atom, cpu.splat(mass)).store(entry, part);
            }
        });
    }

    /// The part of a law below `x`, integrated term by term. Above the window its moment is that
    /// of the whole window.
    pub(crate) fn below(self, law: &[Pack], x: f64) -> Part {
        if x <= self.low {
            return Part::default();
        }
        let (turns, spacing, whole) = (self.fraction(x), self.spacing(), law[0].re[0]);
        let (length, top) = (turns * self.width(), libm::exp(x.min(self.high)));
        let bottom = libm::exp(-length);
        // The smallest terms first. The real part gathers the mass and the imaginary the moment.
        let mut sums = Pack::ZERO;
        on_cpu!(cpu => for (k, entry) in law.iter().enumerate().rev() {
            for part in parts(cpu) {
                let (c, places) = (cpu.load(entry, part), cpu.places(k, part));
                let (turned, u) = (c * wave(cpu, places, -turns), cpu.mul(places, cpu.splat(spacing)));
                let rise = turned - c * bottom;
                let (top, under) = (cpu.mul_sub(u, rise.im, rise.re), cpu.mul_add(u, u, cpu.splat(1.0)));
                let terms = Register { cpu, re: cpu.div(cpu.sub(c.im, turned.im), u), im: cpu.div(top, under) };
                // The constant term is added below.
                let before = sums.lane(0);
                (cpu.load(&sums, part) + terms).store(&mut sums, part);
                if k == 0 {
                    (sums.re[0], sums.im[0]) = (before.re, before.im);
                }
            }
        });
        let both_signs = |terms: Reals| 2.0 * terms.iter().sum::<f64>();
        Part {
            mass: whole * turns + both_signs(sums.re) / self.width(),
            moment: top * (both_signs(sums.im) - whole * libm::expm1(-length)) / self.width(),
        }
    }
}

/// The filter is a half at this share of the frequencies.
pub(crate) const FILTER_MIDDLE: f64 = 0.82;
/// It falls as a normal law of this width, from 1 - 1e-12 at 0.57 of them to 1e-7 at the last.
const FILTER_WIDTH: f64 = 0.035;

/// A window with so many frequencies, and four times as many samples.
pub(crate) struct Grid {
    pub(crate) window: Window,
    /// A factor for each frequency. Cutting a series off sharply would spread ripples from each
    /// pole or jump of a density over the whole window; this keeps them near it (Ruijter, Versteegh
    /// and Oosterlee, 2015).
    pub(crate) filter: Vec<Reals>,
    pub(crate) fft: Fft,
}

impl Grid {
    pub(crate) fn new(window: Window, frequencies: usize) -> Self {
        let packs = frequencies / LANES;
        let (mut filter, scale) = (vec![[0.0; LANES]; packs], 1.0 / frequencies as f64);
        vectorized! {
            for (k, factor) in filter.as_flattened_mut().iter_mut().enumerate() {
                *factor = normal_cdf((FILTER_MIDDLE - f64::from(k as i32) * scale) / FILTER_WIDTH);
            }
        }
        Self { window, filter, fft: Fft::new(2 * packs) }
    }

    /// The packs in a law.
    pub(crate) fn packs(&self) -> usize {
        self.filter.len()
    }
}

/// Keeps the part of a law between two levels.
///
/// The first M coefficients of a product need 2 M of the indicator's, and 4 M samples hold them
/// with no aliasing. So this is the exact Toeplitz product of Fang and Oosterlee (2009).
pub(crate) struct Corridor {
    ends: [f64; 2],
    /// Its coefficients, and then its samples.
    indicator: Vec<Pack>,
}

impl Corridor {
    pub(crate) fn new(grid: &Grid) -> Self {
        Self { ends: [f64::NAN; 2], indicator: vec![Pack::ZERO; 2 * grid.packs()] }
    }

    /// Cuts each of several laws that lie end to end.
    pub(crate) fn cut(&mut self, grid: &mut Grid, laws: &mut [Pack], levels: [f64; 2]) {
        let ends = levels.map(|level| grid.window.fraction(level));
        if ends == [0.0, 1.0] {
            return;
        }
        if ends != self.ends {
            self.place(grid, ends);
        }
        for law in laws.chunks_exact_mut(grid.packs()) {
            grid.fft.synthesize(law, Some(&self.indicator));
            grid.fft.analyze(law);
        }
    }

    fn place(&mut self, grid: &mut Grid, [from, to]: [f64; 2]) {
        let coefficients = &mut self.indicator[..];
        let scale = 1.0 / (2 * LANES * coefficients.len()) as f64;
        on_cpu!(cpu => for (k, entry) in coefficients.iter_mut().enumerate() {
            for part in parts(cpu) {
                let (k, one) = (cpu.places(k, part), cpu.constant(1.0, 0.0));
                let first = if from == 0.0 { one } else { wave(cpu, k, from) };
                let last = if to == 1.0 { one } else { wave(cpu, k, to) };
                let factor = Register { cpu, re: cpu.splat(0.0), im: cpu.div(cpu.splat(scale / TAU), k) };
                ((first - last) * factor).store(entry, part);
            }
        });
        (coefficients[0].re[0], coefficients[0].im[0]) = (scale * (to - from), 0.0);
        grid.fft.synthesize(coefficients, None);
        coefficients.copy_from_slice(grid.fft.samples());
        self.ends = [from, to];
    }
}
