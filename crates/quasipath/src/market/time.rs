//! A moment, as a calendar date or as years from the valuation.

use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use crate::Error;
use crate::text::{parse_number, quoted};

/// A day of the Gregorian calendar. It is read and written as in ISO 8601: `2026-12-21`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(pub(crate) jiff::civil::Date);

impl Date {
    /// The day of this month, from 1 to 12, of a year from 1 to 9999.
    ///
    /// # Errors
    /// If there is no such day.
    pub fn new(year: i32, month: u32, day: u32) -> Result<Self, Error> {
        let parts =
            i16::try_from(year).ok().zip(i8::try_from(month).ok()).zip(i8::try_from(day).ok());
        let date =
            parts.and_then(|((year, month), day)| jiff::civil::Date::new(year, month, day).ok());
        date.filter(|date| date.year() > 0).map(Self).ok_or_else(|| {
            Error::invalid(format!(
                "holds {year:04}-{month:02}-{day:02}, which is no day of the calendar"
            ))
        })
    }

    /// The days from `earlier` to this one.
    pub(crate) fn days_since(self, earlier: Self) -> i64 {
        self.0.duration_since(earlier.0).as_hours() / 24
    }

    /// The year, month and day of a text that starts with the year. Any time of day is dropped.
    fn parts(text: &str) -> Option<(i32, u32, u32)> {
        let text = text.trim();
        let (date, clock) = text.split_once(['T', 't', ' ']).unwrap_or((text, "00:"));
        let [year, month, day] = date.split(['-', '/']).collect::<Vec<_>>()[..] else {
            return None;
        };
        let is_clock = clock.starts_with(|c: char| c.is_ascii_digit()) && clock.contains(':');
        (year.len() == 4 && is_clock).then_some((
            year.parse().ok()?,
            month.parse().ok()?,
            day.parse().ok()?,
        ))
    }
}

impl FromStr for Date {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (year, month, day) = Self::parts(text).ok_or_else(|| {
            Error::invalid(format!(
                "is {}, but must be a date with the year first, such as 2026-12-21",
                quoted(text)
            ))
        })?;
        Self::new(year, month, day)
    }
}

impl fmt::Display for Date {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl Serialize for Date {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// When something happens. An `f64` or a [`Date`] turns into one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Time {
    /// Years from the valuation.
    Years(f64),
    /// A date. The study then needs a [valuation date](crate::Study::valuation_date).
    Date(Date),
}

impl From<f64> for Time {
    fn from(years: f64) -> Self {
        Self::Years(years)
    }
}

impl From<Date> for Time {
    fn from(date: Date) -> Self {
        Self::Date(date)
    }
}

impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        // No number has two of these between its digits.
        let has_three_parts =
            text.trim().split(['-', '/', '.', ' ']).filter(|part| !part.is_empty()).count() >= 3;
        match parse_number(text) {
            Ok(years) => Ok(Self::Years(years)),
            Err(_) if has_three_parts => text.parse().map(Self::Date),
            Err(refusal) if is_tenor(text) => {
                Err(refusal.advise("give years, such as 0.25 for three months, or a date"))
            }
            Err(refusal) => Err(refusal),
        }
    }
}

/// Whether it is a count with a unit, such as `3M` or `90 days`.
fn is_tenor(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit()) && text.ends_with(char::is_alphabetic)
}

impl fmt::Display for Time {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Years(years) => write!(formatter, "{years:?}"),
            Self::Date(date) => date.fmt(formatter),
        }
    }
}
