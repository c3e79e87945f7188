//! The root of a sum of prices with weights of either sign, under the conditional estimator.
//!
//! Each term is +-exp(m_i + b_i z). Let P(z) sum the positive terms and N(z) the negative ones. If no
//! term of N has a larger loading than a term of P, then f = ln(P / N) rises in z, and has one root at
//! most (Descartes' rule of signs). The loadings themselves may have either sign.
//!
//! f is nearly straight, so Halley's method needs about two passes from the root for the two geometric
//! means. It keeps a bracket, and halves that if a step would leave it.

use batch_math::{Block, exp, lanes, ln};

use super::window::{max, min};

/// The normal's tail beyond this is below the smallest `f64`.
const FAR: f64 = 40.0;

/// Halving alone would close the widest bracket in half as many passes.
const MAX_PASSES: usize = 100;

/// A call or put is stationary in the root, so half its digits serve.
const TOLERANCE: f64 = 1e-7;

#[derive(Clone, Copy, Debug)]
pub(super) struct Exponential {
    /// The column of its price, or `None` for cash.
    pub(super) column: Option<usize>,
    /// Its size at z = 0, if its column holds 0. It is positive.
    pub(super) size: f64,
}

/// The positive terms and the negative ones. Neither list is empty.
#[derive(Clone, Copy)]
pub(super) struct Sum<'a> {
    pub(super) terms: [&'a [Exponential]; 2],
    /// The m_i, less the logarithms of the sizes.
    pub(super) rest: &'a Block,
    pub(super) loadings: &'a Block,
}

pub(super) struct Root {
    /// z, whether it is still sought, and its bracket.
    search: Block,
    /// P and N, each with its first two derivatives. All are divided by the first positive term.
    sums: [Block; 2],
    zeros: Block,
}

impl Root {
    pub(super) fn new(width: usize) -> Self {
        let block = |columns| Block::new(columns, width);
        Self { search: block(4), sums: [block(3), block(3)], zeros: block(1) }
    }

    /// The z at which the sum is 0, or the end of the range of z that is nearer to one. Each lane stops
    /// on its own, so that its value does not depend on its neighbours.
    pub(super) fn solve(&mut self, sum: Sum<'_>) -> &[f64] {
        self.guess(sum);
        for _ in 0..MAX_PASSES {
            self.add_up(sum);
            let ([z, open, low, high], [gains, losses]) = (self.search.split(), &self.sums);
            let [_, b] = line(sum, sum.terms[0][0], &self.zeros);
            lanes!(mut z, mut open, mut low, mut high, b, p = gains[0], p1 = gains[1], p2 = gains[2],
                n = losses[0], n1 = losses[1], n2 = losses[2] => {
                let [f, slope, curvature] = log_ratio([p, p1, p2], [n, n1, n2]);
                (*low, *high) = if f < 0.0 { (*z, *high) } else { (*low, *z) };
                let (newton, downhill) = (-f / slope, if f < 0.0 { f64::MAX } else { -f64::MAX });
                let bend = 0.5 * newton * curvature / slope;
                let step = if bend.abs() < 0.25 { newton / (1.0 + bend) } else { newton };
                let next = limit(*z + if slope > 0.0 { step } else { downhill }, b);
                let is_kept = (next == *z) | ((*low < next) & (next < *high));
                let next = if is_kept { next } else { 0.5 * (*low + *high) };
                // Halley's step leaves about its cube, times the square of the loadings' range.
                let (moved, range) = ((next - *z).abs(), max(b.abs(), slope));
                let left = if is_kept { (range * moved) * (range * moved) * moved } else { moved };
                *z = if *open > 0.0 { next } else { *z };
                *open = if left > TOLERANCE { *open } else { 0.0 };
            });
            if batch_math::sum(open) == 0.0 {
                break;
            }
        }
        &self.search[0]
    }

    /// Right after [`solve`](Self::solve), the root to full precision and the sum's derivative there.
    /// That is 0 if there is no root.
    pub(super) fn refine(&mut self, sum: Sum<'_>) -> [&[f64]; 2] {
        /// A longer step means that there is no root, and z rests at its limit.
        const LONGEST_STEP: f64 = 0.1;
        self.add_up(sum);
        let ([z, rate], [gains, losses]) = (self.search.split(), &self.sums);
        let (first, [x, b]) = (sum.terms[0][0].size, line(sum, sum.terms[0][0], &self.zeros));
        lanes!(mut z, mut rate, x, b, p = gains[0], p1 = gains[1], p2 = gains[2],
            n = losses[0], n1 = losses[1], n2 = losses[2] => {
            let step = (n - p) / (p1 - n1);
            let is_near = step.abs() < LONGEST_STEP;
            *z += if is_near { step } else { 0.0 };
            let unit = first * exp(b.mul_add(*z, x));
            *rate = if is_near { unit * step.mul_add(p2 - n2, p1 - n1) } else { 0.0 };
        });
        [z, rate]
    }

    /// Starts from the z at which the geometric means of the two sides meet.
    fn guess(&mut self, sum: Sum<'_>) {
        let [z, slope, low, high] = self.search.split();
        let totals = sum.terms.map(|terms| terms.iter().map(|term| term.size).sum::<f64>());
        z.fill(ln(totals[1] / totals[0]));
        slope.fill(0.0);
        for (terms, total) in sum.terms.into_iter().zip([totals[0], -totals[1]]) {
            for &term in terms {
                let (share, [x, b]) = (term.size / total, line(sum, term, &self.zeros));
                lanes!(mut z, mut slope, x, b => (*z, *slope) = (share.mul_add(-x, *z), share.mul_add(b, *slope)));
            }
        }
        let (open, [_, b]) = (slope, line(sum, sum.terms[0][0], &self.zeros));
        lanes!(mut z, mut open, mut low, mut high, b => {
            *z = if *open > 0.0 { limit(*z / *open, b) } else { 0.0 };
            (*open, *low, *high) = (1.0, f64::NEG_INFINITY, f64::INFINITY);
        });
    }

    fn add_up(&mut self, sum: Sum<'_>) {
        let (z, unit) = (&self.search[0], sum.terms[0][0]);
        let [unit_x, unit_b] = line(sum, unit, &self.zeros);
        for (side, sums) in self.sums.iter_mut().enumerate() {
            // The first positive term is 1.
            let ([total, first, second], known) = (sums.split(), usize::from(side == 0));
            lanes!(mut total, mut first, mut second => (*total, *first, *second) = (known as f64, 0.0, 0.0));
            for &term in &sum.terms[side][known..] {
                let (size, [x, b]) = (term.size / unit.size, line(sum, term, &self.zeros));
                lanes!(mut total, mut first, mut second, z, x, b, unit_x, unit_b => {
                    let b = b - unit_b;
                    let term = size * exp(b.mul_add(z, x - unit_x));
                    *total += term;
                    *first = b.mul_add(term, *first);
                    *second = (b * b).mul_add(term, *second);
                });
            }
        }
    }
}

/// A term's columns of `rest` and of loadings.
fn line<'a>(sum: Sum<'a>, term: Exponential, zeros: &'a Block) -> [&'a [f64]; 2] {
    term.column.map_or([&zeros[0]; 2], |column| [&sum.rest[column], &sum.loadings[column]])
}

/// ln(P / N) and its first two derivatives, from those of P and N.
#[inline(always)]
fn log_ratio([p, p1, p2]: [f64; 3], [n, n1, n2]: [f64; 3]) -> [f64; 3] {
    let (per_p, per_n) = (1.0 / p, 1.0 / n);
    let (gain, loss) = (p1 * per_p, n1 * per_n);
    [ln(p * per_n), gain - loss, (p2 * per_p - gain * gain) - (n2 * per_n - loss * loss)]
}

/// Keeps z where the normal's tails can still change, for loadings up to the size of `b`.
#[inline(always)]
fn limit(z: f64, b: f64) -> f64 {
    min(max(z, -FAR - b.abs()), FAR + b.abs())
}
