//! A checked market, model and terms: all that an option needs to know to be priced.

use std::sync::{Arc, OnceLock};

use asset_models::{AverageLaw, Model};
use path_builders::TimeGrid;

use super::geometric_law::GeometricLaw;
use super::{Fixing, Schedule, Terms, monitoring};
use crate::market::{Nodes, TermStructure};

/// Beyond this variance of the log price, most of the mean price lies on paths three standard
/// deviations out.
const WIDE_VARIANCE: f64 = 9.0;

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    market: TermStructure,
    model: Model,
    terms: Terms,
    log_forwards: Vec<f64>,
    /// Shared by clones, since a pilot, a run and a reference all ask for it.
    geometric_law: Arc<OnceLock<Option<GeometricLaw>>>,
    average_law: Arc<OnceLock<Option<AverageLaw>>>,
}

impl Problem {
    pub(crate) fn new(market: TermStructure, model: Model, terms: Terms) -> Self {
        let dates = terms.schedule.dates.dates();
        let log_forwards = dates.iter().map(|&time| market.log_forward(time)).collect();
        Self {
            market,
            model,
            terms,
            log_forwards,
            geometric_law: Arc::default(),
            average_law: Arc::default(),
        }
    }

    /// The same problem at other strikes.
    pub(crate) fn with_strikes(&self, strikes: Vec<f64>) -> Self {
        Self { terms: Terms { strikes, ..self.terms.clone() }, ..self.clone() }
    }

    pub(super) fn with_schedule(&self, schedule: Schedule) -> Self {
        Self::new(self.market.clone(), self.model.clone(), Terms { schedule, ..self.terms.clone() })
    }

    /// Continuous fixings on a [grid](monitoring::grid) that follows the curves.
    pub(super) fn on_grid(&self, steps: Option<usize>) -> Option<Self> {
        let of_model =
            self.model.curve().into_iter().flat_map(|(_, times, _)| times.iter().copied());
        let dates =
            monitoring::grid(self.terms.maturity, self.market.knots().chain(of_model), steps)?;
        Some(self.with_schedule(self.schedule().on_grid(dates, 1)))
    }

    /// The same spot, dates and curves, `years` later. `None` once a date or a node would be past.
    pub(crate) fn advanced(&self, years: f64) -> Option<Self> {
        let model = match self.model.curve() {
            Some((name, times, values)) => {
                let later =
                    Nodes { times: times.to_vec(), values: values.to_vec() }.advanced(years)?;
                self.model.with_curve(name, &later.times, &later.values).ok()?
            }
            None => self.model.clone(),
        };
        let (maturity, payment) = (self.terms.maturity - years, self.terms.payment - years);
        let terms = Terms {
            maturity,
            payment,
            schedule: self.schedule().advanced(years)?,
            ..self.terms.clone()
        };
        Some(Self::new(self.market.advanced(years)?, model, terms))
    }

    /// The time to the first date, or to the first node of a curve.
    pub(crate) fn first_event(&self) -> f64 {
        let nodes = [self.market.first_node(), self.model.curve().map(|(_, times, _)| times[0])];
        nodes.into_iter().flatten().fold(self.dates().dates()[0], f64::min)
    }

    pub(crate) fn market(&self) -> &TermStructure {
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
        self.market.discount(self.terms.payment)
    }

    /// The fixings that have a price already.
    pub(crate) fn known(&self) -> impl Iterator<Item = Fixing> {
        self.schedule().known(self.market.spot())
    }

    /// Whether one of those has reached the barrier.
    pub(crate) fn has_reached_barrier(&self) -> bool {
        self.terms
            .barrier
            .is_some_and(|barrier| self.known().any(|fixing| barrier.is_reached(fixing.price)))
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

    /// The joint law of the arithmetic and the geometric average of the future fixings.
    pub(super) fn average_law(&self) -> Option<&AverageLaw> {
        let law = || {
            let (total, forward) = (self.schedule().future_weight(), self.future_forward());
            let weights = Vec::from_iter(self.schedule().direction().iter().map(|own| own / total));
            let share =
                |(weight, log_forward): (&f64, &f64)| weight * libm::exp(*log_forward) / forward;
            let shares = Vec::from_iter(weights.iter().zip(&self.log_forwards).map(share));
            self.model.average_law(self.dates(), [&weights, &shares])
        };
        self.average_law.get_or_init(law).as_ref()
    }

    /// The law of a power of the geometric average.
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
