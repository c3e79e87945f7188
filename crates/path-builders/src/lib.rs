#![doc = include_str!("../README.md")]

mod branches;
mod bridge;
mod brownian;
mod decay;
mod error;
mod gamma;
mod grid;
mod innovations;
mod karhunen_loeve;
mod ordering;
mod ornstein_uhlenbeck;
mod scratch;
mod square_root;

pub use batch_math::Block;
pub use qmc_points::Uniforms;

#[doc(hidden)]
pub use branches::{Branches, Trunk};
pub use brownian::BrownianPaths;
#[doc(hidden)]
pub use decay::decay_integral;
pub use error::Error;
pub use gamma::{DoubleGammaPaths, GammaPaths};
pub use grid::{PerStep, TimeGrid};
pub use innovations::Innovations;
pub use ordering::Ordering;
pub use ornstein_uhlenbeck::OrnsteinUhlenbeckPaths;
pub use scratch::Scratch;
pub use square_root::SquareRootPaths;
