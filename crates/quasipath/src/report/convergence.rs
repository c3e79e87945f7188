//! The results of `converge`.

use super::record;
use crate::ChosenMethod;

record! {
    /// One method's error at one strike, as the points double.
    Convergence {
        /// The method, as chosen.
        method: ChosenMethod [as &ChosenMethod],
        /// The strike, if the option has one.
        strike: Option<f64>,
        /// The coordinates of a point.
        dimension: usize,
        /// The replicates of each level.
        replicates: u64,
        /// The price without simulation, where there is one that is cheap or was asked for.
        reference: Option<f64>,
        /// A bound on its error.
        reference_error: Option<f64>,
        /// The runs, from the fewest points to the most.
        levels: Vec<Level> [as &[Level]],
        /// The r of the fit `std_error = scale * points^-r`: 0.5 for Monte Carlo. `None` if there
        /// is no variance.
        rate: Option<f64>,
        /// Its confidence interval.
        rate_interval: Option<[f64; 2]>,
        /// The scale of that fit.
        scale: Option<f64>,
    }
}

record! {
    /// A run of one size.
    #[derive(Copy)]
    Level {
        /// The points of a replicate.
        points: u64,
        /// The mean of the replicates.
        price: f64,
        /// Its standard error.
        std_error: f64,
        /// Its confidence interval.
        interval: [f64; 2],
        /// The price less the reference, where there is one.
        bias: Option<f64>,
        /// The root mean square error: the root of the squares of `std_error` and `bias`.
        rmse: Option<f64>,
    }
}
