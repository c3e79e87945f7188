//! An estimate of the bias of the schemes that match two moments of the integral, or of its rest.
//!
//! Given the variance path, E e^(z X) holds the integral I as e^(beta I). A law whose third
//! cumulant is wrong by c sigma^4 h^4 E I therefore acts, to leading order, as a change of
//! c sigma^4 h^4 beta^3/6 in beta. Lewis's formula turns that into a price. Taking the modulus of
//! its integrand covers every strike at once. Where intervals take different steps or terms, each
//! makes its share of the change.

use std::f64::consts::PI;

use path_builders::TimeGrid;

use super::Heston;
use crate::cir::calm;
use crate::cir::integral::halves;
use crate::cir::integral::pinned::{Pinned, Sums};
use crate::cir::process::Process;
use crate::complex::{Complex, abs};
use crate::subdivision::{Alike, Effort, horizons};
use crate::wing::Line;
use crate::{Discretization, Scheme};

/// Frequencies run from 1/100 to 1e5 times the reciprocal of the log price's spread.
const FREQUENCIES: usize = 64;
const LOG_SPACING: f64 = 0.25;
/// What rounding, the quantile tables and the calm step leave.
const FLOOR: f64 = 1e-12;

/// The damping of large betas does not hold on the paths of high variance that a far strike needs.
const WING_MARGIN: f64 = 3.0;

/// What the estimate takes from the model and the dates.
pub(super) struct Estimator {
    process: Process,
    /// The mean variance.
    level: f64,
    /// The interval between the dates, if they are even.
    interval: Option<f64>,
    /// The last is that of all the dates.
    horizons: Vec<Horizon>,
    floor: f64,
}

/// A European option at one of the dates.
struct Horizon {
    frequencies: Vec<Frequency>,
    groups: Vec<Group>,
}

/// Intervals of nearly one length.
struct Group {
    alike: Alike,
    /// Their mean variance.
    level: f64,
    /// Their share of the time or of the mean integral, whichever is more.
    share: f64,
}

struct Frequency {
    /// Its share of the price, for a unit change in the transform.
    weight: f64,
    beta: f64,
    transform: f64,
    /// The transform's derivative in beta.
    slope: f64,
}

impl Estimator {
    /// `None` if the variance is so calm that every scheme is exact.
    pub(super) fn new(model: &Heston, dates: &TimeGrid) -> Option<Self> {
        Self::on_line(model, dates, Line::MIDDLE)
    }

    pub(super) fn on_line(model: &Heston, dates: &TimeGrid, line: Line) -> Option<Self> {
        let (process, end) = (Process::from(&model.variance), dates.end());
        if calm::applies(&process, end) {
            return None;
        }
        let is_wing = line.variance.is_some();
        let horizons = if is_wing { vec![dates.clone()] } else { horizons(dates) };
        let horizon = |dates: &TimeGrid| Horizon {
            frequencies: Frequency::along(model, dates.end(), line),
            groups: Group::all(&process, dates),
        };
        Some(Self {
            process,
            level: process.mean_integral(end) / end,
            interval: dates.is_even().then(|| dates.longest_step()),
            horizons: horizons.iter().map(horizon).collect(),
            floor: if is_wing { 0.0 } else { FLOOR },
        })
    }

    /// The bias of resolved settings for a unit of spot, if their scheme has a rule.
    pub(super) fn bias(&self, settings: &Discretization) -> Option<f64> {
        if settings.scheme == Scheme::BROADIE_KAYA {
            return Some(0.0);
        }
        let mut worst = 0.0_f64;
        for horizon in &self.horizons {
            worst = worst.max(self.at(horizon, settings)?);
        }
        Some(worst)
    }

    /// How many times the bias at the last date that estimate is.
    pub(super) fn earlier_excess(&self, settings: &Discretization) -> Option<f64> {
        let last = self.at(self.horizons.last()?, settings)?;
        Some((self.bias(settings)? / last).max(1.0))
    }

    fn at(&self, horizon: &Horizon, settings: &Discretization) -> Option<f64> {
        let frequencies = &horizon.frequencies;
        let mut changes = vec![0.0; frequencies.len()];
        let mut add = |length: f64, effort: Effort, level: f64, share: f64| {
            let pinned = Pinned::new(&self.process, length / effort.steps as f64);
            if effort.is_inverted {
                let mean = self.level * length / effort.steps as f64 / pinned.unit;
                let error = share * halves::relative_error(&pinned, mean);
                changes
                    .iter_mut()
                    .zip(frequencies)
                    .for_each(|(sum, it)| *sum += error * it.slope * it.beta);
                return Some(());
            }
            let change = Self::change(settings.scheme, pinned, effort.terms, level)?;
            changes.iter_mut().zip(frequencies).for_each(|(sum, it)| *sum += share * change(it));
            Some(())
        };
        if let Some(interval) = self.interval.filter(|_| settings.span.is_none()) {
            add(interval, settings.effort(interval, true), self.level, 1.0)?;
        } else {
            for Group { alike, level, share } in &horizon.groups {
                if *level > 0.0 {
                    add(alike.longest, alike.effort(settings), *level, *share)?;
                }
            }
        }
        let errors = frequencies.iter().zip(changes);
        let errors = errors.map(|(it, change)| it.weight * change.min(2.0 * it.transform));
        let bias = self.floor + errors.sum::<f64>();
        bias.is_finite().then_some(bias)
    }

    /// The change in the transform at a frequency, if every step is like this one.
    fn change(
        scheme: Scheme,
        pinned: Pinned,
        terms: usize,
        level: f64,
    ) -> Option<impl Fn(&Frequency) -> f64> {
        let [x1, x2] = Part::pair(&pinned, level, terms);
        let whole = Part { cumulants: [0, 1, 2].map(|j| x1.cumulants[j] + x2.cumulants[j]) };
        let worst = |ratio| whole.mismatch(ratio).max(x1.mismatch(ratio) + x2.mismatch(ratio));
        // The factors put the estimate above the largest bias measured over strikes and models.
        // An undrawn count adds skewness, and a gamma law has too much mass near zero.
        let mismatch = match scheme {
            Scheme::INVERSE_GAUSSIAN | Scheme::HYBRID => 4.0 * worst(3.0),
            Scheme::GAMMA_APPROXIMATION => 8.0 * worst(2.0),
            Scheme::POISSON_GAMMA_EXPANSION => 1.5 * worst(3.0),
            Scheme::GAMMA_EXPANSION => 4.0 * (x1.mismatch(2.0) + x2.mismatch(2.0)),
            _ => return None,
        };
        let mean = Part::pair(&pinned, level, 0).iter().map(|part| part.cumulants[0]).sum::<f64>();
        let scale = whole.cumulants[1] / whole.cumulants[0];

        Some(move |frequency: &Frequency| {
            let x = frequency.beta * pinned.unit;
            // A large beta shrinks the early terms first, which raises the matched part's share.
            let shrinkage = |terms: usize| {
                let lowest = PI * (terms as f64 + 0.5);
                (1.0 + 0.5 * x / (pinned.a * pinned.a + lowest * lowest)).sqrt()
            };
            let mean = mean * shrinkage(terms) / shrinkage(0);
            // Beyond that part's own scale, the series in beta no longer converges.
            let x = x / (1.0 + 0.5 * scale * x);
            frequency.slope * frequency.beta * mismatch / mean * x * x / 6.0
        })
    }
}

impl Frequency {
    /// Those of a European option that ends at `end`.
    fn along(model: &Heston, end: f64, line: Line) -> Vec<Self> {
        let (process, rho) = (Process::from(&model.variance), model.rho);
        let frequency = |z: Complex, weight: f64| {
            let linear = rho * process.reversion / process.sigma - 0.5;
            let (transform, slope) = model.transform_moduli(z, end);
            let beta = abs(z * (z * (0.5 * (1.0 - rho * rho)) + linear));
            Self { weight, beta, transform, slope }
        };
        let total = process.mean_integral(end);
        let (spread, is_wing) =
            (line.variance.unwrap_or(total).sqrt().max(1e-3), line.variance.is_some());
        let scale = if is_wing { WING_MARGIN * line.scale } else { 1.0 };
        let along = (0..FREQUENCIES).map(|j| {
            let z = Complex::new(line.real_part, 0.01 * libm::exp(LOG_SPACING * j as f64) / spread);
            let poles = if is_wing { abs(z * (z - 1.0)) } else { z.im * z.im + 0.25 };
            frequency(z, scale * LOG_SPACING * z.im / (PI * poles))
        });
        // A call near the money also takes the error in the forward.
        along.chain((!is_wing).then(|| frequency(Complex::ONE, 1.0))).collect()
    }
}

impl Group {
    fn all(process: &Process, dates: &TimeGrid) -> Vec<Self> {
        let of_length = dates.per_step(|h| {
            let of_start = Process { start: 1.0, inflow: 0.0, ..*process }.mean_integral(h);
            (process.transition(h), of_start, Process { start: 0.0, ..*process }.mean_integral(h))
        });
        let mut mean = process.start;
        let integrals = Vec::from_iter((0..dates.len()).map(|date| {
            let (transition, of_start, of_inflow) = of_length[date];
            let start = mean;
            mean = transition.mean(start);
            start * of_start + of_inflow
        }));
        let total: f64 = integrals.iter().sum();
        let group = |alike: Alike| {
            let sum = |values: &[f64]| alike.dates.iter().map(|&date| values[date]).sum::<f64>();
            let (time, integral) = (sum(dates.steps()), sum(&integrals));
            let share = (time / dates.end()).max(integral / total);
            Self { alike, level: integral / time, share }
        };
        Alike::groups(dates).into_iter().map(group).collect()
    }
}

/// Some terms of the gamma expansion, in the step's own unit.
#[derive(Clone, Copy)]
struct Part {
    cumulants: [f64; 3],
}

impl Part {
    /// What is left of X1 and of X2 + Z after `terms` terms, if both ends are at `level`.
    fn pair(pinned: &Pinned, level: f64, terms: usize) -> [Self; 2] {
        let (a, frequency) = (pinned.a, PI * (terms + 1) as f64);
        let w = pinned.w(level, level);
        let s = libm::hypot(pinned.half_dof, pinned.bessel_argument(level, level));
        // Each cumulant is minus half the derivative in a^2 of the one before.
        let nudge = 1e-4 * (a * a + frequency * frequency);
        let [sums, nudged] = [a, (a * a + nudge).sqrt()].map(|a| Sums::after(a, terms));
        [(w, sums.m1, sums.w1, nudged.w1), (s, sums.m2, sums.w2, nudged.w2)].map(
            |(size, mean, variance, nudged)| Self {
                cumulants: [mean, variance, 0.5 * (variance - nudged) / nudge].map(|x| size * x),
            },
        )
    }

    /// The error in the third cumulant of a family in which that is `ratio` variance^2 / mean.
    fn mismatch(&self, ratio: f64) -> f64 {
        let [mean, variance, third] = self.cumulants;
        if mean > 0.0 { (third - ratio * variance * (variance / mean)).abs() } else { 0.0 }
    }
}
