//! `explain`: what each coordinate drives, and how much it matters.

use rqmc::Integrand;

use super::Context;
use crate::plan::Plan;
use crate::report::Share;
use crate::{Error, Explanation, Report, Study};

/// The leading coordinates that are taken one by one.
const RESOLVED: usize = 32;

/// A study's points are used while a replicate stays within this many points and coordinates.
const MAX_POINTS: u64 = 4096;
const MAX_COORDINATES: u64 = 1 << 18;

pub(super) fn explain(study: &Study, context: &mut Context) -> Result<Report<Explanation>, Error> {
    let mut plan = Plan::new(&study.clone().greeks([]))?;
    plan.deal = plan.deal.at_middle_strike();
    let strike = plan.strikes()[0];
    let methods = context.prepare_pricers(&mut plan)?;
    let results = context.each(&methods, |context, _, (method, pricer)| {
        let dimension = pricer.dimension();
        let most = (MAX_COORDINATES / dimension.max(1) as u64).clamp(16, MAX_POINTS);
        let points = 1 << method.source.count.min(most).max(16).ilog2();
        let found = context.integrate(&plan.alone(method), method, pricer, |it| {
            it.points(points).effective_dimension(0, RESOLVED)
        })?;
        let found = found.as_ref();
        Ok(Explanation {
            method: method.chosen.clone(),
            strike,
            dimension,
            points,
            replicates: plan.study.sampling.replicates,
            coordinates: pricer.coordinates(),
            shares: found.iter().flat_map(|found| &found.shares).map(share).collect(),
            truncation_dimension: found.map(|found| found.truncation),
            truncation_bounds: found.map(|found| found.truncation_bounds),
            mean_dimension: found.map(|found| found.mean.value),
            mean_dimension_std_error: found.map(|found| found.mean.std_error),
        })
    })?;
    Ok(Report::new("explain", plan.study, results, plan.warnings))
}

fn share(share: &rqmc::Share) -> Share {
    Share {
        first: share.coordinates.start + 1,
        last: share.coordinates.end,
        first_order: share.first_order.value,
        first_order_std_error: share.first_order.std_error,
        total: share.total.value,
        total_std_error: share.total.std_error,
        cumulative: share.cumulative.value,
        cumulative_std_error: share.cumulative.std_error,
    }
}
