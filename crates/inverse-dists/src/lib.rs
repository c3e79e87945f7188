#![doc = include_str!("../README.md")]

pub mod batch;
mod beta;
mod error;
mod gamma;
mod law;
mod normal;
mod root;
mod special;
mod table;

pub use beta::Beta;
pub use error::Error;
pub use gamma::Gamma;
pub use law::Law;
pub use normal::Normal;
