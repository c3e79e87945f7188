//! What a reader must be told before trusting a price.

use asset_models::Exactness;
use rqmc::{Caution, Stop, VarianceRatio};

use crate::estimator::{Margin, Pricer, sample_of, scheme_bias};
use crate::options::{Deal, Problem, Unit};
use crate::plan::Prepared;
use crate::{Greek, Price, Sampling, Warning, WarningCode};

/// A price this many standard errors from its reference is not there by chance.
const SIGNIFICANT: f64 = 4.0;

/// A bias of this many standard errors takes a 95% interval's coverage to 92%.
const HARMLESS: f64 = 0.5;

/// A standard error of this share of the price means that a few paths make it.
const RARE_ERROR: f64 = 0.1;

/// How far references and quantile tables may be off, relative to the spot or the price.
/// The bound leaves little to either.
fn numerical_error(method: &Prepared) -> f64 {
    if method.chosen.0.technique.has_bound() { 1e-13 } else { 1e-9 }
}

pub(super) fn zero_variance(
    estimate: &rqmc::Estimate,
    vrf: Option<VarianceRatio>,
) -> Option<&'static str> {
    match vrf {
        Some(VarianceRatio::MethodConstant) => {
            Some("the method has zero variance, to rounding, so its VRF is not finite")
        }
        Some(VarianceRatio::ReferenceConstant) => {
            Some("the baseline has zero variance, as it missed a rare payoff, so there is no VRF")
        }
        _ if estimate.has_variance() => None,
        _ if estimate.mean() == 0.0 => {
            Some("every replicate gives 0: zero variance, unless a rare payoff was missed")
        }
        _ => Some("every replicate gives the same price: zero variance, and none to reduce"),
    }
}

/// Measures the bias against the references where there are any, and else goes by the estimate.
pub(super) fn bias(
    problem: &Problem,
    method: &Prepared,
    pricer: &Pricer,
    prices: &[Price],
) -> Option<Warning> {
    let floor =
        |price: &Price| numerical_error(method) * problem.market().spot().max(price.price.abs());
    let is_exact = pricer.simulator().exactness() == Exactness::Exact;
    let measured = prices.iter().filter_map(|price| {
        // With few replicates, the interval is the wider of the two.
        let chance = (SIGNIFICANT * price.std_error).max(2.0 * half_width(price));
        Some((
            price,
            price.bias?,
            price.bias?.abs() / (chance + floor(price) + price.reference_error?),
        ))
    });
    if let Some((price, bias, _)) =
        measured.filter(|m| m.2 > 1.0).max_by(|a, b| a.2.total_cmp(&b.2))
    {
        let at = price.strike.map(|strike| format!(" at strike {strike}")).unwrap_or_default();
        let (code, cause) = match is_exact {
            false if price.std_error >= RARE_ERROR * price.price.abs() => (
                WarningCode::RarePaths,
                "the points have missed rare paths; use method.importance = true, or more points",
            ),
            true => (
                WarningCode::RarePaths,
                "the scheme is exact, so the points have missed rare paths; use more",
            ),
            false => (
                WarningCode::MeasuredBias,
                "the interval does not allow for this bias; use more steps or terms",
            ),
        };
        let error = price.std_error;
        return Some(Warning::new(
            code,
            format!(
                "the price{at} is {bias:+.1e} from the reference, with a standard error of \
             {error:.1e}: {cause}"
            ),
        ));
    }
    let estimated = |bias: f64, at: &str, price: &Price| {
        let text = format!(
            "the scheme's bias{at} may reach {bias:.1e}, which is not small against the standard error of {:.1e}, \
             and the interval does not allow for it; use more steps or terms",
            price.std_error
        );
        Warning::new(WarningCode::EstimatedBias, text)
    };
    // A coarser reference could hide a bias that matters.
    let has_reference = |price: &Price| {
        price
            .reference_error
            .is_some_and(|error| error <= HARMLESS * price.std_error + floor(price))
    };
    let unchecked = prices.iter().filter(|price| !has_reference(price) && price.note.is_none());
    match (unchecked.max_by(|a, b| a.std_error.total_cmp(&b.std_error)), method.bias) {
        (Some(_), None) if !is_exact => {
            let text = format!(
                "scheme {:?} has a bias of unknown size, which the interval does not allow for; \
                 compare with a finer or an exact scheme",
                method.chosen.scheme()
            );
            return Some(Warning::new(WarningCode::UnknownBias, text));
        }
        (Some(price), Some(bias))
            if !method.chosen.0.technique.has_groups()
                && bias > HARMLESS * price.std_error + floor(price) =>
        {
            return Some(estimated(bias, "", price));
        }
        _ => {}
    }
    // In the wings a reference is too coarse to check a price, and the bias is a larger share of it.
    sample_of(problem.strikes()).into_iter().find_map(|at| {
        let price = &prices[at];
        let is_checked = has_reference(price) && price.std_error > floor(price);
        let bias = method.bias_kept
            * scheme_bias(pricer, at, price.price)
                .filter(|_| !is_checked && price.note.is_none())?;
        let place = price.strike.map(|strike| format!(" at strike {strike}")).unwrap_or_default();
        (bias > HARMLESS * price.std_error + numerical_error(method) * price.price.abs())
            .then(|| estimated(bias, &place, price))
    })
}

/// Says so if a call or put is below its intrinsic value, or above all that it can pay.
pub(super) fn out_of_bounds(deal: &Deal, prices: &[Price]) -> Option<Warning> {
    let (problem, sign) = (deal.problem(), deal.problem().terms().right.sign());
    let mean = deal.underlying().map(|underlying| underlying.mean[0]);
    prices.iter().filter(|_| deal.has_sides()).find_map(|price| {
        let strike = price.strike.unwrap_or(0.0);
        let bounds = match (mean, deal.unit()) {
            (Some(_), Unit::Cash) => [0.0, 1.0],
            (Some(mean), _) => [(sign * (mean - strike)).max(0.0), if sign > 0.0 { mean } else { strike }],
            (None, _) => [0.0, f64::INFINITY],
        };
        let [low, high] = bounds.map(|bound| problem.discount() * bound);
        let rounding = 1e-12 * price.price.abs().max(if low > 0.0 { strike } else { 0.0 });
        let text = format!(
            "the price at strike {strike} is {:e}, outside the bounds of {low:e} and {high:e} that rule out arbitrage; \
             method.importance = true samples the side that is out of the money",
            price.price
        );
        let is_outside = price.price < low - rounding || price.price > high + rounding;
        is_outside.then(|| Warning::new(WarningCode::OutOfBounds, text).at("method.importance"))
    })
}

/// Whether the grid of continuous fixings is too coarse for the standard error at the middle
/// strike, where its bias was estimated.
pub(super) fn grid_bias(problem: &Problem, method: &Prepared, prices: &[Price]) -> Option<Warning> {
    let (bias, error) = (method.grid_bias, prices[prices.len() / 2].std_error);
    let text = format!(
        "the grid of the continuous fixings may bias the price by {bias:.1e}, which is not small against the \
         standard error of {error:.1e}, and the interval does not allow for it; use a finer method.grid"
    );
    let is_large = bias > HARMLESS * error + numerical_error(method) * problem.market().spot();
    is_large.then(|| Warning::new(WarningCode::GridBias, text).at("method.grid"))
}

/// Replicates that agree on how many paths cross a jump show no error, although up to a few
/// paths' worth is there. `jumps` holds one path's worth for the price and for each Greek.
pub(super) fn unseen_jump(jumps: &[f64], prices: &[Price]) -> Option<Warning> {
    // If every path falls on one side, the price's note says so.
    let full = (1.0 - 1e-14) * jumps.first()?;
    let is_split =
        |price: &&Price| price.note.is_none() || (price.price > 0.0 && price.price < full);
    prices.iter().filter(is_split).find_map(|price| {
        let paths = price.points as f64 * price.replicates as f64;
        let greeks = price.greeks.iter().map(|(greek, value)| (greek.name(), value.std_error()));
        let mut errors = std::iter::once(("price", price.std_error)).chain(greeks).zip(jumps);
        let ((name, _), jump) = errors.find(|&((_, error), jump)| error < 1.5 * jump / paths)?;
        Some(Warning::new(WarningCode::UnseenDiscontinuity, format!(
            "few paths fall near the payoff's jump, so the interval may be too narrow: the {name} \
             may be off by {:.0e}; use more replicates",
            4.0 * jump / paths
        )))
    })
}

/// The first doubt about a Greek: a step that is too wide for it, or replicates that are far more
/// skewed than the price's.
pub(super) fn of_greeks(
    greeks: &[Greek],
    estimates: &[rqmc::Estimate],
    margins: &[Margin],
) -> Option<Warning> {
    /// Truncation is worth a word from this share of the Greek on.
    const NOTABLE: f64 = 0.01;
    greeks.iter().zip(estimates).zip(margins).find_map(|((greek, estimate), margin)| {
        let least = estimate.half_width().max(NOTABLE * estimate.mean().abs()).max(10.0 * margin.numerical);
        if margin.truncation > least {
            let text = format!(
                "the Greek {greek} is a difference whose step may move it by {:.1e} or more, since the price bends \
                 sharply here; its interval allows for that much",
                margin.truncation
            );
            return Some(Warning::new(WarningCode::GreekTruncation, text).at("greeks"));
        }
        let caution = estimate.caution().filter(|it| matches!(it, Caution::Skewed { .. }))?;
        Some(Warning::new(WarningCode::SkewedReplicates, format!("for the Greek {greek}, {caution}")))
    })
}

pub(super) fn unmet_tolerance(
    stop: Option<Stop>,
    sampling: &Sampling,
    prices: &[Price],
) -> Option<Warning> {
    let (stop, tolerance) = (stop.filter(|&stop| stop != Stop::Met)?, sampling.tolerance?);
    let widest = prices.iter().map(half_width).fold(0.0, f64::max);
    let cap = match stop {
        Stop::Cap => {
            format!("; the cap is sampling.max_evaluations = {}", sampling.max_evaluations)
        }
        _ => String::new(),
    };
    Some(Warning::new(
        WarningCode::ToleranceNotMet,
        format!("{stop}: the half-width is {widest:.1e}, for a tolerance of {tolerance:e}{cap}"),
    ))
}

fn half_width(price: &Price) -> f64 {
    0.5 * (price.interval[1] - price.interval[0])
}
