//! The results of `fit`.

use super::record;
use crate::ChosenMethod;

record! {
    /// How well a scheme's square-root process at maturity follows its exact law.
    Fit {
        /// The method, as chosen.
        method: ChosenMethod [as &ChosenMethod],
        /// The coordinates of a point.
        dimension: usize,
        /// The size of the sample: points times replicates.
        paths: u64,
        /// The Kolmogorov-Smirnov statistic.
        ks: f64,
        /// The Cramér-von Mises statistic.
        cvm: f64,
        /// The Anderson-Darling statistic. `None` if it is infinite, as when a path ends at zero.
        ad: Option<f64>,
        /// The error of the sample mean, in standard errors.
        mean_t: f64,
        /// The error of the sample variance, in standard errors, if it has one.
        variance_t: Option<f64>,
        /// What the statistics stay below if the law is right. They hold for `random` points only.
        critical_values: Vec<CriticalValues> [as &[CriticalValues]],
        /// The two distribution functions at up to 201 values of the sample, for plotting.
        cdf: Vec<CdfPoint> [as &[CdfPoint]],
    }
}

record! {
    /// Quantiles of the statistics of a [`Fit`], for a large sample of independent values.
    #[derive(Copy)]
    CriticalValues {
        /// The probability of staying below them.
        level: f64,
        /// For the size of either t statistic.
        t: f64,
        /// For Kolmogorov-Smirnov.
        ks: f64,
        /// For Cramér-von Mises.
        cvm: f64,
        /// For Anderson-Darling.
        ad: f64,
    }
}

record! {
    /// Two distribution functions at one value.
    #[derive(Copy)]
    CdfPoint {
        /// The value.
        x: f64,
        /// The share of the sample that is at most `x`.
        empirical: f64,
        /// The probability of at most `x` under the exact law.
        exact: f64,
    }
}
