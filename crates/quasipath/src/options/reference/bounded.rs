//! A value with a bound on its error.

use crate::named::named_enum;

named_enum! {
    /// How a reference price was found.
    Engine {
        /// By a formula.
        ClosedForm = "closed-form",
        /// By one Fourier integral of the model's transform.
        Fourier = "fourier",
        /// By going back from fixing to fixing, on a grid.
        Recursion = "recursion",
        /// For a continuous average, from the prices of discrete ones.
        Extrapolation = "extrapolation",
    }
}

impl Engine {
    /// Whether it has no grid, and so neither takes time nor heeds a tolerance.
    pub(crate) fn is_direct(self) -> bool {
        matches!(self, Self::ClosedForm | Self::Fourier)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounded {
    pub(crate) value: f64,
    /// The true value is within this of it.
    pub(crate) error: f64,
    pub(crate) engine: Engine,
}

/// A price, or what it is that no engine takes, such as "a payoff of your own".
pub(crate) type Outcome = Result<Bounded, &'static str>;
