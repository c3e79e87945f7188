//! How a run with a tolerance ends.

use std::fmt;

/// Why a run with a tolerance stopped growing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// Every output's half-width is within the tolerance.
    Met,
    /// The tolerance is below the rounding error of an output, and the others meet it.
    Rounding,
    /// Another doubling would pass the cap on evaluations, or the limit on replicates. The last
    /// half-width may be within the tolerance, but not by enough to rule out luck.
    Cap,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Met => "the tolerance is met",
            Self::Rounding => "the tolerance is below the rounding error of the mean",
            Self::Cap => "the run reached its cap before the tolerance was surely met",
        })
    }
}
