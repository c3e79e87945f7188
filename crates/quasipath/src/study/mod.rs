//! A study: what to price, by which methods, and how hard to try.

mod example;
mod method;
mod point_file;
mod point_keys;
mod sampling;
mod write;

use std::path::Path;
use std::sync::Arc;

use asset_models::Model;

pub use example::Example;
pub use method::{ChosenMethod, Method};
pub(crate) use point_file::FileKey;
pub(crate) use point_keys::{PointKeys, PointSource};
pub use point_keys::{PointSetKind, Randomization};
pub use sampling::Sampling;

use crate::contract::CustomPayoff;
use crate::{Contract, Draft, Error, Greek, Market, OptionKind, Payoff, Report, Runner};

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
        }
    }

    /// Reads a study, or a saved result's study, from TOML or JSON.
    ///
    /// # Errors
    /// As for [`Draft::parse`] and [`Draft::study`].
    pub fn parse(text: &str) -> Result<Self, Error> {
        Draft::parse(text)?.study()
    }

    /// As [`parse`](Self::parse), from a file.
    ///
    /// # Errors
    /// As for [`Draft::from_file`] and [`Draft::study`].
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        Draft::from_file(path)?.study()
    }

    /// The built-in study of this name, such as `"vg-asian"`. [`Example::ALL`] lists them.
    ///
    /// # Errors
    /// If there is none.
    pub fn example(name: &str) -> Result<Self, Error> {
        Draft::example(name)?.study()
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

    /// Prices the option by each method, in the current rayon pool.
    ///
    /// # Errors
    /// As for [`Runner::run`].
    pub fn run(&self) -> Result<Report, Error> {
        self.runner().run()
    }

    /// The way to the other analyses, and to progress, threads, checkpoints and remote work.
    pub fn runner(&self) -> Runner<'_> {
        Runner::new(self)
    }
}
