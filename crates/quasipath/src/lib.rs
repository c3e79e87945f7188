//! Option pricing by randomised quasi-Monte Carlo.

mod contract;
mod error;
mod market;
mod named;
mod pricing;
mod problem;
mod reference;

pub use contract::{BarrierKind, Contract, OptionKind, Payoff, PricePaths, Right};
pub use error::{Error, ErrorKind};
pub use market::Market;
pub use pricing::{Control, Estimator, Greek};
