//! The `[option]` table as a user gives it, and its checks.

mod builder;
mod fixings;
mod normalize;

pub(crate) use builder::BARRIER_KEYS;
pub use builder::Contract;
pub(crate) use fixings::Fixings;
