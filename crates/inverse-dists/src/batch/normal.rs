//! Normal quantiles of a column.

use std::sync::LazyLock;

use batch_math::{Piece, lanes, piecewise, vectorize};

use crate::column::{CHUNK, assert_same_length, fill_missing};
use crate::table::{Ladder, MISSING, NODES, interpolate, piece};
use crate::{Law, Normal};

const LADDER: Ladder = Ladder::FINE;
const OCTAVES: u32 = 16;
const SQRT_2PI: f64 = 2.5066282746310007;

/// z / (u - 1/2) in v = 2 min(u, 1 - u). The ratio keeps z's relative accuracy at the median.
static PIECES: LazyLock<Vec<Piece>> = LazyLock::new(|| {
    let ratio = |u: f64| if u == 0.5 { SQRT_2PI } else { Normal.quantile(u) / (u - 0.5) };
    let pieces = LADDER.segments(OCTAVES).map(|segment| {
        let values = NODES.map(|node| ratio(0.5 * (segment.centre + segment.radius * node)));
        piece(interpolate(values), segment.radius)
    });
    pieces.chain([MISSING]).collect()
});

/// The standard normal quantile of each `u`, within 1e-12 relative.
///
/// # Panics
/// If the slices differ in length.
pub fn normal_quantiles(u: &[f64], out: &mut [f64]) {
    assert_same_length([u, out]);
    let mut index = [0; CHUNK];
    for (u, out) in u.chunks(CHUNK).zip(out.chunks_mut(CHUNK)) {
        vectorize(
            #[inline(always)]
            || {
                for ((index, t), &u) in index.iter_mut().zip(&mut *out).zip(u) {
                    (*index, *t) = LADDER.locate(2.0 * if u < 1.0 - u { u } else { 1.0 - u });
                }
            },
        );
        piecewise(&PIECES, &index, out);
        lanes!(mut out, u => *out *= u - 0.5);
        fill_missing(out, |lane| Normal.quantile(u[lane]));
    }
}
