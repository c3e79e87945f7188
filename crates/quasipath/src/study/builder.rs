//! A study, and the ways to set its parts.

use std::sync::Arc;

use asset_models::{Model, ModelKind};

use super::{Method, Sampling};
use crate::estimator::Fitted;
use crate::options::CustomPayoff;
use crate::{Contract, Greek, Market, OptionKind, Payoff};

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
    pub(crate) market: Option<Market>,
    pub(crate) model: Model,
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
            market: None,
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
        Self { market: self.market, ..Self::new(self.model.clone(), self.contract.clone()) }
            .method(method)
    }

    /// Whether it has a payoff, a scheme or a model of the user's own, which no file can hold.
    pub(crate) fn holds_code(&self) -> bool {
        self.contract.payoff.is_some()
            || self.methods.iter().any(|method| method.technique.custom_scheme.is_some())
            || !ModelKind::ALL.contains(&self.model.kind())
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
    pub fn market(self, market: Market) -> Self {
        Self { market: Some(market), ..self }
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

    /// Puts a payoff of your own in the option's place. It keeps the maturity and the fixings.
    pub fn payoff(mut self, payoff: impl Payoff + 'static) -> Self {
        self.contract = Contract {
            fixings: self.contract.fixings,
            past_fixings: self.contract.past_fixings,
            payoff: Some(CustomPayoff(Arc::new(payoff))),
            ..Contract::new(OptionKind::Custom, self.contract.maturity)
        };
        self
    }
}
