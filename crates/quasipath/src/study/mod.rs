//! A study as data: what to price, by which methods, and how hard to try.

mod builder;
mod example;
mod method;
mod point_file;
mod point_keys;
mod sampling;

pub(crate) use builder::SavedFit;
pub use builder::Study;
pub use example::Example;
pub use method::{ChosenMethod, Method};
pub(crate) use point_file::FileKey;
pub(crate) use point_keys::{PointKeys, PointSource};
pub use point_keys::{PointSetKind, Randomization};
pub use sampling::Sampling;
