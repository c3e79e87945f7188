//! All that the engines know of a model.
//!
//! X is the logarithm of the price over its forward. It is the sum of two independent parts, of
//! which either may be missing: a Lévy process, perhaps on a clock that is not random, and a
//! diffusion with a stochastic volatility. e^X is a martingale.

use std::fmt;
use std::sync::Arc;

use crate::pack::Complex;
use crate::volatility::Volatility;

type Shared<T, R> = Arc<dyn Fn(T) -> R + Send + Sync>;
/// Of a move between two times, if it is finite.
type Cumulant = Shared<(Complex, [f64; 2]), Option<Complex>>;

#[derive(Clone)]
pub(crate) struct Levy {
    exponent: Shared<Complex, Complex>,
    has_moment: Shared<f64, bool>,
    clock: Shared<f64, f64>,
    /// The given exponent at 1, which the drift takes away.
    growth: f64,
}

impl Levy {
    /// ln E e^(z X) over a unit of the clock.
    pub(crate) fn exponent(&self, z: Complex) -> Complex {
        (self.exponent)(z) - z * self.growth
    }

    /// The reading of the clock.
    pub(crate) fn clock(&self, time: f64) -> f64 {
        (self.clock)(time)
    }
}

/// The law of the moves of the log price.
#[derive(Clone)]
pub struct Transform {
    pub(crate) levy: Option<Levy>,
    pub(crate) diffusion: Option<(Volatility, Cumulant)>,
}

impl Transform {
    /// A Lévy process, for which `exponent(z)` is ln E e^(z X(1)), with any drift.
    ///
    /// `has_moment` tells whether that is finite at a real z, as it must be at 1. The exponent is
    /// called only where the real part of z is such an order, and must be continuous there.
    pub fn levy(
        exponent: impl Fn(Complex) -> Complex + Send + Sync + 'static,
        has_moment: impl Fn(f64) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self { levy: None, diffusion: None }.with_jumps(exponent, has_moment)
    }

    /// A Brownian motion whose total variance is this function of time. It starts at 0 and never falls.
    pub fn brownian(variance: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        let mut transform = Self::levy(|z| 0.5 * z * (z - 1.0), |_| true);
        if let Some(levy) = &mut transform.levy {
            levy.clock = Arc::new(variance);
        }
        transform
    }

    /// A diffusion with this volatility.
    ///
    /// `cumulant(z, [from, to])` is ln E e^(z (X(to) - X(from))) for a real or an imaginary z, or
    /// `None` where that is infinite.
    pub fn stochastic(
        volatility: Volatility,
        cumulant: impl Fn(Complex, [f64; 2]) -> Option<Complex> + Send + Sync + 'static,
    ) -> Self {
        let cumulant = Arc::new(move |(z, times)| cumulant(z, times));
        Self { levy: None, diffusion: Some((volatility, cumulant)) }
    }

    /// Gives a [`stochastic`](Self::stochastic) volatility an independent Lévy process, as Bates's
    /// model does Heston's. It takes the place of any that the transform had.
    pub fn with_jumps(
        self,
        exponent: impl Fn(Complex) -> Complex + Send + Sync + 'static,
        has_moment: impl Fn(f64) -> bool + Send + Sync + 'static,
    ) -> Self {
        let levy = Levy {
            growth: exponent(Complex::ONE).re,
            exponent: Arc::new(exponent),
            has_moment: Arc::new(has_moment),
            clock: Arc::new(|time| time),
        };
        Self { levy: Some(levy), ..self }
    }

    /// The Lévy process, as a drift a year and the cumulant at z of the rest of its move from a
    /// time, for a length of time.
    #[doc(hidden)]
    pub fn levy_part(
        &self,
    ) -> Option<(f64, impl Fn(Complex, f64, f64) -> Complex + Send + Sync + use<>)> {
        // Only a Brownian motion has a clock of its own, and its exponent holds its drift.
        let Levy { exponent, clock, growth, .. } = self.levy.clone()?;
        Some((-growth, move |z, start, length| {
            exponent(z) * (clock(start + length) - clock(start))
        }))
    }

    /// Whether it has a stochastic volatility.
    #[doc(hidden)]
    pub fn is_stochastic(&self) -> bool {
        self.diffusion.is_some()
    }

    pub(crate) fn volatility(&self) -> Option<&Volatility> {
        self.diffusion.as_ref().map(|(volatility, _)| volatility)
    }

    /// ln E e^(z (X(to) - X(from))) for a real or an imaginary z, if it is finite.
    pub(crate) fn cumulant(&self, z: Complex, [from, to]: [f64; 2]) -> Option<Complex> {
        let mut sum = Complex::ZERO;
        if let Some(levy) = &self.levy {
            let exponent = (z.re == 0.0 || (levy.has_moment)(z.re)).then(|| levy.exponent(z))?;
            sum += exponent * (levy.clock(to) - levy.clock(from));
        }
        if let Some((_, cumulant)) = &self.diffusion {
            sum += cumulant((z, [from, to]))?;
        }
        sum.is_finite().then_some(sum)
    }

    /// The standard deviation of the normal X that has the same E e^(X/2) at this time. It is 0
    /// only if X is certain.
    pub(crate) fn deviation(&self, time: f64) -> f64 {
        let cumulant = self.cumulant(0.5.into(), [0.0, time]);
        cumulant.map_or(f64::INFINITY, |it| (8.0 * it.re.abs()).sqrt())
    }
}

impl fmt::Debug for Transform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transform").field("volatility", &self.volatility()).finish_non_exhaustive()
    }
}
