//! From a point of the unit cube to a discounted payoff, and the choice of how. It knows no
//! particular option or model.

mod auto;
mod fitted;
mod greeks;
mod grid;
mod pilot;
mod pricer;
mod smoothness;
mod technique;
mod valuation;

pub(crate) use auto::{Choice, resolve};
pub(crate) use fitted::Fitted;
pub use greeks::Greek;
pub(crate) use pilot::{Budget, fit};
pub(crate) use pricer::Pricer;
pub use technique::Estimator;
pub(crate) use technique::{CustomScheme, Technique};
