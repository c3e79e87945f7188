//! The tables of each analysis, as grids that any format can lay out, and their captions.

pub(crate) mod analyses;
pub(crate) mod price;
pub(crate) mod reference;
