#![doc = include_str!("../README.md")]

mod block;
mod dispatch;
mod elementary;
mod normal;
mod piecewise;
mod reduce;

pub use block::Block;
pub use dispatch::{instruction_set, vectorize};
pub use elementary::{exp, exp_m1, ln, ln_1p, polynomial};
pub use normal::{mills_ratio, normal_cdf, normal_pdf};
// Their layout suits the tables of `inverse-dists`, and changes with them. They are not API.
#[doc(hidden)]
pub use piecewise::{Piece, piecewise, piecewise_2d};
pub use reduce::{dot, sum};
