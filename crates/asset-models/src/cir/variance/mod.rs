//! Ways to draw the path of a square-root process.

mod driven;
pub(crate) mod euler;
pub(crate) mod exact;
pub(crate) mod fastq;
mod near_zero;
pub(crate) mod qb2exp;
pub(crate) mod qbnc1;
pub(crate) mod qe;

use path_builders::Ordering;

/// The rough nanoseconds a step that an ordering adds, to rotate a normal and find its uniform.
fn ordering_cost(ordering: Ordering, steps: usize) -> f64 {
    match ordering {
        Ordering::Sequential => 0.0,
        _ if steps == 1 => 0.0,
        Ordering::Kl => 4.0 + 0.06 * (steps.min(32).pow(2) / steps) as f64,
        _ => 4.0,
    }
}
