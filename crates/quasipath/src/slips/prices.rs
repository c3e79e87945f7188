//! Prices that cannot be what was meant: a count, the two halves of a number with a decimal comma,
//! or a price in another unit.

use crate::contract::Fixings;
use crate::options::{Deal, Unit};
use crate::{Curve, Study, Time, Warning, WarningCode};

/// Within this factor of the spot, a number is surely a price.
const NEAR: f64 = 1.5;

/// Few prices have moved by this factor within an option's life, and a slip of units is 10 or more.
const FAR: f64 = 3.0;

/// A forward may drift by this much a year beyond [`FAR`], as in a currency with high rates.
const MOST_CARRY: f64 = 0.2;

const PAST: &str = "option.past_fixings";
const LIST_SYNTAX: &str = "in a list a comma always separates values";

/// The factor between two prices, 1 or more.
fn factor(price: f64, spot: f64) -> f64 {
    (price / spot).max(spot / price)
}

fn are_whole(values: &[f64]) -> bool {
    values.iter().all(|value| value.fract() == 0.0)
}

pub(super) fn warnings(study: &Study, deal: &Deal) -> Vec<Warning> {
    let (contract, market) = (&study.contract, deal.problem().market());
    if study.model.kind().is_short_rate() {
        return Vec::new();
    }
    let spot = market.spot();
    // One fixing of an average is seldom far from the spot, but a running extreme may well be.
    let averages = contract.kind.rules(false).averages;
    let unusual = if averages { NEAR } else { FAR };
    let past = |key, prices: &[f64]| {
        split_prices(key, prices, spot, unusual)
            .or_else(|| far_price(key, prices.iter().map(|&price| (price, FAR)), spot))
    };
    let listed = contract.fixings.as_ref().map_or(&[][..], Fixings::prices);
    let forwards = |curve: &Curve| {
        const KEY: &str = "market.forwards";
        let allowed = |&time: &Time| {
            let years = study.market.calendar.years(KEY, time).unwrap_or_default();
            FAR * libm::exp(MOST_CARRY * years.abs())
        };
        let nodes = curve.values().iter().copied().zip(curve.times().iter().map(allowed));
        split_prices(KEY, curve.values(), spot, FAR).or_else(|| far_price(KEY, nodes, spot))
    };
    let strikes = if deal.unit() == Unit::Variance { &[][..] } else { &contract.strikes };
    let found = [
        count_as_price(&contract.past_fixings, spot, unusual, averages)
            .or_else(|| past(PAST, &contract.past_fixings)),
        past("option.past_average", contract.past_average.as_slice()),
        past("option.fixings", listed),
        study.market.forwards.as_ref().and_then(forwards),
        split_prices("option.strike", strikes, spot, FAR),
    ];
    found.into_iter().flatten().collect()
}

fn count_as_price(past: &[f64], spot: f64, unusual: f64, averages: bool) -> Option<Warning> {
    let &[count] = past else { return None };
    let instead = match averages {
        true => format!("give option.past_count = {count} and option.past_average in its place"),
        false => "give their prices, or the highest and the lowest of them".to_owned(),
    };
    let doubt = format!(
        "{PAST} is read as one price of {count}, though the spot is {spot}; if it is the number of \
         past fixings, {instead}"
    );
    (are_whole(past) && factor(count, spot) > unusual)
        .then(|| Warning::new(WarningCode::CountAsPrice, doubt).at(PAST))
}

/// Finds a list such as `[99,5, 101,25]`: whole numbers near the spot, with others between them
/// that could be their decimals. It takes two of those, or one that is `unusual` as a price.
fn split_prices(key: &str, values: &[f64], spot: f64, unusual: f64) -> Option<Warning> {
    let is_near = |whole: f64| factor(whole, spot) <= NEAR || (whole - spot).abs() <= 1.0;
    // Prices have two decimals, and exchange rates up to five.
    let most_decimals = if spot < 10.0 { 1e5 } else { 100.0 };
    if !are_whole(values) || !is_near(*values.first()?) {
        return None;
    }
    let pairs = Vec::from_iter(values.windows(2).filter(|pair| !is_near(pair[1])));
    let is_split = |pair: &&[f64]| is_near(pair[0]) && pair[1] < most_decimals;
    let is_telling = pairs.len() > 1 || pairs.iter().any(|pair| factor(pair[1], spot) > unusual);
    let &&[whole, decimals] = pairs.first()? else { return None };
    let doubt = format!(
        "{key} holds {whole} and then {decimals}, though the spot is {spot}; {LIST_SYNTAX}, so for \
         {whole},{decimals} write {whole}.{decimals}"
    );
    (is_telling && pairs.iter().all(is_split))
        .then(|| Warning::new(WarningCode::DecimalComma, doubt).at(key))
}

/// Each price comes with the factor by which it may differ from the spot.
fn far_price(
    key: &str,
    mut prices: impl Iterator<Item = (f64, f64)>,
    spot: f64,
) -> Option<Warning> {
    let (price, _) = prices.find(|&(price, allowed)| factor(price, spot) > allowed)?;
    let likely = match key {
        "option.past_average" if price > spot => "give the average and not the sum, in",
        "market.forwards" => "give prices and not forward points or rates, in",
        _ => "check that it is a price, in",
    };
    let doubt = format!(
        "{key} holds {price}, which is far from the spot, {spot}; {likely} the spot's unit"
    );
    Some(Warning::new(WarningCode::FarFromSpot, doubt).at(key))
}

/// What to add to the refusal of `key`, if its list could have been typed with decimal commas.
pub(super) fn comma_advice(study: &Study, key: &str) -> Option<String> {
    let (contract, quotes) = (&study.contract, &study.market);
    let years = |times: &[Time]| -> Option<Vec<f64>> {
        let years = |time: &Time| if let Time::Years(years) = *time { Some(years) } else { None };
        times.iter().map(years).collect()
    };
    let of_curve = |curve: &Curve| match curve.values().len().cmp(&curve.times().len()) {
        std::cmp::Ordering::Greater => Some(curve.values().to_vec()),
        _ => years(curve.times()).filter(|years| years.first() == Some(&0.0)),
    };
    // A number below 1 leaves a 0 at the head of its list.
    let from_zero = |values: &Vec<f64>| values.first() == Some(&0.0);
    let values = match (key, &contract.fixings, &study.parameter_curve) {
        (PAST, ..) => Some(contract.past_fixings.clone()).filter(from_zero),
        ("option.weights", ..) => contract.weights.clone().filter(from_zero),
        ("option.barrier", ..) => Some(contract.barrier.clone()).filter(|it| it.len() > 2),
        ("option.fixings", Some(Fixings::Listed { times, .. }), _) => {
            years(times).filter(from_zero)
        }
        ("market.rate", ..) => quotes.rate.as_ref().and_then(of_curve),
        ("market.dividend", ..) => quotes.dividend.as_ref().and_then(of_curve),
        ("market.forwards", ..) => quotes.forwards.as_ref().and_then(of_curve),
        (_, _, Some((name, curve))) if key.strip_prefix("model.") == Some(name) => of_curve(curve),
        _ => None,
    }?;
    let &[whole, decimals, ..] = &values[..] else { return None };
    (are_whole(&values) && decimals > 0.0)
        .then(|| format!("{LIST_SYNTAX}, so for {whole},{decimals} write {whole}.{decimals}"))
}
