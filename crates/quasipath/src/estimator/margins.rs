//! The errors of a price and its Greeks that the replicates cannot show.

use super::bias::arithmetic_error;
use super::warp::EDGE;
use super::{Greek, Pricer, smoothness};
use crate::options::{Bound, CHANCE_ERROR, PRICE_ERROR, Unit};

/// How far quantile tables may move a price that is sampled, in proportion.
const TABLE_ERROR: f64 = 1e-10;

/// If a difference errs by a power of its step that is below -0.6 or above 0.4, it errs by at most
/// this many times the change that doubling the step makes.
const TRUNCATION: f64 = 3.0;

/// So many standard errors of that change may be noise, and not truncation.
const NOISE: f64 = 2.5;

/// Bounds on the errors of one number.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Margin {
    /// From rounding, tables and the means of controls.
    pub(crate) numerical: f64,
    /// From the step of a difference.
    pub(crate) truncation: f64,
}

impl Pricer {
    /// The margins of the price and of each Greek, from the outputs of the strike of this index.
    pub(crate) fn margins(
        &self,
        strike: usize,
        greeks: &[Greek],
        outputs: &[rqmc::Estimate],
    ) -> Vec<Margin> {
        let ((part, index), price) = (self.part_of(strike), outputs[0].mean());
        let (problem, is_price) = (part.deal.problem(), part.deal.unit() == Unit::Price);
        let (spot, spread) = (problem.market().spot(), problem.log_spread());
        let level = if is_price { spot } else { 1.0 };
        // A price is the exponential of its rounded logarithm.
        let rounding = |size: f64| 8.0 * f64::EPSILON * size * (1.0 + libm::log(level).abs());
        if self.technique.has_fixed_step() {
            let error = rounding(level.max(price.abs()));
            let margin =
                |output| Margin { numerical: error * part.largest_weight(output), truncation: 0.0 };
            return [Margin::default()].into_iter().chain((1..=greeks.len()).map(margin)).collect();
        }

        // A far option is the difference of two terms, which its depth over the spread times exceed it.
        const DEPTH: f64 = 40.0;
        let cancelled =
            if part.deal.has_sides() { (price.abs() * DEPTH / spread).min(level) } else { level };
        let coefficients = self
            .coefficients
            .as_ref()
            .and_then(|all| all.get(strike))
            .map_or(&[][..], Vec::as_slice);
        let bound = part.valuation().bound.as_ref();
        // The bound knows the errors of its own means: those of the price and of its two derivatives.
        let of_bound = bound.map_or([0.0; 3], |bound| {
            let remainder = (price / problem.discount() - bound.mean(index)).abs();
            let own = bound.error(index, coefficients) + Bound::REMAINDER_ERROR * remainder;
            let [first, second] = bound.derivative_errors(index);
            [own, (own + first) / spot, second / (spot * spot)]
                .map(|error| problem.discount() * error)
        });
        let usual = if is_price { PRICE_ERROR * problem.last_forward() } else { CHANCE_ERROR };
        let of_controls = |error: f64| {
            let inexact = coefficients
                .iter()
                .zip(self.variates())
                .filter(|(_, variate)| bound.is_none() && !variate.is_price());
            problem.discount()
                * error
                * inexact
                    .map(|(beta, variate)| beta.abs() * variate.relative_error(usual))
                    .sum::<f64>()
        };
        let control = of_controls(usual);
        let error = rounding(cancelled.max(price.abs())) + control + of_bound[0];
        let unsampled = if self.technique.has_importance() {
            let size =
                if is_price { problem.strikes()[index].max(problem.last_forward()) } else { 1.0 };
            TABLE_ERROR * part.valuation().sampled_price(index, price).abs()
                + 2.0 * EDGE * size * problem.discount()
        } else {
            0.0
        };
        let unsampled = unsampled + arithmetic_error(self, strike, price);

        let of_greek = |(at, greek): (usize, &Greek)| {
            let value = outputs[1 + at].mean().abs();
            let Some(change) = self.truncations[at].map(|output| &outputs[output]) else {
                let (unit, control) = match greek {
                    Greek::Delta => (
                        spot * spread.min(1.0),
                        of_controls(CHANCE_ERROR * problem.last_forward() / spot) + of_bound[1],
                    ),
                    _ => (spot * spot * spread.min(1.0) * spread.min(1.0), of_bound[2]),
                };
                let own = rounding(value * (1.0 + DEPTH / spread));
                return Margin {
                    numerical: own + control + DEPTH * unsampled / unit,
                    truncation: 0.0,
                };
            };
            let truncation =
                TRUNCATION * (change.mean().abs() - NOISE * change.std_error()).max(0.0);
            Margin { numerical: error * part.largest_weight(1 + at), truncation }
        };
        let of_price = Margin { numerical: error + unsampled, truncation: 0.0 };
        [of_price].into_iter().chain(greeks.iter().enumerate().map(of_greek)).collect()
    }

    /// What one path that crosses the payoff's jump can add to the price and to each Greek. It is
    /// empty if the payoff is smooth on the scale of so many points.
    pub(crate) fn jumps(&self, points: u64) -> Vec<f64> {
        let (part, _) = self.part_of(0);
        let Some(jump) = smoothness::payoff_jump(&part.deal, &self.technique, points) else {
            return Vec::new();
        };
        (0..=self.truncations.len()).map(|output| jump * part.largest_weight(output)).collect()
    }
}
