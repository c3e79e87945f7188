//! The table of one gamma or beta law.

use std::sync::OnceLock;

use batch_math::{Piece, exp, lanes, ln, piecewise, vectorize};

use super::{Curve, Ladder, MISSING, Variable, trace};
use crate::column::{CHUNK, assert_same_length, fill_missing};
use crate::special::{Side, Tail};

const LADDER: Ladder = Ladder::FINE;
/// The Taylor terms that reach rounding error on its segments.
const TERMS: usize = 14;

/// The direct routine gets about one `u` in 2 to this power.
const OCTAVES: u32 = 13;

/// How a table divides (0, 1). A tail's quantile goes as the tail to the power 1 / shape, which for
/// a small shape is too steep for a polynomial, so that root is taken first.
#[derive(Clone, Copy)]
pub(crate) enum Layout {
    /// No root: each half of (0, 1) has a ladder.
    Halves,
    /// As `Halves`, for a symmetric law, with the ladder's segments halved so many times.
    Mirrored { halvings: u32 },
    /// One ladder in the root of the tail on this side.
    OneRoot { side: Side, shape: f64 },
    /// The root of each tail, up to the point that `pivot` marks. The shapes are lower, upper.
    TwoRoots { pivot: Tail, shapes: [f64; 2] },
}

impl Layout {
    /// From this shape on, a table needs no root.
    pub(crate) const GENTLE: f64 = 0.15;

    fn ladder(self) -> Ladder {
        if let Self::Mirrored { halvings } = self { LADDER.halved(halvings) } else { LADDER }
    }
}

/// A law and its pieces, which are fitted on first use.
#[derive(Clone)]
pub(crate) struct Table<L> {
    pub(crate) law: L,
    layout: Layout,
    roots: Option<Roots>,
    pieces: OnceLock<Box<[Piece]>>,
}

impl<L: Curve> Table<L> {
    pub(crate) fn new(law: L, layout: Layout) -> Self {
        Self { law, layout, roots: Roots::new(layout), pieces: OnceLock::new() }
    }

    /// The signed quantile of each `u`: see [`Curve`].
    pub(crate) fn signed_quantiles(&self, u: &[f64], out: &mut [f64]) {
        assert_same_length([u, out]);
        let pieces = self.pieces.get_or_init(|| self.fit());
        let mut index = [0; CHUNK];
        for (u, out) in u.chunks(CHUNK).zip(out.chunks_mut(CHUNK)) {
            match &self.roots {
                None => look_up_halves(self.layout.ladder(), pieces, u, &mut index, out),
                Some(roots) => roots.look_up(pieces, u, &mut index, out),
            }
            fill_missing(out, |lane| self.law.signed_quantile(u[lane]));
        }
    }

    /// The pieces, with those of two ladders taking turns.
    fn fit(&self) -> Box<[Piece]> {
        let ladder =
            |variable, octaves| trace::<TERMS>(&self.law, variable, self.layout.ladder(), octaves);
        let [lower, upper] = match self.layout {
            Layout::Halves => {
                [Side::Lower, Side::Upper].map(|side| ladder(Variable::Tail(side), OCTAVES))
            }
            Layout::Mirrored { .. } => {
                let lower = ladder(Variable::Tail(Side::Lower), OCTAVES);
                let upper = lower.iter().map(|piece| Piece(piece.0.map(|c| -c))).collect();
                [lower, upper]
            }
            Layout::OneRoot { side, shape } => {
                // P(v < ε) is about shape ε, so a smaller shape needs fewer octaves.
                let octaves = OCTAVES.saturating_add_signed(libm::ilogb(shape) + 1).max(1);
                let whole = Tail { side, mass: 1.0.into() };
                let pieces = ladder(Variable::Root { whole, shape, span: 1.0 }, octaves);
                return pieces.into_iter().chain([MISSING]).collect();
            }
            Layout::TwoRoots { pivot, shapes } => [Side::Lower, Side::Upper].map(|side| {
                let whole = Tail { side, mass: pivot.on(side) };
                ladder(Variable::Root { whole, shape: shapes[side as usize], span: 0.5 }, 1)
            }),
        };
        lower.into_iter().zip(upper).flat_map(<[Piece; 2]>::from).chain([MISSING]).collect()
    }
}

fn look_up_halves(ladder: Ladder, pieces: &[Piece], u: &[f64], index: &mut [u64], out: &mut [f64]) {
    vectorize(
        #[inline(always)]
        || {
            for ((index, t), &u) in index.iter_mut().zip(&mut *out).zip(u) {
                let upper = u > 0.5;
                let (number, offset) = ladder.locate(2.0 * if upper { 1.0 - u } else { u });
                (*index, *t) = (2 * number + u64::from(upper), offset);
            }
        },
    );
    piecewise(pieces, index, out);
}

/// What a lookup needs to take the root of a tail. Each pair is lower, upper.
#[derive(Clone, Copy)]
struct Roots {
    /// The u that divides the sides, as a sum of two parts.
    pivot: (f64, f64),
    inverse_masses: [f64; 2],
    inverse_shapes: [f64; 2],
    /// 1 if there are two ladders, and 0 if there is one.
    paired: u64,
}

impl Roots {
    fn new(layout: Layout) -> Option<Self> {
        let (pivot, shapes, paired) = match layout {
            Layout::Halves | Layout::Mirrored { .. } => return None,
            Layout::OneRoot { side, shape } => (Tail { side, mass: 1.0.into() }, [shape; 2], 0),
            Layout::TwoRoots { pivot, shapes } => (pivot, shapes, 1),
        };
        let masses = [Side::Lower, Side::Upper].map(|side| pivot.on(side).split());
        Some(Self {
            pivot: masses[0],
            inverse_masses: masses.map(|(mass, _)| 1.0 / mass),
            inverse_shapes: shapes.map(f64::recip),
            paired,
        })
    }

    fn look_up(self, pieces: &[Piece], u: &[f64], index: &mut [u64], out: &mut [f64]) {
        let mut roots = [0.0; CHUNK];
        let Self { pivot, inverse_masses, inverse_shapes, paired } = self;
        let span = if paired == 1 { 0.5 } else { 1.0 };
        // The logarithm and the exponential have a loop each: short chains let more lanes overlap.
        lanes!(mut out, u => {
            let gap = (u - pivot.0) - pivot.1;
            let upper = gap > 0.0;
            let inverse_mass = if upper { inverse_masses[1] } else { inverse_masses[0] };
            let tail = if upper { 1.0 - u } else { u };
            // The tail's share of its side, less one. Near the pivot this has more digits.
            let excess = -gap.abs() * inverse_mass;
            let share = if excess > -0.5 { 1.0 + excess } else { tail * inverse_mass };
            let inverse_shape = if upper { inverse_shapes[1] } else { inverse_shapes[0] };
            *out = (ln(share) + (excess - (share - 1.0))) * inverse_shape;
        });
        lanes!(mut p = roots[..u.len()], out => *p = exp(out));
        vectorize(
            #[inline(always)]
            || {
                for (((index, p), t), &u) in index.iter_mut().zip(&roots).zip(&mut *out).zip(u) {
                    let (number, offset) = LADDER.locate(1.0 - span * *p);
                    let upper = u64::from(u - pivot.0 > pivot.1);
                    (*index, *t) = ((number << paired) + (upper & paired), offset);
                }
            },
        );
        piecewise(pieces, index, out);
        lanes!(mut out, p = roots => *out *= p);
    }
}
