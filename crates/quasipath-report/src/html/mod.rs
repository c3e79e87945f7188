//! A report as one page that needs no network and no script.

mod convergence;
mod extras;
mod fit;
mod methods;
mod page;
mod paths;
mod price;
mod reference;
mod strikes;
mod study;
mod variance;

pub(crate) use convergence::converge;
pub(crate) use fit::fit;
pub use paths::paths_page;
pub(crate) use price::run;
pub(crate) use reference::reference;
pub(crate) use variance::explain;
