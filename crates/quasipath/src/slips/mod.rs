//! Input that can be priced as it stands, but was most likely meant otherwise. A slip that is valid
//! gets a warning, and one that is refused gets its likely meaning added to the error.

mod meanings;
mod percentages;
mod prices;
mod times;

use crate::options::Deal;
use crate::{Error, Study, Warning};

pub(crate) use percentages::explain_parameters;

/// The warnings for a checked study.
pub(crate) fn warnings(study: &Study, deal: &Deal) -> Vec<Warning> {
    [
        percentages::warnings(study, deal),
        prices::warnings(study, deal),
        times::warnings(study, deal),
        meanings::warnings(study, deal),
    ]
    .concat()
}

/// Adds to the refusal of a study the slip that it most likely comes from.
pub(crate) fn explain(study: &Study, error: Error) -> Error {
    let key = error.key().unwrap_or_default();
    match prices::comma_advice(study, key).or_else(|| percentages::advice(study, key)) {
        Some(advice) => error.advise(&advice),
        None => error,
    }
}
