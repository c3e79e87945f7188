//! Tests of a sample against a continuous law that is fully known.

use rayon::prelude::*;

use crate::error::{Error, check_all_finite, check_positive, check_range};
use crate::moments::Moments;
use crate::sums::Sum;

/// Terms are summed in runs of this length, so that the bits do not depend on threads.
const RUN: usize = 4096;

/// Five statistics of the distance between a sample and a law.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The size of the sample.
    pub count: u64,
    /// The error of the sample mean, in standard errors.
    pub mean_t: f64,
    /// The error of the sample variance, in standard errors. `None` if the sample's fourth moment
    /// about the law's mean is at most the square of the law's variance, which leaves no error.
    pub variance_t: Option<f64>,
    /// Kolmogorov-Smirnov: the largest gap between the distribution functions.
    pub ks: f64,
    /// Cramér-von Mises.
    pub cvm: f64,
    /// Anderson-Darling. `None` if it is infinite: the law leaves no probability beyond a value.
    pub ad: Option<f64>,
}

/// What the statistics of a [`Fit`] stay below, with some probability, when the law is right.
/// They hold for large samples of independent values, and not for quasi-Monte Carlo points.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CriticalValues {
    /// That probability.
    pub level: f64,
    /// For the size of either t statistic.
    pub t: f64,
    /// For Kolmogorov-Smirnov, at the sample's size.
    pub ks: f64,
    /// For Cramér-von Mises.
    pub cvm: f64,
    /// For Anderson-Darling.
    pub ad: f64,
}

impl Fit {
    /// Tests `sample` against the law of this `mean` and `variance`, for which `tails(x)` gives
    /// the probabilities below and above `x`. Both keep far values from rounding to 0 or 1.
    ///
    /// The sample is sorted in place, and `tails` is called once a value, in the current rayon
    /// pool. Nothing else of the sample's size is allocated.
    ///
    /// # Errors
    /// If there are fewer than two values, a number is not finite, the variance is not positive,
    /// or `tails` gives something that is no probability.
    pub fn new(
        sample: &mut [f64],
        mean: f64,
        variance: f64,
        tails: impl Fn(f64) -> (f64, f64) + Sync,
    ) -> Result<Self, Error> {
        check_range("the size of the sample", sample.len() as u64, 2..=1 << 40)?;
        check_all_finite("a value of the sample", sample)?;
        check_all_finite("the law's mean", &[mean])?;
        check_positive("the law's variance", variance)?;
        sample.par_sort_unstable_by(f64::total_cmp);

        let n = sample.len() as f64;
        let runs = sample.par_chunks(RUN).enumerate();
        let runs: Vec<_> = runs.map(|(k, run)| Distances::of(run, k * RUN, n, &tails)).collect();
        let runs = runs.into_iter().collect::<Result<Vec<_>, _>>()?;
        let ad = Sum::of(runs.iter().map(|run| run.ad)).total();

        // In units of the law's deviation: the bias, the sample's deviation, and its fourth
        // moment about the law's mean.
        let moments = Moments::of(sample);
        let bias = (moments.mean - mean) / variance.sqrt();
        let s = moments.std_dev() / variance.sqrt();
        let m = s * ((n - 1.0) / n).sqrt();
        let m4 = m * m * (moments.kurtosis * m * m + 4.0 * bias * moments.skewness * m)
            + bias * bias * (6.0 * m * m + bias * bias);
        if !m4.is_finite() {
            return Err(Error::invalid("the law's variance", variance, "near the sample's scale"));
        }
        Ok(Self {
            count: moments.count,
            mean_t: bias * n.sqrt(),
            variance_t: (m4 > 1.0).then(|| (s * s - 1.0) / ((m4 - 1.0) / n).sqrt()),
            ks: runs.iter().map(|run| run.ks).fold(0.0, f64::max),
            cvm: 1.0 / (12.0 * n) + Sum::of(runs.iter().map(|run| run.cvm)).total(),
            ad: ad.is_finite().then_some(ad),
        })
    }

    /// The critical values at 95%, 99% and 99.9%: quantiles of the statistics' limiting laws.
    pub fn critical_values(&self) -> [CriticalValues; 3] {
        let root = (self.count as f64).sqrt();
        [
            [0.95, 1.960, 1.3581, 0.4614, 2.492],
            [0.99, 2.576, 1.6276, 0.7435, 3.878],
            [0.999, 3.291, 1.9495, 1.1679, 5.969],
        ]
        .map(|[level, t, ks, cvm, ad]| CriticalValues { level, t, ks: ks / root, cvm, ad })
    }
}

/// What a run of the sorted sample adds to each statistic.
struct Distances {
    ks: f64,
    cvm: f64,
    ad: f64,
}

impl Distances {
    fn of(
        run: &[f64],
        first: usize,
        n: f64,
        tails: impl Fn(f64) -> (f64, f64),
    ) -> Result<Self, Error> {
        let (mut ks, mut cvm, mut ad) = (0.0_f64, Sum::default(), Sum::default());
        for (rank, &x) in (first..).zip(run) {
            let (below, above) = tails(x);
            if !(below >= 0.0 && above >= 0.0 && (below + above - 1.0).abs() < 1e-6) {
                let value = format!("{below} below {x} and {above} above it");
                return Err(Error::invalid("the law's probability", value, "two that sum to 1"));
            }
            let (p, q) = ((rank as f64 + 0.5) / n, (n - rank as f64 - 0.5) / n);
            ks = ks.max((below - p).abs() + 0.5 / n);
            cvm.add((below - p) * (below - p));
            // The usual sum, with both terms of each value together and -n shared out.
            ad.add(-1.0 - 2.0 * (p * libm::log(below) + q * libm::log(above)));
        }
        Ok(Self { ks, cvm: cvm.total(), ad: ad.total() })
    }
}
