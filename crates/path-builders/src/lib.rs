#![doc = include_str!("../README.md")]

mod brownian;
mod error;
mod gamma;
mod grid;
mod innovations;
mod karhunen_loeve;
mod ordering;
mod ornstein_uhlenbeck;
mod scratch;
mod square_root;

pub use brownian::BrownianPaths;
pub use error::Error;
pub use gamma::{DoubleGammaPaths, GammaPaths};
pub use grid::{PerStep, TimeGrid, decay_integral};
pub use innovations::Innovations;
pub use ordering::Ordering;
pub use ornstein_uhlenbeck::OrnsteinUhlenbeckPaths;
pub use scratch::Scratch;
pub use square_root::SquareRootPaths;
