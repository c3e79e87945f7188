//! A finished run, and the sums that lead to one.

use qmc_points::{PointSet, Warning};

use crate::error::Error;
use crate::estimate::{Design, Estimate};
use crate::integrand::Integrand;
use crate::job::{Job, Summary, is_edge};
use crate::moments::Moments;
use crate::ratio::{Ratio, VarianceRatio};
use crate::stop::Stop;
use crate::sums::Sum;
use crate::tally::Driver;
use crate::work::Work;

/// The most replicate means of all outputs together: they take 1 GiB while being summed.
pub(crate) const MAX_MEANS: u64 = 1 << 25;

/// The estimates of every output from one run.
#[derive(Clone, Debug)]
pub struct Run {
    estimates: Vec<Estimate>,
    cpu_seconds: f64,
    /// Exceeds points times replicates where a tolerance had short stages computed again.
    evaluations: u64,
    warning: Option<Warning>,
    pub(crate) stop: Option<Stop>,
    baseline: Option<Box<Run>>,
    vrfs: Vec<VarianceRatio>,
}

impl Run {
    fn new(estimates: Vec<Estimate>, cpu_seconds: f64, evaluations: u64) -> Self {
        let (warning, stop, baseline, vrfs) = (None, None, None, Vec::new());
        Self { estimates, cpu_seconds, evaluations, warning, stop, baseline, vrfs }
    }

    /// Plain Monte Carlo.
    pub(crate) fn of_paths(
        work: &Work,
        driver: &mut Driver,
        confidence: f64,
    ) -> Result<Self, Error> {
        let mut totals = vec![Moments::default(); work.integrand.outputs()];
        let cpu_seconds = driver.drive(work, &mut |unit, output, part| {
            let count = unit.points.end - unit.points.start;
            let part = Moments::from_array(count, std::array::from_fn(|i| part[i]));
            totals[output] = totals[output].merged(part);
            totals[output].to_array().iter().all(|moment| moment.is_finite())
        })?;
        let paths = work.job().evaluations();
        let design = Design::new(1, paths, confidence)?;
        let estimates = totals.into_iter().map(|total| Estimate::of_paths(design, total));
        Ok(Self::new(estimates.collect(), cpu_seconds, paths))
    }

    pub(crate) fn compare_with(&mut self, baseline: Self) -> Result<(), Error> {
        let pairs = baseline.estimates.iter().zip(&self.estimates);
        let vrfs = pairs.map(|(plain, method)| VarianceRatio::between(plain, method));
        self.vrfs = vrfs.collect::<Result<_, _>>()?;
        self.baseline = Some(Box::new(baseline));
        Ok(())
    }

    /// One estimate an output.
    pub fn estimates(&self) -> &[Estimate] {
        &self.estimates
    }

    /// The estimate of one output.
    ///
    /// # Panics
    /// If the integrand has no such output.
    pub fn estimate(&self, output: usize) -> &Estimate {
        &self.estimates[output]
    }

    /// The points of a replicate, at the end of any growth.
    pub fn points(&self) -> u64 {
        self.estimates[0].design.points
    }

    /// The replicates, at the end of any growth. A baseline has one a path.
    pub fn replicates(&self) -> u64 {
        self.estimates[0].moments.count
    }

    /// The processor time of all threads in this run's units, without that of its baseline.
    pub fn cpu_seconds(&self) -> f64 {
        self.cpu_seconds
    }

    /// That time for each point evaluated.
    pub fn seconds_per_point(&self) -> f64 {
        self.cpu_seconds / self.evaluations as f64
    }

    /// The point set's doubt about this number of points.
    pub fn warning(&self) -> Option<&Warning> {
        self.warning.as_ref()
    }

    /// Why the run stopped growing, if it had a tolerance.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }

    /// The plain Monte Carlo run, if baseline paths were asked for.
    pub fn baseline(&self) -> Option<&Run> {
        self.baseline.as_deref()
    }

    /// An output's variance reduction factor, if there is a baseline.
    pub fn vrf(&self, output: usize) -> Option<VarianceRatio> {
        self.vrfs.get(output).copied()
    }

    /// An output's variance reduction for equal processor time, if it has a finite one.
    pub fn efficiency(&self, output: usize) -> Option<Ratio> {
        let plain_cost = self.baseline()?.seconds_per_point();
        self.vrf(output)?.finite()?.efficiency(plain_cost, self.seconds_per_point())
    }
}

/// The sums of every replicate and output, which more points or more replicates can extend.
pub(crate) struct Replicates<'a> {
    integrand: &'a dyn Integrand,
    set: PointSet,
    seed: u64,
    points: u64,
    /// Replicate by replicate.
    sums: Vec<Sum>,
    cpu_seconds: f64,
    evaluations: u64,
}

impl<'a> Replicates<'a> {
    pub(crate) fn new(integrand: &'a dyn Integrand, set: PointSet, seed: u64) -> Self {
        Self { integrand, set, seed, points: 0, sums: Vec::new(), cpu_seconds: 0.0, evaluations: 0 }
    }

    pub(crate) fn set(&self) -> &PointSet {
        &self.set
    }

    /// Reaches the bits of a fresh run of this size, and keeps what it can of the work so far.
    pub(crate) fn grow(
        &mut self,
        points: u64,
        replicates: u64,
        driver: &mut Driver,
    ) -> Result<(), Error> {
        let outputs = self.integrand.outputs();
        let done = (self.sums.len() / outputs) as u64;
        let (first_replicate, first_point) = if points == self.points && replicates > done {
            (done, 0)
        } else if replicates == done && points > self.points && is_edge(self.points) {
            (0, self.points)
        } else {
            self.sums.clear();
            (0, 0)
        };
        let job =
            Job::new(Summary::Sums, self.seed, first_replicate..replicates, first_point..points)?;
        let work = Work::new(self.integrand, &self.set, job)?;
        let means = replicates * outputs as u64;
        let refuse = |allowed| Error::invalid("replicates times outputs", means, allowed);
        if means > MAX_MEANS {
            return Err(refuse("at most 2^25"));
        }
        let sums = &mut self.sums;
        let more = means as usize - sums.len();
        sums.try_reserve_exact(more).map_err(|_| refuse("few enough to fit in memory"))?;
        sums.resize(means as usize, Sum::default());
        self.cpu_seconds += driver.drive(&work, &mut |unit, output, part| {
            let sum = &mut sums[unit.replicate as usize * outputs + output];
            sum.merge(Sum::from_array(std::array::from_fn(|i| part[i])));
            (sum.total() + sum.magnitude).is_finite()
        })?;
        self.evaluations += work.job().evaluations();
        self.points = points;
        Ok(())
    }

    pub(crate) fn run(&self, confidence: f64) -> Result<Run, Error> {
        let (outputs, points) = (self.integrand.outputs(), self.points);
        let replicates = (self.sums.len() / outputs) as u64;
        let design = Design::new(points, replicates, confidence)?;
        let estimates = (0..outputs).map(|output| {
            let sums = self.sums[output..].iter().step_by(outputs);
            let magnitude = sums.clone().map(|sum| sum.magnitude / (points * replicates) as f64);
            let means = sums.map(|sum| sum.mean(points)).collect();
            Estimate::of_means(design, means, magnitude.sum()).ok_or(Error::Overflow { output })
        });
        let run =
            Run::new(estimates.collect::<Result<_, _>>()?, self.cpu_seconds, self.evaluations);
        Ok(Run { warning: self.set.check_count(points)?, ..run })
    }
}
