//! The builder from which every study of an integrand starts.

use std::ops::ControlFlow;

use qmc_points::{PointSet, Scramble, derive_seed};

use crate::convergence::Convergence;
use crate::dimension::{Analysis, EffectiveDimension};
use crate::error::{Error, check_confidence, check_positive, check_range};
use crate::integrand::Integrand;
use crate::job::{Job, MAX_EVALUATIONS, MAX_POINTS, MAX_REPLICATES, Summary};
use crate::run::{MAX_MEANS, Replicates, Run};
use crate::tally::{Driver, Progress};
use crate::tolerance::Target;
use crate::work::{Executor, Work, check_integrand};

const DEFAULT_POINTS: u64 = 1 << 14;
const MAX_LEVELS: u64 = 1024;

/// Streams of [`derive_seed`], numbered far from the small ones that callers choose.
const BASELINE_STREAM: u64 = 1 << 48;
const DIMENSION_STREAM: u64 = BASELINE_STREAM + 1;

/// An integrand and how to sample it. Settings are checked when a result is asked for.
#[must_use]
pub struct Integration<'a> {
    integrand: Box<dyn Integrand + 'a>,
    set: Option<PointSet>,
    points: Option<u64>,
    replicates: u64,
    seed: u64,
    confidence: f64,
    baseline_paths: u64,
    tolerance: Option<f64>,
    max_evaluations: u64,
    driver: Driver<'a>,
}

impl<'a> Integration<'a> {
    /// Takes an integrand or a reference to one. See [`from_fn`](crate::from_fn) for closures.
    pub fn new(integrand: impl Integrand + 'a) -> Self {
        Self {
            integrand: Box::new(integrand),
            set: None,
            points: None,
            replicates: 32,
            seed: 0,
            confidence: 0.95,
            baseline_paths: 0,
            tolerance: None,
            max_evaluations: 1 << 30,
            driver: Driver::default(),
        }
    }

    /// The points. The default is Sobol' points with Owen's scramble.
    pub fn point_set(self, set: PointSet) -> Self {
        Self { set: Some(set), ..self }
    }

    /// The points of a replicate, up to 2^40. The default is 16,384, or the whole of a lattice.
    pub fn points(self, points: u64) -> Self {
        Self { points: Some(points), ..self }
    }

    /// The independent randomisations, from 2 to 2^20. The default is 32.
    pub fn replicates(self, replicates: u64) -> Self {
        Self { replicates, ..self }
    }

    /// The seed of the randomisations and of the baseline. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The level of every interval. The default is 0.95.
    pub fn confidence(self, confidence: f64) -> Self {
        Self { confidence, ..self }
    }

    /// The points of plain Monte Carlo for the variance reduction factor. The default, 0, is none.
    pub fn baseline_paths(self, baseline_paths: u64) -> Self {
        Self { baseline_paths, ..self }
    }

    /// Makes [`run`](Self::run) double until every output's half-width is at most this. It doubles
    /// the points while the set allows, and then the replicates.
    pub fn tolerance(self, half_width: f64) -> Self {
        Self { tolerance: Some(half_width), ..self }
    }

    /// The most points times replicates that a tolerance may grow to. The default is 2^30.
    pub fn max_evaluations(self, max_evaluations: u64) -> Self {
        Self { max_evaluations, ..self }
    }

    /// Calls `observer` on the calling thread as each job starts and ends, and up to 50 times a
    /// second between. `Break` ends the run with [`Error::Cancelled`] after the blocks under way.
    pub fn progress(mut self, observer: impl FnMut(Progress) -> ControlFlow<()> + 'a) -> Self {
        self.driver.observer = Some(Box::new(observer));
        self
    }

    /// Has `executor` run the units, in place of the current rayon pool.
    pub fn executor(mut self, executor: &'a mut dyn Executor) -> Self {
        self.driver.executor = Some(executor);
        self
    }

    /// Estimates the integrals, and their variance reduction if there are baseline paths.
    ///
    /// # Errors
    /// If a setting is out of range, a value is not finite, or the run is cancelled.
    pub fn run(&mut self) -> Result<Run, Error> {
        self.check_settings()?;
        let set = self.set()?;
        let whole = if set.is_extensible() { DEFAULT_POINTS } else { u64::MAX };
        let points = self.points.unwrap_or(whole.min(set.capacity()));
        let mut sums = Replicates::new(&*self.integrand, set, self.seed);
        let mut run = if let Some(half_width) = self.tolerance {
            let Self { max_evaluations, confidence, replicates, .. } = *self;
            let target = Target { half_width, max_evaluations, confidence };
            target.reach(&mut sums, (points, replicates), &mut self.driver)?
        } else {
            sums.grow(points, self.replicates, &mut self.driver)?;
            sums.run(self.confidence)?
        };
        if self.baseline_paths > 0 {
            run.compare_with(self.baseline()?)?;
        }
        Ok(run)
    }

    /// Plain Monte Carlo alone, independent of [`run`](Self::run), to compare with many methods by
    /// [`VarianceRatio::between`](crate::VarianceRatio::between).
    ///
    /// # Errors
    /// As for [`run`](Self::run), and if there are fewer than two baseline paths.
    pub fn baseline(&mut self) -> Result<Run, Error> {
        check_integrand(&*self.integrand)?;
        check_confidence(self.confidence)?;
        check_range("baseline_paths", self.baseline_paths, 2..=MAX_POINTS)?;
        let seed = derive_seed(self.seed, BASELINE_STREAM);
        let job = Job::new(Summary::Moments, seed, 0..1, 0..self.baseline_paths)?;
        let set = PointSet::random(self.integrand.dimension().max(1))?;
        Run::of_paths(&Work::new(&*self.integrand, &set, job)?, &mut self.driver, self.confidence)
    }

    /// The error at each of a rising list of `counts`, which are prefixes of the point set. Powers
    /// of two cost little more than the last of them alone.
    ///
    /// # Errors
    /// As for [`run`](Self::run), and unless there are two or more counts and they rise.
    pub fn convergence(&mut self, counts: &[u64]) -> Result<Convergence, Error> {
        let set = self.set()?;
        self.check_levels(counts.iter().map(|&count| (&set, count)))?;
        let mut sums = Replicates::new(&*self.integrand, set, self.seed);
        let runs = counts.iter().map(|&count| {
            sums.grow(count, self.replicates, &mut self.driver)?;
            sums.run(self.confidence)
        });
        Convergence::fit(runs.collect::<Result<_, _>>()?)
    }

    /// As [`convergence`](Self::convergence), with a point set of its own for each count, as
    /// lattices need.
    ///
    /// # Errors
    /// As for [`convergence`](Self::convergence).
    pub fn convergence_over(&mut self, levels: &[(PointSet, u64)]) -> Result<Convergence, Error> {
        self.check_levels(levels.iter().map(|(set, count)| (set, *count)))?;
        let runs = levels.iter().map(|(set, count)| {
            let mut sums = Replicates::new(&*self.integrand, set.clone(), self.seed);
            sums.grow(*count, self.replicates, &mut self.driver)?;
            sums.run(self.confidence)
        });
        Convergence::fit(runs.collect::<Result<_, _>>()?)
    }

    /// How the variance of `output` is shared between coordinates. The first `resolved` are taken
    /// one by one, and the rest in groups that double in size.
    ///
    /// A point costs about two evaluations a group. Unless set, the points are 4,096 or as many as
    /// make about 2^30 coordinates in all. The point set and the executor are not used.
    ///
    /// `None` means that the output has no variance.
    ///
    /// # Errors
    /// As for [`run`](Self::run), and if there is no such output or `resolved` is not 1 to 4,096.
    pub fn effective_dimension(
        &mut self,
        output: usize,
        resolved: usize,
    ) -> Result<Option<EffectiveDimension>, Error> {
        self.check_settings()?;
        let executor = self.driver.executor.take();
        let analysis = Analysis {
            integrand: &*self.integrand,
            output,
            resolved,
            points: self.points,
            replicates: self.replicates,
            seed: derive_seed(self.seed, DIMENSION_STREAM),
        };
        let result = analysis.run(&mut self.driver);
        self.driver.executor = executor;
        result
    }

    fn set(&self) -> Result<PointSet, Error> {
        match &self.set {
            Some(set) => Ok(set.clone()),
            None => Ok(PointSet::sobol(self.integrand.dimension().max(1), Scramble::Owen)?),
        }
    }

    /// Refuses a bad level before the first is run.
    fn check_levels<'s>(
        &self,
        levels: impl ExactSizeIterator<Item = (&'s PointSet, u64)>,
    ) -> Result<(), Error> {
        self.check_settings()?;
        check_range("the number of point counts", levels.len() as u64, 2..=MAX_LEVELS)?;
        let means = levels.len() as u64 * self.replicates * self.integrand.outputs() as u64;
        check_range("point counts times replicates times outputs", means, 1..=4 * MAX_MEANS)?;
        let mut last = 0;
        for (set, count) in levels {
            if count <= last {
                return Err(Error::invalid("a count of points", count, format!("above {last}")));
            }
            let job = Job::new(Summary::Sums, self.seed, 0..self.replicates, 0..count)?;
            Work::new(&*self.integrand, set, job)?;
            last = count;
        }
        Ok(())
    }

    fn check_settings(&self) -> Result<(), Error> {
        check_integrand(&*self.integrand)?;
        check_range("replicates", self.replicates, 2..=MAX_REPLICATES)?;
        check_confidence(self.confidence)?;
        check_range("max_evaluations", self.max_evaluations, 1..=MAX_EVALUATIONS)?;
        if self.baseline_paths == 1 || self.baseline_paths > MAX_POINTS {
            return Err(Error::invalid("baseline_paths", self.baseline_paths, "0, or 2 to 2^40"));
        }
        self.tolerance.map_or(Ok(()), |tolerance| check_positive("tolerance", tolerance))
    }
}
