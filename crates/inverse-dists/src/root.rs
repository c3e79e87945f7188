//! Solves for the point at which a tail holds a given probability.

use crate::special::{Evaluation, Tail};

/// Halley's method takes a handful. After these, bisection alone finishes the search.
const MOST_STEPS: usize = 150;

/// A bracket this narrow, relative to its ends, is closed. A wider one has its geometric mean
/// strictly inside it, even after rounding.
const CLOSED: f64 = 8.0 * f64::EPSILON;

/// The relative error of a tail. At the edge of an atom a tail is flat, and may only come this near
/// to its target.
const TAIL_ERROR: f64 = 1e-12;

/// Every root that is asked for lies between these.
const BRACKET: (f64, f64) = (1e-300, 1e300);

/// The positive r at which the law has the tail `target`, where `evaluate` takes t = ln r.
///
/// Halley's method on the logarithm of the tail, which is concave in t for every gamma and beta
/// law. A step that leaves the bracket, or fails to shrink, gives way to bisection.
///
/// The result is NaN if the tail does not reach `target` within [`BRACKET`].
pub(crate) fn solve(target: Tail, start: f64, evaluate: impl Fn(f64) -> Evaluation) -> f64 {
    iterate(target, start, evaluate, |_| None)
}

/// As [`solve`] in fewer steps, given the score's first two `derivatives` in t at each r.
pub(crate) fn solve_to_fifth_order(
    target: Tail,
    start: f64,
    evaluate: impl Fn(f64) -> Evaluation,
    derivatives: impl Fn(f64) -> [f64; 2],
) -> f64 {
    iterate(target, start, evaluate, |r| Some(derivatives(r)))
}

fn iterate(
    target: Tail,
    start: f64,
    evaluate: impl Fn(f64) -> Evaluation,
    derivatives: impl Fn(f64) -> Option<[f64; 2]>,
) -> f64 {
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
        // The step, over the distance in t in which the tail's logarithm departs from a line.
        let reach = newton.abs() * (1.0 + slope + bend.abs());
        let mut step = newton / (1.0 + 0.5 * newton * bend).clamp(0.5, 2.0);
        // The error that a step leaves is under the third, or the fifth, power of its reach.
        let mut final_reach = 1e-5;
        if let Some([first, second]) = derivatives(r).filter(|_| reach < 1.0) {
            step = polish(step, newton, sign * slope, [score, first, second]);
            final_reach = 2e-3;
        }
        let next = r + r * libm::expm1(step);
        if reach < final_reach || newton.abs() < f64::EPSILON {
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
    bisect(target, r, (low, high), &evaluate)
}

/// Closes the bracket, in which `r` is the best point so far, and checks that it holds the root.
///
/// Each step halves ln(high / low), which starts below 1,400, so it takes 60 steps at most.
#[cold]
fn bisect(
    target: Tail,
    mut r: f64,
    (mut low, mut high): (f64, f64),
    evaluate: &dyn Fn(f64) -> Evaluation,
) -> f64 {
    let excess = |r| target.side.sign() * evaluate(r).tail.on(target.side).ln_over(target.mass);
    while high - low > CLOSED * high {
        r = low.sqrt() * high.sqrt();
        *(if excess(r) < 0.0 { &mut low } else { &mut high }) = r;
    }
    // An end that never moved, or moved for a NaN, does not bound the root.
    if excess(low) <= TAIL_ERROR && excess(high) >= -TAIL_ERROR { r } else { f64::NAN }
}

/// Improves `step` by Newton's method on the quartic Taylor polynomial of the tail's logarithm.
fn polish(step: f64, newton: f64, slope: f64, scores: [f64; 3]) -> f64 {
    // The logarithmic derivative of the slope, and its own two derivatives.
    let bend = scores[0] - slope;
    let turn = scores[1] - slope * bend;
    let third = bend * bend + turn;
    let fourth = bend * (third + 2.0 * turn) + scores[2] - slope * third;

    let (c2, c3, c4) = (0.5 * bend, third * (1.0 / 6.0), fourth * (1.0 / 24.0));
    let miss = (step - newton) + step * step * (c2 + step * (c3 + step * c4));
    step - miss / (1.0 + step * (bend + step * (3.0 * c3 + step * 4.0 * c4)))
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::special::Side;

    const QUARTER: f64 = 0.25;

    /// Solves `lower_tail(r)` = 1/4, with this density of ln r in place of the true one.
    fn root(lower_tail: impl Fn(f64) -> f64, density: impl Fn(f64) -> f64) -> f64 {
        let tail = |mass: f64| Tail { side: Side::Lower, mass: mass.into() };
        solve(tail(QUARTER), 1.0, |r| Evaluation {
            tail: tail(lower_tail(r)),
            density: density(r).into(),
            score: 0.0,
        })
    }

    #[test]
    fn a_search_that_runs_out_of_steps_still_finds_the_root() {
        // Each step is a third shorter than the last, so they are accepted and lead nowhere.
        let (tail, evaluations) = (|r: f64| r / (r + 3e-200), Cell::new(0));
        let found = root(tail, |r| {
            evaluations.set(evaluations.get() + 1);
            tail(r) * libm::pow(1.5, (evaluations.get() % 50) as f64)
        });
        assert!(evaluations.get() > MOST_STEPS);
        assert!((found / 1e-200 - 1.0).abs() < 1e-14, "{found}");
    }

    #[test]
    fn a_root_that_is_not_found_is_nan() {
        for tail in [0.5 * QUARTER, 2.0 * QUARTER, f64::NAN] {
            assert!(root(|_| tail, |_| 0.0).is_nan(), "{tail}");
        }
        assert!(root(|r| if r < 2.0 { 0.1 } else { f64::NAN }, |_| 0.0).is_nan());
    }
}
