//! The gamma expansion: K terms of the sum in [`pinned`](super::pinned), and matched remainders.
//!
//! Glasserman and Kim (2008) split the sum into X1, which has the Poisson counts, and X2 + Z,
//! which has s. Each gets a gamma remainder, or X2 + Z comes whole from a table. Choi and Kwok
//! (2024) match one inverse Gaussian to all that is left. The variance step must note the count.

use batch_math::{Block, lanes};
use inverse_dists::batch::{gamma_quantiles, poisson_quantiles};
use path_builders::PerStep;

use super::matched::Family;
use super::pinned::{Pinned, Sums, Term};
use crate::Error;
use crate::cir::engine::{Integral, IntegralRule, Plan, Segment};

/// The rough nanoseconds of a Poisson and a gamma quantile.
const TERM_COST: f64 = 28.0;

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
    Ok(build(plan, &[OF_X1, OF_X2]))
}

/// Choi and Kwok's.
pub(crate) fn poisson(plan: &Plan) -> Result<Integral, Error> {
    Ok(build(plan, &[OF_BOTH]))
}

struct Expansion {
    terms: usize,
    remainders: &'static [Remainder],
    /// Each step, and the moments of its later terms.
    steps: PerStep<(Pinned, Sums)>,
}

/// The factors are the remainders, then a Poisson and a gamma variable for each term.
fn build(plan: &Plan, remainders: &'static [Remainder]) -> Integral {
    let terms = plan.settings.terms.unwrap_or(0);
    let steps = plan.per_step(|h| {
        let pinned = Pinned::new(&plan.process, h);
        (pinned, Sums::after(pinned.a, terms))
    });
    // A remainder has about the variance of term 1 + K/2.
    let rest = remainders.iter().map(|rest| plan.factor(rest.name, 1 + terms as u32 / 2));
    let series = (1..=terms as u32).flat_map(|n| {
        ["Poisson", "gamma"].map(|law| plan.factor(format!("integral, {law} term {n}"), n))
    });
    let cost = remainders.iter().map(|rest| 2.0 + rest.family.cost()).sum::<f64>();
    Integral {
        factors: rest.chain(series).collect(),
        cost: cost + TERM_COST * terms as f64,
        rule: Box::new(Expansion { terms, remainders, steps }),
    }
}

impl IntegralRule for Expansion {
    fn integrate(&self, segment: &Segment<'_>, columns: &mut Block, out: &mut [f64]) {
        let (pinned, rest) = self.steps[segment.index];
        let [w, s, u, first, second, part] = columns.split();
        lanes!(mut w, mut s, x = segment.start, y = segment.end, count = segment.note(0) => {
            (*w, *s) = (pinned.w(x, y), pinned.s(count));
        });
        out.fill(0.0);

        for (factor, &Remainder { family, holds, .. }) in self.remainders.iter().enumerate() {
            lanes!(mut mean = first, mut variance = second, w, s => {
                (*mean, *variance) = rest.given_count(holds[0] * w, holds[1] * s);
            });
            segment.uniform(factor, u);
            family.quantiles(first, second, u, part);
            lanes!(mut out, part => *out += part);
        }
        for n in 1..=self.terms {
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
