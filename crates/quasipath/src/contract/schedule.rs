//! Tells a contract's past fixings from those to come, and gives each its price and its weight.

use path_builders::TimeGrid;

use super::fixings::{self, KEY, refusal};
use super::normalize::LATEST;
use super::{Contract, Fixings};
use crate::error::{Error, within};
use crate::market::{Calendar, MAX_PRICE, MIN_PRICE};
use crate::options::{Fixing, Rules, Schedule};
use crate::{Time, Warning, WarningCode};

const PAST: &str = "option.past_fixings";
const AVERAGE: &str = "option.past_average";
const COUNT: &str = "option.past_count";
const TIME: &str = "option.past_time";
const WEIGHTS: &str = "option.weights";

/// The fixings that have their prices.
struct Past {
    /// Each price, with the number of fixings that it stands for.
    prices: Vec<(f64, usize)>,
    /// How many of the listed times they take up.
    listed: usize,
}

impl Contract {
    pub(super) fn schedule(
        &self,
        rules: &Rules,
        maturity: f64,
        calendar: &Calendar,
        warnings: &mut Vec<Warning>,
    ) -> Result<Schedule, Error> {
        self.check_past_keys(rules)?;
        let once = Fixings::Even(1);
        let fixings = self.fixings.as_ref().unwrap_or(&once);
        if *fixings == Fixings::Continuous {
            return self.continuous_schedule(rules, maturity);
        }
        let times = fixings.times(maturity)?;
        let mut years = fixings::years(&times, self.maturity, calendar)?;
        let past = self.past(fixings.prices(), &times, &years, rules, warnings)?;
        years.drain(..past.listed);

        let (mut weights, past) = self.weigh(&past, years.len())?;
        let spot_weight = (years.first() == Some(&0.0)).then(|| weights.remove(0));
        if spot_weight.is_some() && !rules.counts_spot {
            return Err(Error::input(
                KEY,
                "starts at 0, but a custom payoff sees later prices only",
            ));
        }
        years.drain(..usize::from(spot_weight.is_some()));
        let has_known = rules.counts_past && (spot_weight.is_some() || !past.is_empty());
        if years.is_empty() && !has_known {
            return Err(Error::input(
                KEY,
                format!("has no date after time 0, and {PAST} is empty"),
            ));
        }
        if years
            .last()
            .is_none_or(|&last| last < maturity && (rules.needs_maturity)(!self.strikes.is_empty()))
        {
            years.push(maturity);
        }
        let dates = TimeGrid::new(years).map_err(refusal)?;
        Ok(Schedule::discrete(dates, weights, past, spot_weight, self.fixings.is_some()))
    }

    /// The times of a plain path: the fixings to come, whatever the option, and maturity.
    pub(crate) fn path_dates(&self, calendar: &Calendar) -> Result<TimeGrid, Error> {
        let maturity = calendar.years("option.maturity", self.maturity)?;
        let times = self.fixings.as_ref().map(|fixings| fixings.times(maturity)).transpose()?;
        let mut years = fixings::years(&times.unwrap_or_default(), self.maturity, calendar)?;
        years.retain(|&years| years > 0.0 && years < maturity);
        years.push(maturity);
        TimeGrid::new(years).map_err(refusal)
    }

    fn check_past_keys(&self, rules: &Rules) -> Result<(), Error> {
        let own_prices = self.fixings.as_ref().map_or(&[][..], Fixings::prices);
        let sources = [
            (KEY, own_prices),
            (PAST, &self.past_fixings),
            (AVERAGE, self.past_average.as_slice()),
        ];
        let mut given = sources.into_iter().filter(|(_, prices)| !prices.is_empty());
        if let Some((key, prices)) = given.next() {
            prices.iter().try_for_each(|&price| within(key, price, MIN_PRICE, MAX_PRICE))?;
            let counts = if key == AVERAGE { rules.averages } else { rules.counts_past };
            if !counts || self.fixings.is_none() {
                let problem = match key {
                    KEY => "must have no past prices",
                    AVERAGE => "must be left out",
                    _ => "must be empty",
                };
                return Err(Error::input(
                    key,
                    format!("{problem}: this {} option cannot count them", self.kind),
                ));
            }
            if let Some((other, _)) = given.next() {
                return Err(Error::input(
                    other,
                    format!("and {key} both give past prices; give only one of them"),
                ));
            }
        }
        let is_continuous = self.fixings == Some(Fixings::Continuous);
        match (self.past_average, self.past_count, self.past_time) {
            (None, Some(_), _) | (None, _, Some(_)) => {
                Err(Error::input(AVERAGE, format!("is missing, and {COUNT} or {TIME} needs it")))
            }
            (_, Some(_), _) if is_continuous => Err(Error::input(
                COUNT,
                format!("cannot count continuous fixings; give {TIME}, the years that are past"),
            )),
            (_, _, Some(_)) if !is_continuous => {
                Err(Error::input(TIME, format!("serves continuous fixings only; give {COUNT}")))
            }
            _ => Ok(()),
        }
    }

    /// Matches the past prices with those of the `times` that are past. Prices with no such time
    /// come before all the times.
    fn past(
        &self,
        own_prices: &[f64],
        times: &[Time],
        years: &[f64],
        rules: &Rules,
        warnings: &mut Vec<Warning>,
    ) -> Result<Past, Error> {
        let (before, through_today) =
            (years.partition_point(|&it| it < 0.0), years.partition_point(|&it| it <= 0.0));
        let each = |prices: &[f64]| prices.iter().map(|&price| (price, 1)).collect::<Vec<_>>();
        let (key, prices) = match (self.past_average, self.past_count) {
            (Some(_), None) if before == 0 => {
                return Err(Error::input(
                    COUNT,
                    format!("is missing: give the number of fixings in {AVERAGE}"),
                ));
            }
            (Some(_), Some(0)) => (COUNT, Vec::new()),
            (Some(average), count) => (COUNT, vec![(average, count.unwrap_or(before))]),
            (None, _) if own_prices.is_empty() => (PAST, each(&self.past_fixings)),
            (None, _) => (KEY, each(&own_prices[..own_prices.len().min(through_today)])),
        };
        if own_prices.len() > through_today {
            let doubt = format!(
                "{KEY} has prices from {} on, which are ignored, since that is after the valuation",
                times[through_today]
            );
            warnings.push(Warning::new(WarningCode::IgnoredValues, doubt).at(KEY));
        }
        let count: usize = prices.iter().map(|&(_, count)| count).sum();
        if before > 0 && !rules.counts_past {
            let problem = format!(
                "holds {}, which is past, but this {} option cannot count past fixings",
                times[0], self.kind
            );
            return Err(Error::input(KEY, problem));
        }
        if count < before && key == COUNT {
            let problem = format!(
                "is {count}, but {KEY} has {before} before the valuation; bring {AVERAGE} up to \
                 date, and correct the count or leave it out"
            );
            return Err(Error::input(COUNT, problem));
        }
        if count < before {
            let problem = format!(
                "has {before} fixings before the valuation, but prices for {count}: the one at {} has none. \
                 Give each its price, in {PAST} or in a file's column \"price\" (column = \"NAME\" names another), \
                 or give {AVERAGE}",
                times[count]
            );
            return Err(Error::input(KEY, problem));
        }
        if before > 0 && count > through_today {
            let problem = format!(
                "stands for {count} fixings, but {KEY} has {through_today} up to the valuation"
            );
            return Err(Error::input(key, problem));
        }
        Ok(Past { prices, listed: if before > 0 || key == KEY { count } else { 0 } })
    }

    /// The weights of the `open` fixings, and the past ones with theirs. The largest given is 1.
    fn weigh(&self, past: &Past, open: usize) -> Result<(Vec<f64>, Vec<Fixing>), Error> {
        let Some(given) = &self.weights else {
            let fixing = |&(price, count): &(f64, usize)| Fixing { price, weight: count as f64 };
            return Ok((vec![1.0; open], past.prices.iter().map(fixing).collect()));
        };
        let count: usize = past.prices.iter().map(|&(_, count)| count).sum();
        if given.len().checked_sub(open) != Some(count) {
            let problem = format!(
                "has {} values, but needs one for each fixing: {count} that are past, then {open} more",
                given.len()
            );
            return Err(Error::input(WEIGHTS, problem));
        }
        given.iter().try_for_each(|&weight| within(WEIGHTS, weight, 0.0, MAX_PRICE))?;
        let largest = given.iter().copied().fold(0.0, f64::max);
        if largest == 0.0 {
            return Err(Error::input(WEIGHTS, "are all 0, but one must be positive"));
        }
        // A smaller weight moves no average by more than rounding, but its square could underflow.
        let scaled = |weight: &f64| if *weight < 1e-100 * largest { 0.0 } else { weight / largest };
        let mut weights = given.iter().map(scaled);
        let fixing = |&(price, count): &(f64, usize)| Fixing {
            price,
            weight: weights.by_ref().take(count).sum(),
        };
        let past = past.prices.iter().map(fixing).collect();
        Ok((weights.collect(), past))
    }

    fn continuous_schedule(&self, rules: &Rules, maturity: f64) -> Result<Schedule, Error> {
        if !rules.may_be_continuous {
            return Err(Error::input(
                KEY,
                format!("is \"continuous\", but this {} option needs dates", self.kind),
            ));
        }
        if self.weights.is_some() {
            return Err(Error::input(
                WEIGHTS,
                "cannot weigh continuous fixings; give their times, or no weights",
            ));
        }
        let advice = format!("give {AVERAGE} and {TIME}, the years that it has run");
        if rules.averages && !self.past_fixings.is_empty() {
            return Err(Error::input(PAST, "has no weight in a continuous average").advise(&advice));
        }
        let mut past: Vec<Fixing> =
            self.past_fixings.iter().map(|&price| Fixing { price, weight: 0.0 }).collect();
        if let Some(price) = self.past_average {
            let weight =
                self.past_time.ok_or_else(|| Error::input(TIME, "is missing").advise(&advice))?;
            within(TIME, weight, 0.0, LATEST)?;
            past.extend((weight > 0.0).then_some(Fixing { price, weight }));
        }
        Schedule::continuous(maturity, past).map_err(refusal)
    }
}
