//! Black-Scholes: every weighted sum of the log price's moves is normal.

use super::LogAverage;
use crate::closed_forms::{ClosedForms, Leg, squared_returns};
use crate::{BlackScholes, Transform};

impl ClosedForms for BlackScholes {
    fn has_moment(&self, _order: f64, _maturity: f64) -> bool {
        true
    }

    fn log_average(&self, legs: Vec<Leg>) -> Option<LogAverage> {
        let total = |of: fn(f64) -> f64| {
            self.sigma
                * self.sigma
                * legs.iter().map(|leg| of(leg.weight) * leg.length).sum::<f64>()
        };
        LogAverage::normal(total(|w| 0.5 * w * (w - 1.0)), total(|w| w * w))
    }

    fn transform(&self) -> Option<Transform> {
        let variance = self.sigma * self.sigma;
        Some(Transform::brownian(move |time| variance * time))
    }

    fn expected_variance(&self, maturity: f64) -> Option<f64> {
        Some(self.sigma * self.sigma * maturity)
    }

    fn expected_squared_returns(&self, steps: &[f64], carries: &[f64]) -> Option<f64> {
        let variance = self.sigma * self.sigma;
        Some(squared_returns(steps, carries, |carry| carry - 0.5 * variance, variance))
    }
}
