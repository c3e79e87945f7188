//! Fixings at regular dates, with days off.

use std::collections::BTreeSet;

use jiff::Span;
use jiff::civil::Weekday;
use serde::Serialize;

use crate::Date;
use crate::named::named_enum;

named_enum! {
    /// How often a price is fixed.
    Period {
        /// On every working day.
        Weekday = "weekday",
        /// Every seven days.
        Week = "week",
        /// On the same day of each month, or on its last if it is shorter.
        Month = "month",
    }
}

/// Fixings from one date to another, both included. Saturdays, Sundays and holidays are days off.
///
/// A weekly or monthly fixing on a day off rolls to the next working day. No day is fixed twice.
///
/// ```
/// use quasipath::{Date, Period, Periodic};
///
/// let (start, end) = (Date::new(2027, 1, 1)?, Date::new(2027, 1, 31)?);
/// let january = Periodic::new(start, end, Period::Weekday).holidays([start]);
/// assert_eq!(january.dates().len(), 20);
/// # Ok::<(), quasipath::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Periodic {
    pub(super) start: Date,
    pub(super) end: Date,
    every: Period,
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    holidays: BTreeSet<Date>,
}

impl Periodic {
    /// With no holidays.
    pub fn new(start: Date, end: Date, every: Period) -> Self {
        Self { start, end, every, holidays: BTreeSet::new() }
    }

    /// Sets the days off, beside weekends.
    #[must_use]
    pub fn holidays(self, holidays: impl IntoIterator<Item = Date>) -> Self {
        Self { holidays: holidays.into_iter().collect(), ..self }
    }

    /// The dates of the fixings, in order.
    pub fn dates(&self) -> Vec<Date> {
        let after = |periods: i64| match self.every {
            Period::Weekday => Span::new().try_days(periods),
            Period::Week => Span::new().try_weeks(periods),
            Period::Month => Span::new().try_months(periods),
        };
        // The calendar's last year ends the count, if `end` does not.
        let due = (0..).map_while(|periods| self.start.0.checked_add(after(periods).ok()?).ok());
        let due = due.map(Date).take_while(|&date| date < self.end);
        let due = due.chain((self.start <= self.end).then_some(self.end));
        if self.every == Period::Weekday {
            return due.filter(|&date| self.is_working(date)).collect();
        }
        let mut dates: Vec<Date> = Vec::new();
        for date in due {
            if dates.last().is_none_or(|&last| last < date) {
                let later =
                    std::iter::successors(Some(date), |day| day.0.tomorrow().ok().map(Date));
                dates.extend(later.filter(|&day| self.is_working(day)).take(1));
            }
        }
        dates
    }

    fn is_working(&self, date: Date) -> bool {
        !matches!(date.0.weekday(), Weekday::Saturday | Weekday::Sunday)
            && !self.holidays.contains(&date)
    }
}
