#![doc = include_str!("../README.md")]

mod contract;
mod engines;
mod error;
mod fft;
mod grid;
mod moves;
mod pack;
mod prices;
mod refine;
mod register;
mod settling;
mod spline;
mod tails;
mod terms;
mod transform;
mod volatility;
mod wave;

pub use contract::Contract;
pub use error::Error;
pub use pack::Complex;
pub use prices::{Accuracy, Prices, Shortfall};
pub use terms::{Barrier, Fixings, Payoff};
pub use transform::Transform;
pub use volatility::Volatility;
