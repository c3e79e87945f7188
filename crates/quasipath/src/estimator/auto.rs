//! Decides what a method leaves at "auto". The choice depends on the study alone, never on a timer.

use asset_models::{Discretization, Exactness};
use rqmc::Integrand;

use super::pilot::{Budget, Pilot};
use super::{Estimator, Pricer, Technique, grid};
use crate::options::{Control, Deal, Unit};
use crate::{Error, Warning};

/// The bias, a unit of spot, of the first trial, which is there to learn the standard error.
const FIRST_BIAS: f64 = 1e-4;

/// Rounds of trials: one to learn the standard error, one to meet it, and one in case it fell.
const ROUNDS: usize = 3;

/// Up to this dimension, exact inversion of Heston's integral can repay ten times the cost.
const FEW_COORDINATES: usize = 8;

/// A technique with nothing left at "auto".
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub(crate) technique: Technique,
    /// A cautious estimate of the size of the price's bias: 0 if exact, `None` if unknown.
    pub(crate) bias: Option<f64>,
    /// The same for the grid of continuous fixings.
    pub(crate) grid_bias: f64,
    pub(crate) warnings: Vec<Warning>,
}

/// Resolves a technique. Resolving the outcome again changes nothing.
///
/// `fits` says whether the points have so many dimensions.
pub(crate) fn resolve(
    deal: &Deal,
    wish: &Technique,
    budget: &Budget,
    fits: &dyn Fn(usize) -> bool,
) -> Result<Choice, Error> {
    if wish.antithetic == Some(true) && !budget.random {
        let problem = "is true, but only point_set = \"random\" can be paired";
        return Err(Error::input("method.antithetic", problem));
    }
    let (grid, grid_bias) = grid::choose(&deal.at_middle_strike(), wish.grid, budget, |deal| {
        let first = || {
            deal.problem().model().candidates(deal.problem().dates(), FIRST_BIAS).into_iter().next()
        };
        let settings = wish.settings().or_else(|| first().map(|it| wish.settings_over(it)));
        complete(
            deal,
            wish,
            settings.filter(|_| wish.custom_scheme.is_none()),
            wish.settings().is_none(),
        )
    })?;
    let (given, wish) = (wish, &Technique { grid, ..wish.clone() });
    let deal = &wish.on_its_grid(deal)?;
    let (technique, bias) = match wish.settings() {
        None if wish.custom_scheme.is_none() => {
            let best = search(deal, wish, budget, fits)?;
            (best.technique, best.bias)
        }
        settings => {
            let technique = complete(deal, wish, settings, false)?;
            let relies_on_pilot = technique.control == Some(Control::Geometric);
            let mut bias = raw_bias(deal, &technique);
            if relies_on_pilot && bias.is_some_and(|bias| bias > 0.0) {
                bias = Entrant::new(deal, technique.clone())?.trial(deal, budget)?.bias;
            }
            (technique, bias)
        }
    };
    Ok(Choice { warnings: ignored(given, &technique), technique, bias, grid_bias })
}

/// Fills in a technique by rule, on these settings.
///
/// A control shifts a biased scheme's expectation towards the truth. So unless it is `free` to, the
/// rule adds none that would hide the bias of a scheme that the user named.
fn complete(
    deal: &Deal,
    wish: &Technique,
    settings: Option<Discretization>,
    free: bool,
) -> Result<Technique, Error> {
    let problem = deal.problem();
    let mut technique = match settings {
        Some(settings) => wish.with_settings(problem.model().resolve(&settings, problem.dates())?),
        None => wish.clone(),
    };
    let simulator = technique.simulator(problem.model(), problem.dates())?;
    let can_condition = deal.direction().is_some() && simulator.conditional().is_some();
    technique.estimator.get_or_insert(if can_condition {
        Estimator::Conditional
    } else {
        Estimator::Plain
    });
    technique.control.get_or_insert(match (deal.strongest_control(), simulator.exactness()) {
        _ if wish.estimator == Some(Estimator::Plain) => Control::None,
        (Control::None, _) => Control::None,
        (strongest, exactness) if free || exactness == Exactness::Exact => strongest,
        (_, Exactness::Martingale) => Control::Forward,
        _ => Control::None,
    });
    Ok(technique)
}

/// The least variance times cost among the model's candidates whose bias is small enough.
fn search(
    deal: &Deal,
    wish: &Technique,
    budget: &Budget,
    fits: &dyn Fn(usize) -> bool,
) -> Result<Trial, Error> {
    // The choice is made at the middle strike, so that its cost does not grow with their number.
    let deal = &deal.at_middle_strike();
    let problem = deal.problem();

    let mut trials: Vec<Trial> = Vec::new();
    let (mut allowed, mut refusal) = (FIRST_BIAS, None);
    for round in 0..ROUNDS {
        let mut entrants = Vec::new();
        for candidate in problem.model().candidates(problem.dates(), allowed) {
            let technique = complete(deal, wish, Some(wish.settings_over(candidate)), true);
            match technique.and_then(|technique| Entrant::new(deal, technique)) {
                Ok(entrant) => entrants.push(entrant),
                Err(error) => _ = refusal.get_or_insert(error),
            }
        }
        // If none ever fits, the points will refuse the choice and say why.
        let can_run = |entrant: &Entrant| fits(entrant.pricer.dimension().max(1));
        if !trials.is_empty() || entrants.iter().any(can_run) {
            entrants.retain(can_run);
        }
        // A pilot that misses a rare payoff makes the plain estimator look perfect.
        if entrants.iter().any(|entrant| entrant.technique.is_conditional()) {
            entrants.retain(|entrant| entrant.technique.is_conditional());
        }
        entrants.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        entrants.truncate(if round == 0 { 1 } else { entrants.len() });
        for entrant in entrants {
            if !trials.iter().any(|trial| trial.rules_out(&entrant)) {
                trials.push(entrant.trial(deal, budget)?);
            }
        }
        // Refine for the most efficient trial so far, until one that good is also unbiased.
        let Some(leader) = trials.iter().min_by(|a, b| a.work.total_cmp(&b.work)) else { break };
        allowed = leader.allowed_bias;
    }
    let best = trials.into_iter().min_by(|a, b| {
        a.excess_bias.max(1.0).total_cmp(&b.excess_bias.max(1.0)).then(a.work.total_cmp(&b.work))
    });
    best.ok_or_else(|| refusal.unwrap_or_else(|| Error::failure("the model offers no scheme")))
}

/// A technique that is ready for a pilot.
struct Entrant {
    technique: Technique,
    pricer: Pricer,
    /// Nanoseconds a path, by a fixed model.
    cost: f64,
}

/// What a pilot says of a technique.
struct Trial {
    technique: Technique,
    cost: f64,
    dimension: usize,
    /// Variance times cost.
    work: f64,
    bias: Option<f64>,
    /// The bias over the largest that would be negligible.
    excess_bias: f64,
    /// The largest negligible bias of the scheme, for each unit of spot.
    allowed_bias: f64,
}

impl Entrant {
    fn new(deal: &Deal, technique: Technique) -> Result<Self, Error> {
        let pricer = Pricer::unfitted(deal, &technique)?;
        let per_date = if technique.is_conditional() { 8.0 } else { 1.0 };
        let cost =
            pricer.simulator().cost() + per_date * deal.problem().dates().len() as f64 + 10.0;
        Ok(Self { technique, pricer, cost })
    }

    fn trial(self, deal: &Deal, budget: &Budget) -> Result<Trial, Error> {
        let Self { technique, pricer, cost } = self;
        let Pilot { error, left, .. } = Pilot::run(&pricer, deal, budget)?;
        // The geometric control has nearly the payoff's bias, and takes it away with the noise.
        let geometric = technique.control == Some(Control::Geometric);
        let kept = if geometric { (3.0 * left).clamp(0.01, 1.0) } else { 1.0 };
        let bias = raw_bias(deal, &technique).map(|bias| bias * kept);
        let negligible = budget.negligible_bias(error).max(1e-11 * bias_unit(deal));
        Ok(Trial {
            technique,
            cost,
            dimension: pricer.simulator().dimension(),
            work: (error * error).max(1e-200) * cost,
            bias,
            excess_bias: bias.map_or(f64::INFINITY, |bias| bias / negligible),
            allowed_bias: (negligible / (kept * bias_unit(deal))).min(1e-3),
        })
    }
}

impl Trial {
    /// Whether an entrant is this one again, or too dear to beat it. A dearer scheme wins only by
    /// having very few coordinates, and then by about the square of their ratio at most.
    fn rules_out(&self, entrant: &Entrant) -> bool {
        let dimension = entrant.pricer.simulator().dimension().max(1);
        let fewer = self.dimension as f64 / dimension as f64;
        let gain = if dimension <= FEW_COORDINATES { 0.5 * fewer * fewer } else { 0.0 };
        let too_dear = entrant.cost > self.cost * gain.max(2.0);
        self.technique == entrant.technique || (self.excess_bias <= 1.0 && too_dear)
    }
}

/// The scheme's bias on this payoff, before any control.
fn raw_bias(deal: &Deal, technique: &Technique) -> Option<f64> {
    let problem = deal.problem();
    Some(problem.model().bias(&technique.settings()?, problem.dates())? * bias_unit(deal))
}

/// What a bias of one unit of spot on a call amounts to on this payoff.
fn bias_unit(deal: &Deal) -> f64 {
    let problem = deal.problem();
    // A jump in the payoff feels the law's error at one more derivative.
    let sharper = 3.0 / problem.log_spread().clamp(1e-3, 1.0);
    let sharpness = if deal.is_discontinuous() { sharper } else { 1.0 };
    let size = match deal.unit() {
        Unit::Price => problem.last_forward(),
        Unit::Cash => 1.0,
        Unit::Variance => 1.0 / problem.dates().end(),
    };
    problem.discount() * (sharpness * size)
}

/// A warning for each setting that was asked for and that the scheme has no use for.
fn ignored(wish: &Technique, chosen: &Technique) -> Vec<Warning> {
    let needless_grid = wish.grid.is_some() && chosen.grid.is_none();
    let grid = needless_grid
        .then(|| Warning::ignored("method.grid", "this option's fixings need no grid"));
    let Some(scheme) = chosen.scheme else { return Vec::from_iter(grid) };
    let dropped = [
        ("ordering", wish.ordering.is_some() && chosen.ordering.is_none()),
        ("steps", wish.steps.is_some_and(|steps| steps > 1) && chosen.steps.is_none()),
        ("terms", wish.terms.is_some() && chosen.terms.is_none()),
        ("tables", wish.tables == Some(true) && chosen.tables.is_none()),
        (
            "change_of_measure",
            wish.change_of_measure == Some(true) && chosen.change_of_measure.is_none(),
        ),
    ];
    let keys = dropped.into_iter().filter(|&(_, dropped)| dropped);
    let reason = format!("scheme = \"{scheme}\" has no use for it");
    keys.map(|(key, _)| Warning::ignored(format!("method.{key}"), &reason)).chain(grid).collect()
}
