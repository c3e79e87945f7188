//! `run`: prices, variance reduction, and the methods against each other.

use qmc_points::PointSet;
use rqmc::{Integrand, Integration, Ratio, Run, Stop, VarianceRatio};

use super::truth::Truth;
use super::{Context, doubts};
use crate::estimator::{Margin, Pricer, Technique, missing_greek};
use crate::plan::{Plan, Prepared, timed};
use crate::report::{Comparison, Efficiency, Estimate, Factor, Price, Timing};
use crate::{Error, Report, Study, Warning};

/// Beyond this many comparisons, each method is compared with the first alone.
const MAX_COMPARISONS: usize = 100_000;

/// A finished run, with what it cost.
struct Sample {
    run: Run,
    /// The outputs of a strike.
    stride: usize,
    stop: Option<Stop>,
    cpu_seconds: f64,
}

impl Sample {
    fn price(&self, strike: usize) -> &rqmc::Estimate {
        self.run.estimate(strike * self.stride)
    }

    fn paths(&self) -> f64 {
        self.run.points() as f64 * self.run.replicates() as f64
    }

    fn cost(&self) -> f64 {
        self.cpu_seconds / self.paths()
    }

    /// The variance of `other` over this one's.
    fn against(&self, other: &Self, strike: usize) -> Result<VarianceRatio, Error> {
        Ok(VarianceRatio::between(other.price(strike), self.price(strike))?)
    }

    fn efficiency(&self, other: &Self, ratio: Option<Ratio>) -> Option<Factor> {
        ratio?.efficiency(other.cost(), self.cost()).map(Factor::of)
    }
}

pub(super) fn run(study: &Study, context: &mut Context) -> Result<Report, Error> {
    let mut plan = Plan::new(study)?;
    let methods = context.prepare_pricers(&mut plan)?;
    plan.warnings.extend(missing_greek(&plan.deal, &plan.study.greeks));
    let (mut baselines, shared) = baselines(&plan, &methods)?;
    let samples = context.saving("run", &mut plan, |context, plan| {
        context.each(&methods, |context, index, (method, pricer)| {
            let sample = sample(context, plan, method, pricer)?;
            if let Some(&baseline) = shared.get(index) {
                baselines[baseline].run_once(context, plan, method)?;
            }
            Ok(sample)
        })
    })?;

    let strikes = plan.strikes();
    let of_methods = methods.iter().map(|(_, pricer)| pricer).zip(&samples);
    let of_baselines = baselines.iter().filter_map(|it| Some((&it.pricer, it.sample.as_ref()?)));
    let work = of_methods.chain(of_baselines).map(|(pricer, it)| it.paths() * pricer.path_cost());
    let errors = samples.iter().map(|it| (0..strikes.len()).map(|at| it.price(at).std_error()));
    let truth = Truth::new(context, &mut plan, work.sum(), errors)?;
    let mut results = Vec::new();
    for (index, ((method, pricer), sample)) in methods.iter().zip(&samples).enumerate() {
        let baseline = shared.get(index).and_then(|&baseline| baselines[baseline].sample.as_ref());
        let (first, mut caution, mut of_greeks) = (results.len(), None, None);
        for (at, &strike) in strikes.iter().enumerate() {
            let estimate = sample.price(at);
            let reference = truth.at(at, estimate.std_error());
            let ratio = baseline.map(|baseline| sample.against(baseline, at)).transpose()?;
            let vrf = ratio.and_then(VarianceRatio::finite);
            caution = caution.or(estimate.caution()).or(vrf.and_then(|vrf| vrf.caution));
            let outputs = &sample.run.estimates()[at * sample.stride..][..sample.stride];
            let margins = pricer.margins(at, &plan.study.greeks, outputs);
            of_greeks = of_greeks
                .or_else(|| doubts::of_greeks(&plan.study.greeks, &outputs[1..], &margins[1..]));
            let is_fixed = method.chosen.0.technique.has_fixed_step();
            let with_margin = |(output, margin): (&rqmc::Estimate, &Margin)| match is_fixed {
                true => Estimate::of(output).within(margin.numerical),
                false => Estimate::of(output).allowing(margin.numerical + margin.truncation),
            };
            // The bits of a released method's interval stay, unless it was narrower than its rounding.
            let own = match method.chosen.0.technique.has_groups() {
                true => with_margin((estimate, &margins[0])),
                false => Estimate::of(estimate).within(margins[0].numerical),
            };
            let greeks = outputs.iter().zip(&margins).skip(1).map(with_margin);
            let efficiency = baseline.and_then(|baseline| sample.efficiency(baseline, vrf));
            results.push(Price {
                method: method.chosen.clone(),
                strike,
                dimension: pricer.dimension(),
                points: sample.run.points(),
                replicates: sample.run.replicates(),
                price: estimate.mean(),
                std_error: own.std_error,
                interval: own.interval,
                reference: reference.map(|it| it.value),
                reference_error: reference.map(|it| it.error),
                bias: reference.map(|it| estimate.mean() - it.value),
                replicate_means: estimate.replicate_means().to_vec(),
                vrf: vrf.map(Factor::of),
                baseline: baseline.map(|baseline| Estimate::of(baseline.price(at))),
                greeks: plan.study.greeks.iter().cloned().zip(greeks).collect(),
                tolerance_met: sample.stop.map(|stop| stop == Stop::Met),
                note: doubts::zero_variance(estimate, ratio),
                timing: Timing {
                    cpu_seconds: sample.cpu_seconds,
                    baseline_cpu_seconds: baseline.map(|baseline| baseline.cpu_seconds),
                    efficiency,
                    comparisons: vec![],
                },
            });
        }
        let jumps = pricer.jumps(sample.run.points());
        let warnings = [
            doubts::out_of_bounds(&plan.deal, &results[first..]),
            doubts::bias(plan.deal.problem(), method, pricer, &results[first..]),
            doubts::grid_bias(plan.deal.problem(), method, &results[first..]),
            doubts::unmet_tolerance(sample.stop, &plan.study.sampling, &results[first..]),
            doubts::unseen_jump(&jumps, &results[first..]),
            caution.map(Warning::from),
            of_greeks,
        ];
        plan.warn(index, warnings.into_iter().flatten());
    }
    let comparisons = compare(&samples, &strikes, &mut results)?;
    let mut report = Report::new("run", plan.study, results, plan.warnings);
    report.comparisons = Some(comparisons);
    Ok(report)
}

fn sample(
    context: &mut Context,
    plan: &Plan,
    method: &Prepared,
    pricer: &Pricer,
) -> Result<Sample, Error> {
    let (alone, points) = (plan.alone(method), method.source.count);
    let stride = pricer.stride();
    let finished = |run: Run, stop, earlier: f64| {
        let cpu_seconds = method.set_up_seconds + earlier + run.cpu_seconds();
        Sample { run, stride, stop, cpu_seconds }
    };
    let Some(tolerance) = alone.sampling.tolerance else {
        let run = context.integrate(&alone, method, pricer, |it| it.points(points).run())?;
        return Ok(finished(run, None, 0.0));
    };
    let cap = alone.sampling.max_evaluations;
    let grow = |it: Integration| it.points(points).tolerance(tolerance).max_evaluations(cap).run();
    if stride == 1 {
        let run = context.integrate(&alone, method, pricer, grow)?;
        let stop = run.stop();
        return Ok(finished(run, stop, 0.0));
    }
    // The tolerance is in the price's unit, so prices alone find the size, and the Greeks follow.
    let (prices, set_up) = timed(|| pricer.without_greeks(&plan.deal));
    let grown = context.integrate(&alone.clone().greeks([]), method, &prices?, grow)?;
    let run = context.integrate(&alone, method, pricer, |it| {
        it.points(grown.points()).replicates(grown.replicates()).run()
    })?;
    Ok(finished(run, grown.stop(), set_up + grown.cpu_seconds()))
}

/// Plain Monte Carlo, which the methods of the same law share.
struct Baseline {
    technique: Technique,
    pricer: Pricer,
    set_up_seconds: f64,
    sample: Option<Sample>,
}

/// The distinct baselines, and the index of each method's. Both are empty if they are turned off.
fn baselines(
    plan: &Plan,
    methods: &[(Prepared, Pricer)],
) -> Result<(Vec<Baseline>, Vec<usize>), Error> {
    let (mut baselines, mut shared) = (Vec::<Baseline>::new(), Vec::new());
    for (method, _) in methods.iter().filter(|_| plan.study.sampling.baseline_paths > 0) {
        let own = &method.chosen.0.technique;
        let technique = own.baseline(&plan.study.model);
        let known = baselines.iter().position(|baseline| baseline.technique == technique);
        shared.push(known.unwrap_or(baselines.len()));
        if known.is_none() {
            let (pricer, set_up_seconds) = timed(|| Pricer::baseline(&plan.deal, own));
            let pricer = pricer?;
            PointSet::random(pricer.dimension().max(1)).map_err(|cause| {
                Error::input("sampling.baseline_paths", format!("must be 0 here: {cause}"))
            })?;
            baselines.push(Baseline { technique, pricer, set_up_seconds, sample: None });
        }
    }
    Ok((baselines, shared))
}

impl Baseline {
    fn run_once(
        &mut self,
        context: &mut Context,
        plan: &Plan,
        method: &Prepared,
    ) -> Result<(), Error> {
        if self.sample.is_none() {
            let Study { seed, sampling, .. } = plan.study;
            let run = context.integrate(&plan.alone(method), method, &self.pricer, |it| {
                it.seed(seed).baseline_paths(sampling.baseline_paths).baseline()
            })?;
            let cpu_seconds = self.set_up_seconds + run.cpu_seconds();
            self.sample = Some(Sample { run, stride: 1, stop: None, cpu_seconds });
        }
        Ok(())
    }
}

/// Compares each method with the earlier ones. What depends on time goes in its `timing`.
fn compare(
    samples: &[Sample],
    strikes: &[Option<f64>],
    results: &mut [Price],
) -> Result<Vec<Comparison>, Error> {
    let pairs = samples.len() * (samples.len() - 1) / 2;
    let partners = if pairs.saturating_mul(strikes.len()) <= MAX_COMPARISONS { pairs } else { 1 };
    let mut comparisons = Vec::new();
    for (index, sample) in samples.iter().enumerate() {
        for (against, other) in (1..).zip(&samples[..index.min(partners)]) {
            for (at, &strike) in strikes.iter().enumerate() {
                let ratio = sample.against(other, at)?.finite();
                let variance_ratio = ratio.map(Factor::of);
                comparisons.push(Comparison { method: index + 1, against, strike, variance_ratio });
                let timing = &mut results[index * strikes.len() + at].timing;
                let efficiency = sample.efficiency(other, ratio);
                timing.comparisons.push(Efficiency { against, efficiency });
            }
        }
    }
    Ok(comparisons)
}
