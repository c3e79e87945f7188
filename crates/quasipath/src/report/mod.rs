//! What the analyses of a study return. Each serialises to the JSON of its command.

mod convergence;
mod document;
mod explanation;
mod fit;
mod price;
mod record;
mod reference;
mod reopen;
mod saved;

pub use convergence::{Convergence, Level};
pub use document::Report;
pub use explanation::{Explanation, Share};
pub use fit::{CdfPoint, CriticalValues, Fit};
pub use price::{Comparison, Efficiency, Estimate, Factor, Price, Timing};
pub(crate) use record::record;
pub use reference::{Reference, ReferenceTiming};
pub(crate) use saved::{Restore, Saved};
