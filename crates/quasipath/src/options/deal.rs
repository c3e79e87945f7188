//! An option of any kind, with its barrier, in its market and under its model. This is all that an
//! estimator sees of an option.

use std::sync::Arc;

use asset_models::{Model, Paths};
use batch_math::lanes;
use path_builders::TimeGrid;

use super::averages::Shape;
use super::claim::Claim;
use super::reference::Observable;
use super::{
    Barrier, Bound, Control, GridError, OptionKind, Problem, Schedule, Underlying, Unit, Variate,
    Wanted, Workspace, vanillas,
};
use crate::{Error, Warning, WarningCode};

#[derive(Clone)]
pub(crate) struct Deal {
    kind: OptionKind,
    problem: Problem,
    claim: Arc<dyn Claim>,
}

impl Deal {
    pub(crate) fn new(kind: OptionKind, problem: Problem) -> Self {
        Self { kind, claim: kind.claim(&problem).into(), problem }
    }

    /// The same kind of option in a changed problem.
    pub(crate) fn changed(&self, problem: Problem) -> Self {
        Self::new(self.kind, problem)
    }

    /// The option at the strikes of these indices. One that has no strike stays as it is.
    pub(crate) fn at_strikes(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let strikes = &self.problem.terms().strikes;
        self.changed(
            self.problem.with_strikes(
                indices.into_iter().filter_map(|at| strikes.get(at).copied()).collect(),
            ),
        )
    }

    /// The option at the middle one of its strikes.
    pub(crate) fn at_middle_strike(&self) -> Self {
        self.at_strikes([self.problem.strikes().len() / 2])
    }

    /// What a grid of dates gets wrong of its fixings.
    pub(crate) fn grid_error(&self) -> GridError {
        let (averages, watches) = (self.claim.reads_average(), self.watches_extremes());
        match self.problem.schedule().is_continuous {
            true if watches && (averages || !self.problem.model().kind().is_brownian()) => {
                GridError::Extremes
            }
            true if averages => GridError::Average,
            _ => GridError::None,
        }
    }

    /// The option with its continuous fixings, if it has any, on a grid: of these steps if a grid
    /// has an error, and else of the fewest that will do.
    pub(crate) fn on_grid(&self, steps: usize) -> Result<Self, Error> {
        if !self.problem.schedule().is_continuous {
            return Ok(self.clone());
        }
        let problem = self.problem.on_grid((self.grid_error() != GridError::None).then_some(steps));
        let too_fine = || {
            Error::input(
                "method.grid",
                format!("is {steps}, which with the nodes of the curves makes too many dates"),
            )
        };
        Ok(self.changed(problem.ok_or_else(too_fine)?))
    }

    /// The option with so many even fixings in the place of its own.
    pub(crate) fn at_even_dates(&self, count: usize) -> Result<Self, Error> {
        let dates = TimeGrid::even(self.problem.terms().maturity, count).map_err(Error::failure)?;
        let schedule = Schedule::discrete(dates, vec![1.0; count], Vec::new(), None, true);
        Ok(self.changed(self.problem.with_schedule(schedule)))
    }

    /// The option on its own dates, on every second, on every fourth and so on, each with the weight
    /// that takes their sum to the limit of continuous fixings. Any other option is its one level.
    pub(crate) fn levels(&self) -> Vec<(Self, f64)> {
        self.coarsened(self.grid_error().weights())
    }

    /// The levels whose sum is that limit, less the limit found from half as many steps.
    pub(crate) fn grid_difference(&self) -> Vec<(Self, f64)> {
        self.coarsened(&self.grid_error().difference_weights())
    }

    fn coarsened(&self, weights: &[f64]) -> Vec<(Self, f64)> {
        let coarser = |halvings: usize| {
            let schedule =
                self.problem.schedule().on_grid(self.problem.dates().clone(), 1 << halvings);
            self.changed(self.problem.with_schedule(schedule))
        };
        let level = |(halvings, &weight)| {
            (if halvings == 0 { self.clone() } else { coarser(halvings) }, weight)
        };
        weights.iter().enumerate().map(level).collect()
    }

    fn watches_extremes(&self) -> bool {
        self.barrier().is_some() || self.claim.reads_extreme().is_some()
    }

    /// Whether it watches for extremes between its dates.
    fn reads_bridges(&self) -> bool {
        self.problem.schedule().is_continuous && self.watches_extremes()
    }

    /// Whether it draws the extreme of each step, where the paths have an integrated variance.
    pub(crate) fn draws_extremes(&self, is_conditional: bool) -> bool {
        self.reads_bridges() && (is_conditional || self.claim.reads_extreme().is_some())
    }

    /// Whether the bridges between its dates are the model's own, so that their extremes have no bias.
    fn is_exact_by_bridges(&self) -> bool {
        self.reads_bridges() && self.problem.model().kind().is_brownian()
    }

    pub(crate) fn kind(&self) -> OptionKind {
        self.kind
    }

    pub(crate) fn problem(&self) -> &Problem {
        &self.problem
    }

    fn barrier(&self) -> Option<Barrier> {
        self.problem.terms().barrier
    }

    pub(crate) fn unit(&self) -> Unit {
        self.claim.unit()
    }

    /// Whether the payoff jumps as a path moves.
    pub(crate) fn is_discontinuous(&self) -> bool {
        (self.barrier().is_some() && !self.reads_bridges()) || self.claim.is_discontinuous()
    }

    pub(crate) fn needs_integrated_variance(&self) -> bool {
        self.claim.needs_integrated_variance() || self.is_exact_by_bridges()
    }

    pub(crate) fn reads_state(&self) -> bool {
        self.claim.reads_state() || self.reads_bridges()
    }

    /// The weight of each date in the sum of the Brownian motion that can be integrated out.
    pub(crate) fn direction(&self) -> Option<Vec<f64>> {
        let mut weights =
            self.claim.direction(&self.problem).filter(|_| !self.is_exact_by_bridges())?;
        // A barrier needs every price to move with z, so the last date gets as much weight as all had.
        if self.barrier().is_some() {
            let size: f64 = weights.iter().filter(|&&weight| weight > 0.0).sum();
            *weights.last_mut()? += size;
        }
        Some(weights)
    }

    /// Whether all of the Brownian motion can be integrated out.
    pub(crate) fn is_known_given_clock(&self) -> bool {
        self.claim.is_known_given_clock() && self.barrier().is_none()
    }

    /// Whether its conditional payoff has kinks, which several Brownian paths on one clock would tame.
    pub(crate) fn can_branch(&self) -> bool {
        self.watches_extremes() && self.problem.dates().len() > 1 && self.direction().is_some()
    }

    /// The rough nanoseconds that it takes to build and to pay a further branch, by a fixed model.
    pub(crate) fn branch_cost(&self) -> f64 {
        let (dates, strikes) =
            (self.problem.dates().len() as f64, self.problem.strikes().len() as f64);
        let pieces = 3.0 + libm::log(dates);
        let (a_date, a_strike) = match (self.claim.reads_extreme(), self.claim.reads_average()) {
            (Some(_), _) => (1.0 + 0.2 * pieces, 4.0 * pieces),
            (None, true) => (3.0, 10.0 + 8.0 * dates),
            (None, false) => (1.0, 12.0),
        };
        let of_bridges = if self.reads_bridges() { 3.0 * dates } else { 0.0 };
        self.grid_error().weights().len() as f64
            * (a_date * dates + of_bridges + a_strike * strikes)
    }

    /// Whether each branch has controls of its own. Otherwise the first one's serve all.
    pub(crate) fn has_controls_of_path(&self) -> bool {
        self.claim.has_controls_of_path()
    }

    /// Whether each conditional path has derivatives by the spot that can be averaged. A barrier's
    /// kinks would be missing from the second.
    pub(crate) fn is_differentiable(&self) -> bool {
        self.barrier().is_none() && self.claim.is_differentiable(&self.problem)
    }

    pub(crate) fn strongest_control(&self) -> Control {
        self.claim.strongest_control(&self.problem)
    }

    pub(crate) fn check_control(&self, control: Control) -> Result<(), Error> {
        let allowed: &[Control] = match self.strongest_control() {
            Control::None => &[Control::None],
            Control::Forward => &[Control::None, Control::Forward],
            Control::Geometric => &[Control::None, Control::Forward, Control::Geometric],
            Control::Bound => {
                &[Control::None, Control::Forward, Control::Geometric, Control::Bound]
            }
            Control::Vanilla => &[Control::None, Control::Forward, Control::Vanilla],
        };
        if allowed.contains(&control) {
            return Ok(());
        }
        let names = Vec::from_iter(allowed.iter().map(|control| format!("\"{control}\"")));
        let allowed = match &names[..] {
            [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
            _ => names.concat(),
        };
        let problem = format!("is \"{control}\", but this option allows only {allowed}");
        Err(Error::input("method.control", problem))
    }

    pub(crate) fn variates(&self, wanted: Wanted<'_>) -> Vec<Variate> {
        // A barrier may send importance sampling away from the paths that pay without it.
        let is_led_away = self.barrier().is_some() && wanted.signs.is_some();
        let control = if is_led_away && wanted.control != Control::None {
            Control::Forward
        } else {
            wanted.control
        };
        self.claim.variates(&self.problem, Wanted { control, ..wanted })
    }

    /// What takes the place of its payoff and its variates, under the control `bound`.
    pub(crate) fn bound(&self, wanted: Wanted<'_>) -> Option<Bound> {
        (wanted.control == Control::Bound)
            .then(|| self.claim.bound(&self.problem, wanted))
            .flatten()
    }

    /// Whether it is a call or a put, and so pays nothing that is negative.
    pub(crate) fn has_sides(&self) -> bool {
        self.kind.rules(false).has_put
    }

    /// The level that it compares with the strike, if its mean is known and there is no barrier.
    pub(crate) fn underlying(&self) -> Option<Underlying> {
        self.barrier().is_none().then(|| self.claim.underlying(&self.problem)).flatten()
    }

    /// The model whose paths are simulated, if there is one with the share as numeraire or without.
    pub(crate) fn simulated_model(&self, by_share: bool) -> Option<Model> {
        if by_share { self.problem.model().dual() } else { Some(self.problem.model().clone()) }
    }

    /// Whether it never pays more than the last price.
    pub(crate) fn is_below_last_price(&self) -> bool {
        let is_of_path = self.claim.reads_average() || self.claim.reads_extreme().is_some();
        !is_of_path && self.barrier().is_none_or(|barrier| barrier.rebate == 0.0)
    }

    /// Does the work that all strikes share.
    pub(crate) fn prepare(&self, paths: &Paths, space: &mut Workspace) {
        let problem = &self.problem;
        // Later branches need the prices only if the payoff or its controls follow the whole path.
        if paths.clock().is_none() && (paths.branch() == 0 || self.has_controls_of_path()) {
            space.averages.update(paths, problem.log_forwards(), &problem.schedule().weights);
            vanillas::mark_last_price(problem, paths, &mut space.averages);
        }
        match paths.loadings() {
            Some(_) => {
                space.extremes.update(problem, paths, &space.watch.uniforms);
                space.conditional.window.update(problem, paths, &space.extremes);
            }
            None if self.watches_extremes() => {
                space.watch.update(problem, paths, &space.averages, self.claim.reads_extreme())
            }
            None => {}
        }
        self.claim.prepare(problem, paths, space);
    }

    /// The payment of each prepared path. `sign` is 1 for a call and -1 for a put.
    pub(crate) fn pay(
        &self,
        paths: &Paths,
        space: &mut Workspace,
        sign: f64,
        strike: f64,
        out: &mut [f64],
    ) {
        self.claim.pay(paths, space, sign, strike, out);
        let Some(Barrier { knocks_in, rebate, .. }) = self.barrier() else { return };
        if paths.loadings().is_none() {
            lanes!(mut out, stayed = space.watch.survival() => {
                let (alive, dead) = if knocks_in { (1.0 - stayed, stayed) } else { (stayed, 1.0 - stayed) };
                *out = alive.mul_add(*out, dead * rebate);
            });
        } else if rebate > 0.0 {
            space.conditional.window.add_rebate(rebate, out);
        }
    }

    /// Right after [`pay`](Self::pay) on conditional paths, the first two derivatives of the payment
    /// as the spot is scaled from 1. The option must be [differentiable](Self::is_differentiable).
    pub(crate) fn differentiate(
        &self,
        paths: &Paths,
        space: &mut Workspace,
        [sign, strike]: [f64; 2],
        payment: &[f64],
        out: [&mut [f64]; 2],
    ) {
        let payoff = Shape { sign, strike, digital: self.unit() == Unit::Cash };
        self.claim.differentiate(paths, space, payoff, payment, out);
    }

    pub(super) fn observable(&self) -> Option<Observable> {
        self.claim.observable()
    }

    /// The exact price at each strike, where one is known.
    pub(crate) fn references(&self) -> Vec<Option<f64>> {
        if self.barrier().is_some() || self.grid_error() != GridError::None {
            return vec![None; self.problem.strikes().len()];
        }
        let discounted = |mean: Option<f64>| Some(self.problem.discount() * mean?);
        self.claim.references(&self.problem).into_iter().map(discounted).collect()
    }

    /// Whether the payoff grows without bound in the price.
    pub(crate) fn is_unbounded(&self) -> bool {
        let watches_every_date = self.problem.schedule().future() == self.problem.dates().len();
        let caps = |barrier: Barrier| !barrier.knocks_in && barrier.high.is_finite();
        self.claim.is_unbounded(&self.problem)
            && !(watches_every_date && self.barrier().is_some_and(caps))
    }

    /// Why plain Monte Carlo of the raw payoff, and so a VRF, cannot be trusted, if it cannot.
    /// The methods themselves may be `safe` from it.
    pub(crate) fn tail_warning(&self, safe: bool) -> Option<Warning> {
        let (model, end) = (self.problem.model(), self.problem.dates().end());
        let (code, cause) = if !self.is_unbounded() || model.kind().is_short_rate() {
            return None;
        } else if !model.has_moment(2.0, end) {
            let cause =
                "the payoff has no finite variance, because the price's second moment is infinite";
            (WarningCode::InfiniteVariance, cause)
        } else if self.problem.is_very_volatile() {
            let cause = "the payoff's mean lies on paths too rare to sample, because the price is so volatile";
            (WarningCode::RarePaths, cause)
        } else {
            return None;
        };
        let effect = if safe {
            "a VRF means nothing, but the price's interval holds, since the method samples a put \
             or takes the share as numeraire"
        } else {
            "the VRF means nothing, and nor does the interval, unless a control lets a European \
             or Asian call be priced from its put"
        };
        Some(Warning::new(code, format!("{cause}: {effect}")))
    }
}
