//! A checked market, model and terms: all that an option needs to know to be priced.

use std::sync::{Arc, OnceLock};

use asset_models::Model;
use path_builders::TimeGrid;

use super::geometric_law::GeometricLaw;
use super::{Fixing, Schedule, Terms};
use crate::Market;

/// Beyond this variance of the log price, most of the mean price lies on paths three standard
/// deviations out.
const WIDE_VARIANCE: f64 = 9.0;

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    /// For a short-rate model, a spot of 1 and no rates, so that prices are discount factors.
    market: Market,
    model: Model,
    terms: Terms,
    log_forwards: Vec<f64>,
    /// Shared by clones, since a pilot, a run and a reference all ask for it.
    geometric_law: Arc<OnceLock<Option<GeometricLaw>>>,
}

impl Problem {
    pub(crate) fn new(market: Market, model: Model, terms: Terms) -> Self {
        let dates = terms.schedule.dates.dates();
        let log_forwards = dates.iter().map(|&time| market.log_forward(time)).collect();
        Self { market, model, terms, log_forwards, geometric_law: Arc::default() }
    }

    /// The same problem at other strikes.
    pub(crate) fn with_strikes(&self, strikes: Vec<f64>) -> Self {
        Self { terms: Terms { strikes, ..self.terms.clone() }, ..self.clone() }
    }

    pub(crate) fn market(&self) -> &Market {
        &self.market
    }

    pub(crate) fn model(&self) -> &Model {
        &self.model
    }

    pub(crate) fn terms(&self) -> &Terms {
        &self.terms
    }

    pub(crate) fn schedule(&self) -> &Schedule {
        &self.terms.schedule
    }

    pub(crate) fn dates(&self) -> &TimeGrid {
        &self.terms.schedule.dates
    }

    /// The logarithm of the forward at each date.
    pub(crate) fn log_forwards(&self) -> &[f64] {
        &self.log_forwards
    }

    /// One for each price. It is 0 for an option that has no strike.
    pub(crate) fn strikes(&self) -> &[f64] {
        if self.terms.strikes.is_empty() { &[0.0] } else { &self.terms.strikes }
    }

    pub(crate) fn discount(&self) -> f64 {
        self.market.discount(self.terms.maturity)
    }

    /// The fixings that have a price already.
    pub(crate) fn known(&self) -> impl Iterator<Item = Fixing> {
        self.schedule().known(self.market.spot)
    }

    /// What the known fixings add to the average of `function` of the prices.
    pub(crate) fn known_average(&self, function: fn(f64) -> f64) -> f64 {
        let total: f64 = self.known().map(|fixing| fixing.weight * function(fixing.price)).sum();
        total / self.schedule().total_weight()
    }

    /// The mean of the arithmetic average of the future fixings.
    pub(crate) fn future_forward(&self) -> f64 {
        let weighted = |(_, time, weight): (usize, f64, f64)| weight * self.market.forward(time);
        self.schedule().averaged().map(weighted).sum::<f64>() / self.schedule().future_weight()
    }

    /// The forward at the last date.
    pub(crate) fn last_forward(&self) -> f64 {
        self.market.forward(self.dates().end())
    }

    /// The law of the geometric average of the future fixings, if the model has one.
    pub(super) fn geometric_law(&self) -> Option<&GeometricLaw> {
        self.geometric_law.get_or_init(|| self.geometric_power_law(1.0)).as_ref()
    }

    /// The law of a power of that average.
    pub(super) fn geometric_power_law(&self, power: f64) -> Option<GeometricLaw> {
        GeometricLaw::new(&self.model, self.schedule(), &self.log_forwards, power)
    }

    /// The rough standard deviation of the log price at the last date.
    pub(crate) fn log_spread(&self) -> f64 {
        self.log_variance().unwrap_or(1.0).sqrt()
    }

    fn log_variance(&self) -> Option<f64> {
        self.model.expected_variance(self.dates().end())
    }

    /// Whether most of the mean price lies on paths that a sample will not hold.
    pub(crate) fn is_very_volatile(&self) -> bool {
        self.log_variance().is_some_and(|variance| variance > WIDE_VARIANCE)
    }

    /// Whether the price's upper tail is too heavy for a sample of it to show its own error.
    pub(crate) fn has_heavy_tail(&self) -> bool {
        !self.model.has_moment(3.0, self.dates().end())
            || self.log_variance().is_some_and(|variance| variance > WIDE_VARIANCE / 3.0)
    }
}
