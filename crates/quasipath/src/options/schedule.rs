//! Which dates must be simulated, which fixings are known already, and the weight of each.

use path_builders::TimeGrid;

/// A price that has been observed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fixing {
    pub(crate) price: f64,
    pub(crate) weight: f64,
}

/// An option's dates. One without fixings has a single fixing, at maturity.
///
/// Weights are relative to each other, and even ones are 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Schedule {
    /// The fixings after time 0, then maturity if the payoff needs it or there is no other date.
    pub(crate) dates: TimeGrid,
    /// The weight of each of those fixings.
    pub(crate) weights: Vec<f64>,
    pub(crate) past: Vec<Fixing>,
    /// The weight of the spot, if it is a fixing.
    pub(crate) spot_weight: Option<f64>,
    /// Whether the contract names any fixings.
    pub(crate) is_given: bool,
}

impl Schedule {
    /// The number of fixings to come.
    pub(crate) fn future(&self) -> usize {
        self.weights.len()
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

    /// The weight of each date in the average to come or, if nothing is left to average, even ones.
    pub(crate) fn direction(&self) -> Vec<f64> {
        let is_settled = self.future_weight() == 0.0;
        let weight = |date| if is_settled { 1.0 } else { *self.weights.get(date).unwrap_or(&0.0) };
        (0..self.dates.len()).map(weight).collect()
    }
}
