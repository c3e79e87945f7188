//! A barrier under the conditional estimator.
//!
//! Every log price m_i + b_i z rises in z. So a path stays between its barriers at all fixings when
//! z is above every (ln low - m_i)/b_i and below every (ln high - m_i)/b_i. A knock-out pays in that
//! window of z, and a knock-in outside it. Over a window from l to h, a price F exp(b z - b^2/2) has
//! the mean F (Phi(h - b) - Phi(l - b)).

use batch_math::{Block, lanes, ln, normal_cdf};

use super::Problem;

pub(super) struct Window {
    /// The ends of the window in which the path stays between its barriers.
    ends: Block,
    /// Whether the option pays outside the window. `None` while there is no barrier.
    knocks_in: Option<bool>,
}

/// P(low < z < high), which keeps its digits in either tail.
#[inline(always)]
fn chance(low: f64, high: f64) -> f64 {
    let (near, far) = if low > 0.0 { (-low, -high) } else { (high, low) };
    if low < high { normal_cdf(near) - normal_cdf(far) } else { 0.0 }
}

#[inline(always)]
fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

impl Window {
    pub(super) fn new(width: usize) -> Self {
        Self { ends: Block::new(2, width), knocks_in: None }
    }

    /// Whether there is a barrier to allow for.
    pub(super) fn is_set(&self) -> bool {
        self.knocks_in.is_some()
    }

    pub(super) fn update(&mut self, problem: &Problem, rest: &Block, loadings: &Block) {
        self.knocks_in = problem.terms().barrier.map(|barrier| barrier.knocks_in);
        let Some(barrier) = problem.terms().barrier else { return };
        let [from, to] = self.ends.split();
        from.fill(f64::NEG_INFINITY);
        to.fill(if problem.has_reached_barrier() { f64::NEG_INFINITY } else { f64::INFINITY });
        for date in problem.schedule().watched() {
            let gap = |level: f64| ln(max(level, 0.0)) - problem.log_forwards()[date];
            let (low, high) = (
                gap(barrier.low),
                if barrier.high.is_finite() { gap(barrier.high) } else { barrier.high },
            );
            lanes!(mut from, mut to, x = rest[date], b = loadings[date] => {
                // Where z moves nothing, it divides a gap into an infinity of the right sign.
                let slope = 1.0 / max(b, 1e-300);
                *from = max(*from, if x == low && b == 0.0 { f64::INFINITY } else { (low - x) * slope });
                *to = min(*to, if x == high && b == 0.0 { f64::NEG_INFINITY } else { (high - x) * slope });
            });
        }
        lanes!(mut to, from => *to = max(*to, from));
    }

    /// Adds `scale` times the chance that the option is alive and that z is beyond `root`: above it
    /// if `sign` is 1, and below it if -1.
    pub(super) fn add_cash(&self, scale: f64, sign: f64, root: &[f64], out: &mut [f64]) {
        let knocks_in = self.knocks_in == Some(true);
        lanes!(mut out, root, from = self.ends[0], to = self.ends[1] => {
            *out += scale * alive(knocks_in, sign, root, from, to);
        });
    }

    /// Adds `scale` times the mean of a price over the same values of z.
    pub(super) fn add_price(
        &self,
        scale: f64,
        sign: f64,
        root: &[f64],
        [forward, loading]: [&[f64]; 2],
        out: &mut [f64],
    ) {
        let knocks_in = self.knocks_in == Some(true);
        lanes!(mut out, root, forward, b = loading, from = self.ends[0], to = self.ends[1] => {
            *out += scale * forward * alive(knocks_in, sign, root - b, from - b, to - b);
        });
    }

    /// Adds `rebate` times the chance that the option is not alive.
    pub(super) fn add_rebate(&self, rebate: f64, out: &mut [f64]) {
        let knocks_out = self.knocks_in == Some(false);
        lanes!(mut out, from = self.ends[0], to = self.ends[1] => {
            *out += rebate * alive(knocks_out, 1.0, f64::NEG_INFINITY, from, to);
        });
    }
}

/// The chance of z beyond `root`, and inside the window or, with `outside`, outside it.
#[inline(always)]
fn alive(outside: bool, sign: f64, root: f64, from: f64, to: f64) -> f64 {
    // A put is a call in -z.
    let (root, from, to) = if sign > 0.0 { (root, from, to) } else { (-root, -to, -from) };
    if outside {
        chance(root, from) + normal_cdf(-max(root, to))
    } else {
        chance(max(root, from), to)
    }
}
