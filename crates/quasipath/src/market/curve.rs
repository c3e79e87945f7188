//! A curve as a user gives it, and its nodes in years.

use serde::Serialize;

use super::{Calendar, Time};
use crate::{Error, Warning};

const MAX_NODES: usize = 100_000;

/// A value at each of some rising times. What it is used for decides what lies between them.
///
/// ```
/// use quasipath::{Curve, Date};
///
/// let rates = Curve::new([0.25, 1.0], [0.038, 0.035]);
/// let forwards = Curve::new([Date::new(2027, 1, 20)?, Date::new(2027, 2, 22)?], [78.1, 77.6]);
/// # Ok::<(), quasipath::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Curve {
    times: Vec<Time>,
    values: Vec<f64>,
}

/// The nodes of a checked curve: at least one, at positive and rising times.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Nodes {
    pub(crate) times: Vec<f64>,
    pub(crate) values: Vec<f64>,
}

impl Curve {
    /// The curve through these nodes. It is checked when its study runs.
    pub fn new(
        times: impl IntoIterator<Item = impl Into<Time>>,
        values: impl Into<Vec<f64>>,
    ) -> Self {
        Self { times: times.into_iter().map(Into::into).collect(), values: values.into() }
    }

    pub(crate) fn times(&self) -> &[Time] {
        &self.times
    }

    pub(crate) fn values(&self) -> &[f64] {
        &self.values
    }

    /// The nodes after time 0 of the curve at `key`.
    pub(crate) fn nodes(
        &self,
        key: &str,
        calendar: &Calendar,
        warnings: &mut Vec<Warning>,
    ) -> Result<Nodes, Error> {
        let (count, values) = (self.times.len(), self.values.len());
        if count != values || count > MAX_NODES {
            let problem = format!(
                "has {count} times and {values} values, but must have as many of each, up to {MAX_NODES}"
            );
            return Err(Error::input(key, problem));
        }
        let times = calendar.rising_years(key, &self.times)?;
        let first = times.partition_point(|&time| time <= 0.0);
        if first == count {
            return Err(Error::input(key, "has no node after the valuation, but needs one"));
        }
        if times[0] < 0.0 {
            let problem = format!(
                "{key} has nodes before the valuation, from {}, and they are ignored",
                self.times[0]
            );
            warnings.push(Warning::new(crate::WarningCode::IgnoredValues, problem).at(key));
        }
        Ok(Nodes { times: times[first..].to_vec(), values: self.values[first..].to_vec() })
    }

    /// The value at time 0, if there is a node there.
    pub(super) fn today(&self, calendar: &Calendar) -> Option<f64> {
        let is_today = |&time: &Time| calendar.years("", time).is_ok_and(|years| years == 0.0);
        self.values.get(self.times.iter().position(is_today)?).copied()
    }
}

impl Nodes {
    /// At `time`, the broken line from the origin through `height` of each node's time and value.
    /// After the last node, the last slope goes on.
    pub(super) fn line(&self, time: f64, height: fn(f64, f64) -> f64) -> f64 {
        let end = self.times.partition_point(|&node| node < time).min(self.times.len() - 1);
        let point = |node: usize| (self.times[node], height(self.times[node], self.values[node]));
        let ((start, low), (end, high)) =
            (end.checked_sub(1).map_or((0.0, 0.0), point), point(end));
        high + (high - low) * ((time - end) / (end - start))
    }

    /// The same values at the same dates, `years` later. `None` once a node would be past.
    pub(crate) fn advanced(&self, years: f64) -> Option<Self> {
        let times = self.times.iter().map(|time| time - years).collect();
        (years < self.times[0]).then(|| Self { times, values: self.values.clone() })
    }
}
