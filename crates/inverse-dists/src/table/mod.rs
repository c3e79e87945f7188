//! Tables of quantiles: polynomials on segments that shrink towards a singular end.

mod curve;
mod fit;
mod fixed;
mod ladder;

pub(crate) use curve::{Curve, Variable, trace};
pub(crate) use fit::{NODES, interpolate, piece};
pub(crate) use fixed::{Layout, Table};
pub(crate) use ladder::Ladder;

/// The lanes that pass through a lookup's stages together, so that its scratch stays in cache.
pub(crate) const CHUNK: usize = 256;

/// The last piece of every table, which lanes beyond its reach pick.
pub(crate) const MISSING: batch_math::Piece = batch_math::Piece([f64::NAN; 8]);

/// Gives each lane that a table left as NaN the value `direct(lane)`.
#[inline(always)]
pub(crate) fn fill_missing(out: &mut [f64], direct: impl Fn(usize) -> f64) {
    let missing = batch_math::vectorize(
        #[inline(always)]
        || out.iter().filter(|x| x.is_nan()).count(),
    );
    for (lane, x) in out.iter_mut().enumerate().filter(|(_, x)| x.is_nan()).take(missing) {
        *x = direct(lane);
    }
}
