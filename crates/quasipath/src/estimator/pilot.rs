//! A small run on points of its own, which fits the controls and foresees the standard error.
//!
//! It regresses replicate means and not single paths: what matters is the error that the points
//! leave, and its best coefficients differ (Hickernell, Lemieux and Owen, 2005).

use nalgebra::{DMatrix, DVector};
use qmc_points::{PointSet, Scramble, derive_seed};
use rqmc::{Integrand, Integration};

use super::pricer::one_group;
use super::{Budget, Fitted, Group, Pricer, Technique, importance, spread};
use crate::Error;
use crate::options::{Deal, GridError, Unit, Variate};

/// No run draws on this stream. The pilot ignores the study's seed, so that every seed runs the
/// same estimator, and a VRF's interval has one true value to cover.
const STREAM: u64 = 1;
const REPLICATES: u64 = 32;

/// On so few coordinates a net comes near its best rate.
const FEW_COORDINATES: usize = 8;

/// A power of two that makes the pilot about 1/64 of the run.
fn pilot_points(budget: &Budget) -> u64 {
    let share = budget.points.saturating_mul(budget.replicates) / (64 * REPLICATES);
    1 << share.min(budget.points).clamp(32, 4096).ilog2()
}

/// The unfitted pricer of a resolved technique, and what pilots within the budget fit for it.
pub(crate) fn fit(
    deal: &Deal,
    technique: &Technique,
    budget: &Budget,
) -> Result<(Pricer, Fitted), Error> {
    let (pricer, groups) = with_groups(deal, technique)?;
    let pilots =
        if pricer.variates().is_empty() { Vec::new() } else { Pilot::run(&pricer, budget)? };
    let fitted = Pilot::fitted(&pricer, pilots, groups);
    Ok((pricer, fitted))
}

/// The unfitted pricer of a resolved technique, and the groups of its importance sampling.
pub(super) fn with_groups(
    deal: &Deal,
    technique: &Technique,
) -> Result<(Pricer, Vec<Group>), Error> {
    let fitted = technique
        .has_importance()
        .then(|| importance::fit(&technique.on_its_grid(deal)?, technique));
    let mut groups = fitted.transpose()?.unwrap_or_default();
    if technique.has_bound() {
        let deal = &technique.on_its_grid(deal)?;
        groups.extend(groups.is_empty().then(|| one_group(deal, technique)));
        for group in
            groups.iter_mut().filter(|group| !group.by_share && group.warp.moves.is_empty())
        {
            group.warp = spread::fit(deal, technique)?;
        }
    }
    Ok((Pricer::unfitted(deal, technique, &groups)?, groups))
}

/// What a pilot finds at one strike.
pub(super) struct Pilot {
    /// The coefficient of each control.
    pub(super) coefficients: Vec<f64>,
    /// The run's standard error, if all goes well.
    pub(super) error: f64,
    /// The share of that error that the controls leave.
    pub(super) left: f64,
    /// The pilot's own estimate, and its standard error.
    pub(super) estimate: f64,
    pub(super) noise: f64,
}

impl Pilot {
    /// What the pilots of an unfitted pricer have fitted.
    pub(super) fn fitted(pricer: &Pricer, pilots: Vec<Self>, groups: Vec<Group>) -> Fitted {
        let with_controls = pilots.into_iter().filter(|_| !pricer.variates().is_empty());
        Fitted { coefficients: with_controls.map(|pilot| pilot.coefficients).collect(), groups }
    }

    /// One for each strike of an unfitted pricer.
    pub(super) fn run(pricer: &Pricer, budget: &Budget) -> Result<Vec<Self>, Error> {
        let deal = &pricer.part_of(0).0.deal;
        let (dimension, points) = (pricer.dimension().max(1), pilot_points(budget));
        let net = PointSet::sobol(dimension, Scramble::Owen).ok().filter(|_| !budget.random);
        // A net's variance falls as n^-1.3 to n^-2.5 on these integrands: fastest on a few coordinates
        // that a warp has tamed, and slowly on what the bound leaves of many. Extremes that are read on two grids are rough, and gain little.
        let rate = match net {
            Some(_) if pricer.technique.has_importance() && dimension <= FEW_COORDINATES => 2.5,
            Some(_) if pricer.technique.has_bound() && dimension > FEW_COORDINATES => 1.5,
            Some(_) if deal.grid_error() != GridError::Extremes => 2.0,
            _ => 1.0,
        };
        let set = net.map_or_else(|| PointSet::random(dimension), Ok).map_err(rqmc::Error::from)?;
        let run = Integration::new(pricer)
            .point_set(set)
            .points(points)
            .replicates(REPLICATES)
            .seed(derive_seed(0, STREAM))
            .run()?;

        let growth = libm::pow(points as f64 / budget.points as f64, rate);
        let plausible: Vec<f64> =
            pricer.variates().iter().map(|variate| plausible_coefficient(variate, deal)).collect();
        let at_strike = |(strike, outputs): (usize, &[rqmc::Estimate])| {
            let centred: Vec<DVector<f64>> =
                outputs.iter().map(|output| centred(output.replicate_means())).collect();
            // Where a warp has gone far, it seldom visits the paths that give a price its mean.
            let is_far = pricer.part_of(strike).0.warp.is_far();
            let allowed = |(variate, &size): (&Variate, &f64)| {
                if is_far && variate.is_price() { 0.0 } else { size }
            };
            let plausible: Vec<f64> =
                pricer.variates().iter().zip(&plausible).map(allowed).collect();
            let (coefficients, variance) = regress(&centred[0], &centred[1..], &plausible);
            let uncontrolled = centred[0].norm_squared() / (REPLICATES - 1) as f64;
            let controls = outputs[1..].iter().zip(&coefficients);
            Self {
                error: (variance * growth / budget.replicates as f64).sqrt(),
                left: if variance > 0.0 { (variance / uncontrolled).sqrt().min(1.0) } else { 1.0 },
                estimate: controls
                    .fold(outputs[0].mean(), |rest, (it, beta)| rest - beta * it.mean()),
                noise: (variance / REPLICATES as f64).sqrt(),
                coefficients,
            }
        };
        Ok(run.estimates().chunks(pricer.stride()).enumerate().map(at_strike).collect())
    }
}

/// About the largest coefficient that makes sense for a control.
fn plausible_coefficient(variate: &Variate, deal: &Deal) -> f64 {
    /// In like units, a payoff moves by at most about this many times its control.
    const SLOPE: f64 = 3.0;
    let problem = deal.problem();
    if deal.unit() == Unit::Cash && variate.is_price() {
        SLOPE / (problem.future_forward() * problem.log_spread().clamp(1e-3, 1.0))
    } else {
        SLOPE
    }
}

fn centred(values: &[f64]) -> DVector<f64> {
    DVector::from_column_slice(values).add_scalar(-batch_math::sum(values) / values.len() as f64)
}

/// The coefficients of `target` on `controls`, and the variance that they leave.
///
/// It is a ridge regression, with the `plausible` sizes as the prior's standard deviations.
/// Without that, a control that the points integrate almost exactly would get a huge coefficient,
/// which would magnify the error of its known mean and the bias of the scheme.
fn regress(target: &DVector<f64>, controls: &[DVector<f64>], plausible: &[f64]) -> (Vec<f64>, f64) {
    let (samples, count) = (target.len(), controls.len());
    let mut variance = target.norm_squared() / (samples - 1) as f64;
    let mut coefficients = vec![0.0; count];
    // Each round takes the noise level from the fit before.
    for _ in 0..if count > 0 && variance > 0.0 { 4 } else { 0 } {
        let noise = variance.sqrt();
        let design =
            DMatrix::from_fn(samples + count, count, |i, j| match i.checked_sub(samples) {
                None => controls[j][i] * plausible[j],
                Some(row) => noise * f64::from(row == j),
            });
        let mut right = target.clone().resize_vertically(samples + count, 0.0);
        let factors = design.qr();
        factors.q_tr_mul(&mut right);
        let Some(scaled) = factors.r().solve_upper_triangular(&right.rows(0, count)) else { break };
        coefficients = scaled.iter().zip(plausible).map(|(beta, size)| beta * size).collect();
        let residual = controls
            .iter()
            .zip(&coefficients)
            .fold(target.clone(), |rest, (x, &beta)| rest - x * beta);
        variance = residual.norm_squared() / (samples - 1 - count) as f64;
    }
    (coefficients, variance)
}
