//! The extremes of a Brownian motion with drift, for continuous barriers and lookbacks under
//! Black-Scholes. X is the log price over the spot, and ends with mean m and variance v.
//!
//! By the method of images, the paths that stay between l and h = l + w end with the density
//!
//! ```text
//! sum over all k of  n(2 k w) - n(2 l + 2 k w),
//! ```
//!
//! where n(c) is e^(m c / v) times the normal density of mean c + m. With one barrier only k = 0 is
//! left (Merton, 1973; Kunitomo and Ikeda, 1992). So the highest X is above u >= 0 with the chance
//!
//! ```text
//! Phi((m - u)/s) + e^(2 m u / v) Phi(-(m + u)/s),    s = sqrt(v),
//! ```
//!
//! whose integral prices a lookback (Conze and Viswanathan, 1991).

use std::f64::consts::TAU;

use batch_math::{mills_ratio, normal_cdf, normal_pdf};

use super::Uncertain;

/// With a variance of this many squared widths, the chance of staying in is below `NO_CHANCE`.
const HOPELESS: f64 = 9.0;
const NO_CHANCE: f64 = 1e-19;

/// Short of that, image k is below e^(-2 (k - 1)^2 / HOPELESS) of the density, or 1e-21 from here on.
const IMAGES: i32 = 16;

/// The roundings of one term, and of each number that it is made from.
const ROUNDINGS: f64 = 8.0;

/// A series in a number below this, over its scale, replaces a difference that would cancel.
const SMALL: f64 = 0.5;

/// Those terms fall at least as 2^-n / sqrt(n!).
const TERMS: u32 = 24;

#[derive(Clone, Copy)]
pub(super) struct Brownian {
    /// The logarithm of the forward over the spot.
    pub(super) growth: f64,
    /// It must be positive.
    pub(super) variance: f64,
}

impl Brownian {
    fn mean(self) -> f64 {
        self.growth - 0.5 * self.variance
    }

    /// E[e^(`power` X); X ends in `window`, and stays in `corridor`], for a power of 0 or 1. The
    /// corridor holds 0.
    pub(super) fn surviving(self, power: f64, window: [f64; 2], corridor: [f64; 2]) -> Uncertain {
        let ([low, high], width) = (corridor, corridor[1] - corridor[0]);
        let window = [window[0].max(low), window[1].min(high)];
        if window[0] >= window[1] {
            return Uncertain::ZERO;
        }
        if self.variance > HOPELESS * width * width {
            return Uncertain { value: 0.0, error: NO_CHANCE * libm::exp(power * high) };
        }
        let image = |centre: f64| self.image(power, window, centre);
        if width.is_finite() {
            let shifts = (-IMAGES..=IMAGES).map(|k| 2.0 * f64::from(k) * width);
            return shifts.map(|shift| image(shift) - image(2.0 * low + shift)).sum();
        }
        let mirrors = corridor.into_iter().filter(|level| level.is_finite());
        image(0.0) - mirrors.map(|level| image(2.0 * level)).sum()
    }

    /// The integral of e^(`power` x) n(`centre`) over the window.
    fn image(self, power: f64, window: [f64; 2], centre: f64) -> Uncertain {
        let (m, v) = (self.mean(), self.variance);
        let exponent = m * centre / v + power * (centre + self.growth);
        let [from, to] = window.map(|end| (end - centre - m - power * v) / v.sqrt());
        // Both ends are taken as tails on the side where they are small.
        let [near, far] = if from + to > 0.0 { [from, to] } else { [-to, -from] };
        self.tail(exponent, near, centre) - self.tail(exponent, far, centre)
    }

    /// e^`exponent` Phi(-t), where either factor may be out of range. Both were computed from a log
    /// price of about `level`.
    fn tail(self, exponent: f64, t: f64, level: f64) -> Uncertain {
        if t == f64::INFINITY {
            return Uncertain::ZERO;
        }
        let t = t.max(-f64::MAX.sqrt());
        let density = libm::exp(exponent - 0.5 * t * t) / TAU.sqrt();
        let value =
            if t > 0.0 { density * mills_ratio(t) } else { libm::exp(exponent) * normal_cdf(-t) };
        // The log prices that the exponent and t are made from are off by rounding, absolutely.
        let (reach, v) = (level.abs() + self.growth.abs() + self.variance, self.variance);
        let of_exponent =
            1.0 + exponent.abs() + if level == 0.0 { 0.0 } else { (1.0 + reach) * reach / v };
        let of_t = t.abs() + (1.0 + reach) / v.sqrt();
        Uncertain {
            value,
            error: ROUNDINGS * f64::EPSILON * (value * of_exponent + density * of_t),
        }
    }

    /// The mean of what the highest e^X exceeds e^`level` by if `side` is 1, or the lowest falls short
    /// of it if `side` is -1. The level is at 0 or beyond.
    pub(super) fn beyond(self, side: f64, level: f64) -> Uncertain {
        let (drift, start) = (side * self.mean(), side * level);
        if start == f64::INFINITY {
            return Uncertain::ZERO;
        }
        let reflected = 2.0 * side * self.growth / self.variance;
        self.tail_integral(side, -drift, start) + self.tail_integral(reflected, drift, start)
    }

    /// The integral of e^(`rate` u) Phi(-(u + `shift`)/s) from `start` on.
    fn tail_integral(self, rate: f64, shift: f64, start: f64) -> Uncertain {
        let s = self.variance.sqrt();
        let (t, beta) = ((start + shift) / s, rate * s);
        let at_start = self.tail(rate * start, t, start);
        if beta.abs() * (1.0 + t.abs()) > SMALL {
            let moved = self.tail(0.5 * beta * beta - rate * shift, t - beta, shift);
            return (moved - at_start) * (1.0 / rate);
        }
        // The sum of beta^(n - 1) J(n), where J(n) is the n-th repeated integral of Phi(-t).
        let (mut before, mut last, mut sum, mut power) = (normal_pdf(t), normal_cdf(-t), 0.0, 1.0);
        for n in 1..=TERMS {
            (before, last) = (last, (before - t * last) / f64::from(n));
            sum += power * last;
            power *= beta;
        }
        // The sum, and what an error in its first terms grows to, are within a few (1 + |t|) Phi(-t).
        let error = ROUNDINGS * s * (1.0 + t.abs()) * at_start.error;
        Uncertain { value: s * libm::exp(rate * start) * sum, error }
    }
}
