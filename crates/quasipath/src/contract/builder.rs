//! An option as a user describes it.

use std::sync::Arc;

use super::Fixings;
use crate::options::CustomPayoff;
use crate::{BarrierKind, OptionKind, Payoff, Right};

/// How a study file describes a barrier.
pub(crate) const BARRIER_KEYS: &str =
    "give the level and the side, such as barrier = 120 and barrier_kind = \"up-and-out\"";

/// An option. It is checked when its study runs.
#[derive(Clone, Debug, PartialEq)]
pub struct Contract {
    pub(crate) kind: OptionKind,
    pub(crate) right: Right,
    /// Empty for a kind that has no strike.
    pub(crate) strikes: Vec<f64>,
    pub(crate) maturity: f64,
    pub(crate) fixings: Option<Fixings>,
    pub(crate) past_fixings: Vec<f64>,
    pub(crate) barrier: Option<f64>,
    pub(crate) barrier_kind: Option<BarrierKind>,
    pub(crate) payoff: Option<CustomPayoff>,
}

impl Contract {
    /// A call of this kind, exercised and paid in `maturity` years.
    pub fn new(kind: OptionKind, maturity: f64) -> Self {
        Self {
            kind,
            right: Right::Call,
            strikes: Vec::new(),
            maturity,
            fixings: None,
            past_fixings: Vec::new(),
            barrier: None,
            barrier_kind: None,
            payoff: None,
        }
    }

    /// A payoff of your own, paid in `maturity` years. It sees the prices at the fixings or,
    /// without any, at maturity.
    pub fn custom(payoff: impl Payoff + 'static, maturity: f64) -> Self {
        let payoff = Some(CustomPayoff(Arc::new(payoff)));
        Self { payoff, ..Self::new(OptionKind::Custom, maturity) }
    }

    /// Makes it a call or a put.
    #[must_use]
    pub fn right(self, right: Right) -> Self {
        Self { right, ..self }
    }

    /// Sets one strike.
    #[must_use]
    pub fn strike(self, strike: f64) -> Self {
        self.strikes([strike])
    }

    /// Sets several strikes, to be priced on the same paths.
    #[must_use]
    pub fn strikes(self, strikes: impl Into<Vec<f64>>) -> Self {
        Self { strikes: strikes.into(), ..self }
    }

    /// Sets this many fixings, equally spaced, the last at maturity.
    #[must_use]
    pub fn fixings(self, count: usize) -> Self {
        Self { fixings: Some(Fixings::Even(count)), ..self }
    }

    /// Sets the times of the fixings: increasing, from 0 to maturity. One at 0 is the spot.
    #[must_use]
    pub fn fixing_times(self, times: impl Into<Vec<f64>>) -> Self {
        Self { fixings: Some(Fixings::Times(times.into())), ..self }
    }

    /// Sets the prices already observed. They count like any other fixing.
    #[must_use]
    pub fn past_fixings(self, prices: impl Into<Vec<f64>>) -> Self {
        Self { past_fixings: prices.into(), ..self }
    }

    /// Sets the barrier of a barrier option.
    #[must_use]
    pub fn barrier(self, kind: BarrierKind, level: f64) -> Self {
        Self { barrier: Some(level), barrier_kind: Some(kind), ..self }
    }
}
