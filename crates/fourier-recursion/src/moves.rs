//! The move of X over each step, as it acts on a law.
//!
//! A Lévy process multiplies each frequency by its transform. With a stochastic volatility there
//! is a law for each polynomial in the volatility, laid end to end, and a matrix at each frequency
//! mixes them.

use std::f64::consts::TAU;

use batch_math::{exp, lanes};

use crate::grid::{Grid, Window};
use crate::pack::{Complex, LANES, Pack, Reals, places};
use crate::register::{Cpu, on_cpu, parts};
use crate::transform::Transform;
pub(crate) use crate::volatility::Direction;
use crate::volatility::{Mixing, Occupation};
use crate::wave::wave;

/// A factor below e^-60 is taken as that, since subnormal numbers are slow.
const LEAST_EXPONENT: f64 = -60.0;

/// The lengths of the steps on a clock. Those that differ by its rounding alone are made equal.
fn lengths(times: &[f64], clock: impl Fn(f64) -> f64) -> Vec<f64> {
    let readings: Vec<f64> = [0.0].iter().chain(times).map(|&time| clock(time)).collect();
    let mut lengths: Vec<f64> = readings.windows(2).map(|it| (it[1] - it[0]).max(0.0)).collect();
    let rounding = 4.0 * f64::EPSILON * readings[times.len()];
    let mut order: Vec<usize> = (0..lengths.len()).collect();
    order.sort_by(|&a, &b| lengths[a].total_cmp(&lengths[b]));
    let mut rest = &order[..];
    while let Some(&first) = rest.first() {
        let count = rest.partition_point(|&step| lengths[step] <= lengths[first] + rounding).max(1);
        let excess: f64 = rest[..count].iter().map(|&step| lengths[step] - lengths[first]).sum();
        let mean = lengths[first] + excess / count as f64;
        rest[..count].iter().for_each(|&step| lengths[step] = mean);
        rest = &rest[count..];
    }
    lengths
}

pub(crate) struct Moves<'a> {
    transform: &'a Transform,
    spacing: f64,
    direction: Direction,
    /// Each step on the clock of the Lévy process.
    ticks: Vec<f64>,
    /// The real and imaginary parts of its exponent, at the frequencies met so far.
    exponents: [Vec<Reals>; 2],
    /// The filter times its transform, over the last tick that was taken.
    factors: Vec<Pack>,
    /// Their moduli.
    sizes: Vec<Reals>,
    last_tick: f64,
    /// Each step in years.
    years: Vec<f64>,
    occupation: Option<Occupation>,
    /// The one in use is last.
    mixings: Vec<Mixing>,
}

impl<'a> Moves<'a> {
    pub(crate) fn new(
        transform: &'a Transform,
        times: &[f64],
        window: Window,
        direction: Direction,
        by_price: bool,
    ) -> Self {
        let end = times[times.len() - 1];
        Self {
            transform,
            spacing: window.spacing(),
            direction,
            ticks: lengths(times, |time| transform.levy.as_ref().map_or(0.0, |it| it.clock(time))),
            exponents: Default::default(),
            sizes: Vec::new(),
            factors: Vec::new(),
            last_tick: f64::NAN,
            years: lengths(times, |time| time),
            occupation: transform.volatility().map(|it| Occupation::new(it, end, by_price)),
            mixings: Vec::new(),
        }
    }

    /// The modelled nanoseconds of applying the matrices of this size, and of making any that are new.
    pub(crate) fn mixing_work(&self, frequencies: usize, states: usize) -> [f64; 2] {
        if self.occupation.is_none() {
            return [0.0; 2];
        }
        let known = self.mixings.iter().find(|it| it.states() == states);
        let [applying, making] = Mixing::work(known, &self.years, frequencies, states);
        [applying, making * self.mixings.iter().map(Mixing::splitting).fold(1.0, f64::max)]
    }

    /// Makes ready for a pass on this grid, with so many polynomials.
    pub(crate) fn prepare(&mut self, grid: &Grid, states: usize) {
        for k in self.exponents[0].len()..grid.packs() {
            let z = places(k).map(|k| Complex::new(0.0, k * self.spacing));
            let levy = self.transform.levy.as_ref();
            let exponent = levy.map_or(Pack::ZERO, |it| Pack::from_lanes(|l| it.exponent(z[l])));
            self.exponents[0].push(exponent.re);
            self.exponents[1].push(exponent.im);
        }
        self.factors.resize(grid.packs(), Pack::ZERO);
        self.sizes.resize(grid.packs(), [0.0; LANES]);
        self.last_tick = f64::NAN;
        if let Some(occupation) = &self.occupation {
            let mixing = match self.mixings.iter().position(|it| it.states() == states) {
                Some(known) => self.mixings.remove(known),
                None => Mixing::new(
                    occupation.generator(states),
                    self.direction,
                    &self.years,
                    self.spacing,
                ),
            };
            // The refinement looks back one size and no further.
            self.mixings.drain(..self.mixings.len().saturating_sub(1));
            self.mixings.push(mixing);
        }
    }

    /// The polynomials at the first volatility.
    fn start(&self) -> &[f64] {
        self.mixings.last().map_or(&[1.0], Mixing::start)
    }

    /// The laws of an X that is `x` for certain: forward, beside the first volatility, and backward,
    /// whatever the volatility is.
    pub(crate) fn atom(&self, grid: &Grid, x: f64) -> Vec<Pack> {
        let mut laws = vec![Pack::ZERO; self.start().len() * grid.packs()];
        let masses = if self.direction == Direction::Forward { self.start() } else { &[1.0] };
        for (law, &mass) in laws.chunks_mut(grid.packs()).zip(masses) {
            grid.window.add_atom(law, x, mass);
        }
        laws
    }

    /// Adds the move over a step, and filters the sum.
    pub(crate) fn take(&mut self, grid: &Grid, step: usize, laws: &mut [Pack]) {
        let (tick, factors) = (self.ticks[step], &mut self.factors[..]);
        if tick != self.last_tick {
            self.last_tick = tick;
            let sizes = &mut self.sizes;
            lanes!(mut size = sizes.as_flattened_mut(), filter = grid.filter.as_flattened(), decay = self.exponents[0].as_flattened() => {
                *size = filter * exp((tick * decay).max(LEAST_EXPONENT));
            });
            let terms = sizes.iter().zip(&self.exponents[1]);
            on_cpu!(cpu => for (factor, (size, phase)) in factors.iter_mut().zip(terms) {
                for part in parts(cpu) {
                    let turned = wave(cpu, cpu.read(phase, part), tick / TAU);
                    cpu.constant(0.0, 0.0).plus_scaled(turned, cpu.read(size, part)).store(factor, part);
                }
            });
        }
        match self.mixings.last_mut() {
            Some(mixing) => mixing.take(step, factors, laws),
            None => on_cpu!(cpu => for (entry, factor) in laws.iter_mut().zip(&*factors) {
                for part in parts(cpu) {
                    (cpu.load(entry, part) * cpu.load(factor, part)).store(entry, part);
                }
            }),
        }
    }

    /// Takes a function of the volatility back over a step, weighted by e to the move of X.
    pub(crate) fn weigh_by_price(&mut self, step: usize, function: &mut [f64]) {
        if let Some(mixing) = self.mixings.last_mut() {
            mixing.weigh_by_price(step, function);
        }
    }

    /// A function of the volatility at the first volatility.
    pub(crate) fn mean_at_start(&self, function: &[f64]) -> f64 {
        function.iter().zip(self.start()).map(|(coefficient, value)| coefficient * value).sum()
    }

    /// The law given the first volatility, from laws that were carried backward.
    pub(crate) fn at_start(&self, grid: &Grid, laws: &[Pack]) -> Vec<Pack> {
        let mut sum = vec![Pack::ZERO; grid.packs()];
        on_cpu!(cpu => for (law, &value) in laws.chunks(sum.len()).zip(self.start()) {
            for (total, entry) in sum.iter_mut().zip(law) {
                for part in parts(cpu) {
                    cpu.load(total, part).plus_scaled(cpu.load(entry, part), cpu.splat(value)).store(total, part);
                }
            }
        });
        sum
    }
}
