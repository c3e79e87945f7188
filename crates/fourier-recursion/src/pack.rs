//! Eight complex numbers side by side: the unit in which laws and matrices are stored.

use std::array::from_fn;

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

    #[inline(always)]
    pub(crate) fn lane(&self, lane: usize) -> Complex {
        Complex::new(self.re[lane], self.im[lane])
    }

    #[inline(always)]
    pub(crate) fn conj(self) -> Self {
        Self { re: self.re, im: each!(l => -self.im[l]) }
    }

    #[inline(always)]
    pub(crate) fn scaled(self, by: Reals) -> Self {
        Self { re: each!(l => self.re[l] * by[l]), im: each!(l => self.im[l] * by[l]) }
    }
}

/// Runs a block compiled for the best instruction set of this CPU.
macro_rules! vectorized {
    ($($body:tt)*) => {
        batch_math::vectorize(#[inline(always)] || { $($body)* })
    };
}
pub(crate) use vectorized;
