//! A checked contract, and the engine that prices it.

use crate::engines::{Asian, Engine, Knock, Lookback};
use crate::error::{Error, require};
use crate::prices::{Accuracy, Prices};
use crate::refine;
use crate::terms::{Barrier, Fixings, Payoff};
use crate::transform::Transform;

/// An option on the prices at some dates, at any number of strikes.
///
/// The strikes share one recursion, so a further strike costs little.
#[derive(Clone, Debug)]
pub struct Contract(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Asian(Asian),
    Knock(Knock),
    Lookback(Lookback),
}

fn check_strikes(strikes: &[f64]) -> Result<(), Error> {
    require(!strikes.is_empty(), "strikes", "not be empty")?;
    require(strikes.iter().all(|strike| strike.is_finite()), "strikes", "be finite")
}

fn check_lookback(past: Option<f64>, payoff: Payoff) -> Result<(), Error> {
    require(!payoff.is_digital(), "payoff", "be a call or a put")?;
    require(past.is_none_or(|it| it >= 0.0 && it.is_finite()), "past", "be finite and not negative")
}

impl Contract {
    /// Pays on `known` plus the sum of the prices times their weights, which are not rescaled.
    ///
    /// # Errors
    /// Unless each date has a weight from 0 to 1e100, `known` is finite, and there are finite strikes.
    pub fn asian(
        fixings: Fixings,
        weights: &[f64],
        known: f64,
        payoff: Payoff,
        strikes: &[f64],
    ) -> Result<Self, Error> {
        check_strikes(strikes)?;
        require(weights.len() == fixings.times.len(), "weights", "have one value for each time")?;
        require(
            weights.iter().all(|it| (0.0..=1e100).contains(it)),
            "weights",
            "be from 0 to 1e100",
        )?;
        require(known.is_finite(), "known", "be finite")?;
        Ok(Self(Kind::Asian(Asian::new(&fixings, weights, known, payoff, strikes))))
    }

    /// Pays on the last price, unless the barrier decides otherwise. A digital call struck at 0 is
    /// a one-touch or a no-touch.
    ///
    /// # Errors
    /// Unless the low barrier is below the high, the rebate is finite, and there are finite strikes.
    pub fn barrier(
        fixings: Fixings,
        barrier: Barrier,
        payoff: Payoff,
        strikes: &[f64],
    ) -> Result<Self, Error> {
        check_strikes(strikes)?;
        let is_corridor = barrier.low < barrier.high && barrier.high > 0.0;
        require(is_corridor, "barrier", "have a positive high level, above its low one")?;
        require(barrier.rebate.is_finite(), "rebate", "be finite")?;
        Ok(Self(Kind::Knock(Knock::new(fixings, barrier, payoff, strikes))))
    }

    /// A call on the highest price or a put on the lowest. `past` is that extreme so far.
    ///
    /// # Errors
    /// If the payoff is digital, `past` is no price, or there are no finite strikes.
    pub fn lookback(
        fixings: Fixings,
        past: Option<f64>,
        payoff: Payoff,
        strikes: &[f64],
    ) -> Result<Self, Error> {
        check_strikes(strikes)?;
        check_lookback(past, payoff)?;
        Ok(Self(Kind::Lookback(Lookback::fixed(fixings, past, payoff, strikes))))
    }

    /// A call pays the last price less the lowest, and a put the highest less the last. `past` is
    /// that extreme so far.
    ///
    /// # Errors
    /// If the payoff is digital, or `past` is no price.
    pub fn floating_lookback(
        fixings: Fixings,
        past: Option<f64>,
        payoff: Payoff,
    ) -> Result<Self, Error> {
        check_lookback(past, payoff)?;
        Ok(Self(Kind::Lookback(Lookback::floating(fixings, past, payoff))))
    }

    /// The mean payment under a model. It is `None` only if the accuracy has a
    /// [cap on work](Accuracy::within), and the tolerance was not met within it.
    pub fn price(&self, transform: &Transform, accuracy: Accuracy) -> Option<Prices> {
        let engine: &dyn Engine = match &self.0 {
            Kind::Asian(engine) => engine,
            Kind::Knock(engine) => engine,
            Kind::Lookback(engine) => engine,
        };
        refine::price(engine, transform, accuracy)
    }
}
