//! Gamma quantiles of a column with one shape.

use std::fmt;

use batch_math::lanes;

use super::normal_quantiles;
use crate::gamma::{NEARLY_NORMAL, nearly_normal};
use crate::special::Side;
use crate::table::{Layout, Table};
use crate::{Error, Gamma};

/// The quantiles of one gamma law, within 1e-10 relative for every `u`.
///
/// The table is fitted on first use, and takes at most 13 KiB.
///
/// ```
/// let mut x = [0.0; 2];
/// inverse_dists::batch::GammaTable::new(1.0)?.quantiles(&[0.0, 0.5], &mut x);
/// assert!(x[0] == 0.0 && (x[1] - std::f64::consts::LN_2).abs() < 1e-10);
/// # Ok::<(), inverse_dists::Error>(())
/// ```
#[derive(Clone)]
pub struct GammaTable(Table<Gamma>);

impl GammaTable {
    /// The table of this shape.
    ///
    /// # Errors
    /// As [`Gamma::new`].
    pub fn new(shape: f64) -> Result<Self, Error> {
        let layout = if shape < Layout::GENTLE {
            Layout::OneRoot { side: Side::Lower, shape }
        } else {
            Layout::Halves
        };
        Ok(Self(Table::new(Gamma::new(shape)?, layout)))
    }

    /// The quantile of each `u`.
    ///
    /// # Panics
    /// If the slices differ in length.
    pub fn quantiles(&self, u: &[f64], out: &mut [f64]) {
        let shape = self.0.law.shape();
        if shape < NEARLY_NORMAL {
            return self.0.signed_quantiles(u, out);
        }
        normal_quantiles(u, out);
        lanes!(mut x = out, u => *x = if u == 0.0 { 0.0 } else { nearly_normal(shape, *x) });
    }
}

impl fmt::Debug for GammaTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("GammaTable").field(&self.0.law).finish()
    }
}
