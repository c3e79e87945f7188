#![doc = include_str!("../README.md")]

// The layers, each of which uses only those before it:
// - one cell: `number`, `date`, `cell`;
// - bytes to a grid of cells: `separator`, `grid`;
// - columns under a header: `heading`, `table`;
// - whole columns: `numbers`, `dates`, `times`;
// - sheets with a row for each time: `roles`, `header`, `series`, `fixings`, `curve`.

mod cell;
mod curve;
mod date;
mod dates;
mod error;
mod fixings;
mod grid;
mod header;
mod heading;
mod hints;
mod number;
mod numbers;
mod roles;
mod separator;
mod series;
mod table;
mod times;

pub use curve::{Node, Quantity, read_curve};
pub use error::Error;
pub use fixings::{Fixing, read_fixings};
pub use grid::{MAX_BYTES, MAX_COLUMNS, MAX_ROWS};
pub use hints::{DateOrder, DecimalMark, Hints};
pub use times::When;
