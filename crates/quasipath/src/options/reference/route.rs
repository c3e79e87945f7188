//! Which engine prices an option.

use super::{
    Bounded, Effort, Engine, Observable, Outcome, Uncertain, continuous, exact, extrapolation,
    known_extreme, recursion,
};
use crate::options::{Deal, GridError, Problem, Right, Terms, Unit};

/// The nanoseconds that a Fourier integral takes for each date, by the fixed model of cost.
const INTEGRAL_COST: f64 = 40_000.0;

impl Deal {
    /// The true price at each strike. One that needs no grid is given whatever the effort.
    pub(crate) fn true_prices(&self, effort: &mut Effort) -> Vec<Outcome> {
        let known = exact::prices(self);
        let open = Vec::from_iter((0..known.len()).filter(|&at| known[at].is_none()));
        let found = match open.is_empty() {
            true => Vec::new(),
            false => self.at_strikes(open).by_other_engines(effort),
        };
        let mut found = found.into_iter();
        known.into_iter().filter_map(|price| price.map(Ok).or_else(|| found.next())).collect()
    }

    /// The size of its payments: the spot for a price, and else 1.
    pub(crate) fn scale(&self) -> f64 {
        if self.unit() == Unit::Price { self.problem().market().spot() } else { 1.0 }
    }

    fn by_other_engines(&self, effort: &mut Effort) -> Vec<Outcome> {
        let (problem, schedule) = (self.problem(), self.problem().schedule());
        let each = |mean: &dyn Fn(f64) -> f64| {
            Ok(problem.strikes().iter().map(|&it| Uncertain::rounded(mean(it))).collect())
        };
        let barrier = problem.terms().barrier;
        let is_reached = problem.has_reached_barrier() || barrier.is_some_and(|it| it.high == 0.0);
        let (means, engine) = match (barrier, self.observable()) {
            // The known fixings have decided what the barrier does.
            (Some(barrier), _) if is_reached || schedule.future() == 0 => {
                if barrier.knocks_in == is_reached {
                    return self.without_barrier().true_prices(effort);
                }
                (each(&|_| barrier.rebate), Engine::ClosedForm)
            }
            (None, Some(Observable::Extreme)) if schedule.future() == 0 => {
                let (side, known) = known_extreme(self);
                let paid =
                    |strike: f64| known.map_or(0.0, |known| (side * (known - strike)).max(0.0));
                (each(&paid), Engine::ClosedForm)
            }
            _ if self.grid_error() == GridError::Average => return self.extrapolated(effort),
            _ if schedule.is_continuous => (continuous::means(self), Engine::ClosedForm),
            (None, _) if self.is_one_integral() => {
                (Err("a law that is so nearly an atom, or out of range"), Engine::Fourier)
            }
            _ => (recursion::means(self, effort), Engine::Recursion),
        };
        let rounding = exact::rounding(problem);
        let price = |mean: Uncertain| {
            let size = mean.value.abs().max(self.scale());
            Uncertain { error: mean.error + rounding * size, ..mean } * problem.discount()
        };
        self.outcomes(means.map(|means| means.into_iter().map(price).collect()), engine)
    }

    fn extrapolated(&self, effort: &mut Effort) -> Vec<Outcome> {
        let discrete = |deal: &Self, effort: &mut Effort| {
            if deal.is_one_integral() {
                effort.spend(INTEGRAL_COST * deal.problem().dates().len() as f64)?;
            }
            let prices = deal.true_prices(effort).into_iter();
            prices.map(|it| it.map(|it| Uncertain { value: it.value, error: it.error })).collect()
        };
        self.outcomes(extrapolation::prices(self, effort, discrete), Engine::Extrapolation)
    }

    /// Whether it is on a level whose law is the model's transform, inverted once.
    fn is_one_integral(&self) -> bool {
        let is_of_several = self.observable() == Some(Observable::Average)
            && self.problem().schedule().averaged().nth(1).is_some();
        self.underlying().is_some() && !is_of_several
    }

    fn outcomes(
        &self,
        prices: Result<Vec<Uncertain>, &'static str>,
        engine: Engine,
    ) -> Vec<Outcome> {
        let outcome = |Uncertain { value, error }| match (value + error).is_finite() {
            // None of these options can pay less than nothing.
            true => Ok(Bounded { value: value.max(0.0) + 0.0, error, engine }),
            false => Err("a price that is out of range"),
        };
        match prices {
            Ok(prices) => prices.into_iter().map(outcome).collect(),
            Err(lacking) => vec![Err(lacking); self.problem().strikes().len()],
        }
    }

    /// The option that is left when the barrier can no longer cancel it.
    fn without_barrier(&self) -> Self {
        let problem = self.problem();
        let mut terms = Terms { barrier: None, ..problem.terms().clone() };
        if self.unit() == Unit::Cash && terms.strikes.is_empty() {
            terms.right = Right::Call;
        }
        let free =
            self.changed(Problem::new(problem.market().clone(), problem.model().clone(), terms));
        match self.observable() {
            Some(Observable::LastPrice) => free.at_even_dates(1).unwrap_or_else(|_| self.clone()),
            _ => free,
        }
    }
}
