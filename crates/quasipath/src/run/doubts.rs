//! What a reader must be told before trusting a price.

use asset_models::Exactness;
use rqmc::{Caution, Stop, VarianceRatio};

use crate::options::Problem;
use crate::plan::Prepared;
use crate::{Greek, Price, Sampling, Warning, WarningCode};

/// A price this many standard errors from its reference is not there by chance.
const SIGNIFICANT: f64 = 4.0;

/// A bias of this many standard errors takes a 95% interval's coverage to 92%.
const HARMLESS: f64 = 0.5;

/// How far references and quantile tables may be off, relative to the spot or the price.
const NUMERICAL_ERROR: f64 = 1e-9;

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
    exactness: Exactness,
    prices: &[Price],
) -> Option<Warning> {
    let floor = |price: &Price| NUMERICAL_ERROR * problem.market().spot().max(price.price.abs());
    let is_exact = exactness == Exactness::Exact;
    let measured = prices.iter().filter_map(|price| {
        // With few replicates, the interval is the wider of the two.
        let chance = (SIGNIFICANT * price.std_error).max(2.0 * half_width(price));
        Some((price, price.bias?, price.bias?.abs() / (chance + floor(price))))
    });
    if let Some((price, bias, _)) =
        measured.filter(|m| m.2 > 1.0).max_by(|a, b| a.2.total_cmp(&b.2))
    {
        let at = price.strike.map(|strike| format!(" at strike {strike}")).unwrap_or_default();
        let (code, cause) = match is_exact {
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
    let unchecked = prices.iter().filter(|price| price.reference.is_none() && price.note.is_none());
    let price = unchecked.max_by(|a, b| a.std_error.total_cmp(&b.std_error))?;
    match method.bias {
        Some(bias) if bias > HARMLESS * price.std_error + floor(price) => Some(Warning::new(
            WarningCode::EstimatedBias,
            format!(
                "the scheme's bias may reach {bias:.1e}, which is not small against the standard \
             error of {:.1e}, and the interval does not allow for it; use more steps or terms",
                price.std_error
            ),
        )),
        None if !is_exact => Some(Warning::new(
            WarningCode::UnknownBias,
            format!(
                "scheme {:?} has a bias of unknown size, which the interval does not allow for; \
             compare with a finer or an exact scheme",
                method.chosen.scheme()
            ),
        )),
        _ => None,
    }
}

/// Whether the grid of continuous fixings is too coarse for the standard error at the middle
/// strike, where its bias was estimated.
pub(super) fn grid_bias(problem: &Problem, method: &Prepared, prices: &[Price]) -> Option<Warning> {
    let (bias, error) = (method.grid_bias, prices[prices.len() / 2].std_error);
    let text = format!(
        "the grid of the continuous fixings may bias the price by {bias:.1e}, which is not small against the \
         standard error of {error:.1e}, and the interval does not allow for it; use a finer method.grid"
    );
    let is_large = bias > HARMLESS * error + NUMERICAL_ERROR * problem.market().spot();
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

/// The first caution on a Greek, whose replicates can be far more skewed than the price's.
pub(super) fn skewed_greek(greeks: &[Greek], estimates: &[rqmc::Estimate]) -> Option<Warning> {
    greeks.iter().zip(estimates).find_map(|(greek, estimate)| {
        let caution = estimate.caution().filter(|it| matches!(it, Caution::Skewed { .. }))?;
        Some(Warning::new(
            WarningCode::SkewedReplicates,
            format!("for the Greek {greek}, {caution}"),
        ))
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
