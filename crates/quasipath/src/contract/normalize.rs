//! Checks a contract's terms against its kind, and fills in their defaults.

use path_builders::TimeGrid;

use super::fixings::{KEY, refusal};
use super::{BARRIER_KEYS, Contract, Fixings};
use crate::error::{Error, within};
use crate::market::MAX_PRICE;
use crate::options::{Barrier, Fixing, Schedule, Terms, Use};
use crate::{BarrierKind, Right, Warning, WarningCode};

const MAX_STRIKES: usize = 100_000;

impl Contract {
    /// The checked contract. Terms that its kind has no use for are dropped, with a warning.
    pub(crate) fn normalized(
        mut self,
        spot: f64,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let (kind, rules) = (self.kind, self.kind.rules());
        let mut settle = |key: &str, given: bool, usage: Use| match usage {
            Use::Required if !given => {
                let problem = format!("is missing, and kind = \"{kind}\" needs it");
                Err(Error::input(key, problem).advise(match key {
                    "option.strike" => "give a number, or a list of them",
                    "option.fixings" => "give the number of dates that are watched, or their times",
                    _ => BARRIER_KEYS,
                }))
            }
            Use::Unused if given => {
                warnings
                    .push(Warning::ignored(key, format!("kind = \"{kind}\" has no use for it")));
                Ok(false)
            }
            _ => Ok(given),
        };
        let (strike, fixings, barrier) = (rules.strike, rules.fixings, rules.barrier);
        // One fixing at maturity is what such a kind has anyway.
        if fixings == Use::Unused && self.fixings == Some(Fixings::Even(1)) {
            self.fixings = None;
        }
        if !settle("option.strike", !self.strikes.is_empty(), strike)? {
            self.strikes = Vec::from_iter(rules.default_strike);
        }
        if !settle("option.fixings", self.fixings.is_some(), fixings)? {
            self.fixings = None;
        }
        if !settle("option.barrier", self.barrier.is_some(), barrier)? {
            self.barrier = None;
        }
        if barrier == Use::Unused
            && !settle("option.barrier_kind", self.barrier_kind.is_some(), barrier)?
        {
            self.barrier_kind = None;
        }
        if let Some(level) = self.barrier {
            within("option.barrier", level, 0.0, MAX_PRICE)?;
            let away = if level > spot { BarrierKind::UpAndOut } else { BarrierKind::DownAndOut };
            let is_reached =
                Barrier::new(*self.barrier_kind.get_or_insert(away), level).is_reached(spot);
            let fixes_spot = matches!(&self.fixings, Some(Fixings::Times(at)) if at.contains(&0.0));
            if is_reached && !fixes_spot {
                let doubt = "the spot has reached option.barrier, but only fixings are watched; \
                             to count the spot, give option.fixings as times that start with 0";
                warnings
                    .push(Warning::new(WarningCode::BarrierReached, doubt).at("option.barrier"));
            }
        }
        self.check_terms()?;
        Ok(self)
    }

    fn check_terms(&self) -> Result<(), Error> {
        let (kind, rules) = (self.kind, self.kind.rules());
        within("option.maturity", self.maturity, 1e-9, 1000.0)?;
        if self.strikes.len() > MAX_STRIKES {
            let problem =
                format!("has {} values, but at most {MAX_STRIKES} are allowed", self.strikes.len());
            return Err(Error::input("option.strike", problem));
        }
        self.strikes
            .iter()
            .try_for_each(|&strike| within("option.strike", strike, 0.0, MAX_PRICE))?;
        let past = "option.past_fixings";
        self.past_fixings.iter().try_for_each(|&price| within(past, price, 1e-30, MAX_PRICE))?;
        let counts_past = self.fixings.is_some() && rules.counts_past;
        if !counts_past && !self.past_fixings.is_empty() {
            return Err(Error::input(
                past,
                format!("must be empty: this {kind} option cannot count them"),
            ));
        }
        if self.right == Right::Put && !rules.has_put {
            return Err(Error::input(
                "option.right",
                format!("is \"put\", but kind = \"{kind}\" has no put"),
            ));
        }
        if rules.needs_payoff && self.payoff.is_none() {
            let problem = "is \"custom\", which needs a payoff function, given from Rust or Python";
            return Err(Error::input("option.kind", problem));
        }
        Ok(())
    }

    /// The terms of a normalized contract.
    pub(crate) fn terms(&self) -> Result<Terms, Error> {
        Ok(Terms {
            right: self.right,
            strikes: self.strikes.clone(),
            maturity: self.maturity,
            schedule: self
                .schedule((self.kind.rules().needs_maturity)(!self.strikes.is_empty()))?,
            barrier: self
                .barrier_kind
                .zip(self.barrier)
                .map(|(kind, level)| Barrier::new(kind, level)),
            payoff: self.payoff.clone(),
        })
    }

    /// Its fixings, and maturity too if that is needed.
    pub(crate) fn schedule(&self, needs_maturity: bool) -> Result<Schedule, Error> {
        let (maturity, rules) = (self.maturity, self.kind.rules());
        let mut times =
            self.fixings.as_ref().map_or(Ok(vec![maturity]), |it| it.times(maturity))?;
        let fixes_spot = times.first() == Some(&0.0);
        if fixes_spot && !rules.counts_spot {
            return Err(Error::input(
                KEY,
                "starts at 0, but a custom payoff sees later prices only",
            ));
        }
        times.drain(..usize::from(fixes_spot));
        let has_known = rules.counts_past && (fixes_spot || !self.past_fixings.is_empty());
        if times.is_empty() && !has_known {
            return Err(Error::input(
                KEY,
                "has no date after time 0, and option.past_fixings is empty",
            ));
        }
        let weights = vec![1.0; times.len()];
        if times.last().is_none_or(|&last| needs_maturity && last < maturity) {
            times.push(maturity);
        }
        Ok(Schedule {
            dates: TimeGrid::new(times).map_err(refusal)?,
            weights,
            past: self.past_fixings.iter().map(|&price| Fixing { price, weight: 1.0 }).collect(),
            spot_weight: fixes_spot.then_some(1.0),
            is_given: self.fixings.is_some(),
        })
    }
}
