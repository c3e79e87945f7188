//! The `[market]` table as a user gives it, and its checks.

use super::term_structure::Rate;
use super::{Calendar, Curve, MAX_PRICE, MIN_PRICE, Market, TermStructure};
use crate::error::{Error, within};
use crate::{Warning, WarningCode};

/// Growth by more than e to this power is a slip of units, and could overflow.
const MAX_GROWTH: f64 = 30.0;

/// A curve takes the place of the flat rate of its name.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Quotes {
    pub(crate) calendar: Calendar,
    pub(crate) flat: Option<Market>,
    pub(crate) rate: Option<Curve>,
    pub(crate) dividend: Option<Curve>,
    pub(crate) forwards: Option<Curve>,
}

impl Quotes {
    /// The dates alone, which are all that a short-rate model has a use for.
    pub(crate) fn without_prices(&self) -> Self {
        Self { calendar: self.calendar, ..Self::default() }
    }

    pub(crate) fn spot(&self) -> Result<f64, Error> {
        let market = self
            .flat
            .ok_or_else(|| Error::input("market.spot", "is missing; give a positive price"))?;
        within("market.spot", market.spot, MIN_PRICE, MAX_PRICE).map(|()| market.spot)
    }

    /// The checked market, for times up to `horizon`.
    pub(crate) fn term_structure(
        &self,
        horizon: f64,
        warnings: &mut Vec<Warning>,
    ) -> Result<TermStructure, Error> {
        let (spot, flat) = (self.spot()?, self.flat.unwrap_or(Market::new(1.0)));
        let mut rate = |key: &str, flat: f64, curve: &Option<Curve>| {
            let Some(curve) = curve else {
                let most = MAX_GROWTH / horizon.max(1.0);
                return within(key, flat, -most, most).map(|()| Rate::Flat(flat));
            };
            let nodes = curve.nodes(key, &self.calendar, warnings)?;
            for (time, &value) in nodes.times.iter().zip(&nodes.values) {
                within(key, value, -MAX_GROWTH / time.max(1.0), MAX_GROWTH / time.max(1.0))?;
            }
            let rate = Rate::Curve(nodes);
            check_growth(key, rate.accrued(horizon)).map(|()| rate)
        };
        let mut market = TermStructure {
            spot,
            rate: rate("market.rate", flat.rate, &self.rate)?,
            dividend: rate("market.dividend", flat.dividend, &self.dividend)?,
            forwards: None,
        };
        let Some(forwards) = &self.forwards else { return Ok(market) };
        const KEY: &str = "market.forwards";
        if market.dividend != Rate::Flat(0.0) {
            return Err(Error::input(
                KEY,
                "takes the place of market.dividend, so give only one of them",
            ));
        }
        let mut nodes = forwards.nodes(KEY, &self.calendar, warnings)?;
        let most = libm::exp(MAX_GROWTH);
        for forward in &mut nodes.values {
            within(KEY, *forward, spot / most, spot * most)?;
            *forward /= spot;
        }
        if let Some(today) = forwards.today(&self.calendar).filter(|&today| today != spot) {
            let problem = format!(
                "{KEY} is {today:?} at the valuation, which is ignored: the curve starts from the spot, {spot:?}"
            );
            warnings.push(Warning::new(WarningCode::IgnoredValues, problem).at(KEY));
        }
        market.forwards = Some(nodes);
        check_growth(KEY, market.growth(horizon)).map(|()| market)
    }
}

fn check_growth(key: &str, growth: f64) -> Result<(), Error> {
    if growth.abs() <= MAX_GROWTH {
        return Ok(());
    }
    let problem = format!(
        "keeps its last slope after its last node, and so grows by a factor of e^{growth:.0} by the payment; \
         give a node at that time"
    );
    Err(Error::input(key, problem))
}
