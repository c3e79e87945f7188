//! Which dates must be simulated, which fixings are known already, and the weight of each.

use path_builders::{Error, TimeGrid};

/// A price that has been observed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fixing {
    pub(crate) price: f64,
    pub(crate) weight: f64,
}

/// An option's dates. One without fixings has a single fixing, at maturity.
///
/// Weights are relative to each other. Even ones are 1, and those of a continuous average are years.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Schedule {
    /// The fixings after time 0, then maturity if the payoff needs it or there is no other date.
    pub(crate) dates: TimeGrid,
    /// The weight of each of those fixings.
    pub(crate) weights: Vec<f64>,
    past: Vec<Fixing>,
    /// The weight of the spot, if it is a fixing.
    pub(crate) spot_weight: Option<f64>,
    /// Whether the contract names any fixings.
    pub(super) is_given: bool,
    /// Whether the price counts between the dates too. They are then a grid for the simulation.
    pub(crate) is_continuous: bool,
    /// Only each date that ends a run of so many is a fixing. It is above 1 on a coarsened grid.
    pub(super) stride: usize,
    /// The years by which the valuation has advanced, with the price at the spot, for a Greek.
    pub(super) elapsed: f64,
}

impl Schedule {
    pub(crate) fn discrete(
        dates: TimeGrid,
        weights: Vec<f64>,
        past: Vec<Fixing>,
        spot_weight: Option<f64>,
        is_given: bool,
    ) -> Self {
        Self {
            dates,
            weights,
            past,
            spot_weight,
            is_given,
            is_continuous: false,
            stride: 1,
            elapsed: 0.0,
        }
    }

    /// Continuous fixings, on a grid of one step.
    pub(crate) fn continuous(maturity: f64, past: Vec<Fixing>) -> Result<Self, Error> {
        let dates = TimeGrid::new(vec![maturity])?;
        let discrete = Self::discrete(dates.clone(), Vec::new(), past, None, true);
        Ok(Self { is_continuous: true, ..discrete }.on_grid(dates, 1))
    }

    /// Continuous fixings by the trapezoid rule, on each date that ends a run of `stride`.
    pub(super) fn on_grid(&self, dates: TimeGrid, stride: usize) -> Self {
        // The spot comes first.
        let mut weights = vec![0.0; dates.len() + 1];
        weights[0] = self.elapsed;
        for (run, steps) in dates.steps().chunks(stride).enumerate() {
            let half = 0.5 * steps.iter().sum::<f64>();
            weights[run * stride] += half;
            weights[run * stride + steps.len()] += half;
        }
        let spot_weight = Some(weights.remove(0));
        Self { dates, weights, spot_weight, stride, ..self.clone() }
    }

    /// The same fixings, `years` later. `None` once a date would be past.
    pub(super) fn advanced(&self, years: f64) -> Option<Self> {
        let dates =
            TimeGrid::new(self.dates.dates().iter().map(|date| date - years).collect()).ok()?;
        let later = Self { dates: dates.clone(), elapsed: self.elapsed + years, ..self.clone() };
        Some(if self.is_continuous { later.on_grid(dates, self.stride) } else { later })
    }

    /// The number of dates up to the last fixing.
    pub(crate) fn future(&self) -> usize {
        self.weights.len()
    }

    /// The index of each fixing to come.
    pub(super) fn watched(&self) -> impl Iterator<Item = usize> + use<> {
        (self.stride - 1..self.future()).step_by(self.stride)
    }

    /// The index, time and weight of each fixing to come that counts in an average.
    pub(crate) fn averaged(&self) -> impl DoubleEndedIterator<Item = (usize, f64, f64)> {
        let fixings = self.dates.dates().iter().zip(&self.weights).enumerate();
        fixings.map(|(index, (&time, &weight))| (index, time, weight)).filter(|it| it.2 > 0.0)
    }

    /// The past fixings, and the spot if it is one.
    pub(crate) fn known(&self, spot: f64) -> impl Iterator<Item = Fixing> {
        let today = self.spot_weight.map(|weight| Fixing { price: spot, weight });
        self.past.iter().copied().chain(today)
    }

    pub(crate) fn future_weight(&self) -> f64 {
        self.weights.iter().sum()
    }

    pub(crate) fn total_weight(&self) -> f64 {
        self.known(1.0).map(|fixing| fixing.weight).sum::<f64>() + self.future_weight()
    }

    /// The share of the weight that is still to come.
    pub(crate) fn future_share(&self) -> f64 {
        self.future_weight() / self.total_weight()
    }

    /// The share of the weight that the spot has, as today's fixing.
    pub(super) fn spot_share(&self) -> f64 {
        self.spot_weight.unwrap_or(0.0) / self.total_weight()
    }

    /// The weights of the last date alone.
    pub(super) fn end_direction(&self) -> Vec<f64> {
        (1..=self.dates.len()).map(|count| f64::from(count == self.dates.len())).collect()
    }

    /// The weight of each date in the average to come or, if nothing is left to average, even ones.
    pub(crate) fn direction(&self) -> Vec<f64> {
        let is_settled = self.future_weight() == 0.0;
        let weight = |date| if is_settled { 1.0 } else { *self.weights.get(date).unwrap_or(&0.0) };
        (0..self.dates.len()).map(weight).collect()
    }
}
