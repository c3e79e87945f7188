//! Tables of quantiles: polynomials on segments that shrink towards a singular end.

mod curve;
mod fit;
mod fixed;
mod ladder;

pub(crate) use curve::{Curve, Variable, trace};
pub(crate) use fit::{NODES, interpolate, piece};
pub(crate) use fixed::{Layout, Table};
pub(crate) use ladder::Ladder;

/// The last piece of every table, which lanes beyond its reach pick.
pub(crate) const MISSING: batch_math::Piece = batch_math::Piece([f64::NAN; 8]);
