//! The conditional estimator of a payoff on the arithmetic average.
//!
//! The price at fixing i is exp(m_i + b_i z), with z standard normal and no b_i negative. The
//! average rises in z and meets the strike K at one z*. With F_i the price's mean over z,
//! and weights w_i that sum to 1,
//!
//! ```text
//! call = sum_i w_i F_i Phi(b_i - z*) - K Phi(-z*),      digital call = Phi(-z*)
//! ```

use batch_math::{Block, exp, lanes, ln, normal_cdf};

use super::averages::{Averages, Lognormal, Shape};
use super::window::Window;

/// The normal's tail beyond this is below the smallest `f64`.
const FAR: f64 = 40.0;

/// Newton's method falls monotonically on this convex function, by at least about 1/b a pass.
const MAX_PASSES: usize = 100;

/// A fixing that counts in the average.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub(super) date: usize,
    /// Its share of the weight.
    pub(super) share: f64,
    /// The logarithm of its forward times its weight.
    pub(super) log_forward: f64,
}

/// The log prices m_i + b_i z of the future fixings, where m_i is the log forward plus `rest`.
#[derive(Clone, Copy)]
pub(super) struct Fixings<'a> {
    pub(super) terms: &'a [Term],
    /// The sum of their weights.
    pub(super) weight: f64,
    pub(super) rest: &'a Block,
    pub(super) loadings: &'a Block,
    pub(super) averages: &'a Averages,
}

pub(super) struct Conditional {
    pub(super) window: Window,
    columns: Block,
}

impl Conditional {
    pub(super) fn new(width: usize) -> Self {
        Self { window: Window::new(width), columns: Block::new(5, width) }
    }

    /// The mean over z of a payoff on a lognormal level.
    pub(super) fn pay_on_lognormal(
        &mut self,
        level: Lognormal<'_>,
        payoff: Shape,
        out: &mut [f64],
    ) {
        if !self.window.is_set() {
            return level.pay(payoff, out);
        }
        let [mean, loading, root] = self.columns.split();
        level.describe(payoff, [mean, loading, root]);
        out.fill(0.0);
        self.window.add_cash(payoff.cash(), payoff.sign, root, out);
        if !payoff.digital {
            self.window.add_price(payoff.sign, payoff.sign, root, [mean, loading], out);
        }
    }

    /// The mean over z of a payoff on the average. Its strike must be positive, unless there is a barrier.
    pub(super) fn pay(&mut self, fixings: Fixings<'_>, payoff: Shape, out: &mut [f64]) {
        let Shape { sign, strike, digital } = payoff;
        if strike > 0.0 {
            // A vanilla payoff is stationary in z* at the root, so half the digits serve.
            self.solve(fixings, strike, if digital { 1e-12 } else { 1e-6 });
        } else {
            self.columns[0].fill(f64::NEG_INFINITY);
        }
        let (root, terms) = (&self.columns[0], if digital { &[] } else { fixings.terms });
        if self.window.is_set() {
            out.fill(0.0);
            self.window.add_cash(payoff.cash(), sign, root, out);
            for &Term { date, share, .. } in terms {
                let price = [&fixings.averages.prices[date], &fixings.loadings[date]];
                self.window.add_price(sign * share, sign, root, price, out);
            }
            return;
        }
        let cash = payoff.cash();
        lanes!(mut out, root => *out = cash * normal_cdf(-sign * root));
        for &Term { date: i, share, .. } in terms {
            lanes!(mut out, root, b = fixings.loadings[i], forward = fixings.averages.prices[i] => {
                *out = (sign * share * forward).mul_add(normal_cdf(sign * (b - root)), *out);
            });
        }
    }

    /// z* to full precision, the slope of the average's logarithm there, and the average's second
    /// derivative over its first. If `is_paid`, [`pay`](Self::pay) has just found z* roughly.
    pub(super) fn crossing(
        &mut self,
        fixings: Fixings<'_>,
        strike: f64,
        is_paid: bool,
    ) -> [&[f64]; 3] {
        /// A longer step means that there is no root, and z rests at its limit.
        const LONGEST_STEP: f64 = 0.1;
        if !is_paid {
            self.solve(fixings, strike, 1e-6);
        }
        let [z, _, total, first, second] = self.columns.split();
        sum_terms(fixings, ln(strike) + ln(fixings.weight), z, [total, first, second]);
        lanes!(mut z, mut first, mut second, total => {
            let (slope, bend) = (*first / total, *second / *first);
            let step = -ln(total) / slope;
            let is_near = step.abs() < LONGEST_STEP;
            *z += if is_near { step / (1.0 + 0.5 * step * (bend - slope)) } else { 0.0 };
            (*first, *second) = if is_near { (slope * (1.0 + step * (bend - slope)), bend) } else { (0.0, 0.0) };
        });
        [z, first, second]
    }

    /// Puts z* in the first column, by Halley's method on f(z) = ln(average / K). Each lane stops on its own, so that its
    /// value does not depend on its neighbours.
    fn solve(&mut self, fixings: Fixings<'_>, strike: f64, tolerance: f64) {
        let Fixings { terms, weight, rest, loadings, averages } = fixings;
        let [z, open, total, first, second] = self.columns.split();
        let Term { date: last, log_forward: last_log_forward, .. } = terms[terms.len() - 1];
        let log_strike = ln(strike);
        let log_sum = log_strike + ln(weight);

        // The average is above the geometric one, and above its own last term. Each gives an
        // upper bound on z*, and below both no term overflows.
        let last_gap = log_sum - last_log_forward;
        lanes!(mut z, mut open, centre = averages.log_geometric(), spread = averages.spread(),
            mean = averages.arithmetic(), x = rest[last], b = loadings[last] => {
            let (geometric, single) = ((log_strike - centre) / spread, (last_gap - x) / b);
            let bound = if single < geometric { single } else { geometric };
            let settled = if mean > strike { -FAR } else { FAR };
            *z = if spread > 0.0 { limit(bound, b) } else { settled };
            *open = if spread > 0.0 { 1.0 } else { 0.0 };
        });

        for _ in 0..MAX_PASSES {
            sum_terms(fixings, log_sum, z, [total, first, second]);
            lanes!(mut z, mut open, total, first, second, b = loadings[last] => {
                let (f, slope) = (ln(total), first / total);
                let newton = -f / slope;
                let bend = 0.5 * newton * (second / first - slope);
                let step = if bend.abs() < 0.25 { newton / (1.0 + bend) } else { newton };
                // With no slope left, the fixings that z cannot move decide alone.
                let settled = if total > 1.0 { -f64::MAX } else { f64::MAX };
                let next = limit(*z + if slope > 0.0 { step } else { settled }, b);
                let moved = (next - *z).abs();
                let unfinished = (b * moved) * (b * moved) * moved > tolerance || bend.abs() * moved > 1e-2;
                *z = if *open > 0.0 { next } else { *z };
                *open = if unfinished { *open } else { 0.0 };
            });
            if batch_math::sum(open) == 0.0 {
                break;
            }
        }
    }
}

/// The sum over the fixings of their terms at `z`, over e^`log_sum`, and its first two derivatives.
fn sum_terms(
    fixings: Fixings<'_>,
    log_sum: f64,
    z: &[f64],
    [total, first, second]: [&mut [f64]; 3],
) {
    let Fixings { terms, rest, loadings, .. } = fixings;
    lanes!(mut total, mut first, mut second => (*total, *first, *second) = (0.0, 0.0, 0.0));
    for &Term { date: i, log_forward, .. } in terms {
        let offset = log_forward - log_sum;
        lanes!(mut total, mut first, mut second, z, x = rest[i], b = loadings[i] => {
            let term = exp(b.mul_add(z, x + offset));
            *total += term;
            *first = b.mul_add(term, *first);
            *second = (b * b).mul_add(term, *second);
        });
    }
}

/// Keeps z where Phi(-z) and Phi(b - z) can still change.
#[inline(always)]
fn limit(z: f64, b: f64) -> f64 {
    let z = if z < -FAR { -FAR } else { z };
    if z > FAR + b { FAR + b } else { z }
}
