//! A call or put, vanilla or digital, on the arithmetic average of the fixings. Several kinds of
//! option are one.

use asset_models::Paths;
use batch_math::{lanes, ln};

use super::averages::Shape;
use super::conditional::{Fixings, Term};
use super::controls::{self, Control, Variate};
use super::{Problem, Workspace};

/// The average is `known` plus `share` times the average of the fixings to come.
pub(super) struct ArithmeticAverage {
    digital: bool,
    known: f64,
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
        Self {
            digital,
            known: problem.known_average(|price| price),
            share: schedule.future_share(),
            terms: schedule.averaged().map(term).collect(),
            weight,
        }
    }

    /// Whether any of it is still to come.
    pub(super) fn is_open(&self) -> bool {
        !self.terms.is_empty()
    }

    pub(super) fn mean(&self, problem: &Problem) -> f64 {
        if self.is_open() { self.known + self.share * problem.future_forward() } else { self.known }
    }

    /// The payoff on the future fixings' average that is in the money when this one is.
    fn on_future(&self, sign: f64, strike: f64) -> Shape {
        Shape { sign, strike: (strike - self.known) / self.share, digital: self.digital }
    }

    pub(super) fn strongest_control(&self, problem: &Problem) -> Control {
        if self.terms.len() > 1 {
            Control::Geometric
        } else {
            controls::strongest_on_prices(problem)
        }
    }

    pub(super) fn variates(
        &self,
        problem: &Problem,
        control: Control,
        bounded: bool,
    ) -> Vec<Variate> {
        let mut variates = controls::forwards(problem, control, bounded);
        if let Some(law) =
            (control == Control::Geometric).then(|| problem.geometric_law()).flatten()
        {
            // The strike is as far from the geometric average's mean as from the arithmetic one's.
            let ratio = law.mean() / problem.future_forward();
            let put = |&strike: &f64| {
                let future = self.on_future(-1.0, strike);
                let put = Shape { strike: ratio * future.strike, ..future };
                Some((put, law.mean_payoff(put)?))
            };
            variates.push(Variate::GeometricPayoff(problem.strikes().iter().map(put).collect()));
            if !bounded {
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
