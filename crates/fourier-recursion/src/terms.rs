//! The parts of a contract.

use crate::error::{Error, require};
use crate::grid::Part;

/// The dates still to come, and the forward price at each.
#[derive(Clone, Debug, PartialEq)]
pub struct Fixings {
    pub(crate) times: Vec<f64>,
    pub(crate) log_forwards: Vec<f64>,
}

/// Beyond this a forward, or the ratio of two, would overflow.
const MAX_LOG_FORWARD: f64 = 300.0;

impl Fixings {
    /// At these times in years, with these logarithms of the forwards.
    ///
    /// # Errors
    /// Unless there is a time, the times are positive and rising, and each has a logarithm from
    /// -300 to 300.
    pub fn new(times: &[f64], log_forwards: &[f64]) -> Result<Self, Error> {
        require(!times.is_empty(), "times", "not be empty")?;
        let rises = times[0] > 0.0 && times.is_sorted_by(|a, b| a < b);
        require(
            rises && times[times.len() - 1].is_finite(),
            "times",
            "be positive, finite and rising",
        )?;
        require(log_forwards.len() == times.len(), "log_forwards", "have one value for each time")?;
        let is_moderate = log_forwards.iter().all(|it| it.abs() <= MAX_LOG_FORWARD);
        require(is_moderate, "log_forwards", "be from -300 to 300")?;
        Ok(Self { times: times.to_vec(), log_forwards: log_forwards.to_vec() })
    }

    pub(crate) fn last_time(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    pub(crate) fn last_log_forward(&self) -> f64 {
        self.log_forwards[self.times.len() - 1]
    }
}

/// What is paid on a price or an average.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Payoff {
    /// Its excess over the strike.
    Call,
    /// The strike's excess over it.
    Put,
    /// 1 if it is above the strike.
    DigitalCall,
    /// 1 if it is below the strike.
    DigitalPut,
}

impl Payoff {
    pub(crate) fn is_digital(self) -> bool {
        matches!(self, Self::DigitalCall | Self::DigitalPut)
    }

    /// The mean payment on `forward` e^x, over an event and its part below the strike.
    pub(crate) fn mean(self, forward: f64, strike: f64, whole: Part, below: Part) -> f64 {
        let above = whole - below;
        match self {
            Self::Call => forward * above.moment - strike * above.mass,
            Self::Put => strike * below.mass - forward * below.moment,
            Self::DigitalCall => above.mass,
            Self::DigitalPut => below.mass,
        }
    }

    pub(crate) fn on(self, price: f64, strike: f64) -> f64 {
        match self {
            Self::Call => (price - strike).max(0.0),
            Self::Put => (strike - price).max(0.0),
            Self::DigitalCall => f64::from(price > strike),
            Self::DigitalPut => f64::from(price < strike),
        }
    }

    /// The least and the greatest mean payment on any positive price with this mean.
    pub(crate) fn range(self, forward: f64, strike: f64) -> [f64; 2] {
        match self {
            _ if strike <= 0.0 => [self.on(forward, strike); 2],
            Self::Call => [self.on(forward, strike), forward],
            Self::Put => [self.on(forward, strike), strike],
            Self::DigitalCall | Self::DigitalPut => [0.0, 1.0],
        }
    }

    /// The most that a misplaced unit of chance can change a put, and by parity a call.
    pub(crate) fn stake(self, strike: f64) -> f64 {
        if self.is_digital() { 1.0 } else { strike.abs() }
    }
}

/// ln(strike / forward), or minus infinity if the strike is not positive.
pub(crate) fn log_moneyness(strike: f64, forward: f64) -> f64 {
    libm::log((strike / forward).max(0.0))
}

/// A corridor of prices, and what a fixing at or beyond either end does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Barrier {
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) knocks_in: bool,
    pub(crate) rebate: f64,
    pub(crate) watches_last: bool,
}

impl Barrier {
    /// A knock-out with no rebate. A `low` of 0 or less, or an infinite `high`, is never reached.
    pub fn new(low: f64, high: f64) -> Self {
        Self { low, high, knocks_in: false, rebate: 0.0, watches_last: true }
    }

    /// Whether the option pays only if the barrier is reached.
    pub fn knock_in(self, knocks_in: bool) -> Self {
        Self { knocks_in, ..self }
    }

    /// What is paid in the place of an option that is knocked out, or never knocked in.
    pub fn with_rebate(self, rebate: f64) -> Self {
        Self { rebate, ..self }
    }

    /// Whether the last date is watched, as it is by default, or only sets the payment.
    pub fn watching_last(self, watches_last: bool) -> Self {
        Self { watches_last, ..self }
    }
}
