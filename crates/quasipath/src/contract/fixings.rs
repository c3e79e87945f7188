//! The forms that `option.fixings` may take.

use std::borrow::Cow;

use path_builders::TimeGrid;

use super::Periodic;
use crate::market::Calendar;
use crate::{Error, Time};

pub(super) const KEY: &str = "option.fixings";

/// When the price is observed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fixings {
    /// This many times, equally spaced to maturity.
    Even(usize),
    /// At these times. The first few may come with their prices.
    Listed {
        times: Vec<Time>,
        prices: Vec<f64>,
    },
    Periodic(Periodic),
    /// All the time, from the valuation to maturity.
    Continuous,
}

impl Fixings {
    /// The times as they were given or, for a count, in years. None for continuous fixings.
    pub(super) fn times(&self, maturity: f64) -> Result<Cow<'_, [Time]>, Error> {
        Ok(match self {
            Self::Even(0) | Self::Continuous => Cow::Borrowed(&[]),
            Self::Even(count) => TimeGrid::even(maturity, *count)
                .map_err(refusal)?
                .dates()
                .iter()
                .map(|&years| years.into())
                .collect(),
            Self::Listed { times, .. } => Cow::Borrowed(times),
            Self::Periodic(periodic) => {
                let dates: Vec<Time> = periodic.dates().into_iter().map(Time::from).collect();
                if dates.is_empty() {
                    let Periodic { start, end, .. } = periodic;
                    return Err(Error::input(
                        KEY,
                        format!("has no working day from its start, {start}, to its end, {end}"),
                    ));
                }
                dates.into()
            }
        })
    }

    /// The prices that came with the first few times.
    pub(crate) fn prices(&self) -> &[f64] {
        match self {
            Self::Listed { prices, .. } => prices,
            Self::Even(_) | Self::Periodic(_) | Self::Continuous => &[],
        }
    }
}

/// The rising years to these fixings, none of which may be after maturity.
pub(super) fn years(
    times: &[Time],
    maturity: Time,
    calendar: &Calendar,
) -> Result<Vec<f64>, Error> {
    let (mut years, end) =
        (calendar.rising_years(KEY, times)?, calendar.years("option.maturity", maturity)?);
    // A last fixing computed as a sum of steps may pass maturity by rounding.
    if let Some(late) = years.iter().position(|&years| years > end * (1.0 + 1e-12)) {
        let problem =
            format!("holds {}, but no fixing may be after the maturity, {maturity}", times[late]);
        return Err(Error::input(KEY, problem));
    }
    years.iter_mut().for_each(|years| *years = years.min(end));
    Ok(years)
}

pub(super) fn refusal(cause: path_builders::Error) -> Error {
    Error::input(KEY, format!("is not allowed: {cause}"))
}
