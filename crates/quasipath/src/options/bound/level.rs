//! The level k of each strike, and the exact means that go with it.

use asset_models::{AverageLaw, Group, Inexact, Section};

use super::series::SERIES_ERROR;
use crate::options::averages::Shape;
use crate::options::conditional::Term;
use crate::options::{Problem, Wanted};

/// Y to a power times delta, or the derivative of that.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Expansion {
    pub(super) power: usize,
    pub(super) is_derivative: bool,
}

impl Expansion {
    pub(super) const fn term(power: usize) -> Self {
        Self { power, is_derivative: false }
    }

    pub(super) const fn derivative(power: usize) -> Self {
        Self { power, is_derivative: true }
    }
}

/// The variates of a call or put, and of a digital one.
const OF_VANILLA: [Expansion; 4] =
    [Expansion::term(2), Expansion::derivative(3), Expansion::term(3), Expansion::derivative(2)];
const OF_DIGITAL: [Expansion; 4] =
    [Expansion::term(1), Expansion::derivative(2), Expansion::term(2), Expansion::derivative(1)];

/// Their coefficients in Taylor's series, where each is over its power's factorial. A pilot fits
/// what is added to these.
const TAYLOR_OF_VANILLA: [f64; 4] = [1.0, -1.0, -2.0, 0.0];
const TAYLOR_OF_DIGITAL: [f64; 4] = [1.0, -1.0, -1.0, 0.0];

/// A bound that is a smaller share of the forward is too coarse for its own mean.
const LEAST_BOUND: f64 = 1e-8;

/// A mean with a larger error, as a share of the forward, is not used.
const MOST_ERROR: f64 = 1e-11;

/// With less of the price's standard deviation in the undrawn normal, a delta stays a spike.
const LEAST_SMOOTHING: f64 = 0.1;

/// The series needs k to be so many gaps from a spike in the law of L.
const GAPS_FROM_CUSP: f64 = 5.0;

/// Where Y^2 has no known mean, the smallness is taken as this times the variance of the log price.
/// That is about ten times what it is under Black-Scholes.
const SMALLNESS_OF_HEAVY_TAIL: f64 = 0.1;

/// A term's mean is a difference of much larger ones. With an error above this share of the term's
/// size, it would widen the interval of a usual run by more than the term narrows it.
const PRECISION: f64 = 1e-4;

/// Each power of the gap has about this many times the noise that its root mean square suggests.
const TAIL_OF_GAP: f64 = 2.5;

/// About the gap over the variance of the log price, under Black-Scholes with no drift.
const USUAL_GAP: f64 = 0.03;

/// The bound at each strike of an option on an average.
pub(crate) struct Bound {
    pub(super) terms: Vec<Term>,
    /// The sum of the weights of the fixings to come, and their share of all weights.
    pub(super) weight: f64,
    pub(super) share: f64,
    /// Their mean, and the same average of the logarithms of their forwards.
    pub(super) forward: f64,
    pub(super) log_forward: f64,
    /// What stands in for A in the gap. Empty if A itself does.
    pub(super) groups: Vec<Group>,
    pub(super) levels: Vec<Level>,
}

/// The bound at one strike.
pub(super) struct Level {
    /// The payoff on the fixings to come.
    pub(super) payoff: Shape,
    /// The strike less the past part of the average, which is what scales with the spot.
    pub(super) moving_strike: f64,
    /// k, less the log forward. It is infinite where no bound serves: R is then the call or the put.
    pub(super) k: f64,
    /// P(L > k), and E[A; L > k] over the forward.
    pub(super) tails: [Inexact; 2],
    /// The mean of each power's term, then of its derivative, where they may be used.
    means: [[Option<Inexact>; 4]; 2],
    /// The mean of Y^2 delta K / 2 over the bound's time value: the square of the series' small ratio.
    smallness: f64,
}

impl Bound {
    /// The number of its variates.
    pub(crate) const VARIATES: usize = OF_VANILLA.len();

    /// The remainder may have the tail of the price. If that has no variance, the put is sampled.
    fn law(problem: &Problem) -> Option<&AverageLaw> {
        let has_variance = problem.model().has_moment(2.0, problem.dates().end());
        has_variance.then(|| problem.average_law()).flatten()
    }

    /// Whether the conditional estimator leaves a remainder that a sample shows well.
    pub(crate) fn suits(problem: &Problem) -> bool {
        is_smooth(problem) && !problem.is_very_volatile() && Self::law(problem).is_some()
    }

    /// `payoffs` gives each strike's payoff on the fixings to come, and its moving strike.
    pub(in crate::options) fn new(
        problem: &Problem,
        terms: &[Term],
        wanted: Wanted<'_>,
        payoffs: impl Iterator<Item = (Shape, f64)>,
    ) -> Self {
        let (schedule, law) = (problem.schedule(), Self::law(problem));
        let logs = terms.iter().map(|term| term.share * problem.log_forwards()[term.date]);
        let mut bound = Self {
            terms: terms.to_vec(),
            weight: schedule.future_weight(),
            share: schedule.future_share(),
            forward: problem.future_forward(),
            log_forward: logs.sum(),
            groups: law.map_or(Vec::new(), |law| law.groups().to_vec()),
            levels: Vec::new(),
        };
        let is_smooth = wanted.is_conditional && is_smooth(problem);
        let law = law.map(|law| (law, law.growth()));
        for (index, (payoff, moving_strike)) in payoffs.enumerate() {
            let ratio = payoff.strike / bound.forward;
            let samples_call =
                wanted.signs.map_or(ratio > 1.0 && !wanted.bounded, |signs| signs[index] > 0.0)
                    && ratio > 0.0;
            let certain = Inexact::new(f64::from(!samples_call), 0.0);
            let k = if samples_call { f64::INFINITY } else { f64::NEG_INFINITY };
            let mut level = Level {
                payoff,
                moving_strike,
                k,
                tails: [certain; 2],
                means: [[None; 4]; 2],
                smallness: 1.0,
            };
            let found = law.and_then(|(law, growth)| Some((law, best_level(law, growth, ratio)?)));
            if let Some((law, (k, section))) = found {
                (level.k, level.tails) = (k, [section.chance, section.average]);
                let orders = if is_smooth { bound.smooth_orders(problem, k, ratio) } else { 0 };
                level.take_series(
                    &section,
                    ratio,
                    [law.highest_power(), orders],
                    problem.log_spread(),
                );
            }
            bound.levels.push(level);
        }
        bound
    }

    /// 2 if delta and its derivative have a variance that a sample shows, 1 if only delta, or 0.
    fn smooth_orders(&self, problem: &Problem, k: f64, ratio: f64) -> usize {
        let (dates, last) = (problem.dates().dates(), self.terms[self.terms.len() - 1].date);
        let Some(cusp) = problem.model().cusp(dates[last]) else { return 2 };
        let (mut average, mut level) = (0.0, 0.0);
        for term in &self.terms {
            let drift = cusp.drift * dates[term.date];
            average += libm::exp(term.log_forward + drift) / (self.weight * self.forward);
            level += term.share * drift;
        }
        let gap = libm::log(average / ratio) + k - level;
        let is_far = (k - level).abs() > GAPS_FROM_CUSP * gap.abs();
        // At the cusp, the third moment of the r-th derivative is finite above the order 3 (r + 1).
        if is_far { 2 } else { ((cusp.order / 3.0) as usize).min(2) }
    }

    /// The variate of this index, and its size in the payment.
    pub(super) fn variate(&self, variate: usize, index: usize) -> (Expansion, f64) {
        let Shape { sign, strike, digital } = self.levels[index].payoff;
        let (expansion, size) = match digital {
            true => (OF_DIGITAL[variate], sign),
            false => (OF_VANILLA[variate], self.share * strike),
        };
        (expansion, size / [1.0, 1.0, 2.0, 6.0][expansion.power])
    }

    /// Each term of Taylor's series, with its size in the payment.
    pub(super) fn series(&self, index: usize) -> impl Iterator<Item = (Expansion, f64)> {
        let taylor =
            if self.levels[index].payoff.digital { TAYLOR_OF_DIGITAL } else { TAYLOR_OF_VANILLA };
        taylor.into_iter().enumerate().filter(|it| it.1 != 0.0).map(
            move |(variate, coefficient)| {
                let (expansion, size) = self.variate(variate, index);
                (expansion, coefficient * size)
            },
        )
    }

    /// The chance of the less likely side of the bound at the strike of this index.
    pub(crate) fn rarity(&self, index: usize) -> f64 {
        let above = self.levels[index].tails[0].value;
        above.min(1.0 - above)
    }

    /// Whether there is a bound at the strike of this index. If not, its call or put is sampled.
    pub(crate) fn has_level(&self, index: usize) -> bool {
        self.levels[index].k.is_finite()
    }

    /// The share of a scheme's bias that is left at the strike of this index. The remainder is at
    /// most this share of the price, and is given as large a share of the bias.
    pub(crate) fn bias_kept(&self, index: usize) -> f64 {
        self.levels[index].smallness
    }

    /// The mean payment of the bound and of the series, at the strike of this index.
    pub(crate) fn mean(&self, index: usize) -> f64 {
        let (level, Shape { sign, strike, digital }) =
            (&self.levels[index], self.levels[index].payoff);
        let [chance, average] = level.tails.map(|tail| level.on_own_side(tail.value));
        let own = if digital {
            chance
        } else {
            sign * self.share * (self.forward * average - strike * chance)
        };
        let terms =
            self.series(index).filter_map(|(term, size)| Some(size * level.mean(term)?.value));
        own + terms.sum::<f64>()
    }

    /// The error that the means bring to a payment, if the variates have these coefficients.
    pub(crate) fn error(&self, index: usize, coefficients: &[f64]) -> f64 {
        let level = &self.levels[index];
        let ([chance, average], Shape { strike, digital, .. }) = (level.tails, level.payoff);
        let own = match digital {
            true => chance.error,
            false => self.share * (self.forward * average.error + strike.abs() * chance.error),
        };
        let fitted = coefficients.iter().enumerate().map(|(variate, coefficient)| {
            let (expansion, size) = self.variate(variate, index);
            (expansion, coefficient * size)
        });
        let terms = self.series(index).chain(fitted);
        let of_terms = terms.filter_map(|(term, size)| {
            let mean = level.mean(term)?;
            Some(size.abs() * (mean.error + SERIES_ERROR * mean.value.abs()))
        });
        own + of_terms.sum::<f64>()
    }

    /// The same for the first two derivatives as the spot is scaled from 1, beside the payment's own.
    pub(crate) fn derivative_errors(&self, index: usize) -> [f64; 2] {
        let level = &self.levels[index];
        let error = |expansions: &[Expansion]| -> f64 {
            expansions.iter().filter_map(|&it| level.mean(it)).map(|mean| mean.error).sum()
        };
        let chance = level.tails[0].error + error(&[Expansion::term(1)]);
        let density = error(&[Expansion::term(0), Expansion::derivative(1)]);
        let strike = level.moving_strike.abs();
        let leverage =
            if density > 0.0 { strike / (self.share * level.payoff.strike) } else { 0.0 };
        match level.payoff.digital {
            true => [leverage * density, 0.0],
            false => [strike * chance, strike * leverage * density],
        }
    }
}

impl Level {
    /// Takes the terms up to the `highest` power, of so many `orders` of derivative, whose means are
    /// precise enough. `spread` is the rough standard deviation of the last log price.
    fn take_series(
        &mut self,
        section: &Section,
        ratio: f64,
        [highest, orders]: [usize; 2],
        spread: f64,
    ) {
        let square = (highest > 1).then(|| mean_of(section, ratio, 2, false));
        let of_square =
            |it: Inexact| 0.5 * ratio * (it.value.abs() + it.error) / time_value(section, ratio);
        self.smallness =
            square.map_or(SMALLNESS_OF_HEAVY_TAIL * spread * spread, of_square).min(1.0);

        let density = section.densities[0].value.abs();
        let measured = square.map_or(0.0, |it| ((it.value - it.error) / density).sqrt());
        let gap = measured.max(USUAL_GAP * spread * spread).min(1.0);
        let sizes = [density, section.slopes[0].value.abs() + density / spread];
        for (order, (means, mut size)) in self.means.iter_mut().zip(sizes).enumerate().take(orders)
        {
            for (power, mean) in means.iter_mut().enumerate().take(highest + 1) {
                *mean = Some(mean_of(section, ratio, power, order == 1))
                    .filter(|it| it.error < PRECISION * size);
                size *= TAIL_OF_GAP * gap;
            }
        }
    }

    /// The mean of a term, if it may be used.
    pub(super) fn mean(&self, Expansion { power, is_derivative }: Expansion) -> Option<Inexact> {
        self.means[usize::from(is_derivative)][power]
    }

    /// A tail above k as that on the side where the option pays.
    pub(super) fn on_own_side(&self, above: f64) -> f64 {
        if self.payoff.sign > 0.0 { above } else { 1.0 - above }
    }
}

fn is_smooth(problem: &Problem) -> bool {
    problem.model().brownian_share(problem.dates().end()) >= LEAST_SMOOTHING
}

/// The k at which E[A | L = k] is the strike, `ratio` times the forward, and the law there. That
/// makes the bound largest, and any other k would be as valid. `growth` is ln E e^L.
fn best_level(law: &AverageLaw, growth: f64, ratio: f64) -> Option<(f64, Section)> {
    /// ln E[A | L = k] rises almost as k does, so each step gains a digit or more.
    const STEPS: usize = 2;
    let mut k = Some(libm::log(ratio) + growth).filter(|k| k.is_finite())?;
    let mut section = law.at(k)?;
    for _ in 0..STEPS {
        let step = libm::log(ratio * section.densities[0].value / section.densities[1].value);
        let Some(next) = step.is_finite().then(|| law.at(k + step)).flatten() else { break };
        (k, section) = (k + step, next);
    }
    let is_sound = time_value(&section, ratio) > LEAST_BOUND
        && section.average.error + ratio * section.chance.error < MOST_ERROR;
    is_sound.then_some((k, section))
}

/// The bound on the option that is out of the money, over the forward.
fn time_value(section: &Section, ratio: f64) -> f64 {
    let call = section.average.value - ratio * section.chance.value;
    call.min(call - (1.0 - ratio))
}

/// E[Y^power delta] or its derivative, by the binomial theorem.
fn mean_of(section: &Section, ratio: f64, power: usize, is_derivative: bool) -> Inexact {
    let (mut value, mut error) = (0.0, 0.0);
    let mut factor: f64 = if power.is_multiple_of(2) { 1.0 } else { -1.0 };
    for q in 0..=power {
        let (density, slope) = (section.densities[q], section.slopes[q]);
        // The gap holds A over e^L, which moves with the level.
        let (own, own_error) = match is_derivative {
            true => {
                (slope.value - q as f64 * density.value, slope.error + q as f64 * density.error)
            }
            false => (density.value, density.error),
        };
        value += factor * own;
        error += factor.abs() * own_error;
        factor *= -((power - q) as f64) / ((q + 1) as f64 * ratio);
    }
    Inexact::new(value, error)
}
