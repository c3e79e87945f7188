//! A checked contract in numbers: times in years, and every default filled in.

use super::{CustomPayoff, Schedule};
use crate::named::named_enum;

named_enum! {
    /// Which side of the strike pays.
    Right {
        /// Above it.
        Call = "call",
        /// Below it.
        Put = "put",
    }
}

impl Right {
    pub(crate) fn sign(self) -> f64 {
        if self == Self::Call { 1.0 } else { -1.0 }
    }
}

named_enum! {
    /// On which side a barrier is reached, and what that does.
    BarrierKind {
        /// Worthless after a fixing at or above the barrier.
        UpAndOut = "up-and-out",
        /// Worthless without a fixing at or above the barrier.
        UpAndIn = "up-and-in",
        /// Worthless after a fixing at or below the barrier.
        DownAndOut = "down-and-out",
        /// Worthless without a fixing at or below the barrier.
        DownAndIn = "down-and-in",
        /// Worthless after a fixing at or beyond either of two barriers.
        DoubleOut = "double-out",
        /// Worthless without a fixing at or beyond either of two barriers.
        DoubleIn = "double-in",
    }
}

/// A corridor of prices, and what leaving it does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Barrier {
    /// A price at or below this has left. It is minus infinity if there is no lower barrier.
    pub(crate) low: f64,
    /// A price at or above this has left. It is infinite if there is no upper barrier.
    pub(crate) high: f64,
    /// Whether leaving makes the option pay. Otherwise it cancels the option.
    pub(crate) knocks_in: bool,
    /// What is paid in the place of an option that is knocked out, or never knocked in.
    pub(crate) rebate: f64,
}

impl Barrier {
    #[inline(always)]
    pub(crate) fn is_reached(&self, price: f64) -> bool {
        price <= self.low || price >= self.high
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Terms {
    pub(crate) right: Right,
    /// Empty for an option that has no strike.
    pub(crate) strikes: Vec<f64>,
    pub(crate) maturity: f64,
    pub(crate) payment: f64,
    pub(crate) schedule: Schedule,
    pub(crate) barrier: Option<Barrier>,
    pub(crate) payoff: Option<CustomPayoff>,
}
