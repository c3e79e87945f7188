//! The forms that `option.fixings` may take.

use path_builders::TimeGrid;

use crate::Error;

pub(super) const KEY: &str = "option.fixings";

/// When the price is observed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fixings {
    /// This many, equally spaced to maturity.
    Even(usize),
    Times(Vec<f64>),
}

impl Fixings {
    /// The rising times, from 0 to maturity.
    pub(super) fn times(&self, maturity: f64) -> Result<Vec<f64>, Error> {
        match self {
            Self::Even(0) => Ok(Vec::new()),
            Self::Even(count) => {
                Ok(TimeGrid::even(maturity, *count).map_err(refusal)?.dates().to_vec())
            }
            Self::Times(times) => checked(times, maturity),
        }
    }
}

pub(super) fn refusal(cause: path_builders::Error) -> Error {
    Error::input(KEY, format!("is not allowed: {cause}"))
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
