//! The arithmetic average, by the factorisation of Carverhill and Clewlow (1990).
//!
//! Let c[k] be a date's weight times its forward, and R[k] the move of X up to it. The sum over the
//! dates from k on, over its mean as seen from the date before, is e^Y[k], where
//!
//! ```text
//! Y[k] = R[k] + ln(1 - s + s e^Y[k + 1]),    s = (c[k + 1] + ... + c[n]) / (c[k] + ... + c[n])
//! ```
//!
//! The law of Y[k] given the volatility is carried back from the last date. That of Y[1] gives the
//! put at every strike, and parity gives the call.

use super::engine::{Engine, Layout, Pass, around, extent};
use crate::grid::Part;
use crate::moves::Direction;
use crate::spline::Averaging;
use crate::terms::{Fixings, Payoff, log_moneyness};
use crate::transform::Transform;

#[derive(Clone, Debug)]
pub(crate) struct Asian {
    /// Those with a weight.
    times: Vec<f64>,
    /// c[k] + ... + c[n] for each k, and then 0.
    remainders: Vec<f64>,
    payoff: Payoff,
    /// Less the known part of the average.
    strikes: Vec<f64>,
}

impl Asian {
    pub(crate) fn new(
        fixings: &Fixings,
        weights: &[f64],
        known: f64,
        payoff: Payoff,
        strikes: &[f64],
    ) -> Self {
        let (mut times, mut remainders) = (Vec::new(), vec![0.0]);
        for (date, weight) in weights.iter().enumerate().rev() {
            let term = weight * libm::exp(fixings.log_forwards[date]);
            if term > 0.0 {
                times.push(fixings.times[date]);
                remainders.push(remainders[times.len() - 1] + term);
            }
        }
        times.reverse();
        remainders.reverse();
        Self { times, remainders, payoff, strikes: strikes.iter().map(|it| it - known).collect() }
    }

    fn shares(&self) -> impl Iterator<Item = f64> {
        self.remainders.windows(2).map(|pair| pair[1] / pair[0])
    }
}

impl Engine for Asian {
    fn times(&self) -> &[f64] {
        &self.times
    }

    fn on_forwards(&self, factor: f64) -> Vec<f64> {
        self.strikes.iter().map(|&it| self.payoff.on(factor * self.remainders[0], it)).collect()
    }

    fn ranges(&self) -> Vec<[f64; 2]> {
        self.strikes.iter().map(|&it| self.payoff.range(self.remainders[0], it)).collect()
    }

    /// Y[k] lies between the least and the greatest move of X from the date before, and is at
    /// least R[k] + ln(1 - s).
    fn layout(&self, transform: &Transform, allowed: f64) -> Layout {
        let [_, stake] = extent(self.strikes.iter().map(|&it| self.payoff.stake(it.max(0.0))));
        let tails = Layout::tails(transform, &self.times, stake, allowed);
        let [_, share] = extent(self.shares());
        let depth = tails.of_stretch(-1.0).min(tails.of_step(-1.0) - libm::log1p(-share));
        Layout { window: around([0.0; 2], -depth, tails.of_stretch(1.0)), terminal: None, stake }
    }

    fn is_discontinuous(&self) -> bool {
        self.payoff.is_digital()
    }

    fn direction(&self) -> Direction {
        Direction::Backward
    }

    fn cuts(&self) -> bool {
        false
    }

    fn evaluate(&self, Pass { grid, moves, .. }: &mut Pass<'_, '_>) -> Vec<f64> {
        let (window, mut averaging) = (grid.window, Averaging::new(grid));
        let shares: Vec<f64> = self.shares().collect();
        let mut laws = moves.atom(grid, 0.0);
        for date in (0..self.times.len()).rev() {
            if date + 1 < self.times.len() {
                averaging.map(grid, &mut laws, shares[date]);
            }
            moves.take(grid, date, &mut laws);
        }
        let (law, forward) = (moves.at_start(grid, &laws), self.remainders[0]);
        let whole = Part { mass: 1.0, moment: 1.0 };
        let value = |&strike: &f64| {
            let level = log_moneyness(strike, forward);
            let below = if level < window.high { window.below(&law, level) } else { whole };
            self.payoff.mean(forward, strike, whole, below)
        };
        self.strikes.iter().map(value).collect()
    }
}
