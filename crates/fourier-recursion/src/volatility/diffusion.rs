//! The hidden state v, and how it drives the log price X:
//!
//! ```text
//! dv = (inflow - reversion v) dt + volatility g(v) dW,    dX = -a(v)^2/2 dt + a(v) dB,    dW dB = rho dt
//! ```
//!
//! Heston has g = a = sqrt v. Schöbel and Zhu have g = 1 and a = v.

/// The dynamics of a stochastic variance or volatility.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Volatility {
    is_variance: bool,
    pub(super) start: f64,
    inflow: f64,
    reversion: f64,
    pub(super) volatility: f64,
    rho: f64,
}

/// The state goes beyond its range with a chance of about e to the minus this.
const RARITY: f64 = 36.0;

/// The range follows the mean for this multiple of the time.
const OVERRUN: f64 = 6.0;

impl Volatility {
    /// Heston's variance: dv = (`inflow` - `reversion` v) dt + `volatility` sqrt(v) dW, where W has
    /// the correlation `rho` with the price.
    pub fn square_root(start: f64, inflow: f64, reversion: f64, volatility: f64, rho: f64) -> Self {
        Self { is_variance: true, start, inflow, reversion, volatility, rho }
    }

    /// Schöbel and Zhu's volatility: dv = (`inflow` - `reversion` v) dt + `volatility` dW.
    pub fn gaussian(start: f64, inflow: f64, reversion: f64, volatility: f64, rho: f64) -> Self {
        Self { is_variance: false, start, inflow, reversion, volatility, rho }
    }

    pub(super) fn drift(&self, v: f64) -> f64 {
        self.inflow - self.reversion * v
    }

    /// The rate of the state's quadratic variation.
    pub(super) fn diffusion(&self, v: f64) -> f64 {
        self.volatility * self.volatility * if self.is_variance { v } else { 1.0 }
    }

    /// The rate of its covariation with X.
    pub(super) fn covariance(&self, v: f64) -> f64 {
        self.rho * self.volatility * v
    }

    /// The rate of X's quadratic variation.
    pub(super) fn variance(&self, v: f64) -> f64 {
        if self.is_variance { v } else { v * v }
    }

    /// The same state with the share as numeraire.
    pub(super) fn by_price(self) -> Self {
        Self { reversion: self.reversion - self.covariance(1.0), ..self }
    }

    /// The integral of e^(-`multiple` reversion t) up to `time`.
    fn memory(&self, multiple: f64, time: f64) -> f64 {
        let rate = multiple * self.reversion;
        if rate == 0.0 { time } else { -libm::expm1(-rate * time) / rate }
    }

    pub(super) fn mean(&self, time: f64) -> f64 {
        self.start + self.drift(self.start) * self.memory(1.0, time)
    }

    /// The variance at `time` for a unit of `volatility`, or under Heston a bound on it.
    fn unit_variance(&self, time: f64) -> f64 {
        match self.is_variance {
            true => self.start.max(self.mean(time)) * self.memory(1.0, time),
            false => self.memory(2.0, time),
        }
    }

    /// The same state, with a `volatility` that gives it at least this standard deviation.
    pub(super) fn spread_to(self, deviation: f64, time: f64) -> Self {
        Self {
            volatility: self.volatility.max(deviation / self.unit_variance(time).sqrt()),
            ..self
        }
    }

    /// The values that it keeps within up to `time`. The root of a variance is nearly normal.
    pub(super) fn range(&self, time: f64) -> [f64; 2] {
        // The measure that is built on the range spreads each time over several.
        let end = match self.reversion > 0.0 {
            true => self.mean(OVERRUN * time),
            false => self.start + OVERRUN * (self.mean(time) - self.start),
        };
        let (low, high) = (self.start.min(end), self.start.max(end));
        if !self.is_variance {
            let reach = self.volatility * (2.0 * RARITY * self.memory(2.0, time)).sqrt();
            return [low - reach, high + reach];
        }
        let reach = self.volatility * (0.5 * RARITY * self.memory(1.0, time)).sqrt();
        [(low.sqrt() - reach).max(0.0), high.sqrt() + reach].map(|root| root * root)
    }

    /// The typical size of the state up to `time`.
    pub(super) fn size(&self, time: f64) -> f64 {
        let spread = if self.is_variance { 0.0 } else { self.memory(2.0, time).sqrt() };
        0.5 * (self.start.abs() + self.mean(time).abs()) + self.volatility * spread
    }

    /// Where the coordinate turns logarithmic, for a state of this size. It affects only how
    /// many polynomials are needed, and barriers like it lower than averages do.
    pub(super) fn knee(&self, size: f64) -> f64 {
        size * if self.is_variance { 0.5 } else { 0.3 }
    }

    /// The numbers of polynomials to try in turn. Each cuts a typical error about tenfold. A
    /// volatility needs more than a variance, since it has two signs.
    pub(crate) fn sizes(&self) -> &'static [usize] {
        match self.is_variance {
            true => &[4, 8, 12, 16, 20, 24, 32, 40, 48, 64, 80],
            false => &[4, 8, 12, 16, 24, 32, 40, 52, 64, 80, 96],
        }
    }

    /// A coordinate y that is linear in the state well below `knee`, and logarithmic above it.
    pub(super) fn coordinate(&self, v: f64, knee: f64) -> f64 {
        if self.is_variance { libm::log1p(v / knee) } else { libm::asinh(v / knee) }
    }

    /// The state at a coordinate.
    pub(super) fn state(&self, y: f64, knee: f64) -> f64 {
        knee * if self.is_variance { libm::expm1(y) } else { libm::sinh(y) }
    }

    /// The first two derivatives of the coordinate.
    pub(super) fn slopes(&self, v: f64, knee: f64) -> [f64; 2] {
        let first = 1.0 / if self.is_variance { v + knee } else { (v * v + knee * knee).sqrt() };
        [first, -first * first * if self.is_variance { 1.0 } else { v * first }]
    }
}
