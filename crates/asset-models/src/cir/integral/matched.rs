//! A gamma (Bégin, Bédard and Gaillardetz, 2014) or inverse Gaussian (Tse and Wan, 2013) variable
//! with the integral's mean and variance, given both ends of the step.
//!
//! The papers' cache of Bessel ratios is the table behind `BesselTable::moments`.

use batch_math::{Block, lanes};
use inverse_dists::batch::{BesselTable, gamma_quantiles, inverse_gaussian_quantiles};
use path_builders::PerStep;

use super::pinned::Pinned;
use crate::Error;
use crate::cir::parts::{Integral, IntegralRule, Plan, Segment};

/// A family of positive laws with two parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Family {
    Gamma,
    InverseGaussian,
}

impl Family {
    /// The rough nanoseconds of a quantile.
    pub(super) const COST: f64 = 11.0;

    /// Fills `out` with quantiles of the members with these moments, and spoils `variance`.
    pub(super) fn quantiles(self, mean: &[f64], variance: &mut [f64], u: &[f64], out: &mut [f64]) {
        let shape = variance;
        lanes!(mut shape, mean => *shape = if *shape > 0.0 { mean * (mean / *shape) } else { 0.0 });
        match self {
            Self::Gamma => {
                gamma_quantiles(shape, u, out);
                lanes!(mut out, mean, shape => {
                    *out *= if shape > 0.0 { mean / shape } else { 0.0 };
                });
            }
            Self::InverseGaussian => {
                inverse_gaussian_quantiles(shape, u, out);
                lanes!(mut out, mean => *out *= mean);
            }
        }
    }
}

pub(crate) fn gamma(plan: &Plan) -> Result<Integral, Error> {
    build(plan, Family::Gamma)
}

pub(crate) fn inverse_gaussian(plan: &Plan) -> Result<Integral, Error> {
    build(plan, Family::InverseGaussian)
}

fn build(plan: &Plan, family: Family) -> Result<Integral, Error> {
    let rule = Box::new(Matched { moments: Moments::new(plan)?, family });
    Ok(Integral { rule, factors: vec![plan.factor("integral", 1)], cost: 3.0 + Family::COST })
}

/// The mean and variance of each step's integral, given both its ends.
pub(super) struct Moments {
    pub(super) steps: PerStep<Pinned>,
    pub(super) bessel: BesselTable,
}

impl Moments {
    pub(super) fn new(plan: &Plan) -> Result<Self, Error> {
        let steps = plan.per_step(|h| Pinned::new(&plan.process, h));
        Ok(Self { steps, bessel: BesselTable::from_dof(plan.process.dof())? })
    }

    /// Fills the Bessel argument, and the moments in the step's own unit.
    pub(super) fn fill(
        &self,
        index: usize,
        [start, end]: [&[f64]; 2],
        [z, mean, variance]: [&mut [f64]; 3],
    ) {
        let pinned = self.steps[index];
        lanes!(mut z, start, end => *z = pinned.bessel_argument(start, end));
        self.bessel.moments(z, mean, variance);
        lanes!(mut mean, mut variance, start, end => {
            let (w, count) = (pinned.w(start, end), (*mean, *variance));
            (*mean, *variance) = pinned.sums.given_ends(w, pinned.half_dof, count);
        });
    }
}

struct Matched {
    moments: Moments,
    family: Family,
}

impl IntegralRule for Matched {
    fn integrate(&self, segment: &Segment<'_>, columns: &mut Block, out: &mut [f64]) {
        let [u, mean, variance] = columns.split();
        self.moments.fill(segment.index, [segment.start, segment.end], [u, mean, variance]);
        segment.uniform(0, u);
        self.family.quantiles(mean, variance, u, out);
        let unit = self.moments.steps[segment.index].unit;
        lanes!(mut out => *out *= unit);
    }
}
