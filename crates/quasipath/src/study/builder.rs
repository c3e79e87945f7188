//! A study, and the ways to set its parts.

use std::sync::Arc;

use asset_models::{Model, ModelKind};

use super::{Method, Sampling};
use crate::estimator::Fitted;
use crate::market::Quotes;
use crate::options::CustomPayoff;
use crate::{Contract, Curve, Date, DayCount, Greek, Market, OptionKind, Payoff};

/// What a pilot fitted, with a digest of all that the fit depends on. A study that has since been
/// changed has another digest, and is fitted anew.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SavedFit {
    pub(crate) digest: String,
    pub(crate) fitted: Fitted,
}

/// A model, an option, and the methods to price it by. It is checked when it runs.
///
/// It serialises to the tables of a study file.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Study {
    pub(crate) title: Option<String>,
    pub(crate) seed: u64,
    pub(crate) market: Quotes,
    pub(crate) model: Model,
    /// The name of a parameter of the model, and the curve that takes its place.
    pub(crate) parameter_curve: Option<(String, Curve)>,
    pub(crate) contract: Contract,
    pub(crate) greeks: Vec<Greek>,
    pub(crate) sampling: Sampling,
    pub(crate) methods: Vec<Method>,
    pub(crate) fitted: Vec<SavedFit>,
}

impl Study {
    /// Every model but a short rate needs a [`market`](Self::market) too.
    pub fn new(model: impl Into<Model>, option: Contract) -> Self {
        Self {
            title: None,
            seed: 0,
            market: Quotes::default(),
            parameter_curve: None,
            model: model.into(),
            contract: option,
            greeks: Vec::new(),
            sampling: Sampling::default(),
            methods: Vec::new(),
            fitted: Vec::new(),
        }
    }

    /// The same option, model and market under this one method, with all else at its default.
    pub(crate) fn priced_by(&self, method: Method) -> Self {
        Self {
            market: self.market.clone(),
            parameter_curve: self.parameter_curve.clone(),
            ..Self::new(self.model.clone(), self.contract.clone())
        }
        .method(method)
    }

    /// Whether it has a payoff, a scheme or a model of the user's own, which no file can hold.
    pub(crate) fn holds_code(&self) -> bool {
        self.contract.payoff.is_some()
            || self.methods.iter().any(|method| method.technique.custom_scheme.is_some())
            || !ModelKind::ALL.contains(&self.model.kind())
    }

    /// Makes the Greeks and the intervals those of version 0.1.0, which its files hold.
    pub(crate) fn keep_first_intervals(&mut self) {
        self.methods.iter_mut().for_each(|method| method.technique.fixed_step = Some(true));
    }

    /// Sets the heading of its reports.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// Sets the seed of every random choice. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the spot price and the rates.
    pub fn market(mut self, market: Market) -> Self {
        self.market.flat = Some(market);
        self
    }

    /// Sets the date of time 0. Any time may then be a date.
    pub fn valuation_date(mut self, date: Date) -> Self {
        self.market.calendar.valuation_date = Some(date);
        self
    }

    /// Sets how days become years. The default is act/365.
    pub fn day_count(mut self, day_count: DayCount) -> Self {
        self.market.calendar.day_count = Some(day_count);
        self
    }

    /// Puts continuous zero rates in the place of the market's rate. Between nodes, rate times time
    /// is linear. After the last, the last forward rate goes on.
    pub fn rate_curve(mut self, rates: Curve) -> Self {
        self.market.rate = Some(rates);
        self
    }

    /// Puts a curve in the place of the market's dividend yield, as for [rates](Self::rate_curve).
    pub fn dividend_curve(mut self, yields: Curve) -> Self {
        self.market.dividend = Some(yields);
        self
    }

    /// Sets the forward prices, in the place of a dividend. Their logarithm is linear from the spot
    /// and between nodes, and keeps its last slope.
    pub fn forward_curve(mut self, forwards: Curve) -> Self {
        self.market.forwards = Some(forwards);
        self
    }

    /// Puts a curve in the place of a parameter of the model. The `sigma` of Black-Scholes takes
    /// implied volatilities, between which the total variance is linear.
    pub fn parameter_curve(self, name: impl Into<String>, curve: Curve) -> Self {
        Self { parameter_curve: Some((name.into(), curve)), ..self }
    }

    /// Sets how many points are used.
    pub fn sampling(self, sampling: Sampling) -> Self {
        Self { sampling, ..self }
    }

    /// Adds a method. A study without any has one that leaves everything at "auto".
    pub fn method(mut self, method: Method) -> Self {
        self.methods.push(method);
        self
    }

    /// Sets the sensitivities to compute beside each price.
    pub fn greeks(self, greeks: impl Into<Vec<Greek>>) -> Self {
        Self { greeks: greeks.into(), ..self }
    }

    /// Puts a payoff of your own in the option's place. It keeps the maturity, the payment's time
    /// and the fixings.
    pub fn payoff(mut self, payoff: impl Payoff + 'static) -> Self {
        self.contract = Contract {
            fixings: self.contract.fixings,
            payment: self.contract.payment,
            past_fixings: self.contract.past_fixings,
            past_average: self.contract.past_average,
            payoff: Some(CustomPayoff(Arc::new(payoff))),
            ..Contract::maturing(OptionKind::Custom, self.contract.maturity)
        };
        self
    }
}
