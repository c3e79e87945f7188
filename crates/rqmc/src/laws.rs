//! Quantiles of Student's t, F and chi-square, from the beta and gamma laws.
//!
//! `statrs` has them too, but it calls the C library, whose last bits differ between systems.

use inverse_dists::{Beta, Gamma, Law};

use crate::error::Error;

/// The probability in each tail outside an interval.
pub(crate) fn tail(confidence: f64) -> f64 {
    0.5 * (1.0 - confidence)
}

/// The value that F(`top`, `bottom`) exceeds with probability `q`. The beta variate and its
/// complement are solved apart, since either may be too near 1 to give the other.
fn f_upper(top: f64, bottom: f64, q: f64) -> Result<f64, Error> {
    let share = Beta::new(0.5 * top, 0.5 * bottom)?.upper_quantile(q);
    let rest =
        if share < 0.5 { 1.0 - share } else { Beta::new(0.5 * bottom, 0.5 * top)?.quantile(q) };
    Ok(share * bottom / (rest * top))
}

/// The central interval of F(`top`, `bottom`).
pub(crate) fn f_limits(top: f64, bottom: f64, confidence: f64) -> Result<[f64; 2], Error> {
    let q = tail(confidence);
    Ok([1.0 / f_upper(bottom, top, q)?, f_upper(top, bottom, q)?])
}

/// The value that |t| stays below with probability `confidence`.
pub(crate) fn student(dof: f64, confidence: f64) -> Result<f64, Error> {
    Ok(f_upper(1.0, dof, 1.0 - confidence)?.sqrt())
}

/// The `p`-quantile of chi-square over its degrees of freedom.
pub(crate) fn mean_square(dof: f64, p: f64) -> Result<f64, Error> {
    Ok(Gamma::new(0.5 * dof)?.quantile(p) / (0.5 * dof))
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{ChiSquared, ContinuousCDF, FisherSnedecor, StudentsT};

    use super::*;

    #[test]
    fn quantiles_invert_the_distribution_functions_of_statrs() {
        for dof in [1.0, 2.0, 7.5, 31.0, 999.0] {
            for confidence in [0.5, 0.95, 0.9999] {
                let q = tail(confidence);
                let t = student(dof, confidence).unwrap();
                let [low, high] = f_limits(dof, 99.0, confidence).unwrap();
                let f = FisherSnedecor::new(dof, 99.0).unwrap();
                let chi2 = dof * mean_square(dof, q).unwrap();
                let t_tail = StudentsT::new(0.0, 1.0, dof).unwrap().sf(t);
                let chi2_tail = ChiSquared::new(dof).unwrap().cdf(chi2);
                for found in [t_tail, f.cdf(low), f.sf(high), chi2_tail] {
                    assert!((found / q - 1.0).abs() < 1e-8, "{dof} {confidence}: {found}");
                }
            }
        }
    }

    /// SciPy's `t.ppf`, `f.ppf` and `chi2.ppf`, at 0.025 and 0.975.
    #[test]
    fn quantiles_hold_at_huge_degrees_of_freedom() {
        let close = |found: f64, exact: f64| assert!((found / exact - 1.0).abs() < 1e-9, "{found}");
        close(student(1e6, 0.95).unwrap(), 1.959966356814107);
        close(f_limits(31.0, 1e7, 0.95).unwrap()[0], 0.5657654364736793);
        close(f_limits(1e6, 1e7, 0.95).unwrap()[1], 1.0029095699076263);
        close(f_limits(31.0, 1e12, 0.95).unwrap()[1], 48.23188959445197 / 31.0);
    }
}
