//! An integrand whose integrals are the variances behind Sobol' indices.
//!
//! With independent points a and b, and h the hybrid that takes a set S of coordinates from b and
//! the rest from a, the variance that involves S at all is E (f(h) - f(a))² / 2 (Jansen), and the
//! variance of S alone is E f(b) (f(h) - f(a)) (Saltelli), for f of mean near 0.

use std::ops::Range;

use batch_math::{Block, lanes};
use qmc_points::Uniforms;

use crate::integrand::{Evaluator, Integrand};

/// The outputs are the mean, the mean square, and then two for each swap.
pub(crate) const MEAN: usize = 0;
pub(crate) const SQUARE: usize = 1;

/// The output for all the variance that involves a swap's coordinates.
pub(crate) fn total(swap: usize) -> usize {
    2 + 2 * swap
}

/// The output for the variance of a swap's coordinates alone.
pub(crate) fn alone(swap: usize) -> usize {
    3 + 2 * swap
}

/// The coordinates that a hybrid takes from the second point.
#[derive(Clone, Debug)]
pub(crate) enum Swap {
    All(Range<usize>),
    /// One coordinate, drawn anew at each point, which gives the mean over the range.
    AnyOne(Range<usize>),
}

pub(crate) struct PickFreeze<'a> {
    pub(crate) integrand: &'a dyn Integrand,
    pub(crate) output: usize,
    /// A rough mean and deviation, by which the values are standardised.
    pub(crate) centre: f64,
    pub(crate) scale: f64,
    pub(crate) swaps: Vec<Swap>,
}

impl Integrand for PickFreeze<'_> {
    /// The draw of [`Swap::AnyOne`], and then a and b interleaved, so both get good coordinates.
    fn dimension(&self) -> usize {
        1 + 2 * self.integrand.dimension()
    }

    fn outputs(&self) -> usize {
        total(self.swaps.len())
    }

    fn lane_cost(&self) -> usize {
        self.integrand.lane_cost().saturating_add(self.integrand.outputs() + self.dimension())
    }

    fn evaluator(&self, width: usize) -> Box<dyn Evaluator + '_> {
        Box::new(Evaluations {
            plan: self,
            inner: self.integrand.evaluator(width),
            values: Block::new(self.integrand.outputs(), width),
            points: Block::new(self.dimension(), width),
            scratch: Block::new(3, width),
        })
    }
}

struct Evaluations<'a> {
    plan: &'a PickFreeze<'a>,
    inner: Box<dyn Evaluator + 'a>,
    values: Block,
    /// The uniforms, kept because every hybrid reads them.
    points: Block,
    scratch: Block,
}

impl Evaluator for Evaluations<'_> {
    fn evaluate(&mut self, uniforms: &dyn Uniforms, values: &mut Block) {
        let PickFreeze { output, centre, scale, .. } = *self.plan;
        let [a, b, h] = self.scratch.split();
        for (coordinate, column) in self.points.iter_mut().enumerate() {
            uniforms.fill(coordinate, column);
        }
        let mut standardised = |swap: &Swap, out: &mut [f64]| {
            self.inner.evaluate(&Hybrid { points: &self.points, swap }, &mut self.values);
            lanes!(mut out, value = self.values[output] => *out = (value - centre) / scale);
        };
        standardised(&Swap::All(0..0), a);
        standardised(&Swap::All(0..usize::MAX), b);
        let [mean, square] = values.pick([MEAN, SQUARE]);
        lanes!(mut mean, mut square, a, b => {
            *mean = 0.5 * (a + b);
            *square = 0.5 * (a * a + b * b);
        });
        for (index, swap) in self.plan.swaps.iter().enumerate() {
            standardised(swap, h);
            let [total, alone] = values.pick([total(index), alone(index)]);
            lanes!(mut total, mut alone, a, b, h => {
                *total = 0.5 * (h - a) * (h - a);
                *alone = b * (h - a);
            });
        }
    }
}

struct Hybrid<'a> {
    points: &'a Block,
    swap: &'a Swap,
}

impl Uniforms for Hybrid<'_> {
    fn fill(&self, coordinate: usize, out: &mut [f64]) {
        let (a, b) = (&self.points[1 + 2 * coordinate], &self.points[2 + 2 * coordinate]);
        match self.swap {
            Swap::All(range) if range.contains(&coordinate) => out.copy_from_slice(&b[..out.len()]),
            Swap::AnyOne(range) if range.contains(&coordinate) => {
                let (size, place) = (range.len() as f64, (coordinate - range.start) as f64);
                lanes!(mut out, a, b, draw = self.points[0] => {
                    *out = if (draw * size).floor() == place { b } else { a };
                });
            }
            _ => out.copy_from_slice(&a[..out.len()]),
        }
    }
}
