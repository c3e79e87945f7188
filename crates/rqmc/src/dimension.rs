//! Effective dimension, by Sobol' indices.

use std::ops::Range;

use qmc_points::{PointSet, Scramble};

use crate::error::{Error, check_range};
use crate::integrand::Integrand;
use crate::job::{Job, Summary};
use crate::moments::Moments;
use crate::pick_freeze::{MEAN, PickFreeze, SQUARE, Swap, alone, total};
use crate::run::{Replicates, Run};
use crate::tally::Driver;
use crate::work::Work;

/// The share of variance that the truncation dimension leaves out.
const LEFT_OUT: f64 = 0.01;

const MAX_RESOLVED: u64 = 4096;

/// The coordinates that the default number of points may evaluate in all.
const BUDGET: u64 = 1 << 30;

/// The cuts tried at once when the truncation dimension falls inside a group.
const CUTS: usize = 8;

/// Only standard errors are read from the runs, so their level is immaterial.
const ANY_CONFIDENCE: f64 = 0.95;

/// An estimate that noise may put a little outside its natural range.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measured {
    /// The estimate.
    pub value: f64,
    /// Its standard error, from the replicates.
    pub std_error: f64,
}

/// The shares of the variance that belong to one coordinate, or to a group as a whole.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Share {
    /// The coordinates, from 0.
    pub coordinates: Range<usize>,
    /// The share that they explain by themselves.
    pub first_order: Measured,
    /// The share that involves them, with their interactions.
    pub total: Measured,
    /// The share that they and all earlier coordinates explain together.
    pub cumulative: Measured,
}

/// How an integrand's variance is shared between its coordinates.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EffectiveDimension {
    /// The shares, in the order of the coordinates.
    pub shares: Vec<Share>,
    /// The fewest leading coordinates that explain 99% of the variance.
    pub truncation: usize,
    /// Bounds on that number, from the shares two standard errors up and down.
    pub truncation_bounds: [usize; 2],
    /// The mean number of coordinates that interact, weighted by variance: 1 for a sum.
    /// It is kept from 1 to the integrand's dimension, where the true value lies.
    pub mean: Measured,
    /// The points of each replicate.
    pub points: u64,
}

pub(crate) struct Analysis<'a> {
    pub(crate) integrand: &'a dyn Integrand,
    pub(crate) output: usize,
    pub(crate) resolved: usize,
    pub(crate) points: Option<u64>,
    pub(crate) replicates: u64,
    pub(crate) seed: u64,
}

impl Analysis<'_> {
    pub(crate) fn run(&self, driver: &mut Driver) -> Result<Option<EffectiveDimension>, Error> {
        let dimension = self.integrand.dimension();
        check_range("output", self.output as u64, 0..=self.integrand.outputs() as u64 - 1)?;
        check_range("resolved", self.resolved as u64, 1..=MAX_RESOLVED)?;
        check_range("the integrand's dimension", dimension as u64, 0..=49_999)?;
        let groups = groups(dimension, self.resolved);
        let wide: Vec<_> = groups.iter().filter(|group| group.len() > 1).cloned().collect();
        let swaps: Vec<_> = (groups.iter().cloned().map(Swap::All))
            .chain(groups.iter().map(|group| Swap::All(group.end..dimension)))
            .chain(wide.iter().cloned().map(Swap::AnyOne))
            .collect();
        let cost = (2 + swaps.len() as u64) * dimension.max(1) as u64 * self.replicates;
        let points = self.points.unwrap_or(1 << (BUDGET / cost).clamp(16, 4096).ilog2());

        let Some(mut plan) = self.pilot(points, driver)? else { return Ok(None) };
        plan.swaps = swaps;
        let Some(indices) = self.measure(&plan, points, driver)? else { return Ok(None) };
        let beyond = |group: usize| indices.share(&[(total(groups.len() + group), 1.0)]);
        let shares = groups.iter().enumerate().map(|(group, coordinates)| Share {
            coordinates: coordinates.clone(),
            first_order: indices.share(&[(alone(group), 1.0)]),
            total: indices.share(&[(total(group), 1.0)]),
            cumulative: Measured { value: 1.0 - beyond(group).value, ..beyond(group) },
        });
        // The mean dimension is the sum of every single coordinate's total share.
        let singles = (0..groups.len()).filter(|&g| groups[g].len() == 1).map(|g| (total(g), 1.0));
        let sampled =
            (2 * groups.len()..).zip(&wide).map(|(swap, g)| (total(swap), g.len() as f64));
        let mut mean = indices.share(&singles.chain(sampled).collect::<Vec<_>>());
        mean.value = mean.value.clamp(1.0, dimension as f64);

        let mut cuts: Vec<_> = (0..groups.len()).map(|g| (groups[g].end, beyond(g))).collect();
        self.refine(&mut cuts, &mut plan, points, driver)?;
        Ok(Some(EffectiveDimension {
            shares: shares.collect(),
            truncation: crossing(&cuts, 0.0).end,
            truncation_bounds: [crossing(&cuts, -2.0).start + 1, crossing(&cuts, 2.0).end],
            mean,
            points,
        }))
    }

    /// Finds a rough mean and deviation by plain Monte Carlo, unless the output is constant.
    fn pilot(&self, points: u64, driver: &mut Driver) -> Result<Option<PickFreeze<'_>>, Error> {
        let Self { integrand, output, seed, .. } = *self;
        // Refuses the sizes of the main run before any work is done.
        let paths = Job::new(Summary::Sums, seed, 0..self.replicates, 0..points)?.evaluations();
        let job = Job::new(Summary::Moments, seed, 0..1, 0..paths.clamp(1 << 10, 1 << 20))?;
        let work = Work::new(integrand, &PointSet::random(1)?, job)?;
        let run = Run::of_paths(&work, driver, ANY_CONFIDENCE)?;
        let plain = run.estimate(output);
        let (centre, scale) = (plain.mean(), plain.moments.std_dev());
        let plan = PickFreeze { integrand, output, centre, scale, swaps: Vec::new() };
        Ok((plain.has_variance() && integrand.dimension() > 0).then_some(plan))
    }

    fn measure(
        &self,
        plan: &PickFreeze,
        points: u64,
        driver: &mut Driver,
    ) -> Result<Option<Indices>, Error> {
        // Beyond the dimensions of Sobol' points, random ones serve.
        let set = PointSet::sobol(plan.dimension(), Scramble::Owen)
            .or_else(|_| PointSet::random(plan.dimension()))?;
        let mut sums = Replicates::new(plan, set, self.seed.wrapping_add(1));
        sums.grow(points, self.replicates, driver).map_err(|error| match error {
            Error::NotFinite { replicate, point, value, .. } => {
                Error::NotFinite { output: self.output, replicate, point, value }
            }
            other => other,
        })?;
        let run = sums.run(ANY_CONFIDENCE)?;
        let (mean, square) = (run.estimate(MEAN).mean(), run.estimate(SQUARE).mean());
        let variance = square - mean * mean;
        Ok((variance > 1e-12 * square).then_some(Indices { run, variance }))
    }

    /// Adds cuts, on the same points, until the crossing of 99% lies between neighbours.
    fn refine(
        &self,
        cuts: &mut Vec<(usize, Measured)>,
        plan: &mut PickFreeze,
        points: u64,
        driver: &mut Driver,
    ) -> Result<(), Error> {
        loop {
            let Range { start, end } = crossing(cuts, 0.0);
            let step = (end - start).div_ceil(CUTS);
            let inside: Vec<usize> = (start..end).step_by(step).skip(1).collect();
            if inside.is_empty() {
                return Ok(());
            }
            plan.swaps = inside.iter().map(|&cut| Swap::All(cut..usize::MAX)).collect();
            let Some(indices) = self.measure(plan, points, driver)? else { return Ok(()) };
            let beyond = (0..).map(|swap| indices.share(&[(total(swap), 1.0)]));
            cuts.extend(inside.into_iter().zip(beyond));
            cuts.sort_by_key(|&(cut, _)| cut);
        }
    }
}

/// `resolved` single coordinates, and then groups that each reach twice as far as the last.
fn groups(dimension: usize, resolved: usize) -> Vec<Range<usize>> {
    let after = |start: usize| {
        let end = if start < resolved { start + 1 } else { 2 * start };
        (start < dimension).then(|| start..end.min(dimension))
    };
    std::iter::successors(after(0), |group| after(group.end)).collect()
}

/// The last cut that leaves out too much and the first that does not, with each share moved by
/// `errors` standard errors. The final cut leaves out nothing.
fn crossing(cuts: &[(usize, Measured)], errors: f64) -> Range<usize> {
    let mut crossing = 0..0;
    for (cut, beyond) in cuts {
        crossing = crossing.end..*cut;
        if beyond.value + errors * beyond.std_error <= LEFT_OUT {
            break;
        }
    }
    crossing
}

struct Indices {
    run: Run,
    variance: f64,
}

impl Indices {
    /// A weighted sum of outputs over the variance. Its error is that of the linearised ratio.
    fn share(&self, terms: &[(usize, f64)]) -> Measured {
        let of = |output: usize| self.run.estimate(output);
        let value = terms.iter().map(|&(j, w)| w * of(j).mean()).sum::<f64>() / self.variance;
        let residuals = (0..self.run.replicates() as usize).map(|r| {
            let at = |output: usize| of(output).replicate_means()[r];
            let top: f64 = terms.iter().map(|&(j, w)| w * at(j)).sum();
            (top - value * (at(SQUARE) - 2.0 * of(MEAN).mean() * at(MEAN))) / self.variance
        });
        let spread = Moments::of(&residuals.collect::<Vec<_>>());
        Measured { value, std_error: spread.std_dev() / (spread.count as f64).sqrt() }
    }
}
