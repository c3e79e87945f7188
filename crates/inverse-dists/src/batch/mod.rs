//! Quantiles of whole columns, for simulation.

mod beta;
mod gamma;
mod normal;
mod varying_gamma;

pub use beta::BetaTable;
pub use gamma::GammaTable;
pub use normal::normal_quantiles;
pub use varying_gamma::gamma_quantiles;
