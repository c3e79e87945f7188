//! The part of the log price's move that the variance's own noise explains.
//!
//! Over a step it is rho M - I/2, where M is the integral of sqrt(V) dW1. The variance's equation
//! gives M = (v' - v - kappa theta h + k I)/sigma (Broadie and Kaya, 2006).

use batch_math::lanes;
use path_builders::PerStep;

use crate::Error;
use crate::cir::engine::Engine;
use crate::cir::integral::pinned::Pinned;
use crate::cir::parts::{Plan, Segment};
use crate::cir::process::{Process, Transition};
use crate::cir::variance::qe::{MOST_TILT, Matched};

/// A rule's error is multiplied by k/sigma. Up to this factor a scheme runs as published.
const MOST_AMPLIFICATION: f64 = 12.0;

/// Adds one step's move to `drift`.
pub(super) trait Drift: Send + Sync {
    fn add(&self, segment: &Segment<'_>, integral: &[f64], drift: &mut [f64]);
}

type Built = Result<Box<dyn Drift>, Error>;

/// Builds a drift for a correlation.
pub(super) type Builder = fn(&Engine, f64) -> Built;

/// M as the variance step noted it.
pub(super) fn noted(_: &Engine, rho: f64) -> Built {
    Ok(Box::new(Noted { rho }))
}

/// M from the variance's equation.
pub(super) fn implied(engine: &Engine, rho: f64) -> Built {
    Ok(Box::new(Implied::new(engine, rho)))
}

/// The same, made up for the variance that a conditional mean of I lacks (Choi and Kwok, 2024).
pub(super) fn compensated(engine: &Engine, rho: f64) -> Built {
    let Plan { process, .. } = engine.plan();
    let beta = rho * process.reversion / process.sigma - 0.5 * rho * rho;
    let steps = engine.plan().per_step(|h| Pinned::new(process, h));
    Ok(Box::new(Compensated { implied: Implied::new(engine, rho), beta, steps }))
}

/// For QE and the trapezoid rule: the drift that makes the price a martingale (Andersen, 2008).
pub(super) fn martingale(engine: &Engine, rho: f64) -> Built {
    let plan = engine.plan();
    let Process { reversion: k, sigma, .. } = plan.process;
    let step = |h: f64| {
        let t = rho / sigma * (1.0 + 0.5 * k * h) - 0.25 * rho * rho * h;
        (plan.process.transition(h), t)
    };
    let mut tilts = plan.grid.steps().iter().map(|&h| step(h));
    if let Some((transition, _)) = tilts.find(|(transition, t)| t * transition.scale >= MOST_TILT) {
        let problem = format!(
            "is {}, but over a step of {} the price has no mean, so qe-martingale cannot correct \
             it: take more steps, or the scheme inverse-gaussian",
            plan.steps(),
            transition.h as f32
        );
        return Err(Error::setting("steps", problem));
    }
    Ok(Box::new(Martingale {
        half_unexplained: 0.5 * (1.0 - rho * rho),
        steps: plan.per_step(step),
    }))
}

struct Noted {
    rho: f64,
}

impl Drift for Noted {
    fn add(&self, segment: &Segment<'_>, integral: &[f64], drift: &mut [f64]) {
        let rho = self.rho;
        lanes!(mut drift, integral, m = segment.note(0) => *drift += rho * m - 0.5 * integral);
    }
}

struct Implied {
    leverage: f64,
    reversion: f64,
    /// kappa theta h for each step, and what is taken back of the rule's error.
    offsets: Vec<f64>,
}

impl Implied {
    /// A rule errs even on the mean path, and M divides that error by sigma. Where this would
    /// swamp the price, the error is faded out.
    fn new(engine: &Engine, rho: f64) -> Self {
        let Plan { process, grid, .. } = engine.plan();
        let Process { start, inflow, reversion: k, sigma } = *process;
        let kept = (MOST_AMPLIFICATION * sigma / k.abs()).min(1.0);
        let mut mean = start;
        let offsets = grid.steps().iter().enumerate().map(|(index, &h)| {
            if kept == 1.0 {
                return inflow * h;
            }
            let before = mean;
            mean = process.transition(h).mean(before);
            inflow * h + (1.0 - kept * kept) * k * engine.rule().mean_error(index, before, mean)
        });
        Self { leverage: rho / sigma, reversion: k, offsets: offsets.collect() }
    }
}

impl Drift for Implied {
    fn add(&self, segment: &Segment<'_>, integral: &[f64], drift: &mut [f64]) {
        let (leverage, k, offset) = (self.leverage, self.reversion, self.offsets[segment.index]);
        lanes!(mut drift, integral, v = segment.start, next = segment.end => {
            *drift += leverage.mul_add(next - v + k.mul_add(integral, -offset), -0.5 * integral);
        });
    }
}

struct Compensated {
    implied: Implied,
    /// The coefficient of I in the logarithm of the conditional forward.
    beta: f64,
    steps: PerStep<Pinned>,
}

impl Drift for Compensated {
    fn add(&self, segment: &Segment<'_>, integral: &[f64], drift: &mut [f64]) {
        self.implied.add(segment, integral, drift);
        let pinned = self.steps[segment.index];
        let weight = 0.5 * (self.beta * pinned.unit) * (self.beta * pinned.unit);
        lanes!(mut drift, v = segment.start, next = segment.end, count = segment.note(0) => {
            *drift += weight * pinned.sums.given_count(pinned.w(v, next), pinned.s(count)).1;
        });
    }
}

struct Martingale {
    half_unexplained: f64,
    /// Each step, and the coefficient of v' in the logarithm of the conditional forward.
    steps: PerStep<(Transition, f64)>,
}

impl Drift for Martingale {
    fn add(&self, segment: &Segment<'_>, integral: &[f64], drift: &mut [f64]) {
        let ((transition, t), half_unexplained) =
            (self.steps[segment.index], self.half_unexplained);
        lanes!(mut drift, integral, v = segment.start, next = segment.end => {
            let cumulant = Matched::new(&transition, v).cumulant(t);
            *drift += t.mul_add(next, -cumulant) - half_unexplained * integral;
        });
    }
}
