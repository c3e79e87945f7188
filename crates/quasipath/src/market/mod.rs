//! The market: dates as times, and a discount factor and a forward at each time. It knows no models
//! and no options.

mod calendar;
mod curve;
mod flat;
mod quotes;
mod term_structure;
mod time;

pub(crate) use calendar::Calendar;
pub use calendar::DayCount;
pub use curve::Curve;
pub(crate) use curve::Nodes;
pub use flat::Market;
pub(crate) use flat::{MAX_PRICE, MIN_PRICE};
pub(crate) use quotes::Quotes;
pub(crate) use term_structure::TermStructure;
pub use time::{Date, Time};
