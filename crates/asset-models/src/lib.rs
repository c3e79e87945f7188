#![doc = include_str!("../README.md")]

mod black_scholes;
mod black_scholes_curve;
mod cir;
mod closed_forms;
pub mod complex;
mod error;
mod heston;
mod layout;
mod lognormal;
mod model;
mod ousv;
mod parameter;
mod reference;
mod registry;
mod sampler;
mod scheme;
mod simulator;
mod subdivision;
mod variance_gamma;
mod wing;

pub use batch_math::Block;
pub use fourier_recursion::Transform;
pub use path_builders::{Ordering, TimeGrid};
pub use qmc_points::Uniforms;

pub use black_scholes::BlackScholes;
pub use cir::Cir;
pub use closed_forms::{ClosedForms, Cusp, Leg};
pub use error::Error;
pub use heston::Heston;
pub use layout::{Draws, Factor};
pub use model::{Dynamics, Model, ModelKind};
pub use ousv::Ousv;
pub use parameter::{Parameter, Role, Scale};
// They serve the control `bound` of `quasipath`. They are not API.
#[doc(hidden)]
pub use reference::{AverageLaw, Group, Inexact, MoveTransform, Section};
pub use reference::{LogAverage, StateLaw};
pub use sampler::{Design, Exactness, Increments, Kernel, Sampler};
pub use scheme::{Discretization, Scheme, SchemeEntry};
pub use simulator::{Paths, Simulator, Worker};
pub use variance_gamma::VarianceGamma;
pub use wing::Wing;
