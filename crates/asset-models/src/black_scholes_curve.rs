//! Black-Scholes on a curve of implied volatilities. The total variance, sigma^2 t, is linear
//! between the nodes and from time 0, and keeps its last slope after them.

use path_builders::TimeGrid;

use crate::closed_forms::{ClosedForms, Leg};
use crate::lognormal;
use crate::model::Dynamics;
use crate::parameter::{Parameter, VOLATILITY};
use crate::scheme::SchemeEntry;
use crate::{Discretization, Error, LogAverage, Scheme, Transform};

#[derive(Clone, Debug)]
pub(crate) struct BlackScholesCurve {
    /// Time 0, then the nodes.
    times: Vec<f64>,
    /// The total variance at each.
    variances: Vec<f64>,
}

impl BlackScholesCurve {
    /// The times are positive and rising, and each has a volatility within the range.
    pub(crate) fn new(times: &[f64], volatilities: &[f64]) -> Result<Self, Error> {
        let mut variances = vec![0.0];
        for (node, (&time, &sigma)) in times.iter().zip(volatilities).enumerate() {
            let (before, variance) = (variances[node], sigma * sigma * time);
            // A flat stretch may fall by its rounding.
            if variance < before * (1.0 - 1e-12) {
                let problem = format!(
                    "is {sigma:?} at t = {time:.4}, but must be at least {:.6} there: the total \
                     variance, sigma^2 t, may not fall from one node to the next",
                    (before / time).sqrt()
                );
                return Err(Error::parameter(VOLATILITY.name(), problem));
            }
            variances.push(variance.max(before));
        }
        Ok(Self { times: [&[0.0], times].concat(), variances })
    }

    fn total_variance(&self, time: f64) -> f64 {
        let Self { times, variances } = self;
        let end = times.partition_point(|&node| node < time).clamp(1, times.len() - 1);
        let slope = (variances[end] - variances[end - 1]) / (times[end] - times[end - 1]);
        variances[end - 1] + slope * (time - times[end - 1])
    }

    /// The variance over each of these consecutive stretches of time.
    fn variances_over(&self, lengths: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
        lengths.scan(0.0, |time, length| {
            let before = self.total_variance(*time);
            *time += length;
            Some((self.total_variance(*time) - before).max(0.0))
        })
    }
}

impl Dynamics for BlackScholesCurve {
    const KIND: &'static str = lognormal::KIND;
    const PARAMETERS: &'static [Parameter] = &[VOLATILITY];
    const SCHEMES: &'static [SchemeEntry<Self>] = &[SchemeEntry {
        scheme: Scheme::EXACT,
        defaults: |_, _, _| lognormal::DEFAULTS,
        build: |model, settings, dates| {
            let variances = model.variances_over(dates.steps().iter().copied());
            lognormal::build(variances.collect(), settings)
        },
    }];
    const BROWNIAN: bool = true;

    fn from_values(values: &[f64]) -> Result<Self, Error> {
        Self::new(&[1.0], values)
    }

    /// The volatility at the last node.
    fn values(&self) -> Vec<f64> {
        let last = self.times.len() - 1;
        vec![(self.variances[last] / self.times[last]).sqrt()]
    }

    fn candidates(&self, _: &TimeGrid, _: f64) -> Vec<Discretization> {
        lognormal::candidates()
    }

    fn bias(&self, _: &Discretization, _: &TimeGrid) -> Option<f64> {
        Some(0.0)
    }
}

impl ClosedForms for BlackScholesCurve {
    fn has_moment(&self, _order: f64, _maturity: f64) -> bool {
        true
    }

    fn log_average(&self, legs: Vec<Leg>) -> Option<LogAverage> {
        let (mut growth, mut total) = (0.0, 0.0);
        for (leg, variance) in
            legs.iter().zip(self.variances_over(legs.iter().map(|leg| leg.length)))
        {
            growth += 0.5 * leg.weight * (leg.weight - 1.0) * variance;
            total += leg.weight * leg.weight * variance;
        }
        LogAverage::normal(growth, total)
    }

    fn transform(&self) -> Option<Transform> {
        let curve = self.clone();
        Some(Transform::brownian(move |time| curve.total_variance(time)))
    }

    fn expected_variance(&self, maturity: f64) -> Option<f64> {
        Some(self.total_variance(maturity))
    }

    fn expected_squared_returns(&self, steps: &[f64], carries: &[f64]) -> Option<f64> {
        let squares = self.variances_over(steps.iter().copied()).zip(steps).zip(carries).map(
            |((variance, h), carry)| {
                let mean = carry * h - 0.5 * variance;
                variance + mean * mean
            },
        );
        Some(squares.sum())
    }
}
