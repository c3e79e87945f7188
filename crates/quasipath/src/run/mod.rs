//! The analyses of a study, and the choices of how and where they run.

mod context;
mod converge;
mod doubts;
mod explain;
mod fit;
mod paths;
mod price;
mod reference;
mod runner;
mod truth;
mod verify;

use context::Context;
pub use context::{Progress, Stage};
pub use paths::{PathSample, PathStream};
pub use runner::Runner;
pub use verify::{Difference, SavedResult, Verdict};
