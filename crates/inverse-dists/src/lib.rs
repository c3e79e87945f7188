#![doc = include_str!("../README.md")]

pub mod batch;
mod error;
mod law;
mod normal;

pub use error::Error;
pub use law::Law;
pub use normal::Normal;
