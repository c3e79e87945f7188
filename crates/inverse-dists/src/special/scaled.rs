//! Positive numbers held as a factor times an exponential.

/// The number `factor` e^`log`.
///
/// It does not underflow, and a small `log` carries digits beyond the factor's last. Tiny shapes
/// need those: their quantile magnifies an error in the probability by one over the shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scaled {
    pub(crate) factor: f64,
    pub(crate) log: f64,
}

impl From<f64> for Scaled {
    fn from(factor: f64) -> Self {
        Self { factor, log: 0.0 }
    }
}

impl Scaled {
    pub(crate) fn value(self) -> f64 {
        self.factor * libm::exp(self.log)
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        Self { factor: self.factor * factor, ..self }
    }

    pub(crate) fn times_exp(self, log: f64) -> Self {
        Self { log: self.log + log, ..self }
    }

    pub(crate) fn over(self, other: Self) -> f64 {
        self.factor / other.factor * libm::exp(self.log - other.log)
    }

    /// ln(self / other), with no rounding of the ratio where it is near 1.
    pub(crate) fn ln_over(self, other: Self) -> f64 {
        ln_ratio(self.factor, other.factor) + (self.log - other.log)
    }

    /// The nearest `f64` and what it leaves out.
    pub(crate) fn split(self) -> (f64, f64) {
        if self.log.abs() < 0.5 {
            two_sum(self.factor, self.factor * libm::expm1(self.log))
        } else {
            (self.value(), 0.0)
        }
    }

    /// One less this probability.
    pub(crate) fn complement(self) -> Self {
        let (high, low) = self.split();
        let (rest, lost) = two_sum(1.0, -high);
        let (factor, lost) = two_sum(rest, lost - low);
        if factor <= 0.0 { Self::from(0.0) } else { Self { factor, log: lost / factor } }
    }
}

/// ln(above / below), even where the ratio is near 1 or out of range.
pub(super) fn ln_ratio(above: f64, below: f64) -> f64 {
    let ratio = above / below;
    if (0.5..2.0).contains(&ratio) {
        libm::log1p((above - below) / below)
    } else if ratio.is_normal() {
        libm::log(ratio)
    } else {
        libm::log(above) - libm::log(below)
    }
}

/// The rounded sum and its exact error (Knuth).
pub(crate) fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let b_part = sum - a;
    (sum, (a - (sum - b_part)) + (b - b_part))
}
