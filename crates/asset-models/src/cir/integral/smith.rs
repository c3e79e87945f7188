//! Smith (2007): the integral as if both ends of the step were one mean of the two, so that its
//! laws form a family of one parameter, which is tabulated.

use std::f64::consts::LN_2;
use std::sync::Arc;

use batch_math::{Block, lanes, ln};
use inverse_dists::batch::normal_quantiles;
use path_builders::PerStep;

use super::matched::Moments;
use super::pinned::over_sinh;
use super::tables::{Shelf, Stencil, TABLES, restore};
use super::transform::Law;
use crate::Error;
use crate::cir::parts::{Integral, IntegralRule, Plan, Segment};

/// The arithmetic mean's weight against the geometric. Over a short step the true mean of the
/// integral is h (x + x' + sqrt(x x'))/3, so any other weight leaves a bias of first order.
const OMEGA: f64 = 2.0 / 3.0;
/// Table j is for ln w = `LEAST` + j `SPACING`. Beyond both ends only the moments change.
const LEAST: f64 = -40.0 * LN_2;
const SPACING: f64 = 0.25 * LN_2;

pub(crate) fn build(plan: &Plan) -> Result<Integral, Error> {
    let rule = Box::new(Smith { moments: Moments::new(plan)?, shelves: Shelf::per_step(plan) });
    Ok(Integral { rule, factors: vec![plan.factor("integral", 1)], cost: 45.0 })
}

struct Smith {
    moments: Moments,
    shelves: PerStep<Arc<Shelf>>,
}

#[inline(always)]
fn blend(start: f64, end: f64) -> f64 {
    0.5 * OMEGA * (start + end) + (1.0 - OMEGA) * start.sqrt() * end.sqrt()
}

impl Smith {
    fn law(&self, shelf: &Shelf, node: usize) -> Law {
        let (pinned, w) = (shelf.pinned, libm::exp(LEAST + SPACING * node as f64));
        let z = 2.0 * over_sinh(pinned.a) * w;
        let (mut mean, mut variance) = ([0.0], [0.0]);
        self.moments.bessel.moments(&[z], &mut mean, &mut variance);
        let (mean, variance) = pinned.sums.given_ends(w, pinned.half_dof, (mean[0], variance[0]));
        Law { a: pinned.a, w, half_dof: pinned.half_dof, z, mean, variance, is_count_alone: false }
    }
}

impl IntegralRule for Smith {
    fn integrate(&self, segment: &Segment<'_>, columns: &mut Block, out: &mut [f64]) {
        let (pinned, shelf) = (self.moments.steps[segment.index], &self.shelves[segment.index]);
        let [level, u, mean, variance] = columns.split();
        lanes!(mut level, start = segment.start, end = segment.end => *level = blend(start, end));
        self.moments.fill(segment.index, [level, level], [u, mean, variance]);
        segment.uniform(0, u);
        normal_quantiles(u, out);

        lanes!(mut level => *level = (ln(pinned.w(*level, *level)) - LEAST) * (1.0 / SPACING));
        for (value, &position) in out.iter_mut().zip(&*level) {
            let score = Stencil::of_score(*value);
            *value = Stencil::new(position, TABLES)
                .interpolate(|node| shelf.table(node, || self.law(shelf, node)).at(score));
        }
        restore(mean, variance, out);
        lanes!(mut out => *out *= pinned.unit);
    }

    fn mean_error(&self, index: usize, start: f64, end: f64) -> f64 {
        let level = blend(start, end);
        let [mut z, mut mean, mut variance] = [[0.0; 2]; 3];
        self.moments.fill(
            index,
            [&[level, start], &[level, end]],
            [&mut z, &mut mean, &mut variance],
        );
        self.moments.steps[index].unit * (mean[0] - mean[1])
    }
}
