//! Values that need no simulation. `docs/reference-prices.md` gives the methods and their accuracy.

mod average_law;
mod average_powers;
mod black_scholes;
mod cir;
mod fourier;
mod heston;
mod legendre;
mod log_average;
mod moments;
mod ousv;
mod passage;
mod riccati;
mod sensitivity;
mod state_law;
mod values;
mod variance_gamma;

pub use average_law::{AverageLaw, Inexact, Section};
pub use average_powers::Group;
pub use log_average::LogAverage;
pub use passage::MoveTransform;
pub use state_law::StateLaw;
