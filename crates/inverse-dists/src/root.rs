//! Solves for the point at which a tail holds a given probability.

use crate::special::{Evaluation, Tail};

/// Bisection alone crosses the whole bracket in 64 steps, and at worst takes every other step.
const MOST_STEPS: usize = 150;

/// Every root that is asked for lies between these.
const BRACKET: (f64, f64) = (1e-300, 1e300);

/// The positive r at which the law has the tail `target`, where `evaluate` takes t = ln r.
///
/// Halley's method on the logarithm of the tail, which is concave in t for every gamma and beta
/// law. A step that leaves the bracket, or fails to shrink, gives way to bisection.
pub(crate) fn solve(target: Tail, start: f64, evaluate: impl Fn(f64) -> Evaluation) -> f64 {
    let (mut low, mut high) = BRACKET;
    let mut r = if start > low && start < high { start } else { 1.0 };
    let (mut last, mut before_last) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..MOST_STEPS {
        let Evaluation { tail, density, score } = evaluate(r);
        let (mass, sign) = (tail.on(target.side), target.side.sign());
        let excess = sign * mass.ln_over(target.mass);
        let slope = density.over(mass);
        let bend = score - sign * slope;

        let newton = -excess / slope;
        let step = newton / (1.0 + 0.5 * newton * bend).clamp(0.5, 2.0);
        let next = r + r * libm::expm1(step);
        // The step leaves an error of about its own size times the square of this product.
        if newton.abs() * (1.0 + slope + bend.abs()) < 1e-5 || newton.abs() < f64::EPSILON {
            return next;
        }

        *(if excess < 0.0 { &mut low } else { &mut high }) = r;
        let is_sound = next > low && next < high && step.abs() < 0.5 * before_last;
        r = if is_sound { next } else { low.sqrt() * high.sqrt() };
        if high - low <= 2.0 * f64::EPSILON * high {
            break;
        }
        (before_last, last) = (last, if is_sound { step.abs() } else { f64::INFINITY });
    }
    r
}
