//! A scheme's bias at each strike.

use asset_models::{Exactness, Wing};

use super::Pricer;
use crate::options::{Deal, Unit};

/// The indices of the lowest, the highest and a few other strikes, which stand for all. The middle
/// one of the list comes first.
pub(crate) fn sample_of(strikes: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..strikes.len()).collect();
    order.sort_by(|&a, &b| strikes[a].total_cmp(&strikes[b]));
    let mut sample = vec![strikes.len() / 2];
    for index in (0..=4).map(|quarter| order[quarter * (order.len() - 1) / 4]) {
        sample.extend((!sample.contains(&index)).then_some(index));
    }
    sample
}

/// What a bias of one unit of spot on a call amounts to on this payoff.
pub(super) fn bias_unit(deal: &Deal) -> f64 {
    let problem = deal.problem();
    // A jump in the payoff feels the law's error at one more derivative.
    let sharper = 3.0 / problem.log_spread().clamp(1e-3, 1.0);
    let sharpness = if deal.is_discontinuous() { sharper } else { 1.0 };
    let size = match deal.unit() {
        Unit::Price => problem.last_forward(),
        Unit::Cash => 1.0,
        Unit::Variance => 1.0 / problem.dates().end(),
    };
    problem.discount() * (sharpness * size)
}

/// A cautious estimate of the scheme's bias, after the bound and before any other control, at the
/// strike of this index where the option has about this price. `None` if the scheme has no rule for it.
pub(crate) fn scheme_bias(pricer: &Pricer, strike: usize, price: f64) -> Option<f64> {
    if is_exact(pricer) { Some(0.0) } else { scheme_error(pricer, strike, price) }
}

/// The same for the limits of an exact scheme's arithmetic, which no setting can refine. It goes
/// into the interval.
pub(super) fn arithmetic_error(pricer: &Pricer, strike: usize, price: f64) -> f64 {
    is_exact(pricer).then(|| scheme_error(pricer, strike, price)).flatten().unwrap_or(0.0)
}

fn is_exact(pricer: &Pricer) -> bool {
    pricer.simulator().exactness() == Exactness::Exact
}

fn scheme_error(pricer: &Pricer, strike: usize, price: f64) -> Option<f64> {
    let ((part, index), settings) = (pricer.part_of(strike), pricer.technique.settings()?);
    let (problem, unit) = (part.deal.problem(), bias_unit(&part.deal));
    let (model, dates) = (part.deal.simulated_model(part.by_share)?, problem.dates());
    let sampled = part.valuation().sampled_price(index, price) / unit;
    // The dual's puts are the model's calls. A barrier may make a price small on either side.
    let is_call = (part.sampled.signs[index] > 0.0) != part.by_share;
    let at = |is_call| model.wing_bias(&settings, dates, Wing::new(is_call, sampled));
    let bias = match (part.deal.has_sides() && sampled > 0.0, part.deal.underlying()) {
        (true, Some(_)) => at(is_call)?,
        (true, None) => at(true)?.max(at(false)?),
        (false, _) => model.bias(&settings, dates)?,
    };
    let bound = part.valuation().bound.as_ref();
    Some(unit * bias * bound.map_or(1.0, |bound| bound.bias_kept(index)))
}
