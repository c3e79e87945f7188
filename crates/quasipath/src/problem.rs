//! A checked market, model and contract: all that decides a price.

use std::sync::{Arc, OnceLock};

use asset_models::Model;
use path_builders::TimeGrid;

use crate::contract::{Contract, OptionKind, Right, Schedule};
use crate::reference::GeometricLaw;
use crate::{Error, Market};

/// Beyond this variance of the log price, most of the mean price lies on paths three standard
/// deviations out.
const WIDE_VARIANCE: f64 = 9.0;

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    /// For a short-rate model, a spot of 1 and no rates, so that prices are discount factors.
    pub(crate) market: Market,
    pub(crate) model: Model,
    pub(crate) contract: Contract,
    pub(crate) schedule: Schedule,
    /// About terms of the contract that were dropped.
    pub(crate) warnings: Vec<String>,
    /// Shared by clones, since a pilot, a run and a reference all ask for it.
    geometric_law: Arc<OnceLock<Option<GeometricLaw>>>,
}

impl Problem {
    pub(crate) fn new(
        market: Option<Market>,
        model: Model,
        contract: Contract,
    ) -> Result<Self, Error> {
        let (family, kind, mut warnings) = (model.kind(), contract.kind, Vec::new());
        if kind != OptionKind::Custom && family.is_short_rate() != (kind == OptionKind::Bond) {
            let problem = format!(
                "is \"{kind}\", which model.kind = \"{}\" cannot price: cir prices a bond, and the \
                 other models everything else",
                family.name()
            );
            return Err(Error::input("option.kind", problem));
        }
        let market = if family.is_short_rate() {
            if market.is_some() {
                warnings.push("market is ignored: a short-rate model has no use for it".into());
            }
            Market::new(1.0)
        } else {
            market
                .ok_or_else(|| Error::input("market.spot", "is missing; give a positive price"))?
        };
        let contract = contract.normalized(market.spot, &mut warnings)?;
        market.check(contract.maturity)?;
        let schedule = Schedule::new(&contract, market.spot)?;
        Ok(Self { market, model, contract, schedule, warnings, geometric_law: Arc::default() })
    }

    pub(crate) fn dates(&self) -> &TimeGrid {
        &self.schedule.dates
    }

    /// The model's parameter of this name, if it has one.
    pub(crate) fn parameter(&self, name: &str) -> Option<f64> {
        self.model.parameters().into_iter().find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    /// One for each price. It is 0 for a kind that has no strike.
    pub(crate) fn strikes(&self) -> &[f64] {
        if self.contract.strikes.is_empty() { &[0.0] } else { &self.contract.strikes }
    }

    pub(crate) fn discount(&self) -> f64 {
        self.market.discount(self.contract.maturity)
    }

    /// Whether the payoff compares the strike with the arithmetic average of the fixings.
    pub(crate) fn is_arithmetic(&self) -> bool {
        matches!(self.contract.kind, OptionKind::European | OptionKind::Asian | OptionKind::Digital)
    }

    /// The share of the fixings that are still to come.
    pub(crate) fn future_share(&self) -> f64 {
        self.schedule.future as f64 / self.schedule.count()
    }

    /// What the known fixings add to the arithmetic average.
    pub(crate) fn known_average(&self) -> f64 {
        self.schedule.known.iter().sum::<f64>() / self.schedule.count()
    }

    /// What the known fixings add to the logarithm of the geometric average.
    pub(crate) fn known_log_average(&self) -> f64 {
        self.schedule.known.iter().map(|&price| libm::log(price)).sum::<f64>()
            / self.schedule.count()
    }

    /// The average of the future fixings at which the whole average is `strike`.
    pub(crate) fn future_strike(&self, strike: f64) -> f64 {
        (strike - self.known_average()) / self.future_share()
    }

    /// The mean of the arithmetic average of the future fixings.
    pub(crate) fn future_forward(&self) -> f64 {
        let dates = self.schedule.future_dates();
        dates.iter().map(|&t| self.market.forward(t)).sum::<f64>() / dates.len() as f64
    }

    /// The law of the geometric average of the future fixings, if the model has one.
    pub(crate) fn geometric_law(&self) -> Option<&GeometricLaw> {
        self.geometric_law.get_or_init(|| GeometricLaw::new(self, 1.0)).as_ref()
    }

    /// The rough standard deviation of the log price at the last date.
    pub(crate) fn log_spread(&self) -> f64 {
        self.log_variance().unwrap_or(1.0).sqrt()
    }

    fn log_variance(&self) -> Option<f64> {
        self.model.expected_variance(self.dates().end())
    }

    /// Whether the payoff grows without bound in the price.
    pub(crate) fn is_unbounded(&self) -> bool {
        let call = self.contract.right == Right::Call;
        match self.contract.kind {
            OptionKind::Digital | OptionKind::VarianceSwap | OptionKind::Bond => false,
            OptionKind::AverageStrike => true,
            OptionKind::Lookback => call || self.contract.strikes.is_empty(),
            OptionKind::Barrier
                if self.contract.barrier_kind == Some(crate::BarrierKind::UpAndOut) =>
            {
                call && self.schedule.future < self.dates().len()
            }
            _ => call && self.schedule.future > 0,
        }
    }

    /// Why plain Monte Carlo of the raw payoff, and so a VRF, cannot be trusted, if it cannot.
    pub(crate) fn tail_warning(&self) -> Option<String> {
        let cause = if !self.is_unbounded() || self.model.kind().is_short_rate() {
            return None;
        } else if !self.model.has_moment(2.0, self.dates().end()) {
            "the payoff has no finite variance, because the price's second moment is infinite"
        } else if self.log_variance().is_some_and(|variance| variance > WIDE_VARIANCE) {
            "the payoff's mean lies on paths too rare to sample, because the price is so volatile"
        } else {
            return None;
        };
        Some(format!(
            "{cause}: the VRF means nothing, and nor does the interval, unless a control lets a \
             European or Asian call be priced from its put"
        ))
    }

    /// Whether the price's upper tail is too heavy for a sample of it to show its own error.
    pub(crate) fn has_heavy_tail(&self) -> bool {
        !self.model.has_moment(3.0, self.dates().end())
            || self.log_variance().is_some_and(|variance| variance > WIDE_VARIANCE / 3.0)
    }
}
