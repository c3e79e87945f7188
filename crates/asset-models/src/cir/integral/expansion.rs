//! The gamma expansion: K terms of the sum in [`pinned`](super::pinned), and matched remainders.
//!
//! Glasserman and Kim (2008) split the sum into X1, which has the Poisson counts, and X2 + Z,
//! which has s. Each gets a gamma remainder, or X2 + Z comes whole from a table. Choi and Kwok
//! (2024) match one inverse Gaussian to all that is left. The variance step must note the count.

use std::collections::BTreeMap;
use std::sync::Arc;

use batch_math::{Block, lanes};
use inverse_dists::batch::{gamma_quantiles, normal_quantiles, poisson_quantiles};
use path_builders::PerStep;

use super::matched::Family;
use super::pinned::{Pinned, Sums, Term};
use super::tables::{Shelf, Stencil, TABLES, restore, standard_quantile};
use super::transform::Law;
use crate::Error;
use crate::cir::parts::{Integral, IntegralRule, Plan, Segment};
use crate::subdivision::Effort;

/// The rough nanoseconds of a Poisson and a gamma quantile.
const TERM_COST: f64 = 12.0;

/// A matched variable for what is left of X1, of X2 + Z, or of both.
#[derive(Clone, Copy)]
struct Remainder {
    name: &'static str,
    family: Family,
    /// Whether it holds each of the two, as 0 or 1.
    holds: [f64; 2],
}

const OF_BOTH: Remainder =
    Remainder { name: "rest of the integral", family: Family::InverseGaussian, holds: [1.0; 2] };
const OF_X1: Remainder = Remainder { name: "rest of X1", family: Family::Gamma, holds: [1.0, 0.0] };
const OF_X2: Remainder =
    Remainder { name: "rest of X2 and Z", family: Family::Gamma, holds: [0.0, 1.0] };

/// Glasserman and Kim's.
pub(crate) fn gamma(plan: &Plan) -> Result<Integral, Error> {
    Ok(if plan.settings.tables == Some(true) {
        build(plan, &[OF_X1], Some(Shelf::per_step(plan)))
    } else {
        build(plan, &[OF_X1, OF_X2], None)
    })
}

/// Choi and Kwok's.
pub(crate) fn poisson(plan: &Plan) -> Result<Integral, Error> {
    Ok(build(plan, &[OF_BOTH], None))
}

struct Expansion {
    /// The most terms of a step.
    terms: usize,
    remainders: &'static [Remainder],
    /// Each step, its terms, and the moments of its later ones.
    steps: Vec<(Pinned, usize, Sums)>,
    /// Tables of X2 + Z, one for each count.
    shelves: Option<PerStep<Arc<Shelf>>>,
}

/// The factors are the remainders, a Poisson and a gamma variable for each term, and the tables.
fn build(
    plan: &Plan,
    remainders: &'static [Remainder],
    shelves: Option<PerStep<Arc<Shelf>>>,
) -> Integral {
    let terms = plan.settings.terms.unwrap_or(0);
    let (pinned, mut rests) = (plan.per_step(|h| Pinned::new(&plan.process, h)), BTreeMap::new());
    let step = |(index, Effort { terms, .. })| {
        let pinned: Pinned = pinned[index];
        let rest = rests.entry((pinned.a.to_bits(), terms));
        (pinned, terms, *rest.or_insert_with(|| Sums::after(pinned.a, terms)))
    };
    let steps: Vec<_> = plan.subdivision.efforts().enumerate().map(step).collect();
    let mean_terms = steps.iter().map(|step| step.1 as f64).sum::<f64>() / steps.len() as f64;
    // A remainder has about the variance of term 1 + K/2.
    let rest = remainders.iter().map(|rest| plan.factor(rest.name, 1 + terms as u32 / 2));
    let series = (1..=terms).flat_map(|n| {
        let name = |law| format!("integral, {law} term {n}");
        ["Poisson", "gamma"]
            .map(|law| plan.subdivision.factor(name(law), n as u32, |it| it.terms >= n))
    });
    let cost = remainders.len() as f64 * (2.0 + Family::COST);
    let tabulated = shelves.is_some().then(|| plan.factor("X2 and Z", 1));
    Integral {
        cost: cost + TERM_COST * mean_terms + if shelves.is_some() { 12.0 } else { 0.0 },
        factors: rest.chain(series).chain(tabulated).collect(),
        rule: Box::new(Expansion { terms, remainders, steps, shelves }),
    }
}

impl IntegralRule for Expansion {
    fn integrate(&self, segment: &Segment<'_>, columns: &mut Block, out: &mut [f64]) {
        let (pinned, terms, rest) = self.steps[segment.index];
        let [w, s, u, first, second, part] = columns.split();
        lanes!(mut w, mut s, x = segment.start, y = segment.end, count = segment.note(0) => {
            (*w, *s) = (pinned.w(x, y), pinned.s(count));
        });
        if let Some(shelves) = &self.shelves {
            segment.uniform(self.remainders.len() + 2 * self.terms, u);
            look_up(&shelves[segment.index], &pinned, segment.note(0), u, [first, second], out);
            s.fill(0.0);
        } else {
            out.fill(0.0);
        }

        for (factor, &Remainder { family, holds, .. }) in self.remainders.iter().enumerate() {
            lanes!(mut mean = first, mut variance = second, w, s => {
                (*mean, *variance) = rest.given_count(holds[0] * w, holds[1] * s);
            });
            segment.uniform(factor, u);
            family.quantiles(first, second, u, part);
            lanes!(mut out, part => *out += part);
        }
        for n in 1..=terms {
            let Term { rate, scale } = Term::new(pinned.a, n);
            let factor = self.remainders.len() + 2 * (n - 1);
            lanes!(mut mean = first, w => *mean = rate * w);
            segment.uniform(factor, u);
            poisson_quantiles(first, u, second);
            lanes!(mut shape = second, s => *shape += s);
            segment.uniform(factor + 1, u);
            gamma_quantiles(second, u, part);
            lanes!(mut out, part => *out = scale.mul_add(part, *out));
        }
        lanes!(mut out => *out *= pinned.unit);
    }
}

/// The quantiles of X2 + Z for these counts. A count beyond the shelf is inverted directly.
fn look_up(
    shelf: &Shelf,
    pinned: &Pinned,
    counts: &[f64],
    u: &[f64],
    [mean, variance]: [&mut [f64]; 2],
    out: &mut [f64],
) {
    let law = |pinned: &Pinned, count: f64| {
        let (mean, variance) = pinned.sums.given_count(0.0, pinned.s(count));
        Law {
            a: pinned.a,
            w: 0.0,
            half_dof: pinned.s(count),
            z: 0.0,
            mean,
            variance,
            is_count_alone: false,
        }
    };
    normal_quantiles(u, out);
    for (lane, (value, &count)) in out.iter_mut().zip(counts).enumerate() {
        let own = law(pinned, count);
        (mean[lane], variance[lane]) = (own.mean, own.variance);
        *value = if count < TABLES as f64 {
            shelf.table(count as usize, || law(&shelf.pinned, count)).at(Stencil::of_score(*value))
        } else {
            standard_quantile(own, *value)
        };
    }
    restore(mean, variance, out);
}
