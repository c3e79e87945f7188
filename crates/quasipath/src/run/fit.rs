//! `fit`: a scheme's square-root process at maturity against its exact law.

use asset_models::{Parameter, Role, Simulator, StateLaw};
use rayon::prelude::*;

use super::paths::{filled, simulate};
use super::{Context, Stage};
use crate::error::count_within;
use crate::plan::{Plan, Prepared};
use crate::report::{CdfPoint, CriticalValues};
use crate::{Error, Fit, Report, Study, Warning, WarningCode};

/// The sample must be sorted, and so be held: this much takes 1 GiB.
const MAX_PATHS: u64 = 1 << 27;

const CDF_STEPS: usize = 200;

pub(super) fn fit(study: &Study, context: &mut Context) -> Result<Report<Fit>, Error> {
    let (mut plan, dates) = Plan::for_paths(study)?;
    let law = exact_law(&plan.study, dates.end())?;
    let (seed, replicates) = (plan.study.seed, plan.study.sampling.replicates);
    let methods = context.prepare_all(&mut plan, |plan, wish| {
        let (method, simulator) = plan.simulator(wish, &dates, false)?;
        count_within(method.source.count_key(), method.source.count, 1, MAX_PATHS / replicates)
            .map_err(|error| error.advise("fit holds points times replicates, at most 2^27"))?;
        if simulator.state_name().is_none() {
            return Err(Error::input("method.scheme", "records no state, which fit needs"));
        }
        Ok((method, simulator))
    })?;
    let results = context.each(&methods, |context, _, (method, simulator)| {
        let mut sample = filled(0.0, (method.source.count * replicates) as usize)?;
        draw(context, method, simulator, seed, &mut sample)?;
        let tails = |x: f64| {
            let small = if x <= law.mean() { law.cdf(x) } else { law.survival(x) };
            if x <= law.mean() { (small, 1.0 - small) } else { (1.0 - small, small) }
        };
        let fit = rqmc::Fit::new(&mut sample, law.mean(), law.variance(), tails)?;
        let critical = |rqmc::CriticalValues { level, t, ks, cvm, ad, .. }| CriticalValues {
            level,
            t,
            ks,
            cvm,
            ad,
        };
        Ok(Fit {
            method: method.chosen.clone(),
            dimension: simulator.dimension(),
            paths: fit.count,
            ks: fit.ks,
            cvm: fit.cvm,
            ad: fit.ad,
            mean_t: fit.mean_t,
            variance_t: fit.variance_t,
            critical_values: fit.critical_values().map(critical).into(),
            cdf: thinned_cdf(&sample, &law),
        })
    })?;
    if methods.iter().any(|(method, _)| !method.source.is_random()) {
        let caution = "critical values hold for point_set = \"random\" only: other points are more \
                       even than chance, and hide small faults of a scheme";
        plan.warnings
            .push(Warning::new(WarningCode::PointsNotRandom, caution).at("method.point_set"));
    }
    Ok(Report::new("fit", plan.study, results, plan.warnings))
}

fn exact_law(study: &Study, maturity: f64) -> Result<StateLaw, Error> {
    let kind = study.model.kind().name();
    let is_square_root = |parameter: &Parameter| {
        parameter.is_initial_state() && matches!(parameter.role(), Role::Rate | Role::Variance)
    };
    if !study.model.kind().definitions().iter().any(is_square_root) {
        let problem = format!("is \"{kind}\", but fit needs a square-root process: cir or heston");
        return Err(Error::input("model.kind", problem));
    }
    study.model.state_law(maturity).filter(|law| law.cdf(0.0) == 0.0).ok_or_else(|| {
        let problem = "has no continuous law at maturity, which fit needs: sigma, kappa and theta \
                       must not be 0, or next to it";
        Error::input("model", problem)
    })
}

/// Fills `sample` with the state at maturity, in rounds between which progress is reported.
fn draw(
    context: &mut Context,
    method: &Prepared,
    simulator: &Simulator,
    seed: u64,
    sample: &mut [f64],
) -> Result<(), Error> {
    // A piece takes a thread about ten milliseconds.
    let piece = ((1e7 / simulator.cost()) as usize).clamp(64, 1 << 16).next_power_of_two();
    let (round, total) = (4 * piece * rayon::current_num_threads(), sample.len() as u64);
    for (first, values) in (0..).step_by(round).zip(sample.chunks_mut(round)) {
        context.report(Stage::Sampling, first, total)?;
        values.par_chunks_mut(piece).enumerate().try_for_each(|(index, values)| {
            let (start, mut done) = (first + (index * piece) as u64, 0);
            simulate(method, simulator, seed, start..start + values.len() as u64, |paths, lanes| {
                if let Some(last) = paths.state().and_then(|states| states.iter().next_back()) {
                    values[done..done + lanes].copy_from_slice(&last[..lanes]);
                }
                done += lanes;
            })
        })?;
    }
    context.report(Stage::Sampling, total, total)
}

fn thinned_cdf(sorted: &[f64], law: &StateLaw) -> Vec<CdfPoint> {
    let rank = |step: usize| (step as u64 * (sorted.len() as u64 - 1) / CDF_STEPS as u64) as usize;
    let mut values: Vec<f64> = (0..=CDF_STEPS).map(|step| sorted[rank(step)]).collect();
    values.dedup();
    let point = |x: f64| {
        let empirical = sorted.partition_point(|&value| value <= x) as f64 / sorted.len() as f64;
        CdfPoint { x, empirical, exact: law.cdf(x) }
    };
    values.into_iter().map(point).collect()
}
