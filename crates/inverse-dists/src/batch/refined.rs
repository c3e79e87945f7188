//! A surface whose patches are halved where they are not accurate enough.

use std::sync::OnceLock;

use super::surface::{CHUNK, Points, Surface};
use crate::column::{assert_same_length, fill_missing};

/// The sizes of patch. Each has half the sides of the one before.
const LEVELS: usize = 4;

/// A smooth function of a row and a column, which is slow to compute.
pub trait Tabulated {
    /// Its value, perhaps given an estimate. The same arguments must give the same value.
    fn exact(&self, row: f64, column: f64, estimate: Option<f64>) -> f64;

    /// The error that is allowed in this `value`.
    fn tolerance(&self, row: f64, column: f64, value: f64) -> f64;
}

/// A table of one such function on [0, rows] x [0, columns], whose patches are built when first read.
pub struct RefinedSurface {
    size: [usize; 2],
    levels: [OnceLock<Surface>; LEVELS],
}

impl RefinedSurface {
    /// A table whose coarsest patches are the unit squares.
    pub fn new(rows: usize, columns: usize) -> Self {
        Self { size: [rows, columns], levels: Default::default() }
    }

    /// The function at each row and column. Outside the table, and where the finest patch is not
    /// enough, it is `direct` of the lane.
    ///
    /// # Panics
    /// If the slices differ in length.
    pub fn evaluate(
        &self,
        function: &dyn Tabulated,
        [rows, columns]: [&[f64]; 2],
        out: &mut [f64],
        direct: impl Fn(usize) -> f64,
    ) {
        assert_same_length([rows, columns, out]);
        let (mut points, mut values, mut lanes) = (Points::new(), [0.0; CHUNK], [0; CHUNK]);
        let chunks = rows.chunks(CHUNK).zip(columns.chunks(CHUNK)).zip(out.chunks_mut(CHUNK));
        for ((rows, columns), out) in chunks {
            points.row[..out.len()].copy_from_slice(rows);
            points.column[..out.len()].copy_from_slice(columns);
            self.read(0, function, &mut points, out);
            for level in 1..LEVELS {
                if !batch_math::sum(out).is_nan() {
                    break;
                }
                let mut count = 0;
                for (lane, value) in out.iter().enumerate() {
                    lanes[count] = lane;
                    count += usize::from(value.is_nan());
                }
                let scale = f64::from(1 << level);
                for (place, &lane) in lanes[..count].iter().enumerate() {
                    (points.row[place], points.column[place]) =
                        (scale * rows[lane], scale * columns[lane]);
                }
                self.read(level, function, &mut points, &mut values[..count]);
                lanes[..count].iter().zip(values).for_each(|(&lane, value)| out[lane] = value);
            }
        }
        fill_missing(out, direct);
    }

    fn read(&self, level: usize, function: &dyn Tabulated, points: &mut Points, out: &mut [f64]) {
        let ([rows, columns], side) = (self.size, 1.0 / f64::from(1 << level));
        let surface =
            self.levels[level].get_or_init(|| Surface::new(rows << level, columns << level));
        surface.evaluate_within(
            points,
            out,
            &|row, column, estimate| function.exact(side * row, side * column, estimate),
            Some(&|row, column, value| function.tolerance(side * row, side * column, value)),
        );
    }
}
