//! Rules for the integral of a square-root process over a step.

pub(crate) mod expansion;
pub(crate) mod halves;
pub(crate) mod hybrid;
pub(crate) mod inversion;
pub(crate) mod laplace;
pub(crate) mod matched;
pub(crate) mod pinned;
mod polar;
pub(crate) mod quadrature;
pub(crate) mod smith;
mod tables;
mod transform;
