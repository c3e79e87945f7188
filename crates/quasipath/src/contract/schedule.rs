//! Which dates must be simulated, and which fixings are known already.

use path_builders::TimeGrid;

use super::{Contract, Fixings, OptionKind};
use crate::Error;

const KEY: &str = "option.fixings";

/// A contract's dates. One without fixings has a single fixing, at maturity.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    /// The fixings after time 0, then maturity if the payoff needs it or there is no other date.
    pub(crate) dates: TimeGrid,
    /// How many of the dates, from the first, are fixings.
    pub(crate) future: usize,
    /// The past fixings, and the spot if there is a fixing at time 0.
    pub(crate) known: Vec<f64>,
}

impl Schedule {
    pub(crate) fn new(contract: &Contract, spot: f64) -> Result<Self, Error> {
        let refuse = |error| Error::input(KEY, format!("is not allowed: {error}"));
        let maturity = contract.maturity;
        let mut times = match &contract.fixings {
            None => vec![maturity],
            Some(Fixings::Even(0)) if !contract.past_fixings.is_empty() => Vec::new(),
            Some(Fixings::Even(count)) => {
                TimeGrid::even(maturity, *count).map_err(refuse)?.dates().to_vec()
            }
            Some(Fixings::Times(times)) => checked(times, maturity)?,
        };
        let mut known = contract.past_fixings.clone();
        if times.first() == Some(&0.0) {
            if contract.kind == OptionKind::Custom {
                return Err(Error::input(
                    KEY,
                    "starts at 0, but a custom payoff sees later prices only",
                ));
            }
            times.remove(0);
            known.push(spot);
        }
        let future = times.len();
        if future == 0 && (known.is_empty() || contract.kind == OptionKind::VarianceSwap) {
            return Err(Error::input(
                KEY,
                "has no date after time 0, and option.past_fixings is empty",
            ));
        }
        let needs_maturity = match contract.kind {
            OptionKind::AverageStrike | OptionKind::Barrier => true,
            OptionKind::Lookback => contract.strikes.is_empty(),
            _ => false,
        };
        if future == 0 || (needs_maturity && times[future - 1] < maturity) {
            times.push(maturity);
        }
        Ok(Self { dates: TimeGrid::new(times).map_err(refuse)?, future, known })
    }

    /// The number of fixings, known and future.
    pub(crate) fn count(&self) -> f64 {
        (self.known.len() + self.future) as f64
    }

    pub(crate) fn future_dates(&self) -> &[f64] {
        &self.dates.dates()[..self.future]
    }
}

fn checked(times: &[f64], maturity: f64) -> Result<Vec<f64>, Error> {
    // A last fixing computed as a sum of steps may pass maturity by rounding.
    let latest = maturity * (1.0 + 1e-12);
    if let Some(time) = times.iter().find(|time| !(0.0..=latest).contains(time)) {
        let problem = format!(
            "holds {time:?}, but times must be from 0 to the maturity, {maturity:?}; \
             earlier prices go in option.past_fixings"
        );
        return Err(Error::input(KEY, problem));
    }
    let times: Vec<f64> = times.iter().map(|time| time.min(maturity)).collect();
    match times.windows(2).find(|pair| pair[0] >= pair[1]) {
        Some(pair) => {
            let problem =
                format!("must increase, without repeats, but {:?} follows {:?}", pair[1], pair[0]);
            Err(Error::input(KEY, problem))
        }
        None => Ok(times),
    }
}
