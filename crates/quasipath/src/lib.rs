#![doc = include_str!("../README.md")]

mod contract;
mod digest;
mod error;
mod market;
mod named;
mod output;
pub mod points;
mod pricing;
mod problem;
pub mod quantiles;
mod read;
mod reference;
mod report;
mod run;
mod study;
mod text;
mod work;

pub use asset_models::{BlackScholes, Cir, Heston, Model, Ousv, Scheme, VarianceGamma};
pub use path_builders::{Ordering, TimeGrid};
pub use {asset_models, batch_math, inverse_dists, path_builders, qmc_points, rqmc};

pub use contract::{BarrierKind, Contract, OptionKind, Payoff, PricePaths, Right};
pub use error::{Error, ErrorKind};
pub use market::Market;
pub use output::OutputFile;
pub use pricing::{Control, Estimator, Greek};
pub use read::{Draft, key_path};
pub use report::{
    CdfPoint, Comparison, Convergence, CriticalValues, Efficiency, Estimate, Explanation, Factor,
    Fit, Level, Price, Report, Share, Timing,
};
pub use run::{Difference, PathSample, PathStream, Progress, Runner, SavedResult, Stage, Verdict};
pub use study::{ChosenMethod, Example, Method, PointSetKind, Randomization, Sampling, Study};
pub use text::{parse_count, parse_number};
pub use work::{Executor, ExecutorError, compute_task};

/// This release.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The format of the studies, results and checkpoints that it writes.
pub const FORMAT: u64 = 1;
