//! Values that need no simulation. `docs/reference-prices.md` gives the methods and their accuracy.

mod black_scholes;
mod cir;
mod fourier;
mod heston;
mod legendre;
mod log_average;
mod moments;
mod ousv;
mod riccati;
mod sensitivity;
mod state_law;
mod values;
mod variance_gamma;

pub use log_average::LogAverage;
pub use state_law::StateLaw;
