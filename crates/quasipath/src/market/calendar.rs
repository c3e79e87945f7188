//! From dates to years.

use super::{Date, Time};
use crate::Error;
use crate::named::named_enum;

named_enum! {
    /// How the days between two dates become years.
    DayCount {
        /// The actual days over 365.
        Actual365 = "act/365",
        /// The actual days over 360.
        Actual360 = "act/360",
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Calendar {
    pub(crate) valuation_date: Option<Date>,
    /// `None` is act/365.
    pub(crate) day_count: Option<DayCount>,
}

impl Calendar {
    /// The years from the valuation to a time that `key` holds. They are negative if it is past.
    pub(crate) fn years(&self, key: &str, time: Time) -> Result<f64, Error> {
        let date = match time {
            Time::Years(years) if years.is_finite() => return Ok(years),
            Time::Years(years) => {
                return Err(Error::input(key, format!("holds {years}, but must be finite")));
            }
            Time::Date(date) => date,
        };
        let today = self.valuation_date.ok_or_else(|| {
            Error::input(
                "market.valuation_date",
                format!("is missing, and the date {date} in {key} needs it"),
            )
        })?;
        let year = match self.day_count {
            None | Some(DayCount::Actual365) => 365.0,
            Some(DayCount::Actual360) => 360.0,
        };
        Ok(date.days_since(today) as f64 / year)
    }

    /// The years to each of some times, which must rise.
    pub(crate) fn rising_years(&self, key: &str, times: &[Time]) -> Result<Vec<f64>, Error> {
        let years: Vec<f64> =
            times.iter().map(|&time| self.years(key, time)).collect::<Result<_, _>>()?;
        match years.windows(2).position(|pair| pair[0] >= pair[1]) {
            Some(at) => {
                let problem = format!(
                    "must increase, without repeats, but {} follows {}",
                    times[at + 1],
                    times[at]
                );
                Err(Error::input(key, problem))
            }
            None => Ok(years),
        }
    }
}
