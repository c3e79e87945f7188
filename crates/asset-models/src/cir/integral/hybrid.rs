//! Exact inversion over the long intervals, and a matched inverse Gaussian law over the rest.
//!
//! Both take one coordinate, in which the integral is smooth. So a long wait for the first fixing
//! costs two coordinates, where steps or terms would take dozens.

use batch_math::Block;

use super::{inversion, matched};
use crate::Error;
use crate::cir::parts::{Integral, IntegralRule, Plan, Segment};

pub(crate) fn build(plan: &Plan) -> Result<Integral, Error> {
    let (exact, matched) = (inversion::build(plan)?, matched::inverse_gaussian(plan)?);
    let is_inverted: Vec<bool> = plan.subdivision.efforts().map(|it| it.is_inverted).collect();
    let share = is_inverted.iter().filter(|&&it| it).count() as f64 / is_inverted.len() as f64;
    Ok(Integral {
        rule: Box::new(Hybrid { exact: exact.rule, matched: matched.rule, is_inverted }),
        factors: matched.factors,
        cost: share * exact.cost + (1.0 - share) * matched.cost,
    })
}

struct Hybrid {
    exact: Box<dyn IntegralRule>,
    matched: Box<dyn IntegralRule>,
    is_inverted: Vec<bool>,
}

impl IntegralRule for Hybrid {
    fn integrate(&self, segment: &Segment<'_>, columns: &mut Block, out: &mut [f64]) {
        let rule = if self.is_inverted[segment.index] { &self.exact } else { &self.matched };
        rule.integrate(segment, columns, out);
    }
}
