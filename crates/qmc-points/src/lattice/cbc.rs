//! The fast component-by-component construction of Nuyens and Cools (2006).
//!
//! Up to sign, the candidates for a component are the powers g^s of one number. With the points
//! listed by powers of g too, P2 as a function of s is a circular correlation, which an FFT gives
//! at once for all s. The FFT takes its sines from the C library, so it only draws up a shortlist:
//! sums in a fixed order choose from it.

use std::sync::Arc;

use batch_math::{dot, lanes};
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlannerScalar};

use super::merit::{extend, kernel, weight};
use super::modular::{is_prime, powers, primitive_root};
use crate::Error;

pub(crate) const MAX_COUNT: u64 = 1 << 22;
/// The most points times coordinates, to which the time is nearly proportional.
const MAX_WORK: u64 = 1 << 29;

/// The width of the shortlist, relative to the norms of the two vectors correlated. It must exceed
/// twice the gap between the FFT and the direct sum, and a test holds that gap to a 20th of it.
const SHORTLIST: f64 = 256.0 * f64::EPSILON;

/// The generating vector. Its components do not depend on how many follow.
pub(crate) fn construct(dimension: usize, count: u64) -> Result<Vec<u64>, Error> {
    let works = |n: &u64| n.is_power_of_two() || is_prime(*n);
    if !works(&count) {
        let below = (1..count).rev().find(works).unwrap_or(1);
        let above = (count..MAX_COUNT).find(works).unwrap_or(MAX_COUNT);
        return Err(Error::LatticeCount { count, below, above });
    }
    if dimension as u64 * count > MAX_WORK {
        return Err(Error::LatticeWork { dimension, count, most: MAX_WORK });
    }
    if count <= 4 {
        return Ok(vec![1; dimension]);
    }
    let mut search = Search::new(count);
    Ok((0..dimension).map(|coordinate| search.next_component(coordinate)).collect())
}

struct Search {
    /// g^s or its negative, whichever is smaller.
    candidates: Vec<u64>,
    /// P2 would repeat a component of small weight, and make two coordinates move as one.
    taken: Vec<bool>,
    orbits: Vec<Orbit>,
    /// For each s, the part of P2 that depends on it, up to a positive factor.
    scores: Vec<f64>,
    buffer: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl Search {
    fn new(n: u64) -> Self {
        let mut planner = FftPlannerScalar::new();
        let (g, orbits): (u64, Vec<Orbit>) = if n.is_power_of_two() {
            // The odd residues of 2^m are the powers of 5 and their negatives. Each point is an odd
            // multiple of 2^-m for one m, and those with m < 3 score every candidate alike.
            let moduli = (3..=n.ilog2()).rev().map(|m| 1 << m);
            (5, moduli.map(|modulus| Orbit::new(5, modulus, modulus / 4, &mut planner)).collect())
        } else {
            let g = primitive_root(n);
            (g, vec![Orbit::new(g, n, n / 2, &mut planner)])
        };
        let length = orbits[0].kernel.len();
        let scratch = orbits.iter().map(|orbit| orbit.fft.get_inplace_scratch_len()).max();
        Self {
            candidates: powers(g, n).take(length).map(|z| z.min(n - z)).collect(),
            taken: vec![false; length],
            scores: vec![0.0; length],
            buffer: vec![Complex64::ZERO; orbits[0].fft.len()],
            scratch: vec![Complex64::ZERO; scratch.unwrap_or(0)],
            orbits,
        }
    }

    fn next_component(&mut self, coordinate: usize) -> u64 {
        if coordinate.is_multiple_of(self.taken.len()) {
            self.taken.fill(false);
        }
        let s = if coordinate == 0 { 0 } else { self.best() };
        self.taken[s] = true;
        for orbit in &mut self.orbits {
            orbit.multiply(s, weight(coordinate));
        }
        self.candidates[s]
    }

    fn best(&mut self) -> usize {
        self.score_all();
        let free = || (0..self.scores.len()).filter(|&s| !self.taken[s]);
        let least = free().map(|s| self.scores[s]).fold(f64::INFINITY, f64::min);
        let bound = least + self.margin();
        let shortlist = free().filter(|&s| self.scores[s] <= bound).map(|s| (self.score(s), s));
        shortlist.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a candidate is free").1
    }

    fn score_all(&mut self) {
        self.scores.fill(0.0);
        for orbit in &self.orbits {
            let correlation = orbit.correlate(&mut self.buffer, &mut self.scratch);
            for period in self.scores.chunks_exact_mut(correlation.len()) {
                period.iter_mut().zip(correlation).for_each(|(score, term)| *score += term.re);
            }
        }
    }

    fn score(&self, s: usize) -> f64 {
        self.orbits.iter().map(|orbit| orbit.score(s)).sum()
    }

    fn margin(&self) -> f64 {
        let norms = |o: &Orbit| (dot(&o.excess, &o.excess) * dot(&o.kernel, &o.kernel)).sqrt();
        SHORTLIST * self.orbits.iter().map(norms).sum::<f64>()
    }
}

/// The points g^i / modulus. Their negatives add the same to P2.
struct Orbit {
    kernel: Vec<f64>,
    /// At each point, P2's product over the components so far, less one.
    excess: Vec<f64>,
    fft: Arc<dyn Fft<f64>>,
    /// The conjugate transform of the kernel, over the FFT's length.
    spectrum: Vec<Complex64>,
}

impl Orbit {
    fn new(g: u64, modulus: u64, length: u64, planner: &mut FftPlannerScalar<f64>) -> Self {
        let length = length as usize;
        let residues = powers(g, modulus).take(length);
        let kernel: Vec<f64> = residues.map(|k| kernel(k as f64 / modulus as f64)).collect();
        // Other lengths are padded to 2^k or 3 2^k, so that time and rounding do not depend on their
        // factors. Two periods fit, so the sums that are read do not wrap.
        let padded = |factor: usize| factor * (2 * length).div_ceil(factor).next_power_of_two();
        let size = if length.is_power_of_two() { length } else { padded(1).min(padded(3)) };
        let fft = planner.plan_fft_forward(size);
        let periods = kernel.iter().cycle().take(size);
        let mut spectrum: Vec<Complex64> = periods.map(|w| (w / size as f64).into()).collect();
        fft.process(&mut spectrum);
        spectrum.iter_mut().for_each(|w| *w = w.conj());
        Self { excess: vec![0.0; length], kernel, fft, spectrum }
    }

    /// The sum over i of `excess[i] kernel[i + s]`.
    fn score(&self, s: usize) -> f64 {
        let (wrapped, ahead) = self.kernel.split_at(s % self.kernel.len());
        let (early, late) = self.excess.split_at(ahead.len());
        dot(early, ahead) + dot(late, wrapped)
    }

    /// [`Self::score`] for every s, in the real parts.
    fn correlate<'a>(
        &self,
        buffer: &'a mut [Complex64],
        scratch: &mut [Complex64],
    ) -> &'a [Complex64] {
        let buffer = &mut buffer[..self.fft.len()];
        let (values, padding) = buffer.split_at_mut(self.excess.len());
        values.iter_mut().zip(&self.excess).for_each(|(value, excess)| *value = excess.into());
        padding.fill(Complex64::ZERO);
        self.fft.process_with_scratch(buffer, scratch);
        buffer.iter_mut().zip(&self.spectrum).for_each(|(value, w)| *value *= w);
        // This is the conjugate of the correlation's transform, so a forward FFT inverts it.
        self.fft.process_with_scratch(buffer, scratch);
        &buffer[..self.excess.len()]
    }

    /// Takes the component g^s into the products.
    fn multiply(&mut self, s: usize, weight: f64) {
        let (wrapped, ahead) = self.kernel.split_at(s % self.kernel.len());
        let (early, late) = self.excess.split_at_mut(ahead.len());
        for (excess, w) in [(early, ahead), (late, wrapped)] {
            lanes!(mut excess, w => *excess = extend(*excess, weight * w));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortlist_is_far_wider_than_the_rounding() {
        for n in [5, 8, 17, 64, 257, 1021, 1031, 4096, 65_521, 1 << 17] {
            let mut search = Search::new(n);
            for coordinate in 0..12 {
                search.next_component(coordinate);
                search.score_all();
                let margin = search.margin();
                for s in (0..search.scores.len()).step_by(1 + n as usize / 200) {
                    let gap = (search.scores[s] - search.score(s)).abs();
                    assert!(gap < margin / 20.0, "n = {n}: {gap:e} against {margin:e}");
                }
            }
        }
    }
}
