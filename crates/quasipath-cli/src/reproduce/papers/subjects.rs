//! What several papers price alike.

use quasipath::{Contract, Heston, Market};

use crate::failure::Failure;
use crate::reproduce::claim::Subject;
use crate::reproduce::records::Record;

/// The spot price in all of them.
pub(super) const SPOT: f64 = 100.0;

/// An option under the Heston model of a record.
pub(super) fn heston(record: &Record, rate: f64, contract: Contract) -> Result<Subject, Failure> {
    let [v0, kappa, theta, sigma, rho] =
        record.numbers(["v0", "kappa", "theta", "sigma", "rho"])?;
    let model = Heston::new(v0, kappa, theta, sigma, rho)?.into();
    Ok(Subject { model, market: Some(Market::new(SPOT).rate(rate)), contract })
}
