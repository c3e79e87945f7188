//! The contour integral under the noncentral chi-square and Bessel laws.
//!
//! On the circle s = s0 e^(i theta) through its saddle point, exp(m/s + y s) s^-a is a constant times
//!
//! ```text
//! k(theta) = exp(-r (1 - cos theta) - i a (theta - sin theta)),    r^2 = a^2 + 4 m y.
//! ```
//!
//! This is nearly a normal density of variance 1/r, so a fixed number of midpoint nodes integrates
//! it to rounding, however large the parameters are.

use std::f64::consts::TAU;

use batch_math::{exp, polynomial};

/// The least r for which k is below rounding before theta reaches pi.
pub(crate) const LEAST_RADIUS: f64 = 20.0;
const NODES: usize = 24;

/// The midpoint rule's nodes on the upper half of the circle; the lower half is their conjugate.
pub(crate) struct Contour {
    /// Nodes on a whole turn. The rule's error is the same integral with a moved by this much.
    pub(crate) turn: f64,
    versine: [f64; NODES],
    sine: [f64; NODES],
    real: [f64; NODES],
    imaginary: [f64; NODES],
}

impl Contour {
    /// Call it inside `vectorize`, as also `integral`.
    #[inline(always)]
    pub(crate) fn new(a: f64, radius: f64) -> Self {
        // By Bennett's inequality, moving a this far shrinks the integral by e^-40.
        let turn = 9.0 * radius.sqrt() + 13.0;
        let zeros = [0.0; NODES];
        let mut rule = Self { turn, versine: zeros, sine: zeros, real: zeros, imaginary: zeros };
        let step = TAU / turn;
        for j in 0..NODES {
            let theta = (j as i32 as f64 + 0.5) * step;
            let (versine, lag) = circle(theta);
            let size = exp(-radius * versine);
            let phase = a * theta * lag;
            let phase = phase - TAU * (phase * (1.0 / TAU)).round_ties_even();
            let (phase_versine, phase_lag) = circle(phase);
            rule.versine[j] = versine;
            rule.sine[j] = theta * (1.0 - lag);
            rule.real[j] = size * (1.0 - phase_versine);
            rule.imaginary[j] = size * phase * (phase_lag - 1.0);
        }
        rule
    }

    /// The integral of k f around the circle, times `turn` / 2 pi. `f` takes 1 - cos theta and
    /// sin theta, and returns a real and an imaginary part.
    #[inline(always)]
    pub(crate) fn integral(&self, f: impl Fn(f64, f64) -> (f64, f64)) -> f64 {
        let mut terms = [0.0; NODES];
        for (j, term) in terms.iter_mut().enumerate() {
            let (real, imaginary) = f(self.versine[j], self.sine[j]);
            *term = self.real[j] * real - self.imaginary[j] * imaginary;
        }
        let fold = |j: usize| terms[j] + (terms[j + 8] + terms[j + 16]);
        let half = |j: usize| (fold(j) + fold(j + 4)) + (fold(j + 2) + fold(j + 6));
        2.0 * (half(0) + half(1))
    }
}

/// 1 - cos theta and 1 - (sin theta)/theta, to full relative accuracy for |theta| <= pi.
#[inline(always)]
fn circle(theta: f64) -> (f64, f64) {
    let square = theta * theta;
    let versine = polynomial(square, &const { alternating_factorials(2) });
    let lag = polynomial(square, &const { alternating_factorials(3) });
    (square * versine, square * lag)
}

/// (-1)^j / (first + 2j)!, for `first` 2 or 3.
const fn alternating_factorials(first: usize) -> [f64; 13] {
    let mut terms = [1.0 / (first * (first - 1)) as f64; 13];
    let mut j = 1;
    while j < terms.len() {
        let n = first + 2 * j;
        terms[j] = -terms[j - 1] / (n * (n - 1)) as f64;
        j += 1;
    }
    terms
}
