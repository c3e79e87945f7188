//! The law of the integral over a step, given both its ends (Glasserman and Kim, 2008).
//!
//! With a = |k| h/2 and q_n = a^2 + pi^2 n^2, the integral is sigma^2 h^2 times
//!
//! ```text
//! sum over n >= 1 of Gamma(N_n + s) / (2 q_n),      N_n ~ Poisson(4 w pi^2 n^2 / q_n),
//! ```
//!
//! where w = (x + x')/(sigma^2 h), s = delta/2 + 2 eta, and eta is the step's Bessel count.

use std::f64::consts::PI;

use crate::cir::process::Process;

/// Terms of the power series in a^2 that give full precision up to a = 1.
const SERIES: usize = 20;

/// The mean and variance of some terms of the sum, for a unit of w and a unit of s.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sums {
    pub(crate) m1: f64,
    pub(crate) w1: f64,
    pub(crate) m2: f64,
    pub(crate) w2: f64,
}

/// One term of the sum.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    /// The Poisson mean for a unit of w.
    pub(crate) rate: f64,
    pub(crate) scale: f64,
}

impl Term {
    pub(crate) fn new(a: f64, n: usize) -> Self {
        let frequency = PI * n as f64;
        let scale = 0.5 / (a * a + frequency * frequency);
        Self { rate: 8.0 * frequency * frequency * scale, scale }
    }
}

/// zeta(2j) / pi^(2j), from j = 1.
const ZETA: [f64; SERIES + 1] = {
    let mut e = [1.0 / 6.0; SERIES + 1];
    let mut j = 1;
    while j <= SERIES {
        let (mut i, mut total) = (0, 0.0);
        while i < j {
            total += e[i] * e[j - 1 - i];
            i += 1;
        }
        e[j] = total / (j as f64 + 1.5);
        j += 1;
    }
    e
};

impl Sums {
    /// Of all terms.
    pub(crate) fn new(a: f64) -> Self {
        if a <= 1.0 {
            let series = |coefficient: fn(f64) -> f64, shift: usize| {
                let terms = (0..SERIES).rev().map(|j| coefficient(j as f64) * ZETA[j + shift]);
                terms.fold(0.0, |tail, term| term - a * a * tail)
            };
            return Self {
                m1: series(|j| 2.0 * (j + 1.0), 0),
                w1: series(|j| (j + 1.0) * (j + 2.0), 1),
                m2: series(|_| 0.5, 0),
                w2: series(|j| 0.25 * (j + 1.0), 1),
            };
        }
        let (c, ratio) = (a / libm::tanh(a), over_sinh(a));
        let (d, square) = (ratio * ratio, a * a);
        Self {
            m1: (c - d) / (2.0 * square),
            w1: (c + d - 2.0 * c * d) / (8.0 * square * square),
            m2: (c - 1.0) / (4.0 * square),
            w2: (c + d - 2.0) / (16.0 * square * square),
        }
    }

    /// Of the terms after the first `terms`.
    pub(crate) fn after(a: f64, terms: usize) -> Self {
        (1..=terms).map(|n| Term::new(a, n)).fold(Self::new(a), |rest, Term { rate, scale }| Self {
            m1: rest.m1 - rate * scale,
            w1: rest.w1 - 2.0 * rate * scale * scale,
            m2: rest.m2 - scale,
            w2: rest.w2 - scale * scale,
        })
    }

    /// The mean and variance given the count.
    #[inline(always)]
    pub(crate) fn given_count(&self, w: f64, s: f64) -> (f64, f64) {
        (w.mul_add(self.m1, s * self.m2), w.mul_add(self.w1, s * self.w2))
    }

    /// The mean and variance, if the count has this mean and variance.
    #[inline(always)]
    pub(crate) fn given_ends(&self, w: f64, half_dof: f64, count: (f64, f64)) -> (f64, f64) {
        let (mean, variance) = self.given_count(w, count.0.mul_add(2.0, half_dof));
        (mean, count.1.mul_add(4.0 * self.m2 * self.m2, variance))
    }
}

/// a / sinh a.
pub(crate) fn over_sinh(a: f64) -> f64 {
    if a < 1e-8 { 1.0 } else { -2.0 * a * libm::exp(-a) / libm::expm1(-2.0 * a) }
}

/// What that law takes from the length of the step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pinned {
    pub(crate) a: f64,
    /// sigma^2 h^2.
    pub(crate) unit: f64,
    pub(crate) half_dof: f64,
    pub(crate) sums: Sums,
    per_level: f64,
    coupling: f64,
}

impl Pinned {
    pub(crate) fn new(process: &Process, h: f64) -> Self {
        let (a, spread) = (0.5 * process.reversion.abs() * h, process.sigma * process.sigma * h);
        Self {
            a,
            unit: spread * h,
            half_dof: 0.5 * process.dof(),
            sums: Sums::new(a),
            per_level: 1.0 / spread,
            coupling: 4.0 * over_sinh(a) / spread,
        }
    }

    #[inline(always)]
    pub(crate) fn w(&self, start: f64, end: f64) -> f64 {
        self.per_level * (start + end)
    }

    #[inline(always)]
    pub(crate) fn s(&self, count: f64) -> f64 {
        count.mul_add(2.0, self.half_dof)
    }

    /// z, the argument of the count's law. The product of the ends could underflow.
    #[inline(always)]
    pub(crate) fn bessel_argument(&self, start: f64, end: f64) -> f64 {
        self.coupling * start.sqrt() * end.sqrt()
    }
}
