#![doc = include_str!("../README.md")]

mod contract;
mod digest;
mod draft;
mod error;
mod estimator;
mod keys;
mod market;
mod named;
mod options;
mod output;
mod plan;
pub mod points;
pub mod quantiles;
mod report;
mod run;
mod sheet;
mod slips;
mod spelling;
mod study;
mod syntax;
mod text;
mod warning;
mod work;

pub use asset_models::{BlackScholes, Cir, Heston, Model, Ousv, Scheme, VarianceGamma};
pub use path_builders::{Ordering, TimeGrid};
pub use {asset_models, batch_math, inverse_dists, path_builders, qmc_points, rqmc};

pub use contract::{Contract, Period, Periodic};
pub use draft::Draft;
pub use error::{Error, ErrorKind};
pub use estimator::{Estimator, Greek};
pub use keys::key_path;
pub use market::{Curve, Date, DayCount, Market, Time};
pub use options::{BarrierKind, Control, Engine, OptionKind, Payoff, PricePaths, Right};
pub use output::OutputFile;
pub use report::{
    CdfPoint, Comparison, Convergence, CriticalValues, Efficiency, Estimate, Explanation, Factor,
    Fit, Level, Price, Reference, ReferenceTiming, Report, Share, Timing,
};
pub use run::{Difference, PathSample, PathStream, Progress, Runner, SavedResult, Stage, Verdict};
pub use sheet::Sheet;
pub use study::{ChosenMethod, Example, Method, PointSetKind, Randomization, Sampling, Study};
pub use text::{parse_count, parse_number};
pub use warning::{Warning, WarningCode};
pub use work::{Executor, ExecutorError, compute_task};

/// This release.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The format of the studies and results that it writes.
pub const FORMAT: u64 = 1;
