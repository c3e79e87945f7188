//! Inverse Gaussian quantiles with a shape a lane.
//!
//! One table serves the whole process. It holds (ln x) / b, over the log odds of u and
//! b = ln(1 + K / sqrt(shape)). As the shape grows this tends to the normal score over K.

use std::sync::LazyLock;

use batch_math::{exp, lanes};

use super::surface::{CHUNK, Points, Surface, coordinate_ln};
use crate::column::{assert_same_length, fill_missing};
use crate::inverse_gaussian::LEAST_RATIO;
use crate::law::Tails;
use crate::special::{Side, Tail};
use crate::{InverseGaussian, Law, Normal};

const K: f64 = 2.0;
/// The size of a patch in b and in the log odds.
const HEIGHT: f64 = 0.5;
const WIDTH: f64 = 1.25;
/// Shapes from 4e-16, and u from 4.5e-5 to one less that.
const ROWS: usize = 37;
const COLUMNS: usize = 16;

static SURFACE: LazyLock<Surface> = LazyLock::new(|| Surface::new(ROWS, COLUMNS));

/// The quantile of each `u` for the [`InverseGaussian`] law of mean 1 and that lane's shape, with
/// an error in u under 1e-8.
///
/// For another law, pass its squared mean over its variance, and scale the result by its mean.
/// Shape 0 gives 0, an infinite shape gives 1, and a negative one NaN.
///
/// # Panics
/// If the slices differ in length.
pub fn inverse_gaussian_quantiles(shapes: &[f64], u: &[f64], out: &mut [f64]) {
    assert_same_length([shapes, u, out]);
    let (mut points, mut b) = (Points::new(), [0.0; CHUNK]);
    let chunks = shapes.chunks(CHUNK).zip(u.chunks(CHUNK)).zip(out.chunks_mut(CHUNK));
    for ((shape, u), out) in chunks {
        let Points { row, column, .. } = &mut points;
        // Short loops, so that the processor overlaps their passes.
        lanes!(shape, u, mut b, mut column => {
            *b = 1.0 + K / shape.sqrt();
            *column = u / (1.0 - u);
        });
        lanes!(mut b = b[..u.len()], mut row => {
            *b = coordinate_ln(*b);
            *row = *b * (1.0 / HEIGHT);
        });
        lanes!(mut column = column[..u.len()] => {
            *column = coordinate_ln(*column).mul_add(1.0 / WIDTH, 0.5 * COLUMNS as f64);
        });
        SURFACE.evaluate(&mut points, out, &exact);
        lanes!(mut out, b => *out = exp(*out * b));
    }
    fill_missing(out, |lane| direct(shapes[lane], u[lane]));
}

/// The tabulated function, by the direct routine.
fn exact(row: f64, column: f64, estimate: Option<f64>) -> f64 {
    let (b, log_odds) = (row * HEIGHT, (column - 0.5 * COLUMNS as f64) * WIDTH);
    let side = if log_odds > 0.0 { Side::Upper } else { Side::Lower };
    let target = Tail { side, mass: (1.0 / (1.0 + libm::exp(log_odds.abs()))).into() };
    if b == 0.0 {
        return Normal.solve(target) / K;
    }
    let root = K / libm::expm1(b);
    let law = InverseGaussian::standard(root * root);
    let start = estimate.map_or_else(|| law.estimate(target), |p| libm::exp(p * b));
    libm::log(law.refine(target, start)) / b
}

fn direct(shape: f64, u: f64) -> f64 {
    if !(shape >= 0.0 && (0.0..=1.0).contains(&u)) {
        f64::NAN
    } else if shape == 0.0 {
        0.0
    } else if shape == f64::INFINITY {
        1.0
    } else if shape < LEAST_RATIO {
        // Here the law is Levy's as far as u can tell, and the shape is its scale.
        InverseGaussian::standard(LEAST_RATIO).quantile(u) * (shape / LEAST_RATIO)
    } else {
        InverseGaussian::standard(shape).quantile(u)
    }
}
