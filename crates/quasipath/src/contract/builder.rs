//! An option as a user describes it.

use std::sync::Arc;

use super::{Fixings, Periodic};
use crate::options::CustomPayoff;
use crate::{BarrierKind, OptionKind, Payoff, Right, Time};

/// An option. It is checked when its study runs.
#[derive(Clone, Debug, PartialEq)]
pub struct Contract {
    pub(crate) kind: OptionKind,
    pub(crate) right: Right,
    /// Empty for a kind that has no strike.
    pub(crate) strikes: Vec<f64>,
    pub(crate) maturity: Time,
    pub(crate) payment: Option<Time>,
    pub(crate) fixings: Option<Fixings>,
    pub(crate) weights: Option<Vec<f64>>,
    pub(crate) past_fixings: Vec<f64>,
    pub(crate) past_average: Option<f64>,
    pub(crate) past_count: Option<usize>,
    pub(crate) past_time: Option<f64>,
    /// No level, one, or two.
    pub(crate) barrier: Vec<f64>,
    pub(crate) barrier_kind: Option<BarrierKind>,
    pub(crate) rebate: Option<f64>,
    pub(crate) payoff: Option<CustomPayoff>,
}

impl Contract {
    /// A call of this kind, exercised and paid in `maturity` years.
    pub fn new(kind: OptionKind, maturity: f64) -> Self {
        Self::maturing(kind, maturity)
    }

    /// A call of this kind, exercised and paid at a date or in some years.
    pub fn maturing(kind: OptionKind, maturity: impl Into<Time>) -> Self {
        Self {
            kind,
            right: Right::Call,
            strikes: Vec::new(),
            maturity: maturity.into(),
            payment: None,
            fixings: None,
            weights: None,
            past_fixings: Vec::new(),
            past_average: None,
            past_count: None,
            past_time: None,
            barrier: Vec::new(),
            barrier_kind: None,
            rebate: None,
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
        self.fixings_at(times.into())
    }

    /// Sets the dates or times of the fixings, increasing. Those before the valuation need their
    /// [prices](Self::past_fixings) or their [average](Self::past_average).
    #[must_use]
    pub fn fixings_at(self, times: impl IntoIterator<Item = impl Into<Time>>) -> Self {
        let times = times.into_iter().map(Into::into).collect();
        Self { fixings: Some(Fixings::Listed { times, prices: Vec::new() }), ..self }
    }

    /// Sets fixings at regular dates.
    #[must_use]
    pub fn periodic_fixings(self, dates: Periodic) -> Self {
        Self { fixings: Some(Fixings::Periodic(dates)), ..self }
    }

    /// Has the price averaged or watched all the time, from the valuation to maturity.
    #[must_use]
    pub fn continuous(self) -> Self {
        Self { fixings: Some(Fixings::Continuous), ..self }
    }

    /// Sets the weight of each fixing in an average, the past ones first. They are scaled to sum to 1.
    #[must_use]
    pub fn weights(self, weights: impl Into<Vec<f64>>) -> Self {
        Self { weights: Some(weights.into()), ..self }
    }

    /// Sets the prices already observed. They count like any other fixing.
    #[must_use]
    pub fn past_fixings(self, prices: impl Into<Vec<f64>>) -> Self {
        Self { past_fixings: prices.into(), ..self }
    }

    /// Sets the average of the `count` fixings that are past, in the place of their prices.
    #[must_use]
    pub fn past_average(self, average: f64, count: usize) -> Self {
        Self { past_average: Some(average), past_count: Some(count), past_time: None, ..self }
    }

    /// Sets what a continuous average has come to over the `years` that it has run.
    #[must_use]
    pub fn past_continuous_average(self, average: f64, years: f64) -> Self {
        Self { past_average: Some(average), past_count: None, past_time: Some(years), ..self }
    }

    /// Sets when it is paid, if that is after maturity.
    #[must_use]
    pub fn payment(self, time: impl Into<Time>) -> Self {
        Self { payment: Some(time.into()), ..self }
    }

    /// Sets a barrier, which is watched at the fixings.
    #[must_use]
    pub fn barrier(self, kind: BarrierKind, level: f64) -> Self {
        Self { barrier: vec![level], barrier_kind: Some(kind), ..self }
    }

    /// Sets two barriers, of the kind [`DoubleOut`](BarrierKind::DoubleOut) or
    /// [`DoubleIn`](BarrierKind::DoubleIn).
    #[must_use]
    pub fn double_barrier(self, kind: BarrierKind, low: f64, high: f64) -> Self {
        Self { barrier: vec![low, high], barrier_kind: Some(kind), ..self }
    }

    /// Sets what is paid in the place of an option that is knocked out, or never knocked in.
    #[must_use]
    pub fn rebate(self, rebate: f64) -> Self {
        Self { rebate: Some(rebate), ..self }
    }
}
