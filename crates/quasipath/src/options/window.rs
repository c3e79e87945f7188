//! A barrier under the conditional estimator.
//!
//! Every log price m_i + b_i z rises in z. So a path stays between its barriers at all fixings when
//! z is above every (ln low - m_i)/b_i and below every (ln high - m_i)/b_i. A knock-out pays in that
//! window of z, and a knock-in outside it. Over a window from l to h, a price F exp(b z - b^2/2) has
//! the mean F (Phi(h - b) - Phi(l - b)).

use asset_models::Paths;
use batch_math::{Block, lanes, ln, normal_cdf, normal_pdf};

use super::Problem;
use super::lines::{Extremes, Lines};

/// The least loading that is divided by. It makes any gap into a z beyond reach, of the right sign.
pub(super) const LEAST_LOADING: f64 = 1e-300;

/// A price at a barrier has reached it, so a barrier is taken to be this much nearer.
const TOUCH: f64 = 1e-200;

/// Where the option is alive.
#[derive(Clone, Copy, PartialEq)]
enum Alive {
    Always,
    Inside,
    Outside,
}

pub(super) struct Window {
    /// The ends of the window in which the path stays between its barriers.
    ends: Block,
    /// The reciprocal of each loading, which all branches share.
    flatness: Block,
    alive: Alive,
    /// 1 if the window has no upper end, -1 if it has no lower one, and else 0.
    open_side: f64,
}

/// P(low < z < high), which keeps its digits in either tail.
#[inline(always)]
fn chance(low: f64, high: f64) -> f64 {
    let (near, far) = if low > 0.0 { (-low, -high) } else { (high, low) };
    if low < high { normal_cdf(near) - normal_cdf(far) } else { 0.0 }
}

#[inline(always)]
pub(super) fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The lower of two upper ends if `side` is 1, and the higher of two lower ends if it is -1.
#[inline(always)]
fn nearer(side: f64, end: f64, other: f64) -> f64 {
    if side > 0.0 { min(end, other) } else { max(end, other) }
}

/// The y above which (p + a y)(q + b y) passes `noise`, with both factors positive.
#[inline(always)]
fn clearing([p, q]: [f64; 2], [a, b]: [f64; 2], noise: f64) -> f64 {
    let (sum, difference, product) = (p * b + q * a, p * b - q * a, 2.0 * a * b);
    let root = difference.mul_add(difference, 2.0 * product * noise).sqrt();
    let (above, below) =
        if sum < 0.0 { (root - sum, product) } else { (2.0 * (noise - p * q), root + sum) };
    above / max(below, LEAST_LOADING)
}

/// The ends of a window of z, as those of `sign` times z.
#[inline(always)]
fn facing(sign: f64, from: f64, to: f64) -> (f64, f64) {
    if sign > 0.0 { (from, to) } else { (-to, -from) }
}

/// The mean of c_0 + c_1 z + c_2 z^2 over low < z < high.
#[inline(always)]
fn quadratic_mean([constant, linear, square]: [f64; 3], low: f64, high: f64) -> f64 {
    // The density is 0 from here on, and an infinite end would make its product with z no number.
    let (low, high) = (low.clamp(-40.0, 40.0), high.clamp(-40.0, 40.0));
    let [at_low, at_high] = [square.mul_add(low, linear), square.mul_add(high, linear)];
    (constant + square) * chance(low, high)
        + (at_low * normal_pdf(low) - at_high * normal_pdf(high))
}

impl Window {
    pub(super) fn new(width: usize) -> Self {
        let (ends, flatness) = (Block::new(2, width), Block::new(0, width));
        Self { ends, flatness, alive: Alive::Always, open_side: 0.0 }
    }

    /// Whether there is a barrier to allow for.
    pub(super) fn is_set(&self) -> bool {
        self.alive != Alive::Always
    }

    pub(super) fn update(&mut self, problem: &Problem, paths: &Paths, extremes: &Extremes) {
        self.alive = Alive::Always;
        let Some((barrier, loadings)) = problem.terms().barrier.zip(paths.loadings()) else {
            return;
        };
        if paths.branch() == 0 && !extremes.is_set() {
            if self.flatness.columns() != loadings.columns() {
                self.flatness = loadings.clone();
            }
            lanes!(mut flatness = self.flatness.as_mut_slice(), b = loadings.as_slice() => {
                *flatness = 1.0 / max(b, LEAST_LOADING);
            });
        }
        self.alive = if barrier.knocks_in { Alive::Outside } else { Alive::Inside };
        let (has_low, has_high) = (barrier.low > 0.0, barrier.high.is_finite());
        let [from, to] = self.ends.split();
        from.fill(f64::NEG_INFINITY);
        if problem.has_reached_barrier() {
            self.open_side = 0.0;
            return to.fill(f64::NEG_INFINITY);
        }
        to.fill(f64::INFINITY);
        self.open_side = f64::from(has_low) - f64::from(has_high);
        let sides =
            [(has_low, -1.0, barrier.low, &mut *from), (has_high, 1.0, barrier.high, &mut *to)];
        let Some(lines) = Lines::new(problem, paths, problem.schedule().future()) else { return };
        for (_, side, level, end) in sides.into_iter().filter(|it| it.0) {
            let (level, touch) = (ln(level), side * TOUCH);
            if extremes.is_set() {
                for ([(start, x0, b0), (stop, x, b)], noise) in extremes.bridges(problem, lines) {
                    lanes!(mut end, x0, b0, x, b, noise => {
                        let gaps = [side * (level - start - x0), side * (level - stop - x)];
                        *end = nearer(side, *end, -side * clearing(gaps, [b0, b], noise + TOUCH));
                    });
                }
                continue;
            }
            for ((log_forward, x, _), date) in lines.iter().zip(lines.dates()) {
                lanes!(mut end, x, flatness = self.flatness[date] => {
                    *end = nearer(side, *end, (level - log_forward - x - touch) * flatness);
                });
            }
        }
        lanes!(mut to, from => *to = max(*to, from));
    }

    /// Adds `scale` times the chance that the option is alive and that z is beyond `root`: above it
    /// if `sign` is 1, and below it if -1.
    pub(super) fn add_cash(&self, scale: f64, sign: f64, root: &[f64], out: &mut [f64]) {
        self.add_beyond::<false>(scale, sign, root, [root, root], out);
    }

    /// Adds `scale` times the mean of a price over the same values of z.
    pub(super) fn add_price(
        &self,
        scale: f64,
        sign: f64,
        root: &[f64],
        price: [&[f64]; 2],
        out: &mut [f64],
    ) {
        self.add_beyond::<true>(scale, sign, root, price, out);
    }

    /// Cash is a price of 1 with no loading, and reads neither column.
    fn add_beyond<const IS_PRICE: bool>(
        &self,
        scale: f64,
        sign: f64,
        root: &[f64],
        [forward, loading]: [&[f64]; 2],
        out: &mut [f64],
    ) {
        // A put is a call in -z.
        macro_rules! add {
            (|$root:ident, $from:pat_param, $to:pat_param| $chance:expr) => {
                lanes!(mut out, root, forward, b = loading, from = self.ends[0], to = self.ends[1] => {
                    let (size, b) = if IS_PRICE { (scale * forward, b) } else { (scale, 0.0) };
                    let ($root, ($from, $to)) = (sign * (root - b), facing(sign, from - b, to - b));
                    *out += size * $chance;
                })
            };
        }
        match self.alive {
            Alive::Always => add!(|root, _, _| normal_cdf(-root)),
            Alive::Inside if self.open_side == sign => {
                add!(|root, from, _| normal_cdf(-max(root, from)))
            }
            Alive::Inside => add!(|root, from, to| chance(max(root, from), to)),
            Alive::Outside => {
                add!(|root, from, to| (chance(root, from) + normal_cdf(-max(root, to))))
            }
        }
    }

    /// Adds `sign` times the mean of a price where the option is alive, and `sign` times z is between
    /// `low` and `high`. The columns begin at lane `start`.
    pub(super) fn add_price_between(
        &self,
        sign: f64,
        start: usize,
        [low, high]: [&[f64]; 2],
        [forward, loading]: [&[f64]; 2],
        out: &mut [f64],
    ) {
        macro_rules! add {
            (|$low:ident, $high:ident, $from:pat_param, $to:pat_param| $chance:expr) => {
                lanes!(mut out, low, high, forward, b = loading, from = self.ends[0][start..], to = self.ends[1][start..] => {
                    let ($low, $high) = (low - sign * b, high - sign * b);
                    let ($from, $to) = facing(sign, from - b, to - b);
                    *out += sign * forward * $chance;
                })
            };
        }
        match self.alive {
            Alive::Always => add!(|low, high, _, _| chance(low, high)),
            Alive::Inside => add!(|low, high, from, to| chance(max(low, from), min(high, to))),
            Alive::Outside => add!(|low, high, from, to| {
                chance(low, min(high, from)) + chance(max(low, to), high)
            }),
        }
    }

    /// Replaces the constant of a quadratic in z by the quadratic's mean where the option is alive.
    pub(super) fn average_quadratic(&self, [linear, square]: [&[f64]; 2], constant: &mut [f64]) {
        macro_rules! average {
            (|$terms:ident, $from:pat_param, $to:pat_param| $mean:expr) => {
                lanes!(mut constant, linear, square, from = self.ends[0], to = self.ends[1] => {
                    let ($terms, $from, $to) = ([*constant, linear, square], from, to);
                    *constant = $mean;
                })
            };
        }
        match self.alive {
            Alive::Always => average!(|terms, _, _| terms[0] + terms[2]),
            Alive::Inside => average!(|terms, from, to| quadratic_mean(terms, from, to)),
            Alive::Outside => average!(|terms, from, to| {
                quadratic_mean(terms, f64::NEG_INFINITY, from)
                    + quadratic_mean(terms, to, f64::INFINITY)
            }),
        }
    }

    /// Adds `rebate` times the chance that the option is not alive.
    pub(super) fn add_rebate(&self, rebate: f64, out: &mut [f64]) {
        let [from, to] = [&self.ends[0], &self.ends[1]];
        match self.alive {
            Alive::Always => {}
            Alive::Inside => {
                lanes!(mut out, from, to => *out += rebate * (normal_cdf(from) + normal_cdf(-to)))
            }
            Alive::Outside => lanes!(mut out, from, to => *out += rebate * chance(from, to)),
        }
    }
}
