//! Checks a contract's keys against its kind, fills in their defaults, and turns them into numbers.

use super::{BARRIER_KEYS, Contract, Fixings, barrier};
use crate::error::{Error, within};
use crate::market::{Calendar, MAX_PRICE};
use crate::options::{Rules, Terms, Use};
use crate::{Right, Time, Warning, WarningCode};

const MAX_STRIKES: usize = 100_000;

/// The earliest and the latest maturity or payment, in years.
const EARLIEST: f64 = 1e-9;
pub(super) const LATEST: f64 = 1000.0;

impl Contract {
    /// The contract with its defaults, and its terms. Keys that its kind has no use for are
    /// dropped, with a warning.
    pub(crate) fn checked(
        mut self,
        spot: f64,
        calendar: &Calendar,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Self, Terms), Error> {
        let rules = self.kind.rules(!self.barrier.is_empty());
        self.drop_unused(&rules, warnings)?;
        self.check_keys(&rules)?;
        let (maturity, payment) = self.maturity_and_payment(calendar)?;
        let schedule = self.schedule(&rules, maturity, calendar, warnings)?;
        let barrier = (!self.barrier.is_empty()).then(|| {
            let kind = *self.barrier_kind.get_or_insert(barrier::default_kind(&self.barrier, spot));
            barrier::checked(kind, &self.barrier, self.rebate)
        });
        let barrier = barrier.transpose()?;
        if barrier.is_some() && self.fixings.is_none() {
            let doubt = "option.barrier is watched at maturity only, since there are no option.fixings; \
                         give their number, their times or \"continuous\"";
            warnings.push(Warning::new(WarningCode::BarrierUnwatched, doubt).at("option.fixings"));
        } else if barrier.is_some_and(|barrier| barrier.is_reached(spot))
            && schedule.spot_weight.is_none()
        {
            let doubt = "the spot has reached option.barrier, but only fixings are watched; \
                         to count the spot, give option.fixings as times that start with 0";
            warnings.push(Warning::new(WarningCode::BarrierReached, doubt).at("option.barrier"));
        }
        let (right, strikes, payoff) = (self.right, self.strikes.clone(), self.payoff.clone());
        Ok((self, Terms { right, strikes, maturity, payment, schedule, barrier, payoff }))
    }

    fn drop_unused(&mut self, rules: &Rules, warnings: &mut Vec<Warning>) -> Result<(), Error> {
        let kind = self.kind;
        let no_use = format!("kind = \"{kind}\" has no use for it");
        let mut keeps = |key: &str, given: bool, usage: Use, reason: &str| match usage {
            Use::Required if !given => {
                let problem = format!("is missing, and kind = \"{kind}\" needs it");
                Err(Error::input(key, problem).advise(match key {
                    "option.strike" => "give a number, or a list of them",
                    "option.fixings" => {
                        "give the number of dates that are watched, their times, or \"continuous\""
                    }
                    _ => BARRIER_KEYS,
                }))
            }
            Use::Unused if given => {
                warnings.push(Warning::ignored(key, reason));
                Ok(false)
            }
            _ => Ok(given),
        };
        // One fixing at maturity is what such a kind has anyway.
        if rules.fixings == Use::Unused && self.fixings == Some(Fixings::Even(1)) {
            self.fixings = None;
        }
        if !keeps("option.strike", !self.strikes.is_empty(), rules.strike, &no_use)? {
            self.strikes = Vec::from_iter(rules.default_strike);
        }
        if !keeps("option.fixings", self.fixings.is_some(), rules.fixings, &no_use)? {
            self.fixings = None;
        }
        if !keeps("option.barrier", !self.barrier.is_empty(), rules.barrier, &no_use)? {
            self.barrier.clear();
        }
        let usage = |is_used: bool| if is_used { Use::Optional } else { Use::Unused };
        let (with_barrier, no_barrier) =
            (usage(!self.barrier.is_empty()), "there is no option.barrier");
        if !keeps("option.barrier_kind", self.barrier_kind.is_some(), with_barrier, no_barrier)? {
            self.barrier_kind = None;
        }
        if !keeps("option.rebate", self.rebate.is_some(), with_barrier, no_barrier)? {
            self.rebate = None;
        }
        let averaged = usage(rules.averages && self.fixings.is_some());
        if !keeps(
            "option.weights",
            self.weights.is_some(),
            averaged,
            "this option takes no average",
        )? {
            self.weights = None;
        }
        Ok(())
    }

    fn check_keys(&self, rules: &Rules) -> Result<(), Error> {
        let kind = self.kind;
        if self.strikes.len() > MAX_STRIKES {
            let problem =
                format!("has {} values, but at most {MAX_STRIKES} are allowed", self.strikes.len());
            return Err(Error::input("option.strike", problem));
        }
        self.strikes
            .iter()
            .try_for_each(|&strike| within("option.strike", strike, 0.0, MAX_PRICE))?;
        if self.right == Right::Put && !rules.has_put {
            return Err(Error::input(
                "option.right",
                format!("is \"put\", but kind = \"{kind}\" has no put"),
            ));
        }
        if rules.needs_payoff && self.payoff.is_none() {
            let problem =
                format!("is \"{kind}\", which needs a payoff function, given from Rust or Python");
            return Err(Error::input("option.kind", problem));
        }
        Ok(())
    }

    fn maturity_and_payment(&self, calendar: &Calendar) -> Result<(f64, f64), Error> {
        const KEY: &str = "option.maturity";
        let maturity = calendar.years(KEY, self.maturity)?;
        if matches!(self.maturity, Time::Date(_)) && maturity <= 0.0 {
            let problem = format!(
                "is {}, but must be after market.valuation_date; if all is fixed and only the payment is to come, \
                 give the payment's date here",
                self.maturity
            );
            return Err(Error::input(KEY, problem));
        }
        within(KEY, maturity, EARLIEST, LATEST)?;
        let Some(time) = self.payment else { return Ok((maturity, maturity)) };
        let payment = calendar.years("option.payment", time)?;
        if !(maturity..=LATEST).contains(&payment) {
            let problem = format!(
                "is {time}, but must be from the maturity, {}, to {LATEST} years",
                self.maturity
            );
            return Err(Error::input("option.payment", problem));
        }
        Ok((maturity, payment))
    }
}
