//! A checked market in numbers: the discount factor and the forward at any time.

use super::Nodes;

/// A continuously compounded rate.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Rate {
    Flat(f64),
    /// Zero rates. Between nodes, rate times time is linear.
    Curve(Nodes),
}

impl Rate {
    /// The rate's integral from 0 to `time`.
    pub(super) fn accrued(&self, time: f64) -> f64 {
        match self {
            Self::Flat(rate) => rate * time,
            Self::Curve(nodes) => nodes.line(time, |time, rate| rate * time),
        }
    }

    fn shift(&mut self, change: f64) {
        match self {
            Self::Flat(rate) => *rate += change,
            Self::Curve(nodes) => nodes.values.iter_mut().for_each(|rate| *rate += change),
        }
    }

    fn nodes(&self) -> Option<&Nodes> {
        match self {
            Self::Flat(_) => None,
            Self::Curve(nodes) => Some(nodes),
        }
    }

    fn advanced(&self, years: f64) -> Option<Self> {
        self.nodes().map_or(Some(self.clone()), |nodes| nodes.advanced(years).map(Self::Curve))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TermStructure {
    pub(super) spot: f64,
    pub(super) rate: Rate,
    /// It is 0 beside `forwards`, until a Greek moves it.
    pub(super) dividend: Rate,
    /// Forwards over the spot. Between nodes, their logarithm is linear.
    pub(super) forwards: Option<Nodes>,
}

impl TermStructure {
    /// A spot of 1 and no rates, so that a short-rate model's prices are discount factors.
    pub(crate) const UNIT: Self =
        Self { spot: 1.0, rate: Rate::Flat(0.0), dividend: Rate::Flat(0.0), forwards: None };

    pub(crate) fn spot(&self) -> f64 {
        self.spot
    }

    pub(crate) fn has_forwards(&self) -> bool {
        self.forwards.is_some()
    }

    /// The forward's rate of growth, if that is the same at all times.
    fn flat_carry(&self) -> Option<f64> {
        match (&self.rate, &self.dividend, &self.forwards) {
            (Rate::Flat(rate), Rate::Flat(dividend), None) => Some(rate - dividend),
            _ => None,
        }
    }

    /// The logarithm of the forward over the spot.
    pub(super) fn growth(&self, time: f64) -> f64 {
        if let Some(carry) = self.flat_carry() {
            return carry * time;
        }
        let quoted =
            self.forwards.as_ref().map(|nodes| nodes.line(time, |_, ratio| libm::log(ratio)));
        quoted.unwrap_or_else(|| self.rate.accrued(time)) - self.dividend.accrued(time)
    }

    /// The forward's mean rate of growth from `start` to `end`.
    pub(crate) fn carry(&self, start: f64, end: f64) -> f64 {
        self.flat_carry().unwrap_or_else(|| (self.growth(end) - self.growth(start)) / (end - start))
    }

    pub(crate) fn log_forward(&self, time: f64) -> f64 {
        libm::log(self.spot) + self.growth(time)
    }

    pub(crate) fn forward(&self, time: f64) -> f64 {
        self.spot * libm::exp(self.growth(time))
    }

    pub(crate) fn discount(&self, time: f64) -> f64 {
        libm::exp(-self.rate.accrued(time))
    }

    /// The times at which the forward's rate of growth changes, in no order.
    pub(crate) fn knots(&self) -> impl Iterator<Item = f64> {
        let curves = [self.forwards.as_ref().or(self.rate.nodes()), self.dividend.nodes()];
        curves.into_iter().flatten().flat_map(|nodes| nodes.times.iter().copied())
    }

    /// The earliest node of any curve.
    pub(crate) fn first_node(&self) -> Option<f64> {
        self.knots().chain(self.rate.nodes().map(|nodes| nodes.times[0])).reduce(f64::min)
    }

    /// With the spot moved, and the forwards in proportion.
    pub(crate) fn with_spot_moved(&self, change: f64) -> Self {
        Self { spot: self.spot + change, ..self.clone() }
    }

    /// With every zero rate moved. Forwards that were quoted stay.
    pub(crate) fn with_rate_moved(&self, change: f64) -> Self {
        let mut moved = self.clone();
        moved.rate.shift(change);
        moved
    }

    pub(crate) fn with_dividend_moved(&self, change: f64) -> Self {
        let mut moved = self.clone();
        moved.dividend.shift(change);
        moved
    }

    /// With every quoted forward moved by one amount, unless that leaves one that is not positive.
    pub(crate) fn with_forwards_moved(&self, change: f64) -> Option<Self> {
        let mut moved = self.clone();
        let ratios = &mut moved.forwards.as_mut()?.values;
        ratios.iter_mut().for_each(|ratio| *ratio += change / self.spot);
        ratios.iter().all(|&ratio| ratio > 0.0).then_some(moved)
    }

    /// The same spot, and the same values at the same dates, `years` later.
    pub(crate) fn advanced(&self, years: f64) -> Option<Self> {
        let forwards = match &self.forwards {
            Some(nodes) => Some(nodes.advanced(years)?),
            None => None,
        };
        Some(Self {
            spot: self.spot,
            rate: self.rate.advanced(years)?,
            dividend: self.dividend.advanced(years)?,
            forwards,
        })
    }
}
