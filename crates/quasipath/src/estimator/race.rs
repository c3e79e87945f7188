//! Races lattices against the net, for a method that leaves its points open.
//!
//! On a smooth integrand of low effective dimension a lattice may err by far less than a net: with a plain
//! shift if a warp has made the integrand periodic, and else with the baker's transform. Neither is
//! safe to assume, so each runs a small sample of the fitted estimator.
//!
//! The scrambles of a net are not raced. They have the same variance, and the linear one is cheapest.

use qmc_points::{PointSet, Scramble, Shift, derive_seed};
use rqmc::{Integrand, Integration};

use super::Pricer;
use super::budget::Budget;
use super::smoothness::smoothing;
use crate::Error;

/// No run and no other pilot draws on this stream.
const STREAM: u64 = 3;
const REPLICATES: u64 = 16;

/// Each sample is this share of the run, and must have so many points a replicate to tell anything.
const SHARE: u64 = 32;
const POINTS: std::ops::RangeInclusive<u64> = 256..=4096;

/// On more coordinates, or for a larger run, a lattice seldom repays the search for it.
const MOST_COORDINATES: usize = 256;
const MOST_POINTS: u64 = 1 << 20;

/// On more coordinates, some that matter are not periodic, and a plain shift cannot win.
const MOST_PERIODIC: usize = 16;

/// The net needs so many times less variance to win. Most ties in a small sample go to the lattice in
/// the run, and its points are cheaper.
const CLEAR_LEAD: f64 = 2.0;

/// That holds for smooth integrands. With less smoothing the payoff keeps its kink, and it is the
/// lattice that needs the lead.
const LEAST_SMOOTHING: f64 = 0.1;

/// The lattice that wins.
#[derive(Clone, Copy, Debug)]
pub(super) struct Winner {
    pub(super) shift: Shift,
    /// That of its sample.
    pub(super) log_variance: f64,
    /// The net's standard error over the lattice's in the run, if on a few coordinates the lead
    /// goes on growing.
    pub(super) gain: f64,
}

/// `None` if the net is best, or the run is not one for a race. `pricer` is fitted, with no Greeks.
pub(super) fn race(pricer: &Pricer, budget: &Budget) -> Result<Option<Winner>, Error> {
    let share =
        (budget.points.saturating_mul(budget.replicates) / (SHARE * REPLICATES)).min(budget.points);
    let dimension = pricer.dimension();
    // A run to a tolerance doubles its points, which only a net can do without starting again.
    let suits = budget.points_are_open
        && budget.tolerance.is_none()
        && budget.points.is_power_of_two()
        && budget.points <= MOST_POINTS
        && share >= *POINTS.start()
        && (1..=MOST_COORDINATES).contains(&dimension);
    if !suits {
        return Ok(None);
    }
    let points = 1 << share.min(*POINTS.end()).ilog2();
    // The logarithm of the variance, as a mean over the strikes.
    let log_variance = |set: Result<PointSet, qmc_points::Error>| -> Result<f64, Error> {
        let run = Integration::new(pricer)
            .point_set(set.map_err(rqmc::Error::from)?)
            .points(points)
            .replicates(REPLICATES)
            .seed(derive_seed(0, STREAM))
            .run()?;
        let logs = run.estimates().iter().map(|it| 2.0 * libm::log(it.std_error().max(1e-100)));
        Ok(logs.sum::<f64>() / run.estimates().len() as f64)
    };
    // A sample shows the variance of Owen's scramble, and understates that of the linear one.
    let of_net = log_variance(PointSet::sobol(dimension, Scramble::Owen))?;
    let is_smooth =
        smoothing(pricer.part_of(0).0.deal.problem(), &pricer.technique) >= LEAST_SMOOTHING;
    let (mut best, mut winner) = (if is_smooth { -1.0 } else { 1.0 } * libm::log(CLEAR_LEAD), None);
    for shift in
        [Shift::Baker].into_iter().chain((dimension <= MOST_PERIODIC).then_some(Shift::Plain))
    {
        let lead = of_net - log_variance(PointSet::lattice(dimension, points, shift))?;
        if lead > best {
            let growth = if dimension <= MOST_PERIODIC {
                f64::from(budget.points.ilog2()) / f64::from(points.ilog2())
            } else {
                1.0
            };
            (best, winner) = (
                lead,
                Some(Winner {
                    shift,
                    log_variance: of_net - lead,
                    gain: libm::exp(0.5 * lead.max(0.0) * growth),
                }),
            );
        }
    }
    Ok(winner)
}
