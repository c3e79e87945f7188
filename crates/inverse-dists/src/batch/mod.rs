//! Quantiles of whole columns, for simulation.
//!
//! A lane's value depends on that lane's inputs alone: not on its neighbours, on earlier calls or
//! on the CPU. Columns of a few hundred lanes reach full speed.

mod bessel;
mod beta;
mod counts;
mod gamma;
mod inverse_gaussian;
mod noncentral_chi2;
mod normal;
mod refined;
mod surface;
mod varying_gamma;

pub use bessel::BesselTable;
pub use beta::BetaTable;
pub use counts::poisson_quantiles;
pub use gamma::GammaTable;
pub use inverse_gaussian::inverse_gaussian_quantiles;
pub use noncentral_chi2::NoncentralChi2Table;
pub use normal::normal_quantiles;
pub use varying_gamma::gamma_quantiles;
// They serve the tables of `asset-models`, and are not API.
#[doc(hidden)]
pub use refined::{RefinedSurface, Tabulated};
