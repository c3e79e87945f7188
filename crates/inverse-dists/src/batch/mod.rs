//! Quantiles of whole columns, for simulation.

mod normal;

pub use normal::normal_quantiles;
