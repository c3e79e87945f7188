//! Quantiles of Student's t, F and chi-square.

use statrs::distribution::{ChiSquared, ContinuousCDF};
use statrs::function::beta::inv_beta_reg;

use crate::error::Error;

/// The probability in each tail outside an interval.
pub(crate) fn tail(confidence: f64) -> f64 {
    0.5 * (1.0 - confidence)
}

fn f_upper(top: f64, bottom: f64, q: f64) -> f64 {
    let (top, bottom) = (top.min(1e5), bottom.min(1e5));
    let rest = inv_beta_reg(0.5 * bottom, 0.5 * top, q);
    (1.0 - rest) * bottom / (rest * top)
}

/// The central interval of F(`top`, `bottom`).
pub(crate) fn f_limits(top: f64, bottom: f64, confidence: f64) -> Result<[f64; 2], Error> {
    let q = tail(confidence);
    Ok([1.0 / f_upper(bottom, top, q), f_upper(top, bottom, q)])
}

/// The value that |t| stays below with probability `confidence`.
pub(crate) fn student(dof: f64, confidence: f64) -> Result<f64, Error> {
    Ok(f_upper(1.0, dof, 1.0 - confidence).sqrt())
}

/// The `p`-quantile of chi-square over its degrees of freedom.
pub(crate) fn mean_square(dof: f64, p: f64) -> Result<f64, Error> {
    let law = ChiSquared::new(dof).map_err(|_| Error::invalid("dof", dof, "positive"))?;
    Ok(law.inverse_cdf(p) / dof)
}
