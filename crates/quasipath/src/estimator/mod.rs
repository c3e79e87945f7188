//! From a point of the unit cube to a discounted payoff, and the choice of how. It knows no
//! particular option or model.

mod auto;
mod bias;
mod branching;
mod budget;
mod cross_entropy;
mod differences;
mod fitted;
mod greeks;
mod grid;
mod importance;
mod margins;
mod part;
mod pilot;
mod pricer;
mod race;
mod search;
mod smoothness;
mod spread;
mod technique;
mod valuation;
mod warp;

pub(crate) use auto::{Choice, resolve};
pub(crate) use bias::{sample_of, scheme_bias};
pub(crate) use budget::Budget;
pub(crate) use fitted::{Fitted, Group};
pub use greeks::Greek;
pub(crate) use margins::Margin;
pub(crate) use pilot::fit;
pub(crate) use pricer::Pricer;
pub(crate) use smoothness::missing_greek;
pub use technique::Estimator;
pub(crate) use technique::{CustomScheme, Technique};
pub(crate) use warp::Warp;
