#![doc = include_str!("../README.md")]

pub mod batch;
mod bessel;
mod beta;
mod column;
mod contour;
mod count;
mod error;
mod gamma;
mod inverse_gaussian;
mod law;
mod noncentral_chi2;
mod normal;
mod poisson;
mod root;
mod special;
mod table;

pub use bessel::Bessel;
pub use beta::Beta;
pub use error::Error;
pub use gamma::Gamma;
pub use inverse_gaussian::InverseGaussian;
pub use law::Law;
pub use noncentral_chi2::NoncentralChi2;
pub use normal::Normal;
pub use poisson::Poisson;
