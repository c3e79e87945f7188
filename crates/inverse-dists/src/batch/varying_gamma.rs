//! Gamma quantiles with a shape a lane, from one table over every shape.
//!
//! | Shape a | Across a | Along u | The table holds |
//! |---|---|---|---|
//! | Below 3 | sqrt(1 + a), from 1 to 2 | 1 - p, where p = u^(1/a) | x / p |
//! | From 3 | sqrt(3 / a), from 0 to 1 | 2 min(u, 1 - u) | (x - a) / sqrt(a) |
//!
//! Both stay smooth out to a = 0 and a = ∞. The lanes of a column take the same steps whatever
//! their shapes, so a mixture costs no more.

use std::array::from_fn;
use std::sync::LazyLock;

use batch_math::{Piece, exp, lanes, ln, piecewise_2d, vectorize};

use crate::column::{CHUNK, assert_same_length, fill_missing};
use crate::special::{Side, Tail};
use crate::table::{Ladder, MISSING, NODES, Variable, interpolate, piece, trace};
use crate::{Gamma, Law, Normal};

const LADDER: Ladder = Ladder::COARSE;
/// The Taylor terms that reach rounding error on its segments.
const TERMS: usize = 18;
const OCTAVES: u32 = 14;

/// The shape at which the two halves of the table meet.
const LARGE: f64 = 3.0;

/// The cells across the shapes on either side of `LARGE`.
const CELLS: u64 = 2;

/// A segment's patches: the cells of large shapes, of small shapes, and of large shapes again for
/// their upper half.
const PATCHES_A_SEGMENT: u64 = 3 * CELLS;

static PATCHES: LazyLock<Vec<[Piece; 8]>> = LazyLock::new(|| {
    let cells: Vec<_> = (0..PATCHES_A_SEGMENT).map(fit_cell).collect();
    let segments = 0..cells[0].len();
    let patches = segments.flat_map(|segment| cells.iter().map(move |cell| cell[segment]));
    patches.chain([[MISSING; 8]]).collect()
});

/// The gamma quantile of each `u` with its own shape, within 1e-8 in `u`.
///
/// Shape 0 gives 0. A negative, infinite or NaN shape gives NaN.
///
/// ```
/// let mut x = [1.0; 2];
/// inverse_dists::batch::gamma_quantiles(&[0.0, 1.0], &[0.5, 0.5], &mut x);
/// assert!(x[0] == 0.0 && (x[1] - std::f64::consts::LN_2).abs() < 1e-8);
/// # Ok::<(), inverse_dists::Error>(())
/// ```
///
/// # Panics
/// If the slices differ in length.
pub fn gamma_quantiles(shapes: &[f64], u: &[f64], out: &mut [f64]) {
    assert_same_length([shapes, u, out]);
    let (mut index, mut across, mut factor) = ([0; CHUNK], [0.0; CHUNK], [0.0; CHUNK]);
    for ((shapes, u), out) in shapes.chunks(CHUNK).zip(u.chunks(CHUNK)).zip(out.chunks_mut(CHUNK)) {
        let (across, factor) = (&mut across[..u.len()], &mut factor[..u.len()]);
        // Short loops, because a shorter chain lets more lanes overlap.
        lanes!(mut across, mut factor, a = shapes => {
            *factor = 1.0 / a;
            let square = if a < LARGE { 1.0 + a } else { LARGE * *factor };
            *across = if a >= 0.0 { square.sqrt() } else { f64::NAN };
        });
        let has_small = vectorize(
            #[inline(always)]
            || shapes.iter().filter(|&&a| a < LARGE).count() > 0,
        );
        if has_small {
            lanes!(mut factor, u => *factor = ln(u) * factor.abs());
            lanes!(mut factor => *factor = exp(*factor));
        }
        vectorize(
            #[inline(always)]
            || locate(shapes, u, &mut index, across, factor, out),
        );
        piecewise_2d(&PATCHES, &index, across, out);
        lanes!(mut x = out, factor, a = shapes => {
            *x = x.mul_add(factor, if a < LARGE { 0.0 } else { a });
        });
        fill_missing(out, |lane| {
            beyond(shapes[lane], u[lane], index[lane] % PATCHES_A_SEGMENT, across[lane])
        });
    }
}

/// Finds each lane's patch, its place `across` and `along` it, and the `factor` on its value.
///
/// On entry `across` spans all the cells, and a small shape's `factor` is p.
#[inline(always)]
fn locate(
    shapes: &[f64],
    u: &[f64],
    index: &mut [u64],
    across: &mut [f64],
    factor: &mut [f64],
    along: &mut [f64],
) {
    const ROUND: f64 = (1u64 << 52) as f64;
    let places = index.iter_mut().zip(across).zip(along).zip(factor);
    for ((((index, across), along), factor), (&a, &u)) in places.zip(shapes.iter().zip(u)) {
        let (small, upper) = (a < LARGE, u > 0.5);
        let tail = if upper { 1.0 - u } else { u };
        let (number, offset) = LADDER.locate(if small { 1.0 - *factor } else { 2.0 * tail });
        *along = offset;
        *factor = if small { *factor } else { a * *across * (1.0 / LARGE.sqrt()) };

        // The cell counts from the start of its own kind, and is kept inside it at both ends.
        let position = (*across - if small { 1.0 } else { 0.0 }) * CELLS as f64 - 0.5;
        let shifted = position.clamp(0.0, CELLS as f64 - 1.0) + ROUND;
        *across = 2.0 * (position - (shifted - ROUND));
        let first = if small { CELLS } else { 2 * CELLS * u64::from(upper) };
        *index = number * PATCHES_A_SEGMENT + first + (shifted.to_bits() & 0xff);
    }
}

/// The direct quantile, kept past the table's last value so that the seam never steps back.
fn beyond(a: f64, u: f64, cell: u64, across: f64) -> f64 {
    if !(0.0..=f64::MAX).contains(&a) || !(0.0..=1.0).contains(&u) {
        return f64::NAN;
    }
    if a == 0.0 {
        return 0.0;
    }
    let end = 1.0 / f64::from(1 << OCTAVES);
    let (number, offset) = LADDER.locate(end.next_up());
    let mut last = [offset];
    piecewise_2d(&PATCHES, &[number * PATCHES_A_SEGMENT + cell], &[across], &mut last);
    let last = if a < LARGE { last[0] * (1.0 - end) } else { a + a.sqrt() * last[0] };
    let x = Gamma::unchecked(a).quantile(u);
    if cell < CELLS { x.min(last) } else { x.max(last) }
}

/// The patches of one cell, a segment each.
fn fit_cell(cell: u64) -> Vec<[Piece; 8]> {
    let ladders = NODES.map(|node| {
        let position = ((cell % CELLS) as f64 + 0.5 * (1.0 + node)) / CELLS as f64;
        match cell / CELLS {
            0 => large_ladder(position, Side::Lower),
            1 => small_ladder(position * (2.0 + position)),
            _ => large_ladder(position, Side::Upper),
        }
    });
    let patch = |segment: usize| {
        let columns: [_; 8] = from_fn(|k| interpolate(from_fn(|node| ladders[node][segment].0[k])));
        from_fn(|degree| Piece(columns.map(|column| column[degree])))
    };
    (0..ladders[0].len()).map(patch).collect()
}

fn small_ladder(shape: f64) -> Vec<Piece> {
    // The limit at shape 0, to rounding.
    let shape = shape.max(1e-18);
    let whole = Tail { side: Side::Lower, mass: 1.0.into() };
    trace::<TERMS>(
        &Gamma::unchecked(shape),
        Variable::Root { whole, shape, span: 1.0 },
        LADDER,
        OCTAVES,
    )
}

fn large_ladder(position: f64, side: Side) -> Vec<Piece> {
    if position == 0.0 {
        let pieces = LADDER.segments(OCTAVES).map(|segment| {
            let z =
                NODES.map(|node| Normal.quantile(0.5 * (segment.centre + segment.radius * node)));
            piece(interpolate(z.map(|z| side.sign() * z)), segment.radius)
        });
        return pieces.collect();
    }
    let shape = LARGE / (position * position);
    let mut pieces =
        trace::<TERMS>(&Gamma::unchecked(shape), Variable::Tail(side), LADDER, OCTAVES);
    for Piece(c) in &mut pieces {
        c[0] -= shape;
        *c = c.map(|c| c / shape.sqrt());
    }
    pieces
}
