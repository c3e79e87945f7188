//! Rules for the integral of a square-root process over a step.

pub(crate) mod expansion;
pub(crate) mod laplace;
pub(crate) mod matched;
pub(crate) mod pinned;
pub(crate) mod quadrature;
