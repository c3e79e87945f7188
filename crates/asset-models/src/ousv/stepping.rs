//! What both schemes share: their grid of steps, and their outputs at a date.

use batch_math::lanes;
use path_builders::{Ordering, TimeGrid};

use super::Ousv;
use crate::subdivision::Subdivision;
use crate::{Design, Discretization, Error, Factor, Increments};

impl Ousv {
    /// The fewest steps a date with kappa h at most `reversion`, or the most that a grid can hold.
    pub(super) fn fewest_steps(&self, dates: &TimeGrid, reversion: f64) -> usize {
        let steps = (self.kappa * dates.longest_step() / reversion).ceil() as usize;
        steps.clamp(1, TimeGrid::MAX_DATES / dates.len())
    }

    /// A scheme's steps, if kappa h is at most `reversion` on all of them.
    pub(super) fn subdivide(
        &self,
        dates: &TimeGrid,
        settings: &Discretization,
        reversion: f64,
    ) -> Result<Subdivision, Error> {
        let needs = |length: f64| (self.kappa * length / reversion).ceil();
        let mut intervals = settings.efforts(dates).zip(dates.steps());
        if intervals.any(|(effort, &length)| (effort.steps as f64) < needs(length)) {
            let steps = settings.steps.unwrap_or(1);
            let needed = needs(dates.longest_step().max(settings.span.unwrap_or(0.0)));
            let problem = format!(
                "is {steps}, but must be at least {needed}: in this scheme kappa times the length \
                 of a step may be at most {reversion}"
            );
            return Err(Error::setting("steps", problem));
        }
        Subdivision::new(settings, dates)
    }

    /// Turns the integrals of sigma dB and sigma^2 dt since the last date, held in `drift` and
    /// `clock`, into the scheme's outputs. `x` is sigma - theta.
    pub(super) fn close_date(&self, date: usize, x: &[f64], out: &mut Increments) {
        let Self { theta, rho, .. } = *self;
        if let Some(state) = &mut out.state {
            lanes!(mut sigma = state[date], x => *sigma = theta + x);
        }
        if let Some(integral) = &mut out.integrated_variance {
            lanes!(mut kept = integral[date], variance = out.clock[date] => *kept = variance.max(0.0));
        }
        // A short series can give a negative integral. Only the clock needs it raised to 0.
        let (shared, own) = (rho * rho, (1.0 - rho) * (1.0 + rho));
        lanes!(mut drift = out.drift[date], mut clock = out.clock[date] => {
            let variance = *clock;
            *clock = own * variance.max(0.0);
            *drift = rho.mul_add(*drift, -0.5 * shared.mul_add(variance, *clock));
        });
    }
}

/// What both schemes offer.
pub(super) fn design(factors: Vec<Factor>, ordering: Ordering) -> Design {
    Design::new(factors).with_clock(ordering, 0).with_state("volatility").with_integrated_variance()
}
