//! Rules that take no coordinate.

use batch_math::{Block, lanes};
use path_builders::{PerStep, TimeGrid};

use super::pinned::Pinned;
use crate::Error;
use crate::cir::parts::{Integral, IntegralRule, Plan, Segment};
use crate::cir::process::Process;

/// h (x + x')/2.
pub(crate) fn trapezoid(plan: &Plan) -> Result<Integral, Error> {
    Ok(weighted(plan, 0.5))
}

/// h x.
pub(crate) fn left_point(plan: &Plan) -> Result<Integral, Error> {
    Ok(weighted(plan, 0.0))
}

/// The mean given both ends and the count, which the variance step must note.
pub(crate) fn conditional_mean(plan: &Plan) -> Result<Integral, Error> {
    let rule = ConditionalMean(plan.per_step(|h| Pinned::new(&plan.process, h)));
    Ok(Integral { rule: Box::new(rule), factors: Vec::new(), cost: 0.4 })
}

fn weighted(plan: &Plan, late: f64) -> Integral {
    let rule = Weighted { process: plan.process, grid: plan.grid.clone(), late };
    Integral { rule: Box::new(rule), factors: Vec::new(), cost: 0.3 }
}

struct Weighted {
    process: Process,
    grid: TimeGrid,
    /// The weight of the step's end.
    late: f64,
}

impl Weighted {
    fn weights(&self, index: usize) -> (f64, f64) {
        let h = self.grid.steps()[index];
        ((1.0 - self.late) * h, self.late * h)
    }
}

impl IntegralRule for Weighted {
    fn integrate(&self, segment: &Segment<'_>, _: &mut Block, out: &mut [f64]) {
        let (early, late) = self.weights(segment.index);
        lanes!(mut out, x = segment.start, y = segment.end => *out = early.mul_add(x, late * y));
    }

    fn mean_error(&self, index: usize, start: f64, end: f64) -> f64 {
        let (early, late) = self.weights(index);
        early * start + late * end - Process { start, ..self.process }.mean_integral(early + late)
    }
}

struct ConditionalMean(PerStep<Pinned>);

impl IntegralRule for ConditionalMean {
    fn integrate(&self, segment: &Segment<'_>, _: &mut Block, out: &mut [f64]) {
        let pinned = self.0[segment.index];
        lanes!(mut out, x = segment.start, y = segment.end, count = segment.note(0) => {
            *out = pinned.unit * pinned.sums.given_count(pinned.w(x, y), pinned.s(count)).0;
        });
    }
}
