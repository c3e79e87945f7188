//! Options on the exponential of a weighted sum of the log price's moves.

use std::fmt;
use std::sync::{Arc, OnceLock};

use batch_math::normal_cdf;

use super::fourier::{Cumulant, Integrand, Inversion};
use crate::complex::Complex;

/// The real parts of the lines of integration, for low, middling and high strikes. On the line c,
/// errors are multiplied by k^-c for a probability and k^(1 - c) for a price.
const LINES: [f64; 3] = [1.0 / 256.0, 0.5, 255.0 / 256.0];
/// The largest |ln k| that the middle line serves.
const MIDDLING: f64 = 3.0;

/// The law of Y, a weighted sum of the moves of the log price: see [`Model::log_average`].
///
/// Strikes are in units of the forward, and values are not discounted. A price is within 1e-12
/// and a probability within 1e-10, absolutely, of the value at a strike that differs by rounding
/// at most. A method gives `None` if its error estimate is larger, or if the strike is not finite.
///
/// The first strike fits the transform. Later ones, and clones, reuse the fit.
///
/// [`Model::log_average`]: crate::Model::log_average
#[derive(Clone)]
pub struct LogAverage {
    mean: f64,
    law: Law,
}

#[derive(Clone)]
enum Law {
    /// `growth` is ln E e^Y.
    Normal {
        growth: f64,
        deviation: f64,
    },
    Fourier(Arc<Transform>),
}

/// Y less `shift` has this cumulant function. A drift is kept apart so that its phase is exact.
struct Transform {
    shift: f64,
    cumulant: Box<Cumulant<'static>>,
    /// By [`Claim`] and line.
    inversions: [[OnceLock<Option<Inversion>>; 3]; 2],
}

#[derive(Clone, Copy)]
enum Claim {
    /// E min(e^Y, k), from which calls and puts follow (Lewis, 2001).
    Capped,
    /// P(e^Y > k).
    Digital,
}

impl Transform {
    fn value(&self, claim: Claim, strike: f64) -> Option<f64> {
        let (kernel, power, accuracy): (fn(Complex) -> Complex, _, _) = match claim {
            Claim::Capped => (|z| (z * (1.0 - z)).inv(), 1.0, 1e-12),
            Claim::Digital => (|z| z.inv(), 0.0, 1e-10),
        };
        let log_strike = libm::log(strike);
        let band = usize::from(log_strike >= -MIDDLING) + usize::from(log_strike > MIDDLING);
        let line = LINES[band];
        let inversion = self.inversions[claim as usize][band].get_or_init(|| {
            let cumulant = |z: Complex| (self.cumulant)(z) + line * self.shift;
            Inversion::new(&Integrand { cumulant: &cumulant, kernel, line })
        });
        let (integral, error) = inversion.as_ref()?.at(log_strike - self.shift);
        let scale = libm::exp((power - line) * log_strike);
        (scale * error <= accuracy && integral.is_finite()).then_some(scale * integral)
    }
}

impl LogAverage {
    /// A normal Y with this variance, and with ln E e^Y = `growth`.
    pub fn normal(growth: f64, variance: f64) -> Option<Self> {
        let law = Law::Normal { growth, deviation: variance.sqrt() };
        variance.is_finite().then(|| Self { mean: libm::exp(growth), law })
    }

    /// `shift` plus a variable with no atom, whose cumulant function is finite from 0 to 1.
    ///
    /// `cumulant` is ln E e^(z Y) for Re z from 0 to 1, with an imaginary part that is continuous
    /// in z.
    pub fn from_cumulant(
        shift: f64,
        cumulant: impl Fn(Complex) -> Complex + Send + Sync + 'static,
    ) -> Option<Self> {
        let mean = libm::exp(shift + cumulant(Complex::ONE).re);
        let transform =
            Transform { shift, cumulant: Box::new(cumulant), inversions: Default::default() };
        mean.is_finite().then(|| Self { mean, law: Law::Fourier(Arc::new(transform)) })
    }

    /// E e^Y.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// E max(e^Y - `strike`, 0).
    pub fn call(&self, strike: f64) -> Option<f64> {
        self.price(1.0, strike)
    }

    /// E max(`strike` - e^Y, 0).
    pub fn put(&self, strike: f64) -> Option<f64> {
        self.price(-1.0, strike)
    }

    /// P(e^Y > `strike`).
    pub fn probability_above(&self, strike: f64) -> Option<f64> {
        self.probability(1.0, strike)
    }

    /// P(e^Y < `strike`).
    pub fn probability_below(&self, strike: f64) -> Option<f64> {
        self.probability(-1.0, strike)
    }

    /// E max(side (e^Y - strike), 0).
    fn price(&self, side: f64, strike: f64) -> Option<f64> {
        let value = match &self.law {
            _ if !strike.is_finite() => return None,
            _ if strike <= 0.0 => 0.0,
            Law::Normal { deviation: 0.0, .. } => 0.0,
            &Law::Normal { growth, deviation } => {
                let d = (growth - libm::log(strike)) / deviation;
                let [asset, cash] =
                    [0.5, -0.5].map(|half| normal_cdf(side * (d + half * deviation)));
                side * (self.mean * asset - strike * cash)
            }
            Law::Fourier(transform) => {
                let ceiling = if side > 0.0 { self.mean } else { strike };
                ceiling - transform.value(Claim::Capped, strike)?.max(0.0)
            }
        };
        // No price is below the payoff at the mean, and those that are 0 above are equal to it.
        Some(value.max(side * (self.mean - strike)).max(0.0) + 0.0)
    }

    /// P(side (e^Y - strike) > 0).
    fn probability(&self, side: f64, strike: f64) -> Option<f64> {
        Some(match &self.law {
            _ if !strike.is_finite() => return None,
            _ if strike <= 0.0 => f64::from(side > 0.0),
            Law::Normal { deviation: 0.0, .. } => f64::from(side * (self.mean - strike) > 0.0),
            &Law::Normal { growth, deviation } => {
                normal_cdf(side * ((growth - libm::log(strike)) / deviation - 0.5 * deviation))
            }
            Law::Fourier(transform) => {
                let above = transform.value(Claim::Digital, strike)?.clamp(0.0, 1.0);
                if side > 0.0 { above } else { 1.0 - above }
            }
        })
    }
}

impl fmt::Debug for LogAverage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("LogAverage").field("mean", &self.mean).finish_non_exhaustive()
    }
}
