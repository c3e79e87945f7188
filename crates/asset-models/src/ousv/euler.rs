//! Euler steps for the volatility and the log price, with the volatility frozen over each step.

use batch_math::{Block, lanes};
use path_builders::{Innovations, Ordering, Scratch, TimeGrid};

use super::Ousv;
use super::stepping::design;
use crate::scheme::{Built, SchemeEntry};
use crate::{
    Design, Discretization, Draws, Exactness, Factor, Increments, Kernel, Sampler, Scheme,
};

pub(super) const EULER: SchemeEntry<Ousv> = SchemeEntry { scheme: Scheme::EULER, defaults, build };

/// The largest kappa h. A longer step would overshoot theta, and one twice as long would diverge.
pub(super) const MAX_REVERSION: f64 = 1.0;

/// The rough nanoseconds that a step takes.
pub(super) const COST: f64 = 3.0;

/// 256 steps over the shorter of a year and the maturity, and 16 in the time 1/kappa; but no more
/// than 16,384 in all, unless the scheme needs them.
fn defaults(model: &Ousv, given: &Discretization, dates: &TimeGrid) -> Discretization {
    let rate = (256.0 / dates.end().min(1.0)).max(16.0 * model.kappa);
    let steps = ((rate * dates.longest_step()).ceil() as usize).min(16384 / dates.len());
    let steps = steps.max(model.fewest_steps(dates, MAX_REVERSION));
    Discretization { span: given.span, ..settings(steps) }
}

pub(super) fn settings(steps: usize) -> Discretization {
    Discretization::new(Scheme::EULER).with_ordering(Ordering::Kl).with_steps(steps)
}

struct Euler {
    model: Ousv,
    steps_of_date: Vec<usize>,
    grid: TimeGrid,
    innovations: Innovations,
    design: Design,
}

fn build(model: &Ousv, settings: &Discretization, dates: &TimeGrid) -> Built {
    let (grid, ordering) =
        (model.subdivide(dates, settings, MAX_REVERSION)?.grid, settings.order());
    let steps_of_date = settings.efforts(dates).map(|effort| effort.steps).collect();
    let design = design(vec![Factor::new("volatility", &grid, ordering)], ordering)
        .with_exactness(Exactness::Martingale)
        .with_cost(COST * grid.len() as f64);
    let innovations = Innovations::brownian(&grid, ordering);
    Ok(Box::new(Euler { model: *model, steps_of_date, grid, innovations, design }))
}

impl Sampler for Euler {
    fn design(&self) -> Design {
        self.design.clone()
    }

    fn kernel(&self, width: usize) -> Box<dyn Kernel + '_> {
        let Ousv { sigma0, kappa, theta, xi, .. } = self.model;
        let (mut normals, mut x) = (Block::new(self.grid.len(), width), vec![0.0; width]);
        let mut scratch = Scratch::default();
        Box::new(move |draws: &Draws<'_>, out: &mut Increments| {
            self.innovations.fill(&draws.select([0]), &mut normals, &mut scratch);
            x.fill(sigma0 - theta);
            let mut steps = normals.iter().zip(self.grid.steps());
            for date in 0..out.drift.columns() {
                out.drift[date].fill(0.0);
                out.clock[date].fill(0.0);
                for (z, &h) in steps.by_ref().take(self.steps_of_date[date]) {
                    let (spread, decay) = (h.sqrt(), 1.0 - kappa * h);
                    lanes!(mut x, mut noise = out.drift[date], mut variance = out.clock[date], z => {
                        let (sigma, shock) = (theta + *x, spread * z);
                        *noise = sigma.mul_add(shock, *noise);
                        *variance = (sigma * h).mul_add(sigma, *variance);
                        *x = decay.mul_add(*x, xi * shock);
                    });
                }
                self.model.close_date(date, &x, out);
            }
        })
    }
}
