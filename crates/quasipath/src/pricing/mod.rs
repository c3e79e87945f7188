//! From a point of the unit cube to a discounted payoff, and the choice of how.

mod auto;
mod averages;
mod conditional;
mod controls;
mod greeks;
mod jumps;
mod path_payoffs;
mod pilot;
mod pricer;
mod technique;
mod valuation;

pub(crate) use auto::{Choice, resolve};
pub use greeks::Greek;
pub(crate) use pilot::Budget;
pub(crate) use pricer::Pricer;
pub use technique::{Control, Estimator};
pub(crate) use technique::{CustomScheme, Technique};
