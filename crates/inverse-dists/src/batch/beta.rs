//! Beta quantiles of a column with one pair of shapes.

use std::fmt;

use batch_math::lanes;

use crate::Error;
use crate::beta::{GeneralBeta, check_shapes};
use crate::column::assert_same_length;
use crate::special::{Shares, Side};
use crate::table::{Layout, Table};

/// The quantiles of one beta law, within 1e-10 relative of both 0 and 1 for every `u`.
///
/// The table is fitted on first use, and takes at most 13 KiB, or 52 KiB for equal shapes from
/// 0.045 to 0.15.
///
/// ```
/// let (mut y, mut rest) = ([0.0], [0.0]);
/// inverse_dists::batch::BetaTable::new(1.0, 0.01)?.shares(&[0.9], &mut y, &mut rest);
/// assert!(y[0] == 1.0 && (rest[0] / 1e-100 - 1.0).abs() < 1e-10);
/// # Ok::<(), inverse_dists::Error>(())
/// ```
#[derive(Clone)]
pub struct BetaTable(Table<GeneralBeta>);

impl BetaTable {
    /// The table of these shapes.
    ///
    /// # Errors
    /// As [`Beta::new`](crate::Beta::new).
    pub fn new(a: f64, b: f64) -> Result<Self, Error> {
        check_shapes(a, b)?;
        let law = GeneralBeta::new(a, b);
        // A root makes a lookup three times dearer. The few symmetric laws of an even grid can
        // afford the finer ladder that avoids it.
        let halvings = [Layout::GENTLE, 0.08, 0.045].iter().position(|&least| a >= least);
        let layout = if let Some(halvings) = halvings.filter(|_| a == b) {
            Layout::Mirrored { halvings: halvings as u32 }
        } else if a.min(b) >= Layout::GENTLE {
            Layout::Halves
        } else if a.max(b) <= 1.0 {
            Layout::TwoRoots { pivot: law.tail(0.5), shapes: [a, b] }
        } else {
            Layout::OneRoot { side: if a < b { Side::Lower } else { Side::Upper }, shape: a.min(b) }
        };
        Ok(Self(Table::new(law, layout)))
    }

    /// The quantile of each `u`.
    ///
    /// # Panics
    /// If the slices differ in length.
    pub fn quantiles(&self, u: &[f64], out: &mut [f64]) {
        self.0.signed_quantiles(u, out);
        lanes!(mut out => *out = Shares::from_signed(*out).x);
    }

    /// The quantile y of each `u`, and 1 - y, each with relative accuracy.
    ///
    /// # Panics
    /// If the slices differ in length.
    pub fn shares(&self, u: &[f64], y: &mut [f64], one_minus_y: &mut [f64]) {
        assert_same_length([u, y, one_minus_y]);
        self.0.signed_quantiles(u, y);
        lanes!(mut y, mut one_minus_y => {
            let point = Shares::from_signed(*y);
            (*y, *one_minus_y) = (point.x, point.y);
        });
    }
}

impl fmt::Debug for BetaTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (a, b) = self.0.law.shapes();
        f.debug_struct("BetaTable").field("a", &a).field("b", &b).finish()
    }
}
