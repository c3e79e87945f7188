//! The results of `explain`.

use super::record;
use crate::ChosenMethod;

record! {
    /// How the variance of what a method averages is shared between its coordinates.
    Explanation {
        /// The method, as chosen.
        method: ChosenMethod [as &ChosenMethod],
        /// The strike that is explained: the middle one of a list.
        strike: Option<f64>,
        /// The coordinates of a point.
        dimension: usize,
        /// The points of each replicate behind the shares, which may be fewer than the study's.
        points: u64,
        /// The replicates.
        replicates: u64,
        /// What each coordinate drives, in words.
        coordinates: Vec<String> [as &[String]],
        /// The Sobol' indices: of the leading coordinates one by one, then of growing groups. There
        /// are none if there is no variance.
        shares: Vec<Share> [as &[Share]],
        /// The fewest leading coordinates that explain 99% of the variance.
        truncation_dimension: Option<usize>,
        /// Bounds on it, from the shares two standard errors up and down.
        truncation_bounds: Option<[usize; 2]>,
        /// The mean number of coordinates that interact, weighted by variance: 1 for a sum.
        mean_dimension: Option<f64>,
        /// Its standard error.
        mean_dimension_std_error: Option<f64>,
    }
}

record! {
    /// The shares of the variance of a run of coordinates. Noise may put one a little outside 0 to 1.
    #[derive(Copy)]
    Share {
        /// The first coordinate, from 1.
        first: usize,
        /// The last.
        last: usize,
        /// The share that they explain by themselves.
        first_order: f64,
        /// Its standard error.
        first_order_std_error: f64,
        /// The share that involves them, with their interactions.
        total: f64,
        /// Its standard error.
        total_std_error: f64,
        /// The share that they and all earlier coordinates explain together.
        cumulative: f64,
        /// Its standard error.
        cumulative_std_error: f64,
    }
}
