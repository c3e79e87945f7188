//! What the command and the Python package share.
//!
//! This is no part of the public interface: it may change in any release, so both are built with
//! exactly their own version of this crate.

mod points;
mod quantiles;

pub use points::{NamedPoints, PointNames, Rows};
pub use quantiles::{Family, Quantiles, Route};

pub use crate::output::OutputFile;
pub use crate::read::key_path;
pub use crate::text::{parse_count, parse_number};
