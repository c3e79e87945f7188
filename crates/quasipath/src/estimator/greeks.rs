//! The sensitivities of a price, by name.

use std::fmt;

use crate::options::Problem;

/// A derivative of the price.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Greek {
    /// By the spot.
    Delta,
    /// Twice by the spot.
    Gamma,
    /// By the model parameter of this name, or by `rate`, `dividend` or `forwards`. A curve moves
    /// in parallel.
    Parameter(String),
    /// By the time of the valuation, a year, while the spot and all dates and curves stay.
    Time,
}

impl Greek {
    /// The name that a study file uses.
    pub fn name(&self) -> &str {
        match self {
            Self::Delta => "delta",
            Self::Gamma => "gamma",
            Self::Parameter(name) => name,
            Self::Time => "time",
        }
    }

    pub(crate) fn from_name(name: &str) -> Self {
        match name {
            "delta" => Self::Delta,
            "gamma" => Self::Gamma,
            "time" => Self::Time,
            _ => Self::Parameter(name.to_owned()),
        }
    }

    /// The names that suit a problem.
    pub(crate) fn names(problem: &Problem) -> Vec<&'static str> {
        let family = problem.model().kind();
        let market: &[&str] =
            if family.is_short_rate() { &[] } else { &["delta", "gamma", "rate", "dividend"] };
        let forwards: &[&str] = if problem.market().has_forwards() { &["forwards"] } else { &[] };
        [market, forwards, &["time"], &family.parameters()].concat()
    }
}

impl fmt::Display for Greek {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
