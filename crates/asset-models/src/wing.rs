//! Where a far strike's price comes from, for estimates of a scheme's bias on it.
//!
//! With K the log price's cumulant function, an option out of the money is an integral of
//! e^(K(z) + (1 - z) k) / (z (z - 1)) along any line Re z = a, with a > 1 for a call and a < 0 for a
//! put. On the line through the saddle point, K'(a) = k, little cancels: the integral is nearly the
//! integrand at a, over sqrt(2 pi K''(a)). So on that line a bound on the
//! integrand's error is a bound on the price's relative error.

use std::f64::consts::TAU;

/// The line is sought from this near the pole to this far from it.
const NEAREST: f64 = 1e-2;
const FARTHEST: f64 = 1e7;

/// They find the line's distance from the pole to 0.01%.
const BISECTIONS: usize = 18;

/// An option that is out of the money.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wing {
    is_call: bool,
    price: f64,
}

/// A line of integration.
#[derive(Clone, Copy)]
pub(crate) struct Line {
    pub(crate) real_part: f64,
    /// Turns a bound on the integral of the transform's error into one on the price's.
    pub(crate) scale: f64,
    /// K'' there: the variance of the log price on the paths that matter. `None` near the money.
    pub(crate) variance: Option<f64>,
    /// The mean payoff of the paths that pay, as a share of the forward.
    pub(crate) excess: f64,
}

impl Line {
    /// The line of Lewis's formula, which bounds the error at every strike alike.
    pub(crate) const MIDDLE: Self =
        Self { real_part: 0.5, scale: 1.0, variance: None, excess: 1.0 };
}

impl Wing {
    /// The call or the put that is worth this share of the forward.
    pub fn new(is_call: bool, price: f64) -> Self {
        Self { is_call, price }
    }

    /// The line through its saddle point. `cumulant` is K, or `None` where that is infinite.
    pub(crate) fn line(self, cumulant: impl Fn(f64) -> Option<f64>) -> Option<Line> {
        // The line at this distance from the pole, and the logarithm of the price that it serves.
        let at = |distance: f64| {
            let a = if self.is_call { 1.0 + distance } else { -distance };
            let h = 1e-3 * distance;
            let (below, value, above) = (cumulant(a - h)?, cumulant(a)?, cumulant(a + h)?);
            let (strike, variance) =
                ((above - below) / (2.0 * h), (above - 2.0 * value + below) / (h * h));
            let log_integral = value - libm::log(a * (a - 1.0) * (TAU * variance).sqrt());
            let line = Line {
                real_part: a,
                scale: self.price * libm::exp(-log_integral),
                variance: Some(variance),
                excess: libm::exp(strike) / distance.max(1.0),
            };
            line.scale.is_normal().then_some((line, log_integral + (1.0 - a) * strike))
        };
        let (mut near, mut far, mut found) = (NEAREST, FARTHEST, None);
        for _ in 0..BISECTIONS {
            let middle = (near * far).sqrt();
            match at(middle) {
                Some((line, log_price)) if log_price > libm::log(self.price) => {
                    (near, found) = (middle, Some(line))
                }
                _ => far = middle,
            }
        }
        found
    }
}
