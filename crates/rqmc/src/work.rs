//! A job with its integrand and points, and the means to run it elsewhere.

use qmc_points::PointSet;

use crate::error::{Error, check_range};
use crate::integrand::Integrand;
use crate::job::Job;

pub(crate) const MAX_OUTPUTS: u64 = 1 << 17;
const MAX_DIMENSION: u64 = 1 << 20;

/// Runs units somewhere other than in the current rayon pool, or remembers them.
///
/// ```
/// use rqmc::{Error, Executor, Integration, Sink, Work, from_fn};
///
/// /// Computes one unit at a time, as a remote worker would.
/// struct OneByOne;
///
/// impl Executor for OneByOne {
///     fn execute(&mut self, work: &Work, sink: &mut dyn Sink) -> Result<(), Error> {
///         for unit in 0..work.job().units() {
///             let (vectors, cpu_seconds) = work.compute(unit..unit + 1)?;
///             sink.accept(&vectors, cpu_seconds)?;
///         }
///         Ok(())
///     }
/// }
///
/// let square = from_fn(1, |u| u[0] * u[0]);
/// let local = Integration::new(&square).run()?;
/// let plugged = Integration::new(&square).executor(&mut OneByOne).run()?;
/// assert_eq!(local.estimates(), plugged.estimates());
/// # Ok::<(), Error>(())
/// ```
pub trait Executor {
    /// Gives `sink` the vector of every unit of `work`, once each and in order.
    ///
    /// # Errors
    /// Those of `sink`, which must be passed on, and its own as [`Error::Executor`].
    fn execute(&mut self, work: &Work, sink: &mut dyn Sink) -> Result<(), Error>;
}

/// Receives the vectors of units, in order. An error from it ends the run.
pub trait Sink {
    /// Takes the vectors of the next units, end to end, and the processor time that they cost.
    fn accept(&mut self, vectors: &[f64], cpu_seconds: f64) -> Result<(), Error>;

    /// Is called several times a second, so that a wait can be cancelled.
    fn poll(&mut self) -> Result<(), Error> {
        Ok(())
    }
}

/// A [`Job`] with what is needed to compute it. Each unit gives a vector of
/// [`unit_len`](Self::unit_len) values, which depends on nothing else.
pub struct Work<'a> {
    pub(crate) integrand: &'a dyn Integrand,
    pub(crate) set: PointSet,
    job: Job,
}

impl<'a> Work<'a> {
    /// The work of `job`. A baseline ignores `set`, and takes pseudo-random points.
    ///
    /// # Errors
    /// If the set has too few coordinates or points, or the integrand is beyond the limits.
    pub fn new(integrand: &'a dyn Integrand, set: &PointSet, job: Job) -> Result<Self, Error> {
        check_integrand(integrand)?;
        let dimension = integrand.dimension();
        let set = if job.is_baseline() { PointSet::random(dimension.max(1))? } else { set.clone() };
        if set.dimension() < dimension {
            let allowed = format!("at least the integrand's, {dimension}");
            return Err(Error::invalid("the point set's dimension", set.dimension(), allowed));
        }
        set.check_count(job.points.end)?;
        Ok(Self { integrand, set, job })
    }

    /// What is to be computed.
    pub fn job(&self) -> &Job {
        &self.job
    }

    /// The number of values in a unit's vector. They are NaN or infinite where the integrand is.
    pub fn unit_len(&self) -> usize {
        self.integrand.outputs() * self.job.summary.len()
    }
}

pub(crate) fn check_integrand(integrand: &dyn Integrand) -> Result<(), Error> {
    check_range("the integrand's dimension", integrand.dimension() as u64, 0..=MAX_DIMENSION)?;
    check_range("the number of outputs", integrand.outputs() as u64, 1..=MAX_OUTPUTS)
}
