//! The function to integrate.

use batch_math::Block;
use qmc_points::Uniforms;

/// A function from the open unit cube to one or more numbers, evaluated a block at a time.
///
/// A point's values must depend on that point alone: not on its lane, its neighbours, the width or
/// earlier blocks. [`from_fn`] makes one from a closure.
pub trait Integrand: Sync {
    /// The number of coordinates that it reads.
    fn dimension(&self) -> usize;

    /// The number of values at each point.
    fn outputs(&self) -> usize {
        1
    }

    /// The `f64`s of scratch space that one point needs. Blocks narrow so as to stay in cache.
    fn lane_cost(&self) -> usize {
        self.dimension()
    }

    /// Scratch space for one thread, for blocks of `width` points: a power of two from 32 to 256.
    fn evaluator(&self, width: usize) -> Box<dyn Evaluator + '_>;
}

/// One thread's means of evaluating an [`Integrand`].
pub trait Evaluator {
    /// Overwrites `values`, which has one column an output, for a full block of points.
    fn evaluate(&mut self, uniforms: &dyn Uniforms, values: &mut Block);
}

macro_rules! forward_integrand {
    ($($pointer:ty),+) => {$(
        impl<T: Integrand + ?Sized> Integrand for $pointer {
            fn dimension(&self) -> usize {
                (**self).dimension()
            }

            fn outputs(&self) -> usize {
                (**self).outputs()
            }

            fn lane_cost(&self) -> usize {
                (**self).lane_cost()
            }

            fn evaluator(&self, width: usize) -> Box<dyn Evaluator + '_> {
                (**self).evaluator(width)
            }
        }
    )+};
}

forward_integrand!(&T, Box<T>);

/// The integrand with one output that calls `function` on each point's `dimension` coordinates.
pub fn from_fn(dimension: usize, function: impl Fn(&[f64]) -> f64 + Sync) -> impl Integrand {
    Pointwise { dimension, function }
}

struct Pointwise<F> {
    dimension: usize,
    function: F,
}

impl<F: Fn(&[f64]) -> f64 + Sync> Integrand for Pointwise<F> {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn evaluator(&self, width: usize) -> Box<dyn Evaluator + '_> {
        Box::new(PointwiseEvaluator {
            function: &self.function,
            column: vec![0.0; width],
            rows: vec![0.0; width * self.dimension],
        })
    }
}

struct PointwiseEvaluator<'a, F> {
    function: &'a F,
    column: Vec<f64>,
    /// The block, point after point.
    rows: Vec<f64>,
}

impl<F: Fn(&[f64]) -> f64> Evaluator for PointwiseEvaluator<'_, F> {
    fn evaluate(&mut self, uniforms: &dyn Uniforms, values: &mut Block) {
        let dimension = self.rows.len() / self.column.len();
        for coordinate in 0..dimension {
            uniforms.fill(coordinate, &mut self.column);
            for (row, &u) in self.rows.chunks_exact_mut(dimension).zip(&self.column) {
                row[coordinate] = u;
            }
        }
        for (lane, value) in values[0].iter_mut().enumerate() {
            *value = (self.function)(&self.rows[lane * dimension..][..dimension]);
        }
    }
}
