//! The keys of a study: one table of them, and all that follows from it. It knows no numerics.

mod advice;
mod choices;
mod field;
mod fitted;
mod foreign;
mod inline;
mod key;
mod read;
mod table;
mod write;

pub use advice::key_path;
pub(crate) use advice::unknown_greek;
pub(crate) use read::read_study;
pub(crate) use table::unknown_format;
