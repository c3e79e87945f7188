//! Prices that need no simulation, each with a bound on its error.

mod bounded;
mod brownian;
mod continuous;
mod effort;
mod exact;
mod extrapolation;
mod extreme;
mod implied;
mod observable;
mod recursion;
mod reversal;
mod route;
mod uncertain;

pub use bounded::Engine;
pub(crate) use bounded::{Bounded, Outcome};
pub(crate) use effort::Effort;
use extreme::known_extreme;
pub(crate) use implied::ImpliedVolatility;
pub(crate) use observable::Observable;
use uncertain::Uncertain;
