//! The results of `reference`.

use super::record;
use crate::Engine;

record! {
    /// The price at one strike, found without simulation.
    #[derive(Copy)]
    Reference {
        /// The strike, if the option has one.
        strike: Option<f64>,
        /// The price.
        reference: f64,
        /// A bound on its error.
        error: f64,
        /// How it was found.
        engine: Engine,
        /// Whether the error is within the study's tolerance, or the default one.
        tolerance_met: bool,
        /// The Black-Scholes volatility that gives this price, for a European option with no barrier.
        /// `None` too if the price is so near its intrinsic value or its ceiling that it tells none.
        implied_volatility: Option<f64>,
        /// A bound on that volatility's error.
        implied_volatility_error: Option<f64>,
        /// All that may differ between two runs.
        timing: ReferenceTiming,
    }
}

record! {
    /// What a study's reference prices cost.
    #[derive(Copy)]
    ReferenceTiming {
        /// Processor time for all strikes, set-up included.
        cpu_seconds: f64,
    }
}
