//! Input that means one thing here, and another in other programs.

use crate::contract::Fixings;
use crate::options::Deal;
use crate::{OptionKind, Study, Warning, WarningCode};

pub(super) fn warnings(study: &Study, deal: &Deal) -> Vec<Warning> {
    lookback_by_count(study, deal).into_iter().chain(greeks_by_parameter(study)).collect()
}

/// It matters only where the spot could be the fixing that is paid on.
fn lookback_by_count(study: &Study, deal: &Deal) -> Option<Warning> {
    let (contract, spot) = (&study.contract, deal.problem().market().spot());
    let (OptionKind::Lookback, Some(Fixings::Even(count)), []) =
        (contract.kind, &contract.fixings, &contract.past_fixings[..])
    else {
        return None;
    };
    let is_in_the_money = |strike: &f64| contract.right.sign() * (spot - strike) > 0.0;
    let doubt = format!(
        "option.fixings = {count} leaves out the spot, which other programs count in a lookback; \
         to count it, add option.past_fixings = [{spot:?}] or give times that start with 0"
    );
    (contract.strikes.is_empty() || contract.strikes.iter().any(is_in_the_money))
        .then(|| Warning::new(WarningCode::SpotLeftOut, doubt).at("option.fixings"))
}

/// Traders have their own use for these two letters, whatever a model calls by them.
fn greeks_by_parameter(study: &Study) -> impl Iterator<Item = Warning> {
    let has_rate = !study.model.kind().is_short_rate();
    study.greeks.iter().filter_map(move |greek| {
        let usual = match greek.name() {
            "theta" => "the passing of time, ask for time",
            "rho" if has_rate => "the interest rate, ask for rate",
            _ => return None,
        };
        let doubt =
            format!("greeks holds {greek}, which is the sensitivity to model.{greek}; for {usual}");
        Some(Warning::new(WarningCode::GreekByParameter, doubt).at("greeks"))
    })
}
