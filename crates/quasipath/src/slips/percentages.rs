//! Rates, volatilities and variances that were typed in percent.

use asset_models::{Parameter, Role};

use crate::options::{Deal, Unit};
use crate::{Curve, Error, Study, Warning, WarningCode};

/// No large currency has had a rate of 50%, and a rate of half a percent is common.
const LEAST_RATE: f64 = 0.5;

/// Power and young coins trade at up to 200%, and no traded price is calmer than about 3%.
const LEAST_VOLATILITY: f64 = 3.0;

/// A fit to short-dated options can give a volatility of variance of 500%.
const LEAST_STATE_VOLATILITY: f64 = 8.0;

/// A variance of 4% is the usual one, and a volatility that stays above 120% is rare.
const LEAST_VARIANCE: f64 = 1.5;

/// The values at a key, and what they stand for.
struct Quantity<'a> {
    key: String,
    role: Role,
    values: &'a [f64],
}

impl Quantity<'_> {
    /// What to say of its first value that looks like a percentage.
    fn doubt(&self) -> Option<String> {
        let (&value, key) =
            (self.values.iter().find(|&&it| is_percentage(self.role, it))?, &self.key);
        let verb = if self.values.len() == 1 { "is" } else { "holds" };
        let (percent, fraction) = (shifted(value, 2), shifted(value, -2));
        Some(match self.role {
            Role::Variance => format!(
                "{key} {verb} {value}, which is the variance of a volatility of {:.0}%: for a variance \
                 of {value}% write {fraction}, and for a volatility of {value}% write {}",
                100.0 * value.abs().sqrt(),
                shifted(value * value, -4)
            ),
            _ => format!(
                "{key} {verb} {value}, which is read as {percent}%: for {value}% write {fraction}"
            ),
        })
    }
}

fn is_percentage(role: Role, value: f64) -> bool {
    let least = match role {
        Role::Rate => LEAST_RATE,
        Role::Volatility => LEAST_VOLATILITY,
        Role::StateVolatility => LEAST_STATE_VOLATILITY,
        Role::Variance => LEAST_VARIANCE,
        Role::Correlation => 1.0_f64.next_up(),
        _ => return false,
    };
    // No percentage of these is beyond a thousand, so a larger number is some other mistake.
    (least..=1000.0).contains(&value.abs())
}

/// `value` with its decimal point moved, and without the last digits that rounding would add.
fn shifted(value: f64, places: i32) -> f64 {
    format!("{value:.9}e{places}").parse().unwrap_or(value)
}

/// Calls `visit` on the rates of the market, and on the parameters of the model.
fn each_quantity(study: &Study, mut visit: impl FnMut(Quantity)) {
    let quotes = &study.market;
    let flat = quotes.flat.map(|flat| [flat.rate, flat.dividend]).unwrap_or_default();
    let mut take = |key: String, role, curve: Option<&Curve>, flat: f64| {
        visit(Quantity { key, role, values: curve.map_or(&[flat], Curve::values) });
    };
    take("market.rate".into(), Role::Rate, quotes.rate.as_ref(), flat[0]);
    take("market.dividend".into(), Role::Rate, quotes.dividend.as_ref(), flat[1]);
    for (parameter, value) in study.model.definitions() {
        let curve = study.parameter_curve.as_ref().filter(|(name, _)| name == parameter.name());
        take(format!("model.{}", parameter.name()), parameter.role(), curve.map(|it| &it.1), value);
    }
}

pub(super) fn warnings(study: &Study, deal: &Deal) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let mut check = |quantity: Quantity| {
        let warning = quantity.doubt().map(|doubt| Warning::new(WarningCode::Percentage, doubt));
        warnings.extend(warning.map(|warning| warning.at(quantity.key)));
    };
    each_quantity(study, &mut check);
    if deal.unit() == Unit::Variance {
        let values = &study.contract.strikes;
        check(Quantity { key: "option.strike".into(), role: Role::Variance, values });
    }
    warnings
}

/// What to add to the refusal of `key`.
pub(super) fn advice(study: &Study, key: &str) -> Option<String> {
    let mut advice = None;
    each_quantity(study, |quantity| {
        if quantity.key == key {
            advice = quantity.doubt();
        }
    });
    advice
}

/// Adds to the refusal of a model the first of its `given` values that looks like a percentage.
/// That may be another than the one refused, since some must suit each other.
pub(crate) fn explain_parameters(
    parameters: &[Parameter],
    given: &[(&str, f64)],
    error: Error,
) -> Error {
    let doubt = |&(name, value): &(&str, f64)| {
        let role = parameters.iter().find(|it| it.name() == name)?.role();
        Quantity { key: format!("model.{name}"), role, values: &[value] }.doubt()
    };
    let refused = error.key().and_then(|key| key.strip_prefix("model."));
    let own = given.iter().filter(|(name, _)| Some(*name) == refused);
    match own.chain(given).find_map(doubt) {
        Some(advice) => error.advise(&advice),
        None => error,
    }
}
