//! Normal quantiles of a column.

use crate::{Law, Normal};

/// The standard normal quantile of each `u`.
pub fn normal_quantiles(u: &[f64], out: &mut [f64]) {
    Normal.quantiles(u, out);
}
