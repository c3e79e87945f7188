//! The run that a technique is chosen and fitted for.

/// A bias of this many standard errors takes a 95% interval's coverage to 94.3%.
const BIAS_LIMIT: f64 = 0.25;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    pub(crate) points: u64,
    pub(crate) replicates: u64,
    /// The half-width that the run will grow to reach.
    pub(crate) tolerance: Option<f64>,
    /// Whether the points are pseudo-random.
    pub(crate) random: bool,
    /// Whether the method names a linear scramble or a digital shift, so Owen's cannot be taken.
    pub(crate) linear: bool,
    /// Whether it names nothing of its points but their number.
    pub(crate) points_are_open: bool,
    /// How many times smaller the run's error will be than a net would make it.
    pub(crate) gain: f64,
}

impl Budget {
    /// The largest bias that is lost in a standard error of this size, or in the one that the
    /// tolerance will lead to.
    pub(super) fn negligible_bias(&self, error: f64) -> f64 {
        let error = error / self.gain;
        // A run that doubles may stop at a half-width well below the tolerance.
        BIAS_LIMIT * self.tolerance.map_or(error, |half_width| error.min(0.3 * half_width))
    }
}
