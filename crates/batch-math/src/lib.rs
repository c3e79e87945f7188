#![doc = include_str!("../README.md")]

mod block;
mod dispatch;
mod elementary;
mod normal;
mod patchwise;
mod piecewise;
mod reduce;

pub use block::Block;
pub use dispatch::{instruction_set, vectorize};
pub use elementary::{exp, exp_m1, ln, ln_1p, polynomial};
pub use normal::{mills_ratio, normal_cdf, normal_pdf};
// Their layout suits the tables of `inverse-dists`, and changes with them. They are not API.
pub use reduce::{dot, sum};
#[doc(hidden)]
pub use {
    patchwise::patchwise,
    piecewise::{Piece, piecewise, piecewise_2d, piecewise_paired},
};
