//! The exact law from [tables](super::halves) over the long intervals, and a matched inverse
//! Gaussian law over the rest.
//!
//! A long wait for the first fixing then costs three coordinates, where steps or terms would take
//! dozens.

use std::collections::BTreeMap;
use std::sync::Arc;

use batch_math::{Block, lanes};

use super::halves::Halves;
use super::pinned::Pinned;
use super::{inversion, matched};
use crate::Error;
use crate::cir::parts::{Integral, IntegralRule, Plan, Segment};

/// Each length of step has tables of its own, of about 100 KiB. Any further one is inverted directly.
const MOST_LENGTHS: usize = 64;
/// The rough nanoseconds of a step from the tables.
const COST: f64 = 34.0;

/// The rule of each step.
struct Hybrid(Vec<Arc<dyn IntegralRule>>);

struct FromTables {
    pinned: Pinned,
    halves: Arc<Halves>,
}

pub(crate) fn build(plan: &Plan) -> Result<Integral, Error> {
    let (process, end) = (&plan.process, plan.grid.end());
    let (level, lengths) = (process.mean_integral(end) / end, plan.per_step(|h| h));
    let from_tables = |h: f64| {
        let pinned = Pinned::new(process, h);
        let halves = Halves::shared(pinned, level * h / pinned.unit);
        (Arc::new(FromTables { pinned, halves }) as Arc<dyn IntegralRule>, COST)
    };
    let [matched, direct] = [matched::inverse_gaussian(plan)?, inversion::build(plan)?]
        .map(|integral| (Arc::from(integral.rule), integral.cost));

    let (mut known, mut rules, mut cost) = (BTreeMap::new(), Vec::new(), 0.0);
    for (index, effort) in plan.subdivision.efforts().enumerate() {
        let h = lengths[index];
        let (rule, own) = if !effort.is_inverted {
            &matched
        } else if known.len() < MOST_LENGTHS || known.contains_key(&h.to_bits()) {
            &*known.entry(h.to_bits()).or_insert_with(|| from_tables(h))
        } else {
            &direct
        };
        rules.push(Arc::clone(rule));
        cost += own / plan.grid.len() as f64;
    }
    let of_count = plan.subdivision.factor("count's part of the integral", 1, |it| it.is_inverted);
    let factors = vec![plan.factor("integral", 1), of_count];
    Ok(Integral { rule: Box::new(Hybrid(rules)), factors, cost })
}

impl IntegralRule for Hybrid {
    fn integrate(&self, segment: &Segment<'_>, columns: &mut Block, out: &mut [f64]) {
        self.0[segment.index].integrate(segment, columns, out);
    }
}

impl IntegralRule for FromTables {
    fn integrate(&self, segment: &Segment<'_>, columns: &mut Block, out: &mut [f64]) {
        let (pinned, [w, z, u, a, b, c, d]) = (self.pinned, columns.split());
        lanes!(mut w, mut z, x = segment.start, y = segment.end => {
            (*w, *z) = (pinned.w(x, y), pinned.bessel_argument(x, y));
        });
        segment.uniform(0, u);
        self.halves.of_ends(w, u, [a, b], out);
        segment.uniform(1, u);
        self.halves.add_of_count(z, u, [a, b, c, d], out);
        lanes!(mut out => *out *= pinned.unit);
    }
}
