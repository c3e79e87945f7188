//! The extremes of a Brownian bridge, which stands for the log price between two dates.
//!
//! A bridge of variance v from x to y, both above a level l, reaches l with the chance
//! exp(-2 (x - l)(y - l)/v). Between two levels w apart it stays with the chance
//!
//! ```text
//! S = sum over all k of  exp(-2 k w (k w + y - x)/v) - exp(-2 (k w + x - l)(k w + y - l)/v)
//! ```
//!
//! by the method of images. Its highest value has the law that the first formula gives.

use batch_math::{exp, exp_m1, lanes, ln};

/// Images whose exponent is below minus this are lost in rounding.
const NEGLIGIBLE: f64 = 40.0;

/// With a variance of this many squared widths, the chance of staying is below e^-NEGLIGIBLE.
const HOPELESS: f64 = 9.0;

/// The bridges of a block of paths over one step.
#[derive(Clone, Copy)]
pub(super) struct Bridges<'a> {
    pub(super) start: &'a [f64],
    pub(super) end: &'a [f64],
    pub(super) variance: &'a [f64],
}

/// The least variance that a bridge is given, so that none is divided by 0.
#[inline(always)]
fn positive(variance: f64) -> f64 {
    if variance > 1e-200 { variance } else { 1e-200 }
}

/// Whether image k, from 1, can matter. Each lane decides alone, to keep its bits in any block.
#[inline(always)]
fn matters(k: f64, width: f64, variance: f64) -> bool {
    let gap = (k - 1.0) * width;
    2.0 * gap * gap < NEGLIGIBLE * variance && variance < HOPELESS * width * width
}

/// The most images that any lane can need.
fn images() -> impl Iterator<Item = f64> {
    (1..=1 + (0.5 * NEGLIGIBLE * HOPELESS).sqrt() as u32).map(f64::from)
}

impl Bridges<'_> {
    /// Multiplies `survival` by the chance of staying above `level` if `side` is -1, or below it if 1.
    pub(super) fn avoid(self, level: f64, side: f64, survival: &mut [f64]) {
        lanes!(mut survival, x = self.start, y = self.end, v = self.variance => {
            let (from, to) = (side * (level - x), side * (level - y));
            *survival *= if from > 0.0 && to > 0.0 { -exp_m1(-2.0 * from * to / positive(v)) } else { 0.0 };
        });
    }

    /// Multiplies `survival` by the chance of staying between two levels. `sum` is scratch space.
    pub(super) fn stay_between(self, [low, high]: [f64; 2], sum: &mut [f64], survival: &mut [f64]) {
        let (width, largest) = (high - low, self.variance.iter().copied().fold(1e-200, f64::max));
        lanes!(mut sum, x = self.start, y = self.end, v = self.variance => {
            *sum = -exp_m1(-2.0 * (x - low) * (y - low) / positive(v));
        });
        for k in images()
            .take_while(|&k| 2.0 * (k - 1.0) * (k - 1.0) * width * width < NEGLIGIBLE * largest)
        {
            lanes!(mut sum, x = self.start, y = self.end, v = self.variance => {
                let (v, x, y, shift) = (positive(v), x - low, y - low, k * width);
                let rate = -2.0 / v;
                let kept = exp(rate * shift * (shift + y - x)) + exp(rate * shift * (shift + x - y));
                let mirrored = exp(rate * (shift + x) * (shift + y)) + exp(rate * (shift - x) * (shift - y));
                *sum += if matters(k, width, v) { kept - mirrored } else { 0.0 };
            });
        }
        lanes!(mut survival, sum, x = self.start, y = self.end, v = self.variance => {
            let is_inside = low < x && x < high && low < y && y < high;
            *survival *= if is_inside && v < HOPELESS * width * width && sum > 0.0 { sum } else { 0.0 };
        });
    }

    /// The highest values if `side` is 1, and the lowest if it is -1, by inversion.
    pub(super) fn extreme(self, side: f64, uniforms: &[f64], out: &mut [f64]) {
        lanes!(mut out, u = uniforms, x = self.start, y = self.end, v = self.variance => {
            let reach = ((y - x) * (y - x) - 2.0 * v * ln(u)).sqrt();
            *out = 0.5 * (x + y + side * reach);
        });
    }

    /// Multiplies `survival` by the chance of avoiding a `level` on the other side than `extreme`,
    /// given that extreme. It is the derivative of S by the extreme, over the extreme's density.
    pub(super) fn avoid_given(
        self,
        level: f64,
        side: f64,
        extreme: &[f64],
        sum: &mut [f64],
        survival: &mut [f64],
    ) {
        sum.fill(0.0);
        // An image's neighbour carries the density, by which all are divided.
        for k in images().chain([images().count() as f64 + 1.0]) {
            lanes!(mut sum, top = extreme, x = self.start, y = self.end, v = self.variance => {
                let (v, x, y, width) = (positive(v), side * (x - level), side * (y - level), side * (top - level));
                let (rate, shift, own) = (-2.0 / v, k * width, (width - x) * (width - y));
                let up = (2.0 * shift + y - x) * exp(rate * (shift * (shift + y - x) - own));
                let down = (2.0 * shift + x - y) * exp(rate * (shift * (shift + x - y) - own));
                let beyond = (2.0 * shift + x + y) * exp(rate * ((shift + x) * (shift + y) - own));
                let before = (2.0 * shift - x - y) * exp(rate * ((shift - x) * (shift - y) - own));
                *sum += if k == 1.0 || matters(k - 1.0, width, v) { k * (beyond + before - up - down) } else { 0.0 };
            });
        }
        lanes!(mut survival, sum, top = extreme, x = self.start, y = self.end, v = self.variance => {
            let (x, y, width) = (side * (x - level), side * (y - level), side * (top - level));
            let (density, is_inside) = (2.0 * width - x - y, x > 0.0 && y > 0.0);
            let chance = if density > 0.0 && v > 1e-200 { sum / density } else { 1.0 };
            *survival *= if is_inside && v < HOPELESS * width * width && chance > 0.0 { chance } else { 0.0 };
        });
    }
}
