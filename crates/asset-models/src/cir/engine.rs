//! What CIR and Heston share: the loop that runs a variance step and a rule for the integral.

use batch_math::{Block, lanes};
use path_builders::Scratch;

use super::calm;
use super::measure::ChangeOfMeasure;
use super::parts::{Integral, IntegralRule, Parts, Plan, Segment, Variance, Work};
use crate::{Design, Draws, Error, Increments};

/// Columns of scratch space that a step or a rule may use.
const COLUMNS: usize = 8;

/// A variance step and a rule, run over a grid.
pub(crate) struct Engine {
    plan: Plan,
    variance: Variance,
    integral: Integral,
    measure: Option<ChangeOfMeasure>,
}

impl Engine {
    /// With little enough noise, every scheme gives way to the [`calm`] one.
    pub(crate) fn new(mut plan: Plan, parts: Parts) -> Result<Self, Error> {
        let (process, end) = (plan.process, plan.grid.end());
        let is_calm = calm::applies(&process, end);
        let parts = if is_calm { calm::PARTS } else { parts };
        let weighted = plan.settings.change_of_measure == Some(true) && !is_calm;
        let measure = weighted.then(|| ChangeOfMeasure::new(process, end)).transpose()?;
        if weighted {
            plan.process.reversion = 0.0;
        }
        let (variance, integral) = ((parts.variance)(&plan)?, (parts.integral)(&plan)?);
        Ok(Self { plan: Plan { process, ..plan }, variance, integral, measure })
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.plan
    }

    pub(crate) fn rule(&self) -> &dyn IntegralRule {
        &*self.integral.rule
    }

    /// The design, if the caller adds `cost` nanoseconds a step.
    pub(crate) fn design(&self, cost: f64) -> Design {
        let factors = [&self.variance.factors[..], &self.integral.factors].concat();
        let cost = (self.variance.cost + self.integral.cost + cost) * self.plan.grid.len() as f64;
        let design = Design::new(factors).with_state(self.plan.name).with_cost(cost);
        if self.measure.is_some() { design.with_weights() } else { design }
    }

    /// A kernel that fills `state` and `log_weight`, and clears the other increments. It then
    /// calls `visit` with each step, its date and its integral.
    pub(crate) fn kernel(
        &self,
        width: usize,
        visit: impl Fn(&Segment<'_>, usize, &[f64], &mut Increments),
    ) -> impl FnMut(&Draws<'_>, &mut Increments) {
        let (steps, subdivision) = (self.plan.grid.len(), &self.plan.subdivision);
        let notes = |which| Block::new(if which < self.variance.notes { steps } else { 0 }, width);
        let mut work = Work {
            levels: Block::new(steps, width),
            notes: [0, 1].map(notes),
            columns: Block::new(COLUMNS, width),
            scratch: Scratch::default(),
        };
        let mut own = Block::new(2, width);
        own[0].fill(self.plan.process.start);

        move |draws, out| {
            self.variance.step.fill(draws, &mut work);
            let optional = out.integrated_variance.iter_mut().chain(&mut out.log_weight);
            for block in optional.chain([&mut out.drift, &mut out.clock]) {
                block.as_mut_slice().fill(0.0);
            }
            let [origin, integral] = own.split();
            for index in 0..steps {
                let segment = Segment {
                    index,
                    start: if index == 0 { origin } else { &work.levels[index - 1] },
                    end: &work.levels[index],
                    notes: &work.notes,
                    draws,
                    first_factor: self.variance.factors.len(),
                };
                self.integral.rule.integrate(&segment, &mut work.columns, integral);
                let date = subdivision.date(index);
                visit(&segment, date, integral, out);
                if let Some(state) = out.state.as_mut().filter(|_| subdivision.ends_at_date(index))
                {
                    state[date].copy_from_slice(segment.end);
                }
                if let Some(total) = &mut out.log_weight {
                    lanes!(mut total = total[0], integral => *total += integral);
                }
            }
            if let Some((measure, total)) = self.measure.as_ref().zip(out.log_weight.as_mut()) {
                measure.weigh(&work.levels[steps - 1], &mut total[0]);
            }
        }
    }
}
