//! Sums of numbers that each have a bound on their error.

use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

/// The true value is within `error` of `value`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Uncertain {
    pub(super) value: f64,
    pub(super) error: f64,
}

impl Uncertain {
    pub(super) const ZERO: Self = Self { value: 0.0, error: 0.0 };

    pub(super) fn rounded(value: f64) -> Self {
        Self { value, error: f64::EPSILON * value.abs() }
    }
}

impl Add for Uncertain {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let sum = Self::rounded(self.value + other.value);
        Self { error: sum.error + self.error + other.error, ..sum }
    }
}

impl Sub for Uncertain {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(Self { value: -other.value, ..other })
    }
}

impl Mul<f64> for Uncertain {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        let product = Self::rounded(self.value * factor);
        Self { error: product.error + self.error * factor.abs(), ..product }
    }
}

impl Sum for Uncertain {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
