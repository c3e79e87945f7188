#![doc = include_str!("../README.md")]

mod burley;
mod code_page;
mod column;
mod error;
mod file;
mod lattice;
mod net;
mod points;
mod random;
mod seed;
mod set;
mod split;
mod text;

pub use error::{Error, Warning};
pub use file::PointFile;
pub use lattice::Shift;
pub use net::Scramble;
pub use points::{Points, RawPoints, Uniforms};
pub use seed::derive_seed;
pub use set::PointSet;
pub use split::{split_consecutive, split_interleaved};
#[doc(hidden)]
pub use text::decode_text;
