//! `converge`: the error against the number of points.

use qmc_points::PointSet;
use rqmc::Integrand;

use super::Context;
use super::truth::Truth;
use crate::plan::{Plan, Prepared};
use crate::report::Level;
use crate::{Convergence, Error, Report, Study};

pub(super) fn converge(study: &Study, context: &mut Context) -> Result<Report<Convergence>, Error> {
    let mut plan = Plan::new(&study.clone().greeks([]))?;
    let methods = context.prepare_pricers(&mut plan)?;
    let levels = context.each(&methods, |_, _, (method, _)| levels(method))?;
    let fits = context.saving("converge", &mut plan, |context, plan| {
        context.each(&methods, |context, index, (method, pricer)| {
            let (counts, lattices) = &levels[index];
            context.integrate(&plan.alone(method), method, pricer, |mut it| match &lattices[..] {
                [] => it.convergence(counts),
                lattices => it.convergence_over(lattices),
            })
        })
    })?;

    let (strikes, replicates) = (plan.strikes(), plan.study.sampling.replicates);
    // Levels that extend each other cost no more than the last.
    let points = |(counts, lattices): &Levels| {
        counts.last().copied().unwrap_or_else(|| lattices.iter().map(|it| it.1).sum()) as f64
    };
    let work = methods.iter().zip(&levels).map(|((_, pricer), it)| points(it) * pricer.path_cost());
    let last_error = |fit: &rqmc::Convergence, at| {
        fit.runs().last().map_or(0.0, |run| run.estimate(at).std_error())
    };
    let errors = fits.iter().map(|fit| (0..strikes.len()).map(|at| last_error(fit, at)));
    let truth = Truth::new(context, &mut plan, replicates as f64 * work.sum::<f64>(), errors)?;
    let mut results = Vec::new();
    for ((method, pricer), fit) in methods.iter().zip(fits) {
        for (at, &strike) in strikes.iter().enumerate() {
            let reference = truth.at(at, last_error(&fit, at));
            let level = |run: &rqmc::Run| {
                let estimate = run.estimate(at);
                let bias = reference.map(|it| estimate.mean() - it.value);
                Level {
                    points: run.points(),
                    price: estimate.mean(),
                    std_error: estimate.std_error(),
                    interval: estimate.interval().into(),
                    bias,
                    rmse: bias.map(|bias| libm::hypot(bias, estimate.std_error())),
                }
            };
            let rate = fit.rate(at);
            results.push(Convergence {
                method: method.chosen.clone(),
                strike,
                dimension: pricer.dimension(),
                replicates,
                reference: reference.map(|it| it.value),
                reference_error: reference.map(|it| it.error),
                levels: fit.runs().iter().map(level).collect(),
                rate: rate.map(|rate| rate.exponent),
                rate_interval: rate.map(|rate| rate.interval.into()),
                scale: rate.map(|rate| rate.scale),
            });
        }
    }
    Ok(Report::new("converge", plan.study, results, plan.warnings))
}

/// The counts of points, and for a set that cannot be extended, a lattice for each.
type Levels = (Vec<u64>, Vec<(PointSet, u64)>);

fn levels(method: &Prepared) -> Result<Levels, Error> {
    let Prepared { source, set, .. } = method;
    if source.count < 4 {
        let problem = format!("is {}, but must be 4 or more to fit a rate", source.count);
        return Err(Error::input(source.count_key(), problem));
    }
    // Up to eleven levels, and none below 64 points while that leaves four.
    let top = source.count.ilog2();
    let bottom = top.saturating_sub(10).max(6).min(top.saturating_sub(3));
    let mut counts: Vec<u64> = (bottom..=top).map(|power| 1 << power).collect();
    if set.is_extensible() {
        return Ok((counts, Vec::new()));
    }
    if source.keys.file.is_some() {
        let problem = "holds a lattice of one size, but a rate needs several: use one whose \
                       modulus is a power of two";
        return Err(Error::input("method.file", problem));
    }
    counts.retain(|&count| 3 * count <= 2 * source.count);
    let smaller = counts.iter().map(|&count| Ok((source.set(set.dimension(), count)?, count)));
    let lattices = smaller.chain([Ok((set.clone(), source.count))]);
    Ok((Vec::new(), lattices.collect::<Result<_, Error>>()?))
}
