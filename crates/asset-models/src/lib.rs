#![doc = include_str!("../README.md")]

mod black_scholes;
mod cir;
mod complex;
mod error;
mod heston;
mod layout;
mod model;
mod ousv;
mod reference;
mod sampler;
mod scheme;
mod simulator;
mod variance_gamma;

pub use batch_math::Block;
pub use path_builders::{Ordering, TimeGrid};
pub use qmc_points::Uniforms;

pub use black_scholes::BlackScholes;
pub use cir::Cir;
pub use error::Error;
pub use heston::Heston;
pub use layout::{Draws, Factor};
pub use model::{Model, ModelKind};
pub use ousv::Ousv;
pub use reference::{LogAverage, StateLaw};
pub use sampler::{Design, Exactness, Increments, Kernel, Sampler};
pub use scheme::{Discretization, Scheme};
pub use simulator::{Paths, Simulator, Worker};
pub use variance_gamma::VarianceGamma;
