//! What the approximate steps share: one normal a step, in any ordering.

use batch_math::{lanes, normal_cdf};
use path_builders::{Innovations, Ordering, PerStep};

use super::ordering_cost;
use crate::cir::parts::{Plan, Variance, VarianceStep, Work};
use crate::cir::process::{Process, Transition};
use crate::{Draws, Factor};

/// The inputs of one step of a block of paths.
pub(super) struct Step<'a> {
    pub(super) process: Process,
    pub(super) transition: Transition,
    pub(super) z: &'a [f64],
    /// The probability of a larger normal than `z`, if the update asks for it.
    pub(super) tail: &'a [f64],
    pub(super) spare: [&'a mut [f64]; 4],
}

/// A formula for the next state. A state may be negative; the path shows its positive part.
#[derive(Clone, Copy)]
pub(super) struct Update {
    pub(super) advance: fn(Step<'_>, &mut [f64]),
    pub(super) uses_tail: bool,
    /// Whether to leave sqrt(x h) Z as a note.
    pub(super) notes_shock: bool,
    pub(super) cost: f64,
}

impl Update {
    pub(super) fn build(self, plan: &Plan) -> Variance {
        let (process, ordering) = (plan.process, plan.settings.order());
        let rotated = ordering != Ordering::Sequential;
        let step = Driven {
            process,
            update: self,
            innovations: rotated.then(|| Innovations::brownian(&plan.grid, ordering)),
            steps: plan.per_step(|h| process.transition(h)),
        };
        Variance {
            step: Box::new(step),
            factors: vec![Factor::new(plan.name, &plan.grid, ordering)],
            notes: usize::from(self.notes_shock),
            cost: 2.0 + self.cost + 0.5 * ordering_cost(ordering, plan.grid.len()),
        }
    }
}

struct Driven {
    process: Process,
    update: Update,
    innovations: Option<Innovations>,
    steps: PerStep<Transition>,
}

impl VarianceStep for Driven {
    fn fill(&self, draws: &Draws<'_>, work: &mut Work) {
        if let Some(innovations) = &self.innovations {
            innovations.fill(&draws.select([0]), &mut work.levels, &mut work.scratch);
        }
        work.columns[0].fill(self.process.start);
        for (i, column) in work.levels.iter_mut().enumerate() {
            let [x, tail, spare @ ..] = work.columns.split::<6>();
            if self.innovations.is_none() {
                draws.normal(0, i, tail, column);
                lanes!(mut tail => *tail = 1.0 - *tail);
            } else if self.update.uses_tail {
                lanes!(mut tail, z = column => {
                    *tail = normal_cdf(-z).clamp(0.5 * f64::EPSILON, 1.0 - 0.5 * f64::EPSILON);
                });
            }
            let transition = self.steps[i];
            if self.update.notes_shock {
                lanes!(mut shock = work.notes[0][i], x, z = column => {
                    *shock = (x.max(0.0) * transition.h).sqrt() * z;
                });
            }
            let step = Step { process: self.process, transition, z: column, tail, spare };
            (self.update.advance)(step, x);
            lanes!(mut level = column, x => *level = x.max(0.0));
        }
    }
}
