//! Seeded random Asians, barriers and lookbacks, from a day to 30 years, under every model.

use asset_models::{Model, ModelKind};
use fourier_recursion::{Accuracy, Barrier, Contract, Fixings, Payoff, Prices};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// The spot of every case.
pub const SPOT: f64 = 100.0;

/// What is particular to a kind of option.
#[derive(Clone, Debug)]
enum Terms {
    Asian { weights: Vec<f64>, past: Option<f64> },
    Barrier { low: f64, high: f64, knocks_in: bool, rebate: f64 },
    Lookback { past: Option<f64>, is_floating: bool },
}

/// An option and a model. Nothing is discounted: the rate is 0, and the dividend gives the carry.
#[derive(Clone, Debug)]
pub struct RandomContract {
    model: &'static str,
    parameters: Vec<(&'static str, f64)>,
    carry: f64,
    times: Vec<f64>,
    payoff: Payoff,
    strikes: Vec<f64>,
    terms: Terms,
    /// From 1e-2 to 1e-7.
    pub tolerance: f64,
}

struct Dice(Pcg64);

impl Dice {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    /// With an evenly spread logarithm.
    fn size(&mut self, low: f64, high: f64) -> f64 {
        libm::exp(self.between(libm::log(low), libm::log(high)))
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.0.random_ratio(1, count)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.random_range(0..choices.len() as u32) as usize]
    }

    fn model(&mut self, number: u64, level: f64) -> (&'static str, Vec<(&'static str, f64)>) {
        let (kappa, rho) = (self.size(0.2, 8.0), self.between(-0.95, 0.6));
        let other = level * self.size(0.6, 1.6);
        match number % 4 {
            0 => ("black-scholes", vec![("sigma", level)]),
            1 => {
                let (theta, nu) = (self.between(-0.4, 0.1), self.size(0.02, 0.6));
                ("variance-gamma", vec![("sigma", level), ("theta", theta), ("nu", nu)])
            }
            2 => {
                let (v0, theta, sigma) = (level * level, other * other, self.size(0.05, 1.5));
                let own = [("v0", v0), ("theta", theta), ("sigma", sigma)];
                ("heston", [&own[..], &[("kappa", kappa), ("rho", rho)]].concat())
            }
            _ => {
                let own = [("sigma0", level), ("theta", other), ("xi", self.size(0.02, 0.6))];
                ("ousv", [&own[..], &[("kappa", kappa), ("rho", rho)]].concat())
            }
        }
    }

    fn times(&mut self, maturity: f64) -> Vec<f64> {
        let (count, is_even) = (self.size(1.5, 60.0) as usize, self.one_in(2));
        let mut end = 0.0;
        let step = |_| {
            end += if is_even { 1.0 } else { self.pick(&[0.1, 1.0, 1.0, 3.0]) };
            end
        };
        let ends: Vec<f64> = (0..count).map(step).collect();
        ends.iter().map(|it| maturity * (it / end)).collect()
    }
}

impl RandomContract {
    /// The case of this number. Any 12 in a row have each kind of option under each model.
    pub fn new(number: u64) -> Self {
        let mut dice = Dice(Pcg64::seed_from_u64(number));
        let level = dice.size(0.08, 0.6);
        let (model, parameters) = dice.model(number, level);
        let maturity =
            if dice.one_in(3) { dice.size(1.0 / 365.0, 30.0) } else { dice.size(0.25, 3.0) };
        let (times, deviation) = (dice.times(maturity), level * maturity.sqrt());
        let price =
            |dice: &mut Dice, low, high| SPOT * libm::exp(deviation * dice.between(low, high));
        let strikes =
            [(-3.0, -0.5), (-0.5, 0.5), (0.5, 3.0)].map(|it| price(&mut dice, it.0, it.1));
        let mut payoff = dice.pick(&[Payoff::Call, Payoff::Put]);
        let past = Some(price(&mut dice, -1.0, 1.0)).filter(|_| dice.one_in(3));
        let terms = match number % 3 {
            0 => {
                let is_even = dice.one_in(2);
                let weight = |_| if is_even { 1.0 } else { dice.size(0.1, 10.0) };
                Terms::Asian { weights: times.iter().map(weight).collect(), past }
            }
            1 => {
                let (low, high) = (price(&mut dice, -2.0, -0.02), price(&mut dice, 0.02, 2.0));
                let (low, high) = dice.pick(&[(low, high), (0.0, high), (low, f64::INFINITY)]);
                Terms::Barrier {
                    low,
                    high,
                    knocks_in: dice.one_in(3),
                    rebate: dice.pick(&[0.0, 0.0, 2.0]),
                }
            }
            _ => Terms::Lookback { past, is_floating: dice.one_in(2) },
        };
        if !matches!(terms, Terms::Lookback { .. }) && dice.one_in(5) {
            payoff = dice.pick(&[Payoff::DigitalCall, Payoff::DigitalPut]);
        }
        let (carry, tolerance) = (dice.between(-0.05, 0.1), dice.size(1e-7, 1e-2));
        Self { model, parameters, carry, times, payoff, strikes: strikes.into(), terms, tolerance }
    }

    fn model(&self) -> Model {
        let kind = ModelKind::ALL.iter().find(|kind| kind.name() == self.model).unwrap();
        kind.with_parameters(&self.parameters).unwrap()
    }

    fn contract(&self) -> Result<Contract, fourier_recursion::Error> {
        let log_forward = |time: &f64| libm::log(SPOT) + self.carry * time;
        let log_forwards: Vec<f64> = self.times.iter().map(log_forward).collect();
        let (fixings, payoff) = (Fixings::new(&self.times, &log_forwards)?, self.payoff);
        match self.terms {
            Terms::Asian { ref weights, past } => {
                // A past fixing has the weight 1.
                let total = weights.iter().sum::<f64>() + f64::from(past.is_some());
                let weights: Vec<f64> = weights.iter().map(|weight| weight / total).collect();
                Contract::asian(
                    fixings,
                    &weights,
                    past.unwrap_or(0.0) / total,
                    payoff,
                    &self.strikes,
                )
            }
            Terms::Barrier { low, high, knocks_in, rebate } => {
                let barrier = Barrier::new(low, high).knock_in(knocks_in).with_rebate(rebate);
                Contract::barrier(fixings, barrier, payoff, &self.strikes)
            }
            Terms::Lookback { past, is_floating: true } => {
                Contract::floating_lookback(fixings, past, payoff)
            }
            Terms::Lookback { past, .. } => {
                Contract::lookback(fixings, past, payoff, &self.strikes)
            }
        }
    }

    /// Its prices by recursion.
    ///
    /// # Panics
    /// If the case is refused.
    pub fn price(&self, tolerance: f64) -> Prices {
        let transform = self.model().transform().unwrap();
        self.contract().unwrap().price(&transform, Accuracy::new(tolerance)).unwrap()
    }

    /// The same case as the text of a study.
    pub fn study(&self) -> String {
        let Self { model, carry, times, strikes, payoff, .. } = self;
        let mut text = format!("[market]\nspot = {SPOT}\nrate = 0\ndividend = {:?}\n", -carry);
        text += &format!("[model]\nkind = {model:?}\n");
        text.extend(self.parameters.iter().map(|(name, value)| format!("{name} = {value:?}\n")));
        let right =
            if matches!(payoff, Payoff::Call | Payoff::DigitalCall) { "call" } else { "put" };
        text += &format!("[option]\nright = {right:?}\nfixings = {times:?}\n");
        text += &format!("maturity = {:?}\n", times[times.len() - 1]);
        let is_digital = !matches!(payoff, Payoff::Call | Payoff::Put);
        let (kind, past, weights) = match &self.terms {
            Terms::Asian { weights, past } => {
                ("asian", *past, past.iter().map(|_| 1.0).chain(weights.iter().copied()).collect())
            }
            &Terms::Barrier { low, high, knocks_in, rebate } => {
                let (levels, side) = match (low > 0.0, high.is_finite()) {
                    (true, true) => (format!("{:?}", [low, high]), "double"),
                    (true, false) => (format!("{low:?}"), "down-and"),
                    (false, _) => (format!("{high:?}"), "up-and"),
                };
                let way = if knocks_in { "in" } else { "out" };
                text += &format!(
                    "barrier = {levels}\nbarrier_kind = \"{side}-{way}\"\nrebate = {rebate}\n"
                );
                let on_last = (1..=times.len()).map(|date| f64::from(date == times.len()));
                ("barrier", None, on_last.filter(|_| is_digital).collect())
            }
            Terms::Lookback { past, .. } => ("lookback", *past, Vec::new()),
        };
        text += &format!("kind = {:?}\n", if is_digital { "digital" } else { kind });
        text.extend(past.map(|past| format!("past_fixings = [{past:?}]\n")));
        if !weights.is_empty() {
            text += &format!("weights = {weights:?}\n");
        }
        if !matches!(self.terms, Terms::Lookback { is_floating: true, .. }) {
            text += &format!("strike = {strikes:?}\n");
        }
        text
    }
}
