//! The results of `run`.

use serde::Serializer;

use super::record;
use crate::{ChosenMethod, Greek};

record! {
    /// One method's price at one strike.
    Price {
        /// The method, as chosen.
        method: ChosenMethod [as &ChosenMethod],
        /// The strike, if the option has one.
        strike: Option<f64>,
        /// The coordinates of a point.
        dimension: usize,
        /// The points of a replicate, after any growth towards a tolerance.
        points: u64,
        /// The replicates, after any growth.
        replicates: u64,
        /// The mean of the replicates.
        price: f64,
        /// Its standard deviation, estimated from the replicates.
        std_error: f64,
        /// Its confidence interval. It allows for sampling error, and not for a scheme's bias.
        interval: [f64; 2],
        /// The price without simulation, where there is one that is cheap or was asked for.
        reference: Option<f64>,
        /// A bound on its error.
        reference_error: Option<f64>,
        /// The price less the reference. It has the price's standard error, and the reference's error.
        bias: Option<f64>,
        /// Each replicate's price.
        replicate_means: Vec<f64> [as &[f64]],
        /// The variance reduction factor: the variance of plain Monte Carlo over the method's, for
        /// the same number of paths. `None` without a baseline, or if a variance is zero.
        vrf: Option<Factor>,
        /// The price by plain Monte Carlo, if there is a baseline.
        baseline: Option<Estimate>,
        /// The sensitivities that the study asks for.
        #[serde(serialize_with = "by_name")]
        greeks: Vec<(Greek, Estimate)> [as &[(Greek, Estimate)]],
        /// Whether the tolerance was met, if there is one.
        tolerance_met: Option<bool>,
        /// A plain statement, if the method or the baseline has no variance.
        note: Option<&'static str>,
        /// All that may differ between two runs.
        timing: Timing [as &Timing],
    }
}

fn by_name<S: Serializer>(greeks: &[(Greek, Estimate)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(greeks.iter().map(|(greek, estimate)| (greek.name(), estimate)))
}

record! {
    /// A number with its sampling error.
    #[derive(Copy)]
    Estimate {
        /// The number.
        estimate: f64,
        /// Its standard error.
        std_error: f64,
        /// Its confidence interval.
        interval: [f64; 2],
    }
}

impl Estimate {
    pub(crate) fn of(estimate: &rqmc::Estimate) -> Self {
        let (std_error, interval) = (estimate.std_error(), estimate.interval().into());
        Self { estimate: estimate.mean(), std_error, interval }
    }

    /// The same, with an error of up to `bound` that no sample shows. The interval grows by that, and
    /// the standard error takes half of it as a further, independent one.
    pub(crate) fn allowing(self, bound: f64) -> Self {
        let ([low, high], std_error) = (self.interval, libm::hypot(self.std_error, 0.5 * bound));
        Self { std_error, interval: [low - bound, high + bound], ..self }
    }

    /// The same, with an interval that reaches at least `margin` to each side.
    pub(crate) fn within(self, margin: f64) -> Self {
        let [low, high] = self.interval;
        Self {
            interval: [low.min(self.estimate - margin), high.max(self.estimate + margin)],
            ..self
        }
    }
}

record! {
    /// A ratio of variances, or of variances times costs.
    #[derive(Copy)]
    Factor {
        /// The ratio in the samples.
        estimate: f64,
        /// Its confidence interval, which allows for heavy tails.
        interval: [f64; 2],
        /// The textbook F interval, which assumes normal replicates and is often too narrow.
        f_interval: [f64; 2],
    }
}

impl Factor {
    pub(crate) fn of(ratio: rqmc::Ratio) -> Self {
        let (interval, f_interval) = (ratio.interval.into(), ratio.f_interval.into());
        Self { estimate: ratio.estimate, interval, f_interval }
    }
}

record! {
    /// What a method cost.
    Timing {
        /// Processor time on all threads, for all strikes and Greeks, set-up included.
        cpu_seconds: f64,
        /// The same for the baseline, if there is one. Methods of one law share it.
        baseline_cpu_seconds: Option<f64>,
        /// The variance reduction factor for equal processor time.
        efficiency: Option<Factor>,
        /// The same against each method that this one is compared with.
        comparisons: Vec<Efficiency> [as &[Efficiency]],
    }
}

record! {
    /// A [`Comparison`] for equal processor time.
    #[derive(Copy)]
    Efficiency {
        /// The other method's number in the study, from 1.
        against: usize,
        /// Its variance times cost over this method's. `None` if a variance is zero.
        efficiency: Option<Factor>,
    }
}

record! {
    /// Two methods of a study at one strike.
    #[derive(Copy)]
    Comparison {
        /// A method's number in the study, from 1.
        method: usize,
        /// An earlier method's.
        against: usize,
        /// The strike, if the option has one.
        strike: Option<f64>,
        /// The variance of `against` over that of `method`, for the same number of paths: above 1
        /// if `method` is better. `None` if a variance is zero.
        variance_ratio: Option<Factor>,
    }
}
