//! The control `vanilla`: European puts and digitals on the last price, whose means are Fourier
//! integrals.
//!
//! They are the pieces of a barrier option's static hedge (Carr, Ellis and Gupta, 1998): a put at the
//! strike K, a put and a digital at the barrier H, and a put at the strike's reflection H^2 / K. A
//! barrier that is watched at fixings acts as a continuous one further out (Broadie, Glasserman and
//! Kou, 1997), and H is moved there.

use asset_models::{LogAverage, Paths};
use batch_math::lanes;

use super::Problem;
use super::averages::{Averages, Lognormal, Shape};
use super::companion::{CHANCE_ERROR, Companion, PRICE_ERROR};
use super::controls::{self, Control, Priced, Variate, Wanted};

/// -zeta(1/2) / sqrt(2 pi): the standard deviations of a step by which a barrier is moved.
const OVERSHOOT: f64 = 0.5826;

/// For each strike, `scale` times a payoff on the last price. `None` where its mean is not known.
#[derive(Debug)]
struct Vanilla {
    payoffs: Vec<Option<Priced>>,
    scale: f64,
    error: f64,
}

/// Notes the logarithm of the last price at z = 0, and its loading.
pub(super) fn mark_last_price(problem: &Problem, paths: &Paths, averages: &mut Averages) {
    let (last, [centre, loading]) = (problem.dates().len() - 1, averages.marks.split());
    let log_forward = problem.log_forwards()[last];
    lanes!(mut centre, x = paths.log_price()[last] => *centre = log_forward + x);
    if let Some(loadings) = paths.loadings() {
        loading.copy_from_slice(&loadings[last]);
    } else {
        loading.fill(0.0);
    }
}

pub(super) fn last_price(averages: &Averages) -> Lognormal<'_> {
    Lognormal { centre: &averages.marks[0], spread: &averages.marks[1], offset: 0.0, power: 1.0 }
}

/// They serve an option that watches a price at two dates or more. On one, they would be its answer.
pub(super) fn strongest(problem: &Problem) -> Control {
    // Under Black-Scholes, continuous fixings need no grid, and leave these nothing to add.
    let is_of_path = match problem.schedule().is_continuous {
        true => !problem.model().kind().is_brownian(),
        false => problem.dates().len() > 1,
    };
    match controls::strongest_on_prices(problem) {
        Control::Forward if is_of_path => Control::Vanilla,
        weaker => weaker,
    }
}

/// The variates of an option that compares the price with these levels, one for each of its strikes.
/// Its payment is a fixed sum if it `pays_cash`.
pub(super) fn variates(
    problem: &Problem,
    wanted: Wanted<'_>,
    levels: &[f64],
    pays_cash: bool,
) -> Vec<Variate> {
    // Importance sampling may leave the paths on which a European option has its mean.
    if wanted.control != Control::Vanilla || wanted.signs.is_some() {
        return controls::forwards(problem, wanted);
    }
    let (dates, forward) = (problem.dates(), problem.last_forward());
    let law = problem.model().log_average(dates, &vec![1.0; dates.len()]);
    let spread = problem.log_spread().clamp(1e-3, 1.0);
    // A digital is paid what a put gains over a few standard deviations.
    let unit = if pays_cash { 1.0 } else { 2.0 * spread * forward };
    let variate = |digital: bool, strike: &dyn Fn(f64) -> f64| {
        let priced = |&level: &f64| {
            let payoff = Shape { sign: -1.0, strike: strike(level), digital };
            priced(law.as_ref()?, forward, payoff, wanted.slopes)
        };
        let (scale, error) = match digital {
            true => (unit, CHANCE_ERROR),
            false => (unit / (2.0 * spread * forward), PRICE_ERROR * forward),
        };
        let payoffs = levels.iter().map(priced).collect();
        Variate::Own(Box::new(Vanilla { payoffs, scale, error: scale * error }))
    };

    let mut variates = Vec::from_iter((!wanted.bounded).then_some(Variate::LastPrice(forward)));
    let has_levels = levels.iter().any(|&level| level > 0.0) || !problem.terms().strikes.is_empty();
    variates.extend(has_levels.then(|| variate(pays_cash, &|level| level)));
    let barriers = moved_barriers(problem, spread);
    for &barrier in &barriers {
        variates.extend([true, false].map(|digital| variate(digital, &|_| barrier)));
        // A pilot has too few replicates to fit two reflections as well.
        let is_reflected = has_levels && barriers.len() == 1;
        variates
            .extend(is_reflected.then(|| variate(pays_cash, &|level| barrier * barrier / level)));
    }
    variates
}

/// The continuous barriers that act as the option's do.
fn moved_barriers(problem: &Problem, spread: f64) -> Vec<f64> {
    let Some(barrier) = problem.terms().barrier else { return Vec::new() };
    let step = spread / (problem.dates().len() as f64).sqrt();
    let factor = if problem.schedule().is_continuous { 1.0 } else { libm::exp(OVERSHOOT * step) };
    let moved = [barrier.low / factor, barrier.high * factor];
    moved.into_iter().filter(|level| level.is_finite()).collect()
}

/// A put with its mean, if that is known and the strike is not so far out that its rounding would count.
fn priced(law: &LogAverage, forward: f64, payoff: Shape, slopes: bool) -> Option<Priced> {
    const FARTHEST: f64 = 100.0;
    let strike = Some(payoff.strike / forward).filter(|&it| it > 0.0 && it < FARTHEST)?;
    let chance = || law.probability_below(strike);
    if payoff.digital {
        return Some(Priced { payoff, mean: chance()?, slope: None });
    }
    let mean = forward * law.put(strike)?;
    let slope = slopes.then(chance).flatten().map(|chance| mean - payoff.strike * chance);
    Some(Priced { payoff, mean, slope })
}

impl Vanilla {
    fn scaled(&self, mean: f64, out: &mut [f64]) -> f64 {
        let scale = self.scale;
        lanes!(mut out => *out *= scale);
        scale * mean
    }
}

impl Companion for Vanilla {
    fn fill(&self, averages: &Averages, strike: usize, out: &mut [f64]) -> f64 {
        let Some(Priced { payoff, mean, .. }) = self.payoffs[strike] else {
            out.fill(0.0);
            return 0.0;
        };
        last_price(averages).pay(payoff, out);
        self.scaled(mean, out)
    }

    fn fill_slope(&self, averages: &Averages, strike: usize, out: &mut [f64]) -> Option<f64> {
        let Priced { payoff, slope, .. } = self.payoffs[strike]?;
        let slope = slope?;
        last_price(averages).slope(payoff, out);
        Some(self.scaled(slope, out))
    }

    fn error(&self) -> f64 {
        self.error
    }
}
