//! Times that were typed in days, or as the digits of a date.

use crate::options::Deal;
use crate::{Curve, Date, Study, Time, Warning, WarningCode};

/// The longest curves that are quoted end here, and longer options are not written.
const MOST_YEARS: f64 = 60.0;

pub(super) fn warnings(study: &Study, deal: &Deal) -> Vec<Warning> {
    let (contract, quotes, terms) = (&study.contract, &study.market, deal.problem().terms());
    let mut times = vec![("option.maturity".to_owned(), contract.maturity)];
    times.extend(contract.past_time.map(|years| ("option.past_time".to_owned(), years.into())));
    // A curve may be as long as the option that it serves.
    if terms.maturity <= MOST_YEARS {
        let of_market = [
            ("rate", &quotes.rate),
            ("dividend", &quotes.dividend),
            ("forwards", &quotes.forwards),
        ];
        let end = |key: String, curve: &Curve| Some((key, *curve.times().last()?));
        times.extend(
            of_market.iter().filter_map(|(name, it)| end(format!("market.{name}"), it.as_ref()?)),
        );
        times.extend(
            study.parameter_curve.iter().filter_map(|(name, it)| end(format!("model.{name}"), it)),
        );
    }
    let mut doubts = Vec::from_iter(times.into_iter().filter_map(|(key, time)| match time {
        Time::Years(years) if years > MOST_YEARS => Some((too_long(&key, years), key)),
        _ => None,
    }));
    // Settlement takes days, so a whole number that is a year or more late is most likely those.
    if let Some(Time::Years(payment)) = contract.payment
        && payment.fract() == 0.0
        && payment >= terms.maturity + 1.0
    {
        let doubt = format!(
            "option.payment is {payment} years from the valuation, long after the maturity; for \
             {payment} days after it, write {:.4} or give a date",
            terms.maturity + payment / 365.0
        );
        doubts.push((doubt, "option.payment".to_owned()));
    }
    doubts
        .into_iter()
        .map(|(doubt, key)| Warning::new(WarningCode::NotInYears, doubt).at(key))
        .collect()
}

fn too_long(key: &str, years: f64) -> String {
    let digits = years as u32;
    let date = Date::new((digits / 10_000) as i32, digits / 100 % 100, digits % 100);
    let instead = match date {
        Ok(date) if digits >= 19_000_000 => format!("write a date as {date}"),
        _ => format!("{years} days are {:.4}", years / 365.0),
    };
    format!("{key} has the time {years}, which is read as years; {instead}")
}
