//! The exact transition, alone or with the count that makes the integral's law simple.
//!
//! x' is a gamma variable whose shape is delta/2 plus a Poisson count. Given both ends of the
//! step, that count has the Bessel law (Choi and Kwok, 2024), so it may be drawn first or last.

use batch_math::lanes;
use inverse_dists::batch::{BesselTable, gamma_quantiles, poisson_quantiles};
use path_builders::{Ordering, PerStep, SquareRootPaths};

use super::ordering_cost;
use crate::cir::integral::pinned::Pinned;
use crate::cir::parts::{Plan, Variance, VarianceStep, Work};
use crate::cir::process::{Process, Transition};
use crate::{Draws, Error, Factor};

/// One noncentral chi-square quantile a step, or the square-root bridge.
pub(crate) fn direct(plan: &Plan) -> Result<Variance, Error> {
    let (Process { start, inflow, reversion, sigma }, grid) = (plan.process, &plan.grid);
    let ordering = plan.settings.order();
    let paths = SquareRootPaths::new(grid, ordering, start, inflow, reversion, sigma)?;
    let bridged = ordering == Ordering::Bridge && grid.len() > 1;

    let mut factors = vec![Factor::new(plan.name, grid, ordering)];
    if bridged {
        factors.extend(["Poisson", "Bessel"].map(|law| {
            let name = format!("{law} count of the {}", plan.name);
            Factor::new(name, grid, ordering).without_first()
        }));
    }
    let cost = if bridged { 35.0 } else { 13.0 + ordering_cost(ordering, grid.len()) };
    Ok(Variance { step: Box::new(Direct { paths, bridged }), factors, notes: 0, cost })
}

/// The path as [`direct`] draws it, then the Bessel count of each step as a note.
pub(crate) fn bessel_counted(plan: &Plan) -> Result<Variance, Error> {
    let Variance { step: path, mut factors, cost, .. } = direct(plan)?;
    let step = BesselCounted {
        path,
        factor: factors.len(),
        start: plan.process.start,
        table: BesselTable::from_dof(plan.process.dof())?,
        steps: plan.per_step(|h| Pinned::new(&plan.process, h)),
    };
    factors.push(plan.factor("Bessel count", 1));
    Ok(Variance { step: Box::new(step), factors, notes: 1, cost: cost + 7.0 })
}

/// The Poisson count, which is the note, and then the gamma variable: NCI.
///
/// A count cannot follow a rotated normal smoothly, so other orderings draw it last.
pub(crate) fn poisson_counted(plan: &Plan) -> Result<Variance, Error> {
    if plan.settings.order() != Ordering::Sequential {
        return bessel_counted(plan);
    }
    let process = plan.process;
    let step = PoissonCounted { process, steps: plan.per_step(|h| process.transition(h)) };
    let factors = vec![plan.factor("Poisson count", 0), plan.factor(plan.name, 0)];
    Ok(Variance { step: Box::new(step), factors, notes: 1, cost: 14.0 })
}

struct Direct {
    paths: SquareRootPaths,
    bridged: bool,
}

impl VarianceStep for Direct {
    fn fill(&self, draws: &Draws<'_>, work: &mut Work) {
        if self.bridged {
            self.paths.fill(&draws.select([0, 1, 2]), &mut work.levels, &mut work.scratch);
        } else {
            self.paths.fill(&draws.select([0]), &mut work.levels, &mut work.scratch);
        }
    }
}

struct BesselCounted {
    path: Box<dyn VarianceStep>,
    factor: usize,
    start: f64,
    table: BesselTable,
    steps: PerStep<Pinned>,
}

impl VarianceStep for BesselCounted {
    fn fill(&self, draws: &Draws<'_>, work: &mut Work) {
        self.path.fill(draws, work);
        let [before, z, u] = work.columns.split();
        before.fill(self.start);
        for (i, (level, count)) in work.levels.iter().zip(work.notes[0].iter_mut()).enumerate() {
            let pinned = self.steps[i];
            lanes!(mut z, mut before, level => {
                *z = pinned.bessel_argument(*before, level);
                *before = level;
            });
            draws.uniform(self.factor, i, u);
            self.table.quantiles(z, u, count);
        }
    }
}

struct PoissonCounted {
    process: Process,
    steps: PerStep<Transition>,
}

impl VarianceStep for PoissonCounted {
    fn fill(&self, draws: &Draws<'_>, work: &mut Work) {
        let ([x, u], half_dof) = (work.columns.split(), 0.5 * self.process.dof());
        x.fill(self.process.start);
        let columns = work.levels.iter_mut().zip(work.notes[0].iter_mut());
        for (i, (level, count)) in columns.enumerate() {
            let Transition { decay, scale, .. } = self.steps[i];
            let pull = 0.5 * decay / scale;
            lanes!(mut x => *x *= pull);
            draws.uniform(0, i, u);
            poisson_quantiles(x, u, count);
            lanes!(mut shape = x, count => *shape = half_dof + count);
            draws.uniform(1, i, u);
            gamma_quantiles(x, u, level);
            lanes!(mut level, mut x => {
                *level *= 2.0 * scale;
                *x = *level;
            });
        }
    }
}
