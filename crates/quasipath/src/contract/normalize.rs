//! Checks a contract's terms against its kind, and fills in their defaults.

use super::OptionKind::{self, *};
use super::{BARRIER_KEYS, BarrierKind, Contract, Fixings, Right};
use crate::error::{Error, within};
use crate::market::MAX_PRICE;

const MAX_STRIKES: usize = 100_000;

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Required,
    Optional,
    Unused,
}

/// The use that a kind makes of a strike, and of fixings.
fn uses(kind: OptionKind) -> [Use; 2] {
    match kind {
        European => [Use::Required, Use::Unused],
        Asian | GeometricAsian | Barrier => [Use::Required, Use::Required],
        AverageStrike => [Use::Unused, Use::Required],
        Digital => [Use::Required, Use::Optional],
        Lookback => [Use::Optional, Use::Required],
        VarianceSwap => [Use::Optional, Use::Optional],
        Bond => [Use::Unused, Use::Unused],
        Custom => [Use::Unused, Use::Optional],
    }
}

impl Contract {
    /// The checked contract. Terms that its kind has no use for are dropped, with a warning.
    pub(crate) fn normalized(
        mut self,
        spot: f64,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let kind = self.kind;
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
                warnings.push(format!("{key} is ignored: kind = \"{kind}\" has no use for it"));
                Ok(false)
            }
            _ => Ok(given),
        };
        let [strike, fixings] = uses(kind);
        // One fixing at maturity is what such a kind has anyway.
        if fixings == Use::Unused && self.fixings == Some(Fixings::Even(1)) {
            self.fixings = None;
        }
        let barrier = if kind == Barrier { Use::Required } else { Use::Unused };
        if !settle("option.strike", !self.strikes.is_empty(), strike)? {
            self.strikes = if kind == VarianceSwap { vec![0.0] } else { Vec::new() };
        }
        if !settle("option.fixings", self.fixings.is_some(), fixings)? {
            self.fixings = None;
        }
        if !settle("option.barrier", self.barrier.is_some(), barrier)? {
            self.barrier = None;
        }
        if kind != Barrier && !settle("option.barrier_kind", self.barrier_kind.is_some(), barrier)?
        {
            self.barrier_kind = None;
        }
        if let Some(level) = self.barrier {
            within("option.barrier", level, 0.0, MAX_PRICE)?;
            let away = if level > spot { BarrierKind::UpAndOut } else { BarrierKind::DownAndOut };
            let is_reached = match self.barrier_kind.get_or_insert(away) {
                BarrierKind::UpAndOut | BarrierKind::UpAndIn => spot >= level,
                BarrierKind::DownAndOut | BarrierKind::DownAndIn => spot <= level,
            };
            let fixes_spot = matches!(&self.fixings, Some(Fixings::Times(at)) if at.contains(&0.0));
            if is_reached && !fixes_spot {
                let doubt = "the spot has reached option.barrier, but only fixings are watched; \
                             to count the spot, give option.fixings as times that start with 0";
                warnings.push(doubt.to_owned());
            }
        }
        self.check_terms()?;
        Ok(self)
    }

    fn check_terms(&self) -> Result<(), Error> {
        let kind = self.kind;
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
        let counts_past = self.fixings.is_some() && !matches!(kind, VarianceSwap | Custom);
        if !counts_past && !self.past_fixings.is_empty() {
            return Err(Error::input(
                past,
                format!("must be empty: this {kind} option cannot count them"),
            ));
        }
        if self.right == Right::Put && matches!(kind, VarianceSwap | Bond | Custom) {
            return Err(Error::input(
                "option.right",
                format!("is \"put\", but kind = \"{kind}\" has no put"),
            ));
        }
        if kind == Custom && self.payoff.is_none() {
            let problem = "is \"custom\", which needs a payoff function, given from Rust or Python";
            return Err(Error::input("option.kind", problem));
        }
        Ok(())
    }
}
