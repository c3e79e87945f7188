//! Gamma quantiles with a shape a lane.

use crate::{Gamma, Law};

/// The gamma quantile of each `u`, with its own shape. Shape 0 gives 0.
pub fn gamma_quantiles(shapes: &[f64], u: &[f64], out: &mut [f64]) {
    for ((x, &shape), &u) in out.iter_mut().zip(shapes).zip(u) {
        *x = if shape == 0.0 { 0.0 } else { Gamma::unchecked(shape).quantile(u) };
    }
}
