//! Whether a path stays between its barriers.

use batch_math::lanes;

use super::averages::Averages;
use super::{Barrier, Problem};

/// Fills `out` with 1 where no fixing reaches the barrier, and else with 0.
pub(super) fn survival(barrier: Barrier, problem: &Problem, averages: &Averages, out: &mut [f64]) {
    out.fill(f64::from(!problem.known().any(|fixing| barrier.is_reached(fixing.price))));
    for price in averages.prices.iter().take(problem.schedule().future()) {
        lanes!(mut out, price => *out = if barrier.is_reached(price) { 0.0 } else { *out });
    }
}
