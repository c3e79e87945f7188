//! The law of the geometric average of the future fixings, raised to a power.

use asset_models::{LogAverage, Model};

use super::Schedule;
use super::averages::Shape;

#[derive(Debug)]
pub(super) struct GeometricLaw {
    /// The same function of the forwards.
    pub(super) level: f64,
    log_average: LogAverage,
}

impl GeometricLaw {
    /// `None` if the model has no such law, or nothing is left to average.
    pub(super) fn new(
        model: &Model,
        schedule: &Schedule,
        log_forwards: &[f64],
        power: f64,
    ) -> Option<Self> {
        let unit = Some(power / schedule.future_weight()).filter(|unit| unit.is_finite())?;
        // The move over a step enters every fixing from its own on.
        let (mut of_steps, mut later) = (schedule.direction(), 0.0);
        for weight in of_steps.iter_mut().rev() {
            later += *weight;
            *weight = (later * unit).min(1.0);
        }
        let logs = schedule.averaged().map(|(date, _, weight)| weight * log_forwards[date]);
        let level = libm::exp(unit * logs.sum::<f64>());
        Some(Self { level, log_average: model.log_average(&schedule.dates, &of_steps)? })
    }

    pub(super) fn mean(&self) -> f64 {
        self.level * self.log_average.mean()
    }

    /// The mean of a payoff on it.
    pub(super) fn mean_payoff(&self, payoff: Shape) -> Option<f64> {
        let (law, strike) = (&self.log_average, payoff.strike / self.level);
        match (payoff.digital, payoff.sign > 0.0) {
            (true, true) => law.probability_above(strike),
            (true, false) => law.probability_below(strike),
            (false, true) => Some(self.level * law.call(strike)?),
            (false, false) => Some(self.level * law.put(strike)?),
        }
    }
}
