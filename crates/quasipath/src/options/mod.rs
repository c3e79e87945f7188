//! The options: what each pays, what to condition on, and which controls and reference it has.
//! They know no schemes and no files.

mod arithmetic;
mod averages;
mod bound;
mod bridge;
mod claim;
mod companion;
mod conditional;
mod controls;
mod deal;
mod envelope;
mod exchange;
mod exponentials;
mod geometric_law;
mod kinds;
mod lines;
mod monitoring;
mod payoff;
mod problem;
mod reference;
mod registry;
mod schedule;
mod terms;
mod vanillas;
mod watch;
mod window;

pub(crate) use bound::{Bound, BoundSpace};
pub(crate) use claim::{Rules, Underlying, Unit, Use, Workspace};
pub(crate) use companion::{CHANCE_ERROR, PRICE_ERROR};
pub use controls::Control;
pub(crate) use controls::{Variate, Wanted};
pub(crate) use deal::Deal;
pub(crate) use monitoring::{COARSEST_GRID, GridError};
pub(crate) use payoff::CustomPayoff;
pub use payoff::{Payoff, PricePaths};
pub(crate) use problem::Problem;
pub use reference::Engine;
pub(crate) use reference::{Bounded, Effort, ImpliedVolatility, Outcome};
pub use registry::OptionKind;
pub(crate) use schedule::{Fixing, Schedule};
pub(crate) use terms::{Barrier, Terms};
pub use terms::{BarrierKind, Right};
