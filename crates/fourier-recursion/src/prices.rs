//! What is asked of an engine, and what it answers.

use std::fmt;

/// How close a price must be, and what it may cost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Accuracy {
    pub(crate) tolerance: f64,
    pub(crate) budget: Option<f64>,
}

impl Accuracy {
    /// Within this absolute error at every strike, before discounting. A tolerance that is not
    /// positive asks for all that the engine can do.
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance: tolerance.max(0.0), budget: None }
    }

    /// Asks for no answer unless the tolerance is met with this much work. Work is counted by a
    /// fixed model of cost, in rough nanoseconds, so the outcome is the same on every machine.
    pub fn within(self, nanoseconds: f64) -> Self {
        Self { budget: Some(nanoseconds.max(0.0)), ..self }
    }
}

/// Why a bound is above the tolerance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shortfall {
    /// The grid of log prices reached the cap on work or memory.
    Frequencies,
    /// The grid of volatilities reached the cap on work or memory.
    States,
    /// The tolerance is below the rounding error.
    Rounding,
    /// No window of log prices can hold the law.
    Tails,
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Frequencies => {
                "the grid of prices reached its cap before the value settled, as it may where a \
                 step's density has a sharp peak or the fixings are very many"
            }
            Self::States => {
                "the grid of volatilities reached its cap before the value settled, as it may where \
                 the variance lingers near 0 or the correlation is near 1 or -1"
            }
            Self::Rounding => "rounding in the arithmetic allows no smaller bound",
            Self::Tails => "the model's tails are too heavy for any grid of prices",
        })
    }
}

/// The value of a contract at each strike, not discounted.
#[derive(Clone, Debug, PartialEq)]
pub struct Prices {
    pub(crate) values: Vec<f64>,
    pub(crate) errors: Vec<f64>,
    pub(crate) shortfall: Option<Shortfall>,
    pub(crate) work: f64,
    pub(crate) frequencies: usize,
    pub(crate) states: usize,
}

impl Prices {
    /// One for each strike, or one in all if the contract has none.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// A bound on the error of each value.
    pub fn errors(&self) -> &[f64] {
        &self.errors
    }

    /// Why some bound is above the tolerance, if one is.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }

    /// The work of all the grids that were tried, as [`Accuracy::within`] counts it.
    pub fn work(&self) -> f64 {
        self.work
    }

    /// The frequencies of the last grid. It is 0 if none was needed.
    pub fn frequencies(&self) -> usize {
        self.frequencies
    }

    /// The polynomials in the volatility on the last grid. It is 1 if that is not random.
    pub fn states(&self) -> usize {
        self.states
    }
}
