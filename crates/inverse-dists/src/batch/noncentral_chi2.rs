//! Noncentral chi-square quantiles with fixed degrees of freedom and a noncentrality a lane.
//!
//! With y = x/2, a = dof/2 and m = noncentrality/2, Y has mean a + m and variance a + 2m. For small
//! a the quantile turns sharply at h = -ln u = m, from a steep power of u to nearly a line: it has
//! branch points about 3a off the real axis there. The column coordinate unfolds them, so that one
//! uniform grid of patches fits every law.

use std::f64::consts::LN_2;
use std::fmt;

use batch_math::{exp, lanes, ln};

use super::surface::{CHUNK, Points, Surface, coordinate_ln};
use crate::column::{assert_same_length, fill_missing};
use crate::special::{Scaled, Side, Tail};
use crate::{Error, Law, NoncentralChi2};

/// The table starts at this variance. Below it nearly every quantile is a power of u.
const LEAST_VARIANCE: f64 = 1e-6;
/// Coordinates treat a larger a or m as this. The law is normal to rounding long before.
const LARGEST: (f64, f64) = (1e40, 1e70);
/// From this variance on, rounding in y would spoil a node more than Cornish and Fisher's error does.
const NEARLY_NORMAL: f64 = 1e8;
/// Where h is larger, that is u is under 1e-5, the direct routine answers.
const DEEPEST: f64 = 11.5;
/// The height of a patch in b. This and the constants of `Chart` give about the fewest patches
/// that keep the error in u under 5e-9.
const HEIGHT: f64 = 0.38;
/// Columns of width 1 up to c = 0. The upper tail is smoother: two of width `WIDE` follow, and two
/// of twice that.
const NARROW_COLUMNS: usize = 24;
const WIDE: f64 = 1.6;

/// [`NoncentralChi2`] laws with the same degrees of freedom and a noncentrality a lane.
///
/// Each part of the table is built when it is first read, so keep the table and share it.
#[derive(Clone)]
pub struct NoncentralChi2Table {
    central: NoncentralChi2,
    /// `central`, with a capped.
    tabulated: NoncentralChi2,
    chart: Chart,
    /// ln(y / mean) in units of the standard deviation over the mean.
    surface: Surface,
}

impl NoncentralChi2Table {
    /// The table for these degrees of freedom.
    ///
    /// # Errors
    /// Unless they are from 0 to 1e300.
    pub fn new(dof: f64) -> Result<Self, Error> {
        let central = NoncentralChi2::new(dof, 0.0)?;
        let tabulated = NoncentralChi2::new(dof.min(2.0 * LARGEST.0), 0.0)?;
        let chart = Chart::new(tabulated.a());
        let surface = Surface::new(chart.rows as usize, NARROW_COLUMNS + 4);
        Ok(Self { central, tabulated, chart, surface })
    }

    /// The quantile of each `u`, with an error in u under 1e-8.
    ///
    /// A lane that [`NoncentralChi2`] would refuse gives NaN.
    ///
    /// # Panics
    /// If the slices differ in length.
    pub fn quantiles(&self, noncentralities: &[f64], u: &[f64], out: &mut [f64]) {
        assert_same_length([noncentralities, u, out]);
        let (chart, a, ln_factorial) = (self.chart, self.central.a(), self.central.ln_factorial);
        // Below this a ln y, the first term of the lower tail gives y within 1e-10.
        let power_law = if a > 0.0 { a * (libm::log(a).min(0.0) - 30.0) } else { 0.0 };
        let inverse_a = 1.0 / a;

        let (mut points, mut h) = (Points::new(), [0.0; CHUNK]);
        let chunks = noncentralities.chunks(CHUNK).zip(u.chunks(CHUNK)).zip(out.chunks_mut(CHUNK));
        for ((l, u), out) in chunks {
            let Points { row, column, .. } = &mut points;
            // Short loops, so that the processor overlaps their passes.
            lanes!(u, mut h => *h = -ln(u));
            lanes!(l, mut row => *row = chart.row_argument(capped(l)));
            lanes!(mut row = row[..l.len()] => *row = coordinate_ln(*row));
            lanes!(l, h, mut row, mut column => {
                let is_power = 0.5 * l - h + ln_factorial < power_law;
                let argument = chart.column_argument(capped(l), *row, h);
                *column = if is_power | (h > DEEPEST) { f64::NAN } else { argument };
                *row = chart.row(*row);
            });
            lanes!(mut column = column[..l.len()] => *column = Chart::column(coordinate_ln(*column)));
            self.surface.evaluate(&mut points, out, &|row, column, estimate| {
                self.exact(row, column, estimate)
            });
            lanes!(mut out, l, h, mut factor = points.row => {
                let (m, excess) = (0.5 * l, 0.5 * l - h + ln_factorial);
                let tabulated = *out * ((a + l).sqrt() / (a + m));
                *out = if excess < power_law { excess * inverse_a } else { tabulated };
                let mean = if excess < power_law { 1.0 } else { a + m };
                *factor = if (0.0..=1e300).contains(&l) { 2.0 * mean } else { f64::NAN };
            });
            lanes!(mut out, factor = points.row => *out = factor * exp(*out));
        }
        fill_missing(out, |lane| {
            let l = noncentralities[lane];
            let is_valid = (0.0..=1e300).contains(&l);
            if is_valid { self.central.with_m(0.5 * l).quantile(u[lane]) } else { f64::NAN }
        });
    }

    /// The tabulated function, by the direct routine.
    fn exact(&self, row: f64, column: f64, estimate: Option<f64>) -> f64 {
        let (m, h) = self.chart.point(row, column);
        let target = if h > LN_2 {
            Tail { side: Side::Lower, mass: Scaled { factor: 1.0, log: -h } }
        } else {
            Tail { side: Side::Upper, mass: (-libm::expm1(-h)).into() }
        };
        let (law, mean) = (self.tabulated.with_m(m), self.chart.a + m);
        let unit = (mean + m).sqrt() / mean;
        let log = if mean + m >= NEARLY_NORMAL {
            libm::log1p(unit * law.standardised(target))
        } else if let Some(log) = law.ln_power_law(target) {
            log - libm::log(mean)
        } else {
            let start =
                estimate.map_or_else(|| law.estimate(target), |p| mean * libm::exp(p * unit));
            libm::log(law.refine(target, start) / mean)
        };
        log / unit
    }
}

impl fmt::Debug for NoncentralChi2Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NoncentralChi2Table").field("dof", &self.central.mean()).finish()
    }
}

/// m for the coordinates, from the noncentrality.
#[inline(always)]
fn capped(noncentrality: f64) -> f64 {
    if noncentrality < LARGEST.1 { 0.5 * noncentrality } else { 0.5 * LARGEST.1 }
}

/// The coordinates of (m, h).
///
/// Rows are even in b = ln((1 + k) / (k + tau)), with tau^2 the least variance over the variance.
/// So b is half the log variance at first, and ends as a multiple of the skewness.
///
/// Columns follow c = ln(S / (h (8 + mean))), where 4 S (S - turn + h) = bluntness is a
/// hyperbola that rounds off max(turn - h, 0).
#[derive(Clone, Copy)]
struct Chart {
    a: f64,
    least_variance: f64,
    k: f64,
    /// What 2b lacks of ln(variance / a) where it starts.
    skipped: f64,
    rows: f64,
    rows_per_unit: f64,
}

impl Chart {
    fn new(a: f64) -> Self {
        let least_variance = a.max(LEAST_VARIANCE);
        let k = (least_variance / (150.0 + 7.0 * least_variance)).sqrt();
        let range = libm::log1p(1.0 / k);
        let rows = (range / HEIGHT).ceil();
        let skipped = if a > 0.0 { libm::log(least_variance / a) } else { 0.0 };
        Self { a, least_variance, k, skipped, rows, rows_per_unit: rows / range }
    }

    /// e^b.
    #[inline(always)]
    fn row_argument(self, m: f64) -> f64 {
        let root = ((self.a + 2.0 * m) * (1.0 / self.least_variance)).sqrt();
        (1.0 + self.k) * root / self.k.mul_add(root, 1.0)
    }

    /// b in units of rows. Rounding must not carry the two ends outside.
    #[inline(always)]
    fn row(self, b: f64) -> f64 {
        let row = b * self.rows_per_unit;
        if row < -1e-12 { row } else { row.max(0.0).min(self.rows) }
    }

    /// The real part of h at the branch points, nearly.
    #[inline(always)]
    fn turn(self, m: f64, b: f64) -> f64 {
        self.a.mul_add(2.0 * b + self.skipped, m)
    }

    /// The square of their imaginary part, nearly.
    #[inline(always)]
    fn bluntness(self) -> f64 {
        6.75 * self.a * self.a
    }

    /// c in units of columns.
    #[inline(always)]
    fn column(c: f64) -> f64 {
        let wide = c * (1.0 / WIDE);
        NARROW_COLUMNS as f64 + if c < 0.0 { c } else { wide.min(wide.mul_add(0.5, 1.0)) }
    }

    /// e^c.
    #[inline(always)]
    fn column_argument(self, m: f64, b: f64, h: f64) -> f64 {
        let (gap, blunt) = (self.turn(m, b) - h, self.bluntness());
        let sum = gap.mul_add(gap, blunt).sqrt() + gap.abs();
        let (above, below) = if gap > 0.0 { (sum, 2.0) } else { (blunt, 2.0 * sum) };
        above / (below * h * (8.0 + self.a + m))
    }

    /// (m, h) at a row and a column.
    fn point(self, row: f64, column: f64) -> (f64, f64) {
        let x = column - NARROW_COLUMNS as f64;
        let c = if x < 0.0 { x } else { WIDE * x.max(2.0 * x - 2.0) };
        let b = row / self.rows_per_unit;
        let tau = self.k * libm::expm1((self.rows - row) / self.rows_per_unit);
        let m = capped((self.least_variance / (tau * tau) - self.a).max(0.0));
        let (turn, slope) = (self.turn(m, b), libm::exp(c) * (8.0 + self.a + m));
        let blunt = self.bluntness();
        (m, (turn + (turn * turn + (1.0 + 1.0 / slope) * blunt).sqrt()) / (2.0 + 2.0 * slope))
    }
}
