//! Variance gamma: the moves are independent, so their cumulant functions add.

use super::LogAverage;
use crate::closed_forms::{ClosedForms, Cusp, Leg, squared_returns};
use crate::complex::{Complex, ln_1p};
use crate::{Transform, VarianceGamma};

impl VarianceGamma {
    fn variance_rate(&self) -> f64 {
        self.sigma * self.sigma + self.theta * self.theta * self.nu
    }
}

impl ClosedForms for VarianceGamma {
    fn has_moment(&self, order: f64, _maturity: f64) -> bool {
        (self.theta + 0.5 * self.sigma * self.sigma * order) * order * self.nu < 1.0
    }

    fn log_average(&self, legs: Vec<Leg>) -> Option<LogAverage> {
        if self.variance_rate() == 0.0 || legs.is_empty() {
            return LogAverage::normal(0.0, 0.0);
        }
        let Self { theta, sigma, nu } = *self;
        let shift = self.omega() * legs.iter().map(|leg| leg.weight * leg.length).sum::<f64>();
        LogAverage::from_cumulant(shift, move |z| {
            // For 0 <= Re z <= 1 the logarithm's argument stays in the right half-plane.
            let leg = |leg: &Leg| {
                let z = z * leg.weight;
                ln_1p(-(theta + 0.5 * sigma * sigma * z) * z * nu) * leg.length
            };
            -legs.iter().map(leg).sum::<Complex>() / nu
        })
    }

    fn transform(&self) -> Option<Transform> {
        let model @ Self { theta, sigma, nu } = *self;
        Some(Transform::levy(
            move |z| -ln_1p(-(theta + 0.5 * sigma * sigma * z) * z * nu) / nu,
            move |order| model.has_moment(order, 1.0),
        ))
    }

    fn expected_variance(&self, maturity: f64) -> Option<f64> {
        Some(self.variance_rate() * maturity)
    }

    /// The clock is below g with a chance that goes as g^(T/nu), and moves the price by sigma sqrt(g).
    fn cusp(&self, maturity: f64) -> Option<Cusp> {
        let power = if self.sigma > 0.0 { 2.0 } else { f64::from(self.theta != 0.0) };
        Some(Cusp::new(self.omega(), power * maturity / self.nu))
    }

    fn expected_squared_returns(&self, steps: &[f64], carries: &[f64]) -> Option<f64> {
        let omega = self.omega();
        Some(squared_returns(
            steps,
            carries,
            |carry| carry + omega + self.theta,
            self.variance_rate(),
        ))
    }
}
