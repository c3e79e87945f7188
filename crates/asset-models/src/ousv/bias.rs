//! Estimates of each scheme's bias, from the leading error in the log price's cumulant function.
//!
//! An error e(z) there moves a price by at most the integral of |e(z) E e^(z X)| / |z (1 - z)|
//! along Re z = 1/2, over 2 pi, whatever the strike; and it moves the mean price by e(1).

use std::f64::consts::FRAC_1_PI;

use path_builders::{TimeGrid, decay_integral};

use super::Ousv;
use super::kl::MAX_REVERSION;
use super::tails::Tail;
use crate::complex::{Complex, abs};
use crate::subdivision::Alike;
use crate::wing::Line;
use crate::{ClosedForms, Discretization, Scheme};

/// The step of the trapezoidal rule in the logarithm of Im z.
const SPACING: f64 = 0.4;

/// Beyond this multiple, the variance of the log price comes from the explosion of its moments and
/// no longer from a higher volatility.
const MOST_RISE: f64 = 30.0;

/// What the estimates need to know of a model and its dates. Biases are shares of the forward.
pub(super) struct Bias {
    model: Ousv,
    dates: TimeGrid,
    /// Points z, each with the bias that a unit error there causes.
    spectrum: Vec<(Complex, f64)>,
    /// The bias that a unit of added variance causes.
    vega: f64,
    /// All the intervals, as one.
    whole: Intervals,
    groups: Vec<(Alike, Intervals)>,
}

/// Some of the intervals between dates.
#[derive(Clone, Copy)]
struct Intervals {
    longest: f64,
    /// How many of the longest length make as much error as they do.
    count: f64,
    /// Their sum of the squared length times the chance that the volatility is near 0.
    near_zero: f64,
}

impl Bias {
    pub(super) fn new(model: &Ousv, dates: &TimeGrid) -> Self {
        Self::on_line(model, dates, Line::MIDDLE)
    }

    pub(super) fn on_line(model: &Ousv, dates: &TimeGrid, line: Line) -> Self {
        // The errors grow with the volatility, which is higher on the paths that a far strike needs.
        let usual = model.expected_variance(dates.end()).unwrap_or(1.0);
        let scale =
            line.scale * line.variance.map_or(1.0, |own| (own / usual).clamp(1.0, MOST_RISE));
        let of_forward = line.variance.is_none().then_some((Complex::ONE, 1.0));
        let (mut spectrum, mut vega) = (Vec::from_iter(of_forward), 0.0);
        for j in 0..80 {
            let z = Complex::new(line.real_part, 0.05 * libm::exp(SPACING * f64::from(j)));
            let exponent = model.terminal_cumulant(z, dates.end()).re;
            let weight = scale * FRAC_1_PI * SPACING * z.im * libm::exp(exponent);
            let poles = if of_forward.is_some() { z.norm_sqr() } else { abs(z * (z - 1.0)) };
            spectrum.push((z, weight / poles));
            vega += 0.5 * weight;
            if exponent < -40.0 {
                break;
            }
        }
        let (lengths, near_zero) = (dates.steps(), near_zero(model, dates));
        let intervals = |longest: f64, own: &[usize]| Intervals {
            longest,
            count: own.iter().map(|&i| (lengths[i] / longest) * (lengths[i] / longest)).sum(),
            near_zero: own.iter().map(|&i| near_zero[i]).sum(),
        };
        let whole = intervals(dates.longest_step(), &Vec::from_iter(0..dates.len()));
        let group = |alike: Alike| (alike.clone(), intervals(alike.longest, &alike.dates));
        let groups = Alike::groups(dates).into_iter().map(group).collect();
        Self { model: *model, dates: dates.clone(), spectrum, vega, whole, groups }
    }

    /// The bias of resolved settings, if their scheme is one of the two.
    pub(super) fn of(&self, settings: &Discretization) -> Option<f64> {
        let efforts = self.groups.iter().map(|(alike, own)| (*own, alike.effort(settings)));
        match (settings.scheme, settings.span) {
            (Scheme::KL, None) => Some(self.of_expansion(settings.steps?, settings.terms?)),
            (Scheme::KL, Some(_)) => Some(
                self.with_margin(efforts.map(|(own, it)| self.over(own, it.steps, it.terms)).sum()),
            ),
            (Scheme::EULER, None) => Some(self.of_euler(settings.steps?)),
            (Scheme::EULER, Some(_)) => {
                let steps = efforts.map(|(own, effort)| own.longest / effort.steps as f64);
                Some(self.of_euler_step(steps.fold(0.0, f64::max)))
            }
            _ => None,
        }
    }

    /// The bias that an error of this size in the cumulant function causes.
    fn of_error(&self, size: impl Fn(Complex) -> f64) -> f64 {
        self.spectrum.iter().map(|&(z, weight)| weight * size(z)).sum()
    }

    /// Raises a European option's bias for the terms left out, and for averages, which have less
    /// variance and so feel higher frequencies. An estimate that has overflowed becomes 1.
    fn with_margin(&self, bias: f64) -> f64 {
        (bias * (2.5 - 1.25 / self.dates.len() as f64)).min(1.0)
    }

    /// The bias of the Karhunen-Loève scheme, if every interval takes these steps and terms.
    pub(super) fn of_expansion(&self, steps: usize, terms: usize) -> f64 {
        self.with_margin(self.over(self.whole, steps, terms))
    }

    /// What some intervals add to it.
    ///
    /// Given the ends of a step, the exponent z X is linear in each sine term's normal, with a
    /// coefficient l_n, plus gamma a_n^2 times its square. The tail's stand-in has the right second
    /// cumulant. Its third is off by 4/3 gamma^3 (c^(3/2) - sum a_n^6) - gamma sum l_n^2 a_n^2.
    fn over(&self, intervals: Intervals, steps: usize, terms: usize) -> f64 {
        let Ousv { sigma0, kappa, theta, xi, rho } = self.model;
        let (h, end) = (intervals.longest / steps as f64, self.dates.end());
        let (count, lambda) = (intervals.count * steps as f64, kappa * h);
        if lambda > 2.0 * MAX_REVERSION {
            // The scheme refuses such a step, and its tail sums would take too long.
            return 1.0;
        }

        // Moments of x = sigma - theta at the two ends of a step, averaged over the steps.
        let (x, decay) = (sigma0 - theta, libm::exp(-lambda));
        let share = |rate| decay_integral(rate, end) / decay_integral(rate, h) * h / end;
        let [earlier, fresh] =
            [0.5 * (end - h), h].map(|t| xi * xi * decay_integral(2.0 * kappa, t));
        let square = x * x * share(2.0 * kappa) + earlier;
        let sum = (1.0 + decay) * x * share(kappa);
        let [sum_squared, gap_squared] = [1.0 + decay, 1.0 - decay].map(|k| k * k * square + fresh);

        let [odd, even] = Tail::beyond(terms, lambda);
        let [c, sixths] = [2, 3].map(|m| odd.sum(m, 0) + even.sum(m, 0));
        let of_ends = sum_squared * odd.sum(4, 1) + gap_squared * even.sum(4, 1);
        let mixed = 4.0 * theta * sum * odd.sum(3, 0);
        let of_mean = 4.0 * theta * theta * odd.sum(2, -1);
        let cumulant = self.of_error(|z| {
            // xi times the coefficients of the integrals of x^2 and of theta x.
            let own = xi * z * (z * (1.0 - rho * rho) - 1.0);
            let (a, b) = (0.5 * own + rho * kappa * z, own + rho * kappa * z);
            let gamma = 0.5 * xi * h * h * abs(a);
            let linear = h * h * h * abs(a * a * of_ends + a * b * mixed + b * b * of_mean);
            count * gamma * (4.0 / 3.0 * gamma * gamma * (c * c.sqrt() - sixths) + linear)
        });

        // The mean negative part of a date's integrated variance, by simulation from sigma = 0.
        let stiffness = 0.5 * lambda / (terms + 1) as f64;
        let rarity = libm::exp(-4.3 * terms as f64 - 1.2 * (steps - 1) as f64);
        let deficit = 0.005 * rarity / (1.0 + stiffness * stiffness * stiffness * stiffness);
        let raised = deficit * xi * xi * intervals.near_zero / (steps * steps) as f64;
        cumulant + (1.0 - rho * rho) * raised * self.vega
    }

    /// The bias of Euler's scheme, which is of first order in the step.
    pub(super) fn of_euler(&self, steps: usize) -> f64 {
        self.of_euler_step(self.dates.longest_step() / steps as f64)
    }

    fn of_euler_step(&self, h: f64) -> f64 {
        let (Ousv { sigma0, kappa, theta, xi, rho }, end) = (self.model, self.dates.end());
        let [once, twice] = [kappa, 2.0 * kappa].map(|rate| decay_integral(rate, end));
        let x = (sigma0 - theta).abs();
        let variance = theta * theta * end
            + 2.0 * theta * (sigma0 - theta) * once
            + x * x * twice
            + xi * xi * end * decay_integral(2.0 * kappa, 0.5 * end);
        // The errors in the mean of the integrated variance, in its covariance with the price, and
        // in its variance.
        let mean = kappa * x * (2.0 * theta.abs() * once + x * twice) + 0.5 * xi * xi * end;
        let covariance = (rho * xi).abs() * variance * once / end;
        let spread = xi * xi * variance * once * once / end;
        let cumulant = self.of_error(|z| {
            let q = 0.5 * abs(z * (z - 1.0));
            h * q * (mean + abs(z) * covariance + q * spread)
        });
        // The three errors are added by size, which is margin enough.
        cumulant.min(1.0)
    }
}

fn near_zero(model: &Ousv, dates: &TimeGrid) -> Vec<f64> {
    let Ousv { sigma0, kappa, theta, xi, .. } = *model;
    let mut before = sigma0;
    let date = |(&t, &h): (&f64, &f64)| {
        let mean = theta + (sigma0 - theta) * libm::exp(-kappa * t);
        let nearest = if mean * before > 0.0 { mean.abs().min(before.abs()) } else { 0.0 };
        before = mean;
        let [fresh, whole] = [h, t].map(|time| decay_integral(2.0 * kappa, time));
        let score = if nearest > 0.0 { nearest / (xi * whole.sqrt()) } else { 0.0 };
        h * h * (fresh / whole).sqrt() * libm::exp(-0.5 * score * score)
    };
    dates.dates().iter().zip(dates.steps()).map(date).collect()
}
