//! One recursion for each kind of contract.

mod asian;
mod engine;
mod knock;
mod lookback;

pub(crate) use asian::Asian;
pub(crate) use engine::{Engine, Layout, Pass};
pub(crate) use knock::Knock;
pub(crate) use lookback::Lookback;
