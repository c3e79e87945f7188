#![doc = include_str!("../README.md")]

mod clock;
mod convergence;
mod dimension;
mod error;
mod estimate;
mod fit;
mod integrand;
mod integration;
mod job;
mod laws;
mod moments;
mod pick_freeze;
mod ratio;
mod run;
mod stop;
mod sums;
mod tally;
mod threads;
mod tolerance;
mod variance;
mod work;
mod worker;

pub use batch_math::Block;
pub use qmc_points::{PointSet, Scramble, Shift, Uniforms};

pub use convergence::{Convergence, Rate};
pub use dimension::{EffectiveDimension, Measured, Share};
pub use error::Error;
pub use estimate::{Estimate, Interval};
pub use fit::{CriticalValues, Fit};
pub use integrand::{Evaluator, Integrand, from_fn};
pub use integration::Integration;
pub use job::Job;
pub use ratio::{Ratio, VarianceRatio};
pub use run::Run;
pub use stop::Stop;
pub use tally::Progress;
pub use variance::Caution;
pub use work::{Executor, Sink, Work};
