//! Eight complex numbers side by side, which the compiler keeps in vector registers.
//!
//! Every operation acts lane by lane, so the bits do not depend on the width of the registers.

use std::array::from_fn;
use std::f64::consts::FRAC_PI_2;
use std::ops::{Add, Mul, Sub};

use batch_math::polynomial;

/// A complex number. Its arithmetic rounds alike everywhere.
pub type Complex = num_complex::Complex<f64>;

pub(crate) const LANES: usize = 8;

/// A real number for each lane.
pub(crate) type Reals = [f64; LANES];

/// Makes a value for each lane. Unlike `from_fn`, it is always inlined.
macro_rules! each {
    ($lane:ident => $value:expr) => {{
        let mut values = [0.0; $crate::pack::LANES];
        #[allow(clippy::needless_range_loop)]
        for $lane in 0..$crate::pack::LANES {
            values[$lane] = $value;
        }
        values
    }};
}
pub(crate) use each;

/// The places of a pack's lanes in a row of packs.
#[inline(always)]
pub(crate) fn places(pack: usize) -> Reals {
    let first = (pack * LANES) as f64;
    each!(l => first + l as f64)
}

#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(crate) struct Pack {
    pub(crate) re: Reals,
    pub(crate) im: Reals,
}

/// Taylor's coefficients (-1)^n / (2 n + first)!. Nine reach 1e-17 within an eighth of a turn.
const fn taylor(first: usize) -> [f64; 9] {
    let (mut terms, mut n) = ([1.0; 9], 1);
    while n < terms.len() {
        terms[n] = -terms[n - 1] / ((2 * n + first) * (2 * n + first - 1)) as f64;
        n += 1;
    }
    terms
}

/// The cosine and sine of so many whole turns.
#[inline(always)]
fn cos_sin(turns: f64) -> (f64, f64) {
    // Adding 1.5 * 2^52 rounds to an integer, which lands in the low bits of the mantissa.
    const ROUND: f64 = (3u64 << 51) as f64;
    let shifted = turns.mul_add(4.0, ROUND);
    let (quadrant, x) = (shifted.to_bits(), turns.mul_add(4.0, ROUND - shifted) * FRAC_PI_2);
    let cos = polynomial(x * x, &const { taylor(0) });
    let sin = x * polynomial(x * x, &const { taylor(1) });
    let (cos, sin) = if quadrant & 1 == 0 { (cos, sin) } else { (-sin, cos) };
    if quadrant & 2 == 0 { (cos, sin) } else { (-cos, -sin) }
}

impl Pack {
    pub(crate) const ZERO: Self = Self::splat(Complex::new(0.0, 0.0));
    pub(crate) const ONE: Self = Self::splat(Complex::new(1.0, 0.0));

    #[inline(always)]
    pub(crate) const fn splat(z: Complex) -> Self {
        Self { re: [z.re; LANES], im: [z.im; LANES] }
    }

    pub(crate) fn from_lanes(value: impl FnMut(usize) -> Complex) -> Self {
        let values: [Complex; LANES] = from_fn(value);
        Self { re: values.map(|z| z.re), im: values.map(|z| z.im) }
    }

    /// e^(2 pi i turns).
    #[inline(always)]
    pub(crate) fn turned(turns: Reals) -> Self {
        let mut wave = Self::ZERO;
        for (l, turns) in turns.into_iter().enumerate() {
            (wave.re[l], wave.im[l]) = cos_sin(turns);
        }
        wave
    }

    /// e^(2 pi i k turns), for the places k of this pack in its row.
    #[inline(always)]
    pub(crate) fn wave(pack: usize, turns: f64) -> Self {
        let k = places(pack);
        Self::turned(each!(l => k[l] * turns))
    }

    #[inline(always)]
    pub(crate) fn lane(&self, lane: usize) -> Complex {
        Complex::new(self.re[lane], self.im[lane])
    }

    #[inline(always)]
    pub(crate) fn conj(self) -> Self {
        Self { re: self.re, im: each!(l => -self.im[l]) }
    }

    #[inline(always)]
    pub(crate) fn times_i(self) -> Self {
        Self { re: each!(l => -self.im[l]), im: self.re }
    }

    #[inline(always)]
    pub(crate) fn scaled(self, by: Reals) -> Self {
        Self { re: each!(l => self.re[l] * by[l]), im: each!(l => self.im[l] * by[l]) }
    }

    /// self + a b, for a real b.
    #[inline(always)]
    pub(crate) fn plus_scaled(self, a: Self, b: Reals) -> Self {
        Self {
            re: each!(l => a.re[l].mul_add(b[l], self.re[l])),
            im: each!(l => a.im[l].mul_add(b[l], self.im[l])),
        }
    }
}

impl Add for Pack {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: each!(l => self.re[l] + other.re[l]), im: each!(l => self.im[l] + other.im[l]) }
    }
}

impl Sub for Pack {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: each!(l => self.re[l] - other.re[l]), im: each!(l => self.im[l] - other.im[l]) }
    }
}

impl Mul for Pack {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: each!(l => self.re[l].mul_add(other.re[l], -(self.im[l] * other.im[l]))),
            im: each!(l => self.re[l].mul_add(other.im[l], self.im[l] * other.re[l])),
        }
    }
}

impl Mul<f64> for Pack {
    type Output = Self;

    #[inline(always)]
    fn mul(self, by: f64) -> Self {
        self.scaled([by; LANES])
    }
}

/// Runs a block compiled for the best instruction set of this CPU.
macro_rules! vectorized {
    ($($body:tt)*) => {
        batch_math::vectorize(#[inline(always)] || { $($body)* })
    };
}
pub(crate) use vectorized;

/// So many packs of e^(2 pi i k turns), from k = 0.
pub(crate) fn waves(packs: usize, turns: f64) -> Vec<Pack> {
    let mut waves = vec![Pack::ZERO; packs];
    vectorized! {
        for (k, wave) in waves.iter_mut().enumerate() {
            *wave = Pack::wave(k, turns);
        }
    }
    waves
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    #[test]
    fn turns_give_the_sine_and_cosine() {
        for step in -2000..2000 {
            let turns = f64::from(step) / 1531.0;
            let (sin, cos) = libm::sincos(TAU * libm::remainder(turns, 1.0));
            let (own_cos, own_sin) = cos_sin(turns);
            assert!((own_cos - cos).abs().max((own_sin - sin).abs()) < 6e-16, "{turns}");
        }
    }
}
