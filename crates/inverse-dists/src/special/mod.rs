//! The incomplete gamma and beta ratios, with relative accuracy in both tails.

mod fraction;
mod incomplete_beta;
mod incomplete_gamma;
mod log_gamma;
mod scaled;
mod uniform;

pub(crate) use incomplete_beta::{IncompleteBeta, Shares};
pub(crate) use incomplete_gamma::IncompleteGamma;
pub(crate) use log_gamma::deviance;
pub(crate) use scaled::{Scaled, two_sum};

pub(crate) const FRAC_1_SQRT_2PI: f64 = 0.3989422804014327;

/// One of a law's two tails.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Lower => Self::Upper,
            Self::Upper => Self::Lower,
        }
    }

    /// The sign of this tail's derivative in x.
    pub(crate) fn sign(self) -> f64 {
        match self {
            Self::Lower => 1.0,
            Self::Upper => -1.0,
        }
    }
}

/// A probability, and the tail that holds it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tail {
    pub(crate) side: Side,
    pub(crate) mass: Scaled,
}

impl Tail {
    /// The smaller of the two tails at the point where `side` holds `probability`, if that is one.
    pub(crate) fn smaller(side: Side, probability: f64) -> Option<Self> {
        (0.0..=1.0).contains(&probability).then(|| {
            if probability <= 0.5 {
                Self { side, mass: probability.into() }
            } else {
                Self { side: side.opposite(), mass: (1.0 - probability).into() }
            }
        })
    }

    /// The probability on `side` of the same point.
    pub(crate) fn on(self, side: Side) -> Scaled {
        if side == self.side { self.mass } else { self.mass.complement() }
    }
}

/// A law at one point, as a function of t: the log odds for beta, and otherwise ln x.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Evaluation {
    /// The tail that was computed directly.
    pub(crate) tail: Tail,
    /// The density of t.
    pub(crate) density: Scaled,
    /// The derivative in t of that density's logarithm.
    pub(crate) score: f64,
}
