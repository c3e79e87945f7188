//! A smooth function of two variables, as polynomial patches that are built when first read.
//!
//! A patch depends on its place alone, so the order of reading changes no value.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};
use std::sync::OnceLock;

use batch_math::{Piece, patchwise, polynomial, vectorize};

/// Lanes that go through the stages of a batch routine together, in scratch on the stack.
pub(super) const CHUNK: usize = 64;
/// Coefficients of a polynomial: one cache line, and one AVX-512 register.
pub(super) const ORDER: usize = 8;
/// -cos(k pi/7) / 2. They include the ends, so that neighbouring polynomials meet.
pub(super) const NODES: [f64; ORDER] = [
    -0.5,
    -0.4504844339512096,
    -0.3117449009293668,
    -0.1112604669781572,
    0.1112604669781572,
    0.3117449009293668,
    0.4504844339512096,
    0.5,
];

/// The last Chebyshev coefficient on the nodes' range, for a unit of the highest power. Those that
/// are left out are smaller, so it stands for the error.
const LAST_CHEBYSHEV: f64 = 1.0 / (1 << (2 * ORDER - 3)) as f64;

/// Adding 2^52 moves a whole number to the low bits; a cast would not vectorise.
const SHIFT: f64 = (1u64 << 52) as f64;

/// Coefficients by the power of the row offset, then of the column offset.
type Patch = [Piece; ORDER];

/// The patch of the points outside, and of those where no patch is accurate enough.
static MISSING: Patch = [Piece([f64::NAN; ORDER]); ORDER];

/// Takes a row, a column and perhaps an estimate, and must be the same in every call.
type Exact<'a> = &'a dyn Fn(f64, f64, Option<f64>) -> f64;
/// The error that is allowed, given a row, a column and the value there.
type Tolerance<'a> = &'a dyn Fn(f64, f64, f64) -> f64;

/// Up to `CHUNK` points at which to read a surface, and the scratch that it takes.
#[repr(align(64))]
pub(super) struct Points {
    pub(super) row: [f64; CHUNK],
    pub(super) column: [f64; CHUNK],
    indices: [u32; CHUNK],
}

impl Points {
    pub(super) fn new() -> Self {
        Self { row: [0.0; CHUNK], column: [0.0; CHUNK], indices: [0; CHUNK] }
    }
}

/// The function on [0, rows] x [0, columns], with a patch on each unit square.
#[derive(Clone)]
pub(super) struct Surface {
    rows: usize,
    columns: usize,
    /// Row by row, and then one for the points outside. `None` is [`MISSING`].
    patches: Box<[OnceLock<Option<Box<Patch>>>]>,
}

impl Surface {
    pub(super) fn new(rows: usize, columns: usize) -> Self {
        let outside = OnceLock::from(None);
        let patches = (0..rows * columns).map(|_| OnceLock::new()).chain([outside]).collect();
        Self { rows, columns, patches }
    }

    /// The function at `points`, which it overwrites, and NaN outside its domain.
    pub(super) fn evaluate(&self, points: &mut Points, out: &mut [f64], exact: Exact<'_>) {
        self.evaluate_within(points, out, exact, None);
    }

    /// The same, and NaN too on a patch whose estimated error is beyond `tolerance` at any node.
    pub(super) fn evaluate_within(
        &self,
        Points { row, column, indices }: &mut Points,
        out: &mut [f64],
        exact: Exact<'_>,
        tolerance: Option<Tolerance<'_>>,
    ) {
        let (rows, columns, width) = (self.rows, self.columns, out.len().min(CHUNK));
        vectorize(
            #[inline(always)]
            || {
                for lane in 0..width {
                    let (y, x) = (row[lane], column[lane]);
                    let is_inside =
                        (y >= 0.0) & (y <= rows as f64) & (x >= 0.0) & (x <= columns as f64);
                    let ((i, y), (j, x)) = (split(y, rows), split(x, columns));
                    let index = i.wrapping_mul(columns as u32).wrapping_add(j);
                    indices[lane] = if is_inside { index } else { (rows * columns) as u32 };
                    (row[lane], column[lane]) = (y, x);
                }
            },
        );
        let mut patches = [&MISSING; CHUNK];
        for (patch, &index) in patches.iter_mut().zip(&indices[..width]) {
            let built = self.patches[index as usize].get();
            let built = built.unwrap_or_else(|| self.build(index as usize, exact, tolerance));
            *patch = built.as_deref().unwrap_or(&MISSING);
        }
        patchwise(&patches, row, column, &mut out[..width]);
    }

    #[cold]
    fn build(
        &self,
        index: usize,
        exact: Exact<'_>,
        tolerance: Option<Tolerance<'_>>,
    ) -> &Option<Box<Patch>> {
        self.patches[index].get_or_init(|| {
            let (row, column) = ((index / self.columns) as f64, (index % self.columns) as f64);
            let mut values = [[0.0; ORDER]; ORDER];
            for j in 0..ORDER {
                for i in 0..ORDER {
                    let estimate = match (j, i) {
                        (0, 0) => None,
                        (0, _) => Some(extrapolate(i, |i| values[0][i])),
                        _ => {
                            // The error of this extrapolation was much the same one node back.
                            let along = |i: usize| extrapolate(j, |j| values[j][i]);
                            Some(
                                along(i)
                                    + if i > 0 { values[j][i - 1] - along(i - 1) } else { 0.0 },
                            )
                        }
                    };
                    values[j][i] =
                        exact(row + (0.5 + NODES[i]), column + (0.5 + NODES[j]), estimate);
                }
            }
            let by_column = interpolate(values);
            let is_enough = tolerance.is_none_or(|tolerance| {
                let by_row = interpolate(transpose(values));
                (0..ORDER * ORDER).map(|node| (node / ORDER, node % ORDER)).all(|(i, j)| {
                    let last = by_column[ORDER - 1][i].abs() + by_row[ORDER - 1][j].abs();
                    let (y, x) = (row + (0.5 + NODES[i]), column + (0.5 + NODES[j]));
                    LAST_CHEBYSHEV * last <= tolerance(y, x, values[j][i])
                })
            });
            is_enough.then(|| Box::new(interpolate(transpose(by_column)).map(Piece)))
        })
    }
}

fn transpose(matrix: [[f64; ORDER]; ORDER]) -> [[f64; ORDER]; ORDER] {
    std::array::from_fn(|i| matrix.map(|row| row[i]))
}

/// The value at node `k` of the parabola through the three nodes before it, or as many as exist.
fn extrapolate(k: usize, value: impl Fn(usize) -> f64) -> f64 {
    let slope = |k: usize| (value(k) - value(k - 1)) / (NODES[k] - NODES[k - 1]);
    let mut rise = if k > 1 { slope(k - 1) } else { 0.0 };
    if k > 2 {
        rise += (rise - slope(k - 2)) * ((NODES[k] - NODES[k - 2]) / (NODES[k - 1] - NODES[k - 3]));
    }
    value(k - 1) + rise * (NODES[k] - NODES[k - 1])
}

/// The coefficients of `N` polynomials, lowest degree first, from their values at `NODES`.
pub(super) fn interpolate<const N: usize>(mut values: [[f64; N]; ORDER]) -> [[f64; N]; ORDER] {
    // Divided differences, and then Newton's form multiplied out.
    for span in 1..ORDER {
        for k in (span..ORDER).rev() {
            let inverse = 1.0 / (NODES[k] - NODES[k - span]);
            values[k] = std::array::from_fn(|n| (values[k][n] - values[k - 1][n]) * inverse);
        }
    }
    for node in (0..ORDER - 1).rev() {
        for k in node..ORDER - 1 {
            values[k] = std::array::from_fn(|n| values[k][n] - NODES[node] * values[k + 1][n]);
        }
    }
    values
}

/// ln x within 2e-14 and rounding for a normal, positive x, in fewer steps than `batch_math::ln`.
/// Any other x gives a number beyond 700 in size, which lies outside every surface.
#[inline(always)]
pub(super) fn coordinate_ln(x: f64) -> f64 {
    const ATANH: [f64; 8] =
        [2.0, 2.0 / 3.0, 0.4, 2.0 / 7.0, 2.0 / 9.0, 2.0 / 11.0, 2.0 / 13.0, 2.0 / 15.0];
    let biased = x.to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits()) >> 52;
    let mantissa = f64::from_bits(x.to_bits().wrapping_sub(biased.wrapping_sub(1023) << 52));
    let exponent = f64::from_bits(SHIFT.to_bits() | biased) - (SHIFT + 1023.0);
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    s.mul_add(polynomial(s * s, &ATANH), exponent * LN_2)
}

/// The unit cell of `x` in [0, `cells`], and its offset from the middle of that cell.
#[inline(always)]
pub(super) fn split(x: f64, cells: usize) -> (u32, f64) {
    let last = cells as f64 - 1.0;
    let cell = if x < last { x.floor() } else { last };
    ((cell + SHIFT).to_bits() as u32, x - cell - 0.5)
}
