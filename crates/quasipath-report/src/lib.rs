#![doc = include_str!("../README.md")]

mod chart;
mod csv;
mod digits;
mod escape;
mod grid;
mod html;
mod labels;
mod outline;
mod render;
mod table;
mod text;
mod wrap;

pub use html::paths_page;
pub use render::Render;

// For the tables that the command and the Python package make themselves. They carry no promise.
#[doc(hidden)]
pub use {
    digits::{Precision, factor, factors},
    escape::{csv_cell, printable},
    grid::Grid,
    table::price::greek_note,
    wrap::wrap,
};
