//! A smooth function of two variables, as polynomial patches that are built when first read.
//!
//! A patch depends on its place alone, so the order of reading changes no value.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};
use std::sync::OnceLock;

use batch_math::{polynomial, vectorize};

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

/// Adding 2^52 moves a whole number to the low bits; a cast would not vectorise.
const SHIFT: f64 = (1u64 << 52) as f64;

/// Coefficients by the power of the row offset, then of the column offset.
#[derive(Clone)]
#[repr(align(64))]
struct Patch([[f64; ORDER]; ORDER]);

/// Up to `CHUNK` points at which to read a surface, and the scratch that it takes.
#[repr(align(64))]
pub(super) struct Points {
    pub(super) row: [f64; CHUNK],
    pub(super) column: [f64; CHUNK],
    indices: [u32; CHUNK],
    cubics: [[f64; 4]; CHUNK],
}

impl Points {
    pub(super) fn new() -> Self {
        Self {
            row: [0.0; CHUNK],
            column: [0.0; CHUNK],
            indices: [0; CHUNK],
            cubics: [[0.0; 4]; CHUNK],
        }
    }
}

/// The function on [0, rows] x [0, columns], with a patch on each unit square.
#[derive(Clone)]
pub(super) struct Surface {
    rows: usize,
    columns: usize,
    /// Row by row, and then one of NaN for the points outside.
    patches: Box<[OnceLock<Box<Patch>>]>,
}

impl Surface {
    pub(super) fn new(rows: usize, columns: usize) -> Self {
        let outside = OnceLock::from(Box::new(Patch([[f64::NAN; ORDER]; ORDER])));
        let patches = (0..rows * columns).map(|_| OnceLock::new()).chain([outside]).collect();
        Self { rows, columns, patches }
    }

    /// The function at `points`, which it overwrites, and NaN outside its domain.
    ///
    /// `exact` takes a row, a column and perhaps an estimate, and must be the same in every call.
    pub(super) fn evaluate(
        &self,
        points: &mut Points,
        out: &mut [f64],
        exact: &dyn Fn(f64, f64, Option<f64>) -> f64,
    ) {
        let (rows, columns, patches) = (self.rows, self.columns, &self.patches[..]);
        vectorize(
            #[inline(always)]
            move || {
                let width = out.len().min(CHUNK);
                let Points { row, column, indices, cubics } = points;
                for lane in 0..width {
                    let (y, x) = (row[lane], column[lane]);
                    let is_inside =
                        (y >= 0.0) & (y <= rows as f64) & (x >= 0.0) & (x <= columns as f64);
                    let ((i, y), (j, x)) = (split(y, rows), split(x, columns));
                    let index = i.wrapping_mul(columns as u32).wrapping_add(j);
                    indices[lane] = if is_inside { index } else { (rows * columns) as u32 };
                    (row[lane], column[lane]) = (y, x);
                }
                // First across a patch's coefficients, which leaves a cubic, and then across lanes.
                // The atomic load also keeps the compiler from turning this loop into slow gathers.
                for lane in 0..width {
                    let index = indices[lane] as usize;
                    let patch = match patches[index].get() {
                        Some(patch) => patch,
                        None => self.build(index, exact),
                    };
                    let (powers, square) =
                        (estrin(row[lane], &patch.0), column[lane] * column[lane]);
                    for n in 0..4 {
                        cubics[lane][n] = powers[n + 4].mul_add(square * square, powers[n]);
                    }
                }
                for lane in 0..width {
                    out[lane] = polynomial(column[lane], &cubics[lane]);
                }
            },
        );
    }

    #[cold]
    fn build(&self, index: usize, exact: &dyn Fn(f64, f64, Option<f64>) -> f64) -> &Patch {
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
            let transposed = std::array::from_fn(|i| by_column.map(|powers| powers[i]));
            Box::new(Patch(interpolate(transposed)))
        })
    }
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

/// `N` polynomials at one point. Estrin's scheme has a shorter chain than Horner's.
#[inline(always)]
pub(super) fn estrin<const N: usize>(x: f64, c: &[[f64; N]; ORDER]) -> [f64; N] {
    let (square, mut values) = (x * x, [0.0; N]);
    for (n, value) in values.iter_mut().enumerate() {
        let low = c[3][n].mul_add(x, c[2][n]).mul_add(square, c[1][n].mul_add(x, c[0][n]));
        let high = c[7][n].mul_add(x, c[6][n]).mul_add(square, c[5][n].mul_add(x, c[4][n]));
        *value = high.mul_add(square * square, low);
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
