//! Barriers, by carrying forward the law of X on the paths that have not reached one.
//!
//! Each date moves the law and cuts it to the corridor, which shifts with the forward. What is left
//! gives the knock-out at every strike, and the knock-in is the European less that.
//!
//! A call with no upper barrier would weigh the top of the window by e^X. But e^X is a martingale,
//! so its mean on the surviving paths is 1 less the moments that were cut off below, and those are
//! bounded.

use std::f64::consts::TAU;

use batch_math::exp;

use super::engine::{Engine, Layout, Pass, around, extent};
use crate::grid::{Corridor, Grid, Part, Window};
use crate::moves::Direction;
use crate::pack::{Complex, Pack, each, places};
use crate::terms::{Barrier, Fixings, Payoff, log_moneyness};
use crate::transform::Transform;
use crate::wave::turned;

#[derive(Clone, Debug)]
pub(crate) struct Knock {
    fixings: Fixings,
    barrier: Barrier,
    payoff: Payoff,
    strikes: Vec<f64>,
    /// The ends of the corridor of X at each watched date.
    corridors: Vec<[f64; 2]>,
}

impl Knock {
    pub(crate) fn new(fixings: Fixings, barrier: Barrier, payoff: Payoff, strikes: &[f64]) -> Self {
        let levels = [barrier.low, barrier.high].map(|level| log_moneyness(level, 1.0));
        let watched = fixings.times.len() - usize::from(!barrier.watches_last);
        let corridor = |log_forward: &f64| levels.map(|level| level - log_forward);
        let corridors = fixings.log_forwards[..watched].iter().map(corridor).collect();
        Self { fixings, barrier, payoff, strikes: strikes.to_vec(), corridors }
    }

    fn forward(&self) -> f64 {
        libm::exp(self.fixings.last_log_forward())
    }

    /// The extent of the lower ends of the corridors, or for `end` 1 of the upper.
    fn ends(&self, end: usize) -> [f64; 2] {
        extent(self.corridors.iter().map(|corridor| corridor[end]))
    }

    /// The value with no barrier at each strike, from the transform of the last price.
    fn europeans(&self, transform: &Transform, grid: &Grid, window: Window) -> Vec<f64> {
        let span = [0.0, self.fixings.last_time()];
        let pack = |(k, &filter)| {
            let u = places(k).map(|k| k * window.spacing());
            let cumulant = Pack::from_lanes(|l| {
                let cumulant = transform.cumulant(Complex::new(0.0, u[l]), span);
                cumulant.unwrap_or(f64::NAN.into())
            });
            let phase = turned(each!(l => (cumulant.im[l] - u[l] * window.low) / TAU));
            phase.scaled(cumulant.re.map(exp)).scaled(filter)
        };
        let law: Vec<Pack> = grid.filter.iter().enumerate().map(pack).collect();
        let whole = Part { mass: 1.0, moment: 1.0 };
        let value = |&strike: &f64| {
            let level = log_moneyness(strike, self.forward());
            let below = if level < window.high { window.below(&law, level) } else { whole };
            self.payoff.mean(self.forward(), strike, whole, below)
        };
        self.strikes.iter().map(value).collect()
    }
}

impl Engine for Knock {
    fn times(&self) -> &[f64] {
        &self.fixings.times
    }

    fn on_forwards(&self, factor: f64) -> Vec<f64> {
        // The corridors are differences of logarithms, and so are rounded more than a price.
        let x = (factor - 1.0) * self.fixings.last_log_forward().abs().max(1.0);
        let survives = self.corridors.iter().all(|&[low, high]| low < x && x < high);
        let value = |&strike: &f64| match survives != self.barrier.knocks_in {
            true => self.payoff.on(factor * self.forward(), strike),
            false => self.barrier.rebate,
        };
        self.strikes.iter().map(value).collect()
    }

    fn ranges(&self) -> Vec<[f64; 2]> {
        let rebate = self.barrier.rebate;
        let european = |strike| self.payoff.range(self.forward(), strike)[1];
        self.strikes.iter().map(|&it| [rebate.min(0.0), european(it) + rebate.max(0.0)]).collect()
    }

    /// Beyond a barrier the window needs room for one step only.
    fn layout(&self, transform: &Transform, allowed: f64) -> Layout {
        let times = &self.fixings.times;
        let ([lowest_floor, highest_floor], [lowest_cap, highest_cap]) =
            (self.ends(0), self.ends(1));
        let [_, mut stake] = extent(self.strikes.iter().map(|&it| self.payoff.stake(it)));
        let mut least_high = 0.0;
        if self.payoff == Payoff::Call {
            // An upper barrier beyond this takes no more of the forward than is allowed.
            let top = Layout::tails(transform, times, self.forward(), allowed).of_forward();
            let level = if lowest_cap < top { highest_cap } else { highest_floor };
            stake = stake.max(self.forward() * libm::exp(level.clamp(0.0, top.max(0.0))));
            // A level above the window counts as infinite, so one that matters must be inside.
            least_high = level.min(top);
        }
        stake += self.barrier.rebate.abs();
        // A knock-in loses by two windows.
        stake *= if self.barrier.knocks_in { 2.0 } else { 1.0 };
        let tails = Layout::tails(transform, times, stake, allowed);
        let (low, high) = (-tails.of_path(-1.0), tails.of_path(1.0));
        let terminal = self.barrier.knocks_in.then(|| around([0.0; 2], low, high));
        let low = low.max(lowest_floor.min(0.0) - tails.of_step(-1.0));
        let high = high.min(highest_cap.max(0.0) + tails.of_step(1.0));
        Layout { window: around([0.0; 2], low, high.max(least_high.next_up())), terminal, stake }
    }

    fn is_discontinuous(&self) -> bool {
        true
    }

    fn direction(&self) -> Direction {
        Direction::Forward
    }

    fn cuts(&self) -> bool {
        true
    }

    fn evaluate(&self, Pass { transform, layout, grid, moves }: &mut Pass<'_, '_>) -> Vec<f64> {
        let (window, packs, dates) = (grid.window, grid.packs(), self.fixings.times.len());
        let mut corridor = Corridor::new(grid);
        let mut laws = moves.atom(grid, 0.0);
        // Of the paths that are left, then of those below the corridor.
        let (mut left, mut under) = (Part { mass: 1.0, moment: 1.0 }, Part::default());
        let mut levels = [f64::NEG_INFINITY, f64::INFINITY];
        for date in 0..dates {
            moves.take(grid, date, &mut laws);
            let (law, is_last) = (&laws[..packs], date + 1 == dates);
            levels =
                self.corridors.get(date).copied().unwrap_or([f64::NEG_INFINITY, f64::INFINITY]);
            left.mass = law[0].re[0];
            let below = |x| if x < window.high { window.below(law, x) } else { left };
            under = below(levels[0]);
            left = below(levels[1]) - under;
            if !is_last {
                corridor.cut(grid, &mut laws, levels);
            }
        }
        let (forward, rebate) = (self.forward(), self.barrier.rebate);
        let knock_outs = self.strikes.iter().map(|&strike| {
            let below = match log_moneyness(strike, forward) {
                level if level <= levels[0] => Part::default(),
                level if level >= levels[1].min(window.high) => left,
                level => window.below(&laws[..packs], level) - under,
            };
            self.payoff.mean(forward, strike, left, below)
        });
        match layout.terminal {
            None => knock_outs.map(|value| value + rebate * (1.0 - left.mass)).collect(),
            Some(window) => {
                let europeans = self.europeans(transform, grid, window);
                knock_outs.zip(europeans).map(|(out, all)| all - out + rebate * left.mass).collect()
            }
        }
    }
}
