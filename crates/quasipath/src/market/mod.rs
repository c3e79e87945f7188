//! The market: a discount factor and a forward at each time. It knows no models and no options.

mod flat;

pub(crate) use flat::MAX_PRICE;
pub use flat::Market;
