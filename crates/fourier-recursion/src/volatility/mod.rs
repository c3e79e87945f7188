//! A stochastic volatility, as matrices that act on polynomials in it.

mod diffusion;
mod exponential;
mod kernel;
mod mixing;
mod occupation;
mod rank;
mod series;

pub use diffusion::Volatility;
pub(crate) use mixing::{Direction, Mixing};
pub(crate) use occupation::Occupation;
