//! The `[option]` table as a user gives it, and its checks.

mod barrier;
mod builder;
mod fixings;
mod normalize;
mod periodic;
mod schedule;

pub(crate) use barrier::BARRIER_KEYS;
pub use builder::Contract;
pub(crate) use fixings::Fixings;
pub use periodic::{Period, Periodic};
