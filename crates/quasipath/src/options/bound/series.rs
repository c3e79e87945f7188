//! The remainder of the bound from one pass over the fixings, where it is narrow.
//!
//! L is m + b z, and meets k at z_k. With y = L - k, and T_i the term of fixing i in A / K there,
//!
//! ```text
//! A / K = sum_j M_j y^j / j!,     M_j = sum_i T_i (b_i / b)^j
//! ```
//!
//! The remainder is the integral of (A - K) phi(z) from the root of A = K to z_k. Gauss's rule on
//! that polynomial gives it with no normal tails, and with no cancelling of two prices.

use batch_math::{Block, exp, lanes, normal_pdf, polynomial};

use crate::options::conditional::Term;

/// While no fixing's logarithm moves further from z_k to the root, the polynomial is off by less than
/// 1e-8 of the remainder.
const REACH: f64 = 0.1;

/// After a step of Newton's that moves none of them further than this, the root is good to 1e-14.
const SETTLED: f64 = 1e-7;

/// A bound on the polynomial's error and on the rule's, in proportion.
pub(super) const SERIES_ERROR: f64 = 3e-8;

/// The normal density changes on the scale 1 / (|z| + this). Over so many such scales, the rule is
/// good to 1e-8.
const BEND_OF_DENSITY: f64 = 2.5;
const SCALES: f64 = 3.5;

/// Beyond this z the remainder is below 1e-17 of the strike, however it is found.
const FAR: f64 = 8.5;

/// Gauss-Legendre nodes and weights on [0, 1].
const RULE: [(f64, f64); 6] = [
    (0.03376524289842399, 0.08566224618958518),
    (0.16939530676686773, 0.1803807865240693),
    (0.38069040695840156, 0.23395696728634552),
    (0.6193095930415985, 0.23395696728634552),
    (0.8306046932331322, 0.1803807865240693),
    (0.966234757101576, 0.08566224618958518),
];

/// The columns that describe each path's crossing of the strike: R / K, the chance of A > K less that
/// of L > k, the root z*, the slope of ln A there, and A's second derivative over its first.
pub(super) const CROSSING: usize = 5;

/// Fills the first six columns of `moments` with the M_j.
pub(super) fn sum_moments(
    terms: &[Term],
    [rest, loadings]: [&Block; 2],
    log_sum: f64,
    [edge, flatness]: [&[f64]; 2],
    moments: &mut Block,
) {
    moments.as_mut_slice().fill(0.0);
    let [m0, m1, m2, m3, m4, m5] = moments.split();
    for &Term { date, log_forward, .. } in terms {
        let offset = log_forward - log_sum;
        lanes!(mut m0, mut m1, mut m2, mut m3, mut m4, mut m5, edge, flatness,
            x = rest[date], b = loadings[date] => {
            let (term, ratio) = (exp(b.mul_add(edge, x + offset)), b * flatness);
            let square = ratio * ratio;
            let (second, fourth) = (term * square, term * (square * square));
            *m0 += term;
            *m1 = term.mul_add(ratio, *m1);
            *m2 += second;
            *m3 = second.mul_add(ratio, *m3);
            *m4 += fourth;
            *m5 = fourth.mul_add(ratio, *m5);
        });
    }
}

/// Fills the [`CROSSING`] columns. The first is NaN for a path whose remainder is too wide.
/// `flatness` is 1 / b, and `steepest` is the largest loading.
pub(super) fn integrate(moments: &Block, [edge, flatness, steepest]: [&[f64]; 3], out: &mut Block) {
    let [remainder, chance, root, slope, bend] = out.split();
    lanes!(mut remainder, mut chance, mut root, mut slope, mut bend, edge, flatness, steepest,
        m0 = moments[0], m1 = moments[1], m2 = moments[2], m3 = moments[3], m4 = moments[4], m5 = moments[5] => {
        let excess = [m0 - 1.0, m1, 0.5 * m2, m3 * (1.0 / 6.0), m4 * (1.0 / 24.0), m5 * (1.0 / 120.0)];
        let first = [m1, m2, 0.5 * m3, m4 * (1.0 / 6.0), m5 * (1.0 / 24.0)];
        // Halley's step from 0, and two of Newton's, take a tenth to rounding.
        let mut y = -excess[0] * m1 / (m1 * m1 - excess[0] * excess[2]);
        y -= polynomial(y, &excess) / polynomial(y, &first);
        let rise = polynomial(y, &first);
        let step = polynomial(y, &excess) / rise;
        y -= step;
        let width = y * flatness;
        // A loop here would not be unrolled, and the lanes would then not be vectorised.
        let sums = add_node([0.0; 2], RULE[0], [edge, width, y], &excess);
        let sums = add_node(sums, RULE[1], [edge, width, y], &excess);
        let sums = add_node(sums, RULE[2], [edge, width, y], &excess);
        let sums = add_node(sums, RULE[3], [edge, width, y], &excess);
        let sums = add_node(sums, RULE[4], [edge, width, y], &excess);
        let [sum, mass] = add_node(sums, RULE[5], [edge, width, y], &excess);
        let (rise, z) = (polynomial(y, &first), edge + width);
        let is_near = ((width * steepest).abs() < REACH) & ((step * flatness * steepest).abs() < SETTLED);
        let is_narrow = width.abs() * (edge.abs() + BEND_OF_DENSITY) < SCALES;
        let is_far = (edge > FAR && z > FAR) || (edge < -FAR && z < -FAR);
        *remainder = if is_near && (is_narrow || is_far) { -width * sum } else { f64::NAN };
        (*chance, *root, *slope) = (-width * mass, z, rise / flatness);
        *bend = polynomial(y, &[m2, m3, 0.5 * m4, m5 * (1.0 / 6.0)]) / (rise * flatness);
    });
}

/// Adds a node of the rule to the integrals of (A / K - 1) phi and of phi.
#[inline(always)]
fn add_node(
    [sum, mass]: [f64; 2],
    (node, weight): (f64, f64),
    [edge, width, y]: [f64; 3],
    excess: &[f64; 6],
) -> [f64; 2] {
    let density = weight * normal_pdf(node.mul_add(width, edge));
    [density.mul_add(polynomial(node * y, excess), sum), mass + density]
}
