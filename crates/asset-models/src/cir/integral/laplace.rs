//! Discounting without drawing the integral: the rule gives -ln E e^-I, given the step's ends.
//!
//! Weighting paths by e^(-b I) turns a^2 into a^2 + b sigma^2 h^2/2. So the logarithm of the
//! transform is minus the integral over b of a mean, which does not cancel as its closed form does.

use batch_math::{Block, lanes};
use inverse_dists::batch::BesselTable;
use path_builders::PerStep;

use super::pinned::{Pinned, Sums};
use crate::Error;
use crate::cir::parts::{Integral, IntegralRule, Plan, Segment};
use crate::cir::process::Process;

/// The nodes and weights of the four-point Gauss-Legendre rule on [0, 1].
const GAUSS: [(f64, f64); 4] = [
    (0.06943184420297371, 0.17392742256872692),
    (0.33000947820757187, 0.32607257743127305),
    (0.6699905217924281, 0.32607257743127305),
    (0.9305681557970262, 0.17392742256872692),
];
/// The count's mean is analytic within pi/2 of real ln z, so a panel this wide errs by 1e-11.
const PANEL: f64 = 0.25;
/// After this many, the Bessel argument is so small that the mean no longer moves.
const MOST_PANELS: usize = 200;

/// Given the count too, which the variance step must note.
pub(crate) fn given_count(plan: &Plan) -> Result<Integral, Error> {
    Ok(build(plan, None))
}

pub(crate) fn given_ends(plan: &Plan) -> Result<Integral, Error> {
    Ok(build(plan, Some(BesselTable::from_dof(plan.process.dof())?)))
}

fn build(plan: &Plan, bessel: Option<BesselTable>) -> Integral {
    let cost = if bessel.is_some() { 18.0 } else { 0.5 };
    let steps = plan.per_step(|h| Exponent::new(&plan.process, h));
    Integral { rule: Box::new(Laplace { steps, bessel }), factors: Vec::new(), cost }
}

/// Given the count, the transform is exp(-`per_w` w - `per_s` s).
#[derive(Clone, Copy)]
struct Exponent {
    pinned: Pinned,
    per_w: f64,
    per_s: f64,
}

impl Exponent {
    fn new(process: &Process, h: f64) -> Self {
        let pinned = Pinned::new(process, h);
        let (a, shift) = (pinned.a, 0.5 * pinned.unit);
        // The means have their nearest pole at a^2 = -pi^2.
        let (per_w, per_s) = if shift < 0.1 * (a * a + 10.0) {
            GAUSS.iter().fold((0.0, 0.0), |(per_w, per_s), (node, weight)| {
                let Sums { m1, m2, .. } = Sums::new((a * a + node * shift).sqrt());
                (per_w + weight * pinned.unit * m1, per_s + weight * pinned.unit * m2)
            })
        } else {
            let [from, to] = [a.max(1e-10), (a * a + shift).sqrt()]
                .map(|x| (x / libm::tanh(x), x + libm::log(-libm::expm1(-2.0 * x) / x)));
            (2.0 * (to.0 - from.0), to.1 - from.1)
        };
        Self { pinned, per_w, per_s }
    }
}

struct Laplace {
    steps: PerStep<Exponent>,
    bessel: Option<BesselTable>,
}

impl IntegralRule for Laplace {
    fn integrate(&self, segment: &Segment<'_>, columns: &mut Block, out: &mut [f64]) {
        let Exponent { pinned, per_w, per_s } = self.steps[segment.index];
        let [z, shrunk, mean, variance] = columns.split();
        lanes!(mut out, x = segment.start, y = segment.end => {
            *out = per_w.mul_add(pinned.w(x, y), per_s * pinned.half_dof);
        });
        let Some(bessel) = &self.bessel else {
            return lanes!(mut out, count = segment.note(0) => *out += 2.0 * per_s * count);
        };

        // -ln E e^(-2 t eta) has the derivative 2 E eta in t, where eta has the argument z e^-t.
        lanes!(mut z, x = segment.start, y = segment.end => *z = pinned.bessel_argument(x, y));
        let panels = ((per_s / PANEL).ceil() as usize).clamp(1, MOST_PANELS);
        for panel in 0..panels {
            let from = PANEL * panel as f64;
            let width = if panel + 1 == panels { per_s - from } else { PANEL };
            for (node, weight) in GAUSS {
                let shrink = libm::exp(-from - node * width.min(PANEL));
                lanes!(mut shrunk, z => *shrunk = shrink * z);
                bessel.moments(shrunk, mean, variance);
                lanes!(mut out, mean => *out += 2.0 * weight * width * mean);
            }
        }
    }
}
