//! A call or put, vanilla or digital, on the arithmetic average of the fixings. Several kinds of
//! option are one.

use asset_models::Paths;
use batch_math::{lanes, ln, normal_cdf, normal_pdf};

use super::averages::Shape;
use super::conditional::{Fixings, Term};
use super::controls::{self, Control, Priced, Variate, Wanted};
use super::{Bound, Problem, Underlying, Workspace};

/// The average is `known` plus `share` times the average of the fixings to come.
pub(super) struct ArithmeticAverage {
    digital: bool,
    known: f64,
    /// The part of `known` that does not move with the spot.
    past: f64,
    share: f64,
    terms: Vec<Term>,
    weight: f64,
}

impl ArithmeticAverage {
    pub(super) fn new(problem: &Problem, digital: bool) -> Self {
        let (schedule, weight) = (problem.schedule(), problem.schedule().future_weight());
        let term = |(date, _, own): (usize, f64, f64)| Term {
            date,
            share: own / weight,
            log_forward: problem.log_forwards()[date] + ln(own),
        };
        let known = problem.known_average(|price| price);
        Self {
            digital,
            known,
            past: known - schedule.spot_share() * problem.market().spot(),
            share: schedule.future_share(),
            terms: schedule.averaged().map(term).collect(),
            weight,
        }
    }

    /// Whether any of it is still to come.
    pub(super) fn is_open(&self) -> bool {
        !self.terms.is_empty()
    }

    pub(super) fn underlying(&self, problem: &Problem) -> Underlying {
        Underlying::sum(self.mean(problem), self.past)
    }

    fn mean(&self, problem: &Problem) -> f64 {
        if self.is_open() { self.known + self.share * problem.future_forward() } else { self.known }
    }

    /// The payoff on the future fixings' average that is in the money when this one is.
    fn on_future(&self, sign: f64, strike: f64) -> Shape {
        Shape { sign, strike: (strike - self.known) / self.share, digital: self.digital }
    }

    pub(super) fn strongest_control(&self, problem: &Problem) -> Control {
        match (self.terms.len(), problem.terms().barrier) {
            (2.., None) => Control::Bound,
            (2.., Some(_)) => Control::Geometric,
            _ => controls::strongest_on_prices(problem),
        }
    }

    pub(super) fn bound(&self, problem: &Problem, wanted: Wanted<'_>) -> Option<Bound> {
        let sign = problem.terms().right.sign();
        let payoffs = problem
            .strikes()
            .iter()
            .map(|&strike| (self.on_future(sign, strike), strike - self.past));
        self.is_open().then(|| Bound::new(problem, &self.terms, wanted, payoffs))
    }

    pub(super) fn variates(&self, problem: &Problem, wanted: Wanted<'_>) -> Vec<Variate> {
        /// A mean is known to 1e-12 of the forward, which is too coarse for a smaller one to serve.
        const LEAST_MEAN: f64 = 1e-8;
        let mut variates = controls::forwards(problem, wanted);
        if let Some(law) =
            (wanted.control == Control::Geometric).then(|| problem.geometric_law()).flatten()
        {
            // The strike is as far from the geometric average's mean as from the arithmetic one's.
            let ratio = law.mean() / problem.future_forward();
            let priced = |(index, &strike): (usize, &f64)| {
                let future =
                    self.on_future(wanted.signs.map_or(-1.0, |signs| signs[index]), strike);
                let payoff = Shape { strike: ratio * future.strike, ..future };
                let least = if self.digital { 100.0 * LEAST_MEAN } else { LEAST_MEAN * law.mean() };
                let mean = law
                    .mean_payoff(payoff)
                    .filter(|&mean| wanted.signs.is_none() || mean > least)?;
                let chance = || law.mean_payoff(Shape { digital: true, ..payoff });
                let chance = (wanted.slopes && !self.digital).then(chance).flatten();
                Some(Priced {
                    payoff,
                    mean,
                    slope: chance.map(|chance| mean - payoff.cash() * chance),
                })
            };
            variates.push(Variate::GeometricPayoff(
                problem.strikes().iter().enumerate().map(priced).collect(),
            ));
            if !wanted.bounded {
                variates.push(Variate::GeometricAverage(law.mean()));
            }
        }
        variates
    }

    pub(super) fn pay(
        &self,
        paths: &Paths,
        space: &mut Workspace,
        sign: f64,
        strike: f64,
        out: &mut [f64],
    ) {
        let (&Self { digital, known, share, .. }, Workspace { averages, conditional, .. }) =
            (self, space);
        // Where the known fixings have settled the outcome, the payoff is linear in the others.
        let is_linear = (strike <= known || !self.is_open()) && !conditional.window.is_set();
        let Some(loadings) = paths.loadings().filter(|_| !is_linear) else {
            let payoff = Shape { sign, strike, digital };
            return lanes!(mut out, mean = averages.arithmetic() => *out = payoff.pay(share.mul_add(mean, known)));
        };
        if !self.is_open() {
            return conditional.pay_on_lognormal(
                averages.geometric(ln(known), 0.0),
                Shape { sign, strike, digital },
                out,
            );
        }
        let future = self.on_future(sign, strike);
        if self.terms.len() == 1 {
            conditional.pay_on_lognormal(averages.geometric(0.0, 1.0), future, out);
        } else {
            let (terms, weight, rest) = (&self.terms[..], self.weight, paths.log_price());
            conditional.pay(Fixings { terms, weight, rest, loadings, averages }, future, out);
        }
        if !digital {
            lanes!(mut out => *out *= share);
        }
    }

    /// Scaling the spot scales X, the average less its past. With k the strike less that past, and p
    /// the density of X at k, a call has the derivatives E[X; X > k] and k^2 p, and a digital call
    /// has k p and -2 k p - k^2 p'.
    pub(super) fn differentiate(
        &self,
        paths: &Paths,
        space: &mut Workspace,
        payoff: Shape,
        payment: &[f64],
        [first, second]: [&mut [f64]; 2],
    ) {
        let (&Self { digital, known, past, .. }, Shape { sign, strike, .. }) = (self, payoff);
        let (averages, k) = (&space.averages, strike - past);
        let Some(loadings) = paths.loadings().filter(|_| self.is_open() && strike > known) else {
            second.fill(0.0);
            return lanes!(mut first, payment => *first = if payment > 0.0 && !digital { payment + sign * k } else { 0.0 });
        };
        let fixings = Fixings {
            terms: &self.terms,
            weight: self.weight,
            rest: paths.log_price(),
            loadings,
            averages,
        };
        let [root, slope, bend] = space.conditional.crossing(
            fixings,
            self.on_future(sign, strike).strike,
            self.terms.len() > 1,
        );
        let open = strike - known;
        lanes!(mut first, mut second, payment, root, slope, bend => {
            // The reciprocal of the rate at which X rises in z.
            let flatness = if slope > 1e-150 { 1.0 / (open * slope) } else { 0.0 };
            let density = k * normal_pdf(root) * flatness;
            (*first, *second) = if digital {
                (sign * density, sign * density * (k * (root + bend)).mul_add(flatness, -2.0))
            } else {
                ((sign * k).mul_add(normal_cdf(-sign * root), payment), k * density)
            };
        });
    }

    pub(super) fn references(&self, problem: &Problem) -> Vec<Option<f64>> {
        let (sign, mean) = (problem.terms().right.sign(), self.mean(problem));
        // The two averages of a single fixing are the same.
        let law = (self.terms.len() == 1).then(|| problem.geometric_law()).flatten();
        let reference = |&strike: &f64| {
            if !self.is_open() || strike <= self.known {
                return Some(Shape { sign, strike, digital: self.digital }.pay(mean));
            }
            let on_future = law?.mean_payoff(self.on_future(sign, strike))?;
            Some(if self.digital { on_future } else { self.share * on_future })
        };
        problem.strikes().iter().map(reference).collect()
    }
}
