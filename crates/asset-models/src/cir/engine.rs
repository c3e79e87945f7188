//! What CIR and Heston share: a scheme is a variance step and a rule for the integral.

use batch_math::{Block, lanes};
use path_builders::{Ordering, PerStep, Scratch, TimeGrid};

use super::measure::ChangeOfMeasure;
use super::process::Process;
use super::{calm, variance::Variance};
use crate::{Design, Discretization, Draws, Error, Factor, Increments};

/// Columns of scratch space that a step or a rule may use.
const COLUMNS: usize = 8;
/// The mean may grow by this power of e. Beyond it no sample of paths says anything.
const MOST_GROWTH: f64 = 50.0;

/// What the parts of a scheme are built from.
pub(crate) struct Plan {
    /// What the process is called.
    pub(crate) name: &'static str,
    pub(crate) process: Process,
    /// The dates, and the steps between them.
    pub(crate) grid: TimeGrid,
    pub(crate) settings: Discretization,
}

impl Plan {
    pub(crate) fn new(
        name: &'static str,
        process: Process,
        settings: &Discretization,
        dates: &TimeGrid,
    ) -> Result<Self, Error> {
        let (k, end) = (process.reversion, dates.end());
        if -k * end > MOST_GROWTH {
            let problem = format!(
                "makes kappa + lambda {k:?}, so that the {name} explodes by t = {end:?}: \
                 (kappa + lambda) t must be -{MOST_GROWTH} or more"
            );
            return Err(Error::parameter("lambda", problem));
        }
        let grid = dates.refine(settings.steps.unwrap_or(1))?;
        if let Some(h) = grid.steps().iter().find(|h| !(1e-30..=1e30).contains(*h)) {
            let problem = format!("and the dates give a step of {h:?}, outside 1e-30 to 1e30");
            return Err(Error::setting("steps", problem));
        }
        Ok(Self { name, process, grid, settings: *settings })
    }

    /// The steps from one date to the next.
    pub(crate) fn steps(&self) -> usize {
        self.settings.steps.unwrap_or(1)
    }

    /// A value for each step, shared between steps of one length.
    pub(crate) fn per_step<T>(&self, build: impl FnMut(f64) -> T) -> PerStep<T> {
        self.grid.per_step(build)
    }

    /// A factor whose rank `i` drives step `i`.
    pub(crate) fn factor(&self, name: impl Into<String>, tier: u32) -> Factor {
        Factor::new(name, &self.grid, Ordering::Sequential).with_tier(tier)
    }
}

/// One thread's working space.
pub(crate) struct Work {
    /// Column `i` is the value at the end of step `i`.
    pub(crate) levels: Block,
    /// What a variance step leaves for the rule or the price, a column a step.
    pub(crate) notes: [Block; 2],
    pub(crate) columns: Block,
    pub(crate) scratch: Scratch,
}

/// Builds the whole path of the process.
pub(crate) trait VarianceStep: Send + Sync {
    /// Fills `levels` and the notes. Its factors are the first of `draws`.
    fn fill(&self, draws: &Draws<'_>, work: &mut Work);
}

/// Gives the integral of the process over a step, once both ends are known.
pub(crate) trait IntegralRule: Send + Sync {
    fn integrate(&self, segment: &Segment<'_>, columns: &mut Block, out: &mut [f64]);

    /// How far the rule's mean is from the true one over step `index`, if the process stays on its
    /// mean path from `start` to `end`.
    fn mean_error(&self, _index: usize, _start: f64, _end: f64) -> f64 {
        0.0
    }
}

/// A built rule, with what it declares.
pub(crate) struct Integral {
    pub(crate) rule: Box<dyn IntegralRule>,
    pub(crate) factors: Vec<Factor>,
    /// Rough nanoseconds a step.
    pub(crate) cost: f64,
}

/// One step of a block of paths.
pub(crate) struct Segment<'a> {
    pub(crate) index: usize,
    pub(crate) start: &'a [f64],
    pub(crate) end: &'a [f64],
    notes: &'a [Block; 2],
    draws: &'a Draws<'a>,
    first_factor: usize,
}

impl Segment<'_> {
    /// What the variance step left for this step.
    pub(crate) fn note(&self, which: usize) -> &[f64] {
        &self.notes[which][self.index]
    }

    /// This step's uniforms of one of the rule's own factors.
    pub(crate) fn uniform(&self, factor: usize, out: &mut [f64]) {
        self.draws.uniform(self.first_factor + factor, self.index, out);
    }
}

/// How a scheme builds its two parts.
#[derive(Clone, Copy)]
pub(crate) struct Parts {
    pub(crate) variance: fn(&Plan) -> Result<Variance, Error>,
    pub(crate) integral: fn(&Plan) -> Result<Integral, Error>,
}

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
        let (steps, per_date) = (self.plan.grid.len(), self.plan.steps());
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
                visit(&segment, index / per_date, integral, out);
                if let Some(total) = &mut out.log_weight {
                    lanes!(mut total = total[0], integral => *total += integral);
                }
            }
            for (date, state) in out.state.iter_mut().flat_map(Block::iter_mut).enumerate() {
                state.copy_from_slice(&work.levels[(date + 1) * per_date - 1]);
            }
            if let Some((measure, total)) = self.measure.as_ref().zip(out.log_weight.as_mut()) {
                measure.weigh(&work.levels[steps - 1], &mut total[0]);
            }
        }
    }
}
