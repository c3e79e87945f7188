//! The highest or lowest price, by Lindley's (1952) recursion.
//!
//! With f[k] the log forward and R[k] the move of X up to date k, the highest log price from that
//! date on, less X at the date before, is
//!
//! ```text
//! W[k] = R[k] + max(f[k], W[k + 1])
//! ```
//!
//! The law of W[k] given the volatility is carried back from the last date: what is cut off below
//! f[k] becomes an atom there. The mean of e^W goes with it, raised at each date by a put struck at
//! f[k], so a call follows by parity with no weight on the top of the window. The lowest is the same
//! with min for max.

use super::engine::{Engine, Layout, Pass, around, extent};
use crate::grid::Corridor;
use crate::moves::Direction;
use crate::terms::{Fixings, Payoff, log_moneyness};
use crate::transform::Transform;

#[derive(Clone, Debug)]
pub(crate) struct Lookback {
    fixings: Fixings,
    /// A call on the highest price to come, or a put on the lowest.
    payoff: Payoff,
    /// For each value, the strike of that option and a sum that is paid beside it. With no strike
    /// the lowest price itself is given up.
    legs: Vec<(Option<f64>, f64)>,
}

impl Lookback {
    /// The past extreme locks in its payment, and moves the strike to itself.
    pub(crate) fn fixed(
        fixings: Fixings,
        past: Option<f64>,
        payoff: Payoff,
        strikes: &[f64],
    ) -> Self {
        let leg = |&strike: &f64| match past.map(|past| (past, payoff.on(past, strike))) {
            Some((past, locked)) if locked > 0.0 => (Some(past), locked),
            _ => (Some(strike), 0.0),
        };
        Self { fixings, payoff, legs: strikes.iter().map(leg).collect() }
    }

    /// The extreme is the past one and an option struck there, and the last price is worth its forward.
    pub(crate) fn floating(fixings: Fixings, past: Option<f64>, payoff: Payoff) -> Self {
        let forward = libm::exp(fixings.last_log_forward());
        let (payoff, leg) = match (payoff, past.unwrap_or(0.0)) {
            (Payoff::Call, lowest) => (Payoff::Put, (past, forward - lowest)),
            (_, highest) => (Payoff::Call, (Some(highest), highest - forward)),
        };
        Self { fixings, payoff, legs: vec![leg] }
    }

    fn seeks_highest(&self) -> bool {
        self.payoff == Payoff::Call
    }

    fn forwards(&self) -> [f64; 2] {
        extent(self.fixings.log_forwards.iter().copied()).map(libm::exp)
    }

    fn on(&self, extreme: f64, (strike, cash): (Option<f64>, f64)) -> f64 {
        cash + strike.map_or(-extreme, |strike| self.payoff.on(extreme, strike))
    }
}

impl Engine for Lookback {
    fn times(&self) -> &[f64] {
        &self.fixings.times
    }

    fn on_forwards(&self, factor: f64) -> Vec<f64> {
        let extreme = factor * self.forwards()[usize::from(self.seeks_highest())];
        self.legs.iter().map(|&leg| self.on(extreme, leg)).collect()
    }

    /// Jensen's inequality gives the least. The highest price is at most the sum of all.
    fn ranges(&self) -> Vec<[f64; 2]> {
        let sum: f64 = self.fixings.log_forwards.iter().map(|&it| libm::exp(it)).sum();
        let greatest = |&(strike, cash): &(Option<f64>, f64)| match strike {
            Some(strike) if self.seeks_highest() => cash + sum - strike.min(0.0),
            _ => self.on(0.0, (strike, cash)),
        };
        let least = self.on_forwards(1.0).into_iter();
        least.zip(&self.legs).map(|(least, leg)| [least, greatest(leg).max(least)]).collect()
    }

    /// On the side that is cut off, the window needs room for one step only.
    fn layout(&self, transform: &Transform, allowed: f64) -> Layout {
        // A misplaced path spoils both the last put and the mean.
        let [_, strike] = extent(self.legs.iter().map(|leg| leg.0.unwrap_or(0.0).abs()));
        let stake = strike + self.forwards()[1];
        let tails = Layout::tails(transform, &self.fixings.times, stake, allowed);
        let (depth, height) = match self.seeks_highest() {
            true => (tails.of_step(-1.0), tails.of_stretch(1.0)),
            false => (tails.of_stretch(-1.0), tails.of_step(1.0)),
        };
        let last = self.fixings.last_log_forward();
        let core = extent(self.fixings.log_forwards.iter().map(|it| it - last));
        Layout { window: around(core, core[0] - depth, core[1] + height), terminal: None, stake }
    }

    fn is_discontinuous(&self) -> bool {
        false
    }

    fn direction(&self) -> Direction {
        Direction::Backward
    }

    fn cuts(&self) -> bool {
        true
    }

    fn weighs_by_price(&self) -> bool {
        true
    }

    /// Prices are in units of the last forward.
    fn evaluate(&self, Pass { grid, moves, .. }: &mut Pass<'_, '_>) -> Vec<f64> {
        let (window, packs, last) = (grid.window, grid.packs(), self.fixings.last_log_forward());
        let mut corridor = Corridor::new(grid);
        let mut laws = moves.atom(grid, 0.0);
        // The total mass of each law: 1 for the constant polynomial, and 0 for the others.
        let totals: Vec<f64> = laws.iter().step_by(packs).map(|pack| pack.re[0]).collect();
        let (mut means, dates) = (totals.clone(), self.fixings.times.len());
        for date in (0..dates).rev() {
            if date + 1 < dates {
                let level = self.fixings.log_forwards[date] - last;
                let price = libm::exp(level);
                let below: Vec<_> = laws.chunks(packs).map(|it| window.below(it, level)).collect();
                let kept = match self.seeks_highest() {
                    true => [level, f64::INFINITY],
                    false => [f64::NEG_INFINITY, level],
                };
                corridor.cut(grid, &mut laws, kept);
                for (state, law) in laws.chunks_mut(packs).enumerate() {
                    let put = price * below[state].mass - below[state].moment;
                    window.add_atom(law, level, totals[state] - law[0].re[0]);
                    means[state] = match self.seeks_highest() {
                        true => means[state] + put,
                        false => price * totals[state] - put,
                    };
                }
            }
            moves.take(grid, date, &mut laws);
            moves.weigh_by_price(date, &mut means);
        }
        let (law, forward) = (moves.at_start(grid, &laws), libm::exp(last));
        let mean = forward * moves.mean_at_start(&means);
        let option = |strike: f64| {
            let level = log_moneyness(strike, forward);
            let below = window.below(&law, level);
            let put = match level < window.high {
                true => strike * below.mass - forward * below.moment,
                false => strike - mean,
            };
            if self.seeks_highest() { put + mean - strike } else { put }
        };
        self.legs.iter().map(|&(strike, cash)| cash + strike.map_or(-mean, option)).collect()
    }
}
