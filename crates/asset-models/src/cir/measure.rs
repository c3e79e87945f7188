//! Simulation without mean reversion (Glasserman and Kim, 2008, Theorem 6.1).
//!
//! With k = 0 the law of a step depends on its length by a scale alone, so one set of tables
//! serves an uneven grid. Girsanov's weight restores the true measure.

use std::f64::consts::SQRT_2;

use batch_math::lanes;
use path_builders::decay_integral;

use super::process::Process;
use crate::Error;

/// Beyond this mean square, under 1% of the paths carry the weight and error bars fail.
const MOST_MEAN_SQUARE: f64 = 100.0;

pub(super) struct ChangeOfMeasure {
    process: Process,
    end: f64,
}

impl ChangeOfMeasure {
    pub(super) fn new(process: Process, end: f64) -> Result<Self, Error> {
        let measure = Self { process, end };
        let mean_square = measure.mean_square();
        if mean_square <= MOST_MEAN_SQUARE {
            return Ok(measure);
        }
        let problem = format!(
            "gives weights whose mean square is {mean_square:.1e}, but at most \
             {MOST_MEAN_SQUARE} is allowed: leave it out, since every scheme takes uneven dates"
        );
        Err(Error::setting("change_of_measure", problem))
    }

    /// The squared weight is that of twice the reversion, times exp((k/sigma)^2 I). So its mean
    /// is a bond price with a negative rate.
    fn mean_square(&self) -> f64 {
        let Process { start, reversion: k, sigma, .. } = self.process;
        let gamma = SQRT_2 * k.abs();
        let g = decay_integral(gamma, self.end);
        let excess = 0.5 * (2.0 * k - gamma) * g;
        if excess <= -1.0 {
            return f64::INFINITY;
        }
        let level = 0.5 * (2.0 * k - gamma) * self.end - libm::log1p(excess);
        let slope = (k / sigma) * (k / sigma) * g / (1.0 + excess);
        libm::exp(0.5 * self.process.dof() * level + start * slope)
    }

    /// Turns the integral of each path into the logarithm of its weight.
    pub(super) fn weigh(&self, last: &[f64], total: &mut [f64]) {
        let Process { start, inflow, reversion: k, sigma } = self.process;
        let (unreverted, tilt) = (start + inflow * self.end, -k / (sigma * sigma));
        lanes!(mut total, last => *total = tilt * (last - unreverted + 0.5 * k * *total));
    }
}
