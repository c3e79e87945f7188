//! Finds the scheme with the least variance times cost, among those whose bias is small enough.

use asset_models::{Discretization, Exactness, Ordering};
use qmc_points::Shift;
use rqmc::Integrand;

use super::bias::{arithmetic_error, bias_unit, sample_of, scheme_bias};
use super::budget::Budget;
use super::pilot::{Pilot, with_groups};
use super::race::{Winner, race};
use super::{Estimator, Fitted, Pricer, Technique};
use crate::Error;
use crate::options::{Bound, Control, Deal, Unit};

/// The bias, a unit of spot, of the first trial, which is there to learn the standard error.
pub(super) const FIRST_BIAS: f64 = 1e-4;

/// No reference and no table is better than this share of the spot. The bound leaves little to the
/// tables, and its means are better.
const LEAST_BIAS: f64 = 1e-11;
const LEAST_BIAS_OF_BOUND: f64 = 1e-14;

/// Rounds of trials: one to learn the standard error, one to meet it, and one in case it fell.
const ROUNDS: usize = 3;

/// No saving in cost makes up for an error this many times the least.
const MOST_ERROR: f64 = 30.0;

/// Up to this dimension, exact inversion of Heston's integral can repay ten times the cost.
const FEW_COORDINATES: usize = 8;

/// The error of the sequential order falls more slowly than the others', so a small pilot flatters
/// it. On more than a few dates, its variance counts this many times.
const SEQUENTIAL_HANDICAP: f64 = 3.0;
const FEW_DATES: usize = 4;

/// Likewise, but less, for a bridge beside principal components.
const BRIDGE_HANDICAP: f64 = 1.5;

/// A second race may show this many times the gain of the first.
const MARGIN_OF_RACE: f64 = 2.0;

/// Rough nanoseconds that an estimator takes for a path, and for each of its dates.
const COST_OF_PATH: f64 = 10.0;
const PLAIN_COST: f64 = 1.0;
const BOUND_COST: f64 = 3.0;
const CONDITIONAL_COST: f64 = 8.0;

/// Fills in a technique by rule, on these settings.
///
/// A control shifts a biased scheme's expectation towards the truth. So unless it is `free` to, the
/// rule adds none that would hide the bias of a scheme that the user named.
pub(super) fn complete(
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
    technique.branches = technique.branches.filter(|_| technique.is_conditional());
    // The bound leaves a digital's gamma all the bias that it takes from the price.
    let keeps_bias = deal.unit() == Unit::Cash && simulator.state_name().is_some();
    let suits_bound = || technique.is_conditional() && !keeps_bias && Bound::suits(problem);
    let strongest = match deal.strongest_control() {
        Control::Bound if !suits_bound() => Control::Geometric,
        strongest => strongest,
    };
    technique.control.get_or_insert(match (strongest, simulator.exactness()) {
        _ if wish.estimator == Some(Estimator::Plain) => Control::None,
        (Control::None, _) => Control::None,
        (strongest, exactness) if free || exactness == Exactness::Exact => strongest,
        (_, Exactness::Martingale) => Control::Forward,
        _ => Control::None,
    });
    Ok(technique)
}

/// The outcome of a search.
pub(super) struct Found {
    pub(super) technique: Technique,
    /// The share of its bias that its controls leave.
    pub(super) kept: f64,
    /// The shift of a lattice, if that beats the net.
    pub(super) lattice: Option<Shift>,
    /// What its pilots fitted, if they saw every strike.
    pub(super) fitted: Option<Fitted>,
}

/// The best of the model's candidates, with its points.
pub(super) fn search(
    deal: &Deal,
    wish: &Technique,
    budget: &Budget,
    fits: &dyn Fn(usize) -> bool,
) -> Result<Found, Error> {
    // The choice is made at a few strikes, so that its cost does not grow with their number.
    let is_whole = deal.problem().strikes().len() == 1;
    let deal = &deal.at_strikes(sample_of(deal.problem().strikes()));
    let race = |trial: &Trial| race(&trial.pricer, budget);

    let mut best = best_trial(deal, wish, budget, fits)?;
    let mut winner = race(&best)?;
    // The smaller error of a lattice may show a bias that the net's would hide.
    let is_hidden = |trial: &Trial, winner: &Winner| trial.excess_bias * winner.gain <= 1.0;
    if let Some(first) = winner.take_if(|winner| !is_hidden(&best, winner)) {
        let finer =
            best_trial(deal, wish, &Budget { gain: MARGIN_OF_RACE * first.gain, ..*budget }, fits)?;
        let repays = finer.excess_bias <= 1.0 && finer.cost < best.cost * first.gain;
        let second = if repays { race(&finer)? } else { None };
        if let Some(second) =
            second.filter(|it| finer.excess_bias * it.gain <= MARGIN_OF_RACE * first.gain)
        {
            (best, winner) = (finer, Some(second));
        }
    }
    // The price itself, as a control, grows in a tail where a warp has made the payoff periodic.
    if best.technique.has_importance()
        && best.technique.control == Some(Control::Forward)
        && wish.control.is_none()
        && winner.is_some()
    {
        let bare = Technique { control: Some(Control::None), ..best.technique.clone() };
        let bare = Entrant::new(deal, bare)?.trial(deal, budget)?;
        let beats = |rival: &Winner| winner.is_some_and(|it| rival.log_variance < it.log_variance);
        if let Some(rival) = race(&bare)?.filter(|rival| beats(rival) && is_hidden(&bare, rival)) {
            (best, winner) = (bare, Some(rival));
        }
    }
    let Trial { technique, kept, fitted, .. } = best;
    Ok(Found {
        technique,
        kept,
        lattice: winner.map(|it| it.shift),
        fitted: is_whole.then_some(fitted),
    })
}

fn best_trial(
    deal: &Deal,
    wish: &Technique,
    budget: &Budget,
    fits: &dyn Fn(usize) -> bool,
) -> Result<Trial, Error> {
    let (problem, mut trials) = (deal.problem(), Vec::<Trial>::new());
    let (mut allowed, mut refusal) = (FIRST_BIAS, None);
    for round in 0..ROUNDS {
        let mut entrants = Vec::new();
        let mut candidates = problem.model().candidates(problem.dates(), allowed);
        // Far out, a table's error would set a limit on the bias that says nothing of the others.
        candidates.retain(|it| !(wish.has_importance() && it.scheme.is_tabulated()));
        for candidate in candidates {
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
    // A scheme that is unbiased only beside its own large error is no better for that.
    let least = trials.iter().map(Trial::total_error).fold(f64::INFINITY, f64::min);
    trials.retain(|trial| trial.total_error() <= MOST_ERROR * least);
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
    /// What it fitted, and the pricer with that.
    fitted: Fitted,
    pricer: Pricer,
    cost: f64,
    dimension: usize,
    /// The standard error that it foresees, as a geometric mean over the strikes.
    error: f64,
    /// Variance times cost.
    work: f64,
    /// The share of the bias that the controls leave.
    kept: f64,
    /// The bias over the largest that would be negligible, at the strike where that is worst.
    excess_bias: f64,
    /// The largest negligible bias of the scheme, for each unit of spot.
    allowed_bias: f64,
}

impl Entrant {
    fn new(deal: &Deal, technique: Technique) -> Result<Self, Error> {
        let pricer = Pricer::unfitted(deal, &technique, &[])?;
        let per_date = match technique.is_conditional() {
            false => PLAIN_COST,
            true if technique.has_bound() => BOUND_COST,
            true => CONDITIONAL_COST,
        };
        let cost =
            pricer.path_cost() + per_date * deal.problem().dates().len() as f64 + COST_OF_PATH;
        Ok(Self { technique, pricer, cost })
    }

    fn trial(self, deal: &Deal, budget: &Budget) -> Result<Trial, Error> {
        let Self { technique, pricer, cost } = self;
        let (pricer, groups) = if technique.has_groups() {
            with_groups(deal, &technique)?
        } else {
            (pricer, Vec::new())
        };
        let (pilots, unit) = (Pilot::run(&pricer, budget)?, bias_unit(deal));
        let (mut excess_bias, mut log_error) = (0.0_f64, 0.0);
        let finest = if technique.has_bound() { LEAST_BIAS_OF_BOUND } else { LEAST_BIAS };
        for (strike, pilot) in pilots.iter().enumerate() {
            let (part, index) = pricer.part_of(strike);
            let least = (1e-7 * part.valuation().sampled_price(index, pilot.estimate).abs())
                .clamp(1e-17 * unit, finest * unit);
            let bias = scheme_bias(&pricer, strike, pilot.estimate)
                .map(|bias| bias * kept(&technique, pilot));
            let negligible = budget.negligible_bias(pilot.error).max(least);
            // A payoff that no path has reached says nothing of the scheme.
            if pilot.error > 0.0 || strike == 0 {
                let negligible = if pilot.error > 0.0 { negligible } else { LEAST_BIAS * unit };
                excess_bias = excess_bias.max(bias.map_or(f64::INFINITY, |bias| bias / negligible));
            }
            let error =
                libm::hypot(pilot.error, 0.5 * arithmetic_error(&pricer, strike, pilot.estimate));
            log_error += libm::log(error.max(1e-100)) / pilots.len() as f64;
        }
        let anywhere = bias_anywhere(deal, &technique).filter(|&bias| bias > 0.0);
        let first_negligible = budget.negligible_bias(pilots[0].error).max(LEAST_BIAS * unit);
        let allowed = anywhere
            .map_or(first_negligible / kept(&technique, &pilots[0]), |bias| bias / excess_bias);
        let handicap = match technique.ordering {
            Some(Ordering::Sequential) if deal.problem().dates().len() > FEW_DATES => {
                SEQUENTIAL_HANDICAP
            }
            Some(Ordering::Bridge) => BRIDGE_HANDICAP,
            _ => 1.0,
        };
        let (kept, fitted) = (kept(&technique, &pilots[0]), Pilot::fitted(&pricer, pilots, groups));
        Ok(Trial {
            kept,
            technique,
            cost,
            dimension: pricer.simulator().dimension(),
            pricer: pricer.fitted(&fitted, &[])?,
            fitted,
            error: libm::exp(log_error),
            work: libm::exp(2.0 * log_error) * cost * handicap,
            excess_bias,
            allowed_bias: (allowed / unit).min(1e-3),
        })
    }
}

/// The geometric control has nearly the payoff's bias, and takes it away with the noise: in
/// proportion, at least a third as well.
fn kept(technique: &Technique, pilot: &Pilot) -> f64 {
    if technique.control == Some(Control::Geometric) {
        (3.0 * pilot.left).clamp(0.01, 1.0)
    } else {
        1.0
    }
}

/// The share of a resolved technique's bias that its controls leave, where the error is largest.
pub(super) fn bias_kept(deal: &Deal, technique: &Technique, budget: &Budget) -> Result<f64, Error> {
    let pilots = Pilot::run(&with_groups(deal, technique)?.0, budget)?;
    Ok(pilots
        .iter()
        .max_by(|a, b| a.error.total_cmp(&b.error))
        .map_or(1.0, |pilot| kept(technique, pilot)))
}

impl Trial {
    /// The standard error beside which its bias would be negligible.
    fn total_error(&self) -> f64 {
        self.error * self.excess_bias.max(1.0)
    }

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

/// The scheme's bias on this payoff at any strike, before any control.
pub(super) fn bias_anywhere(deal: &Deal, technique: &Technique) -> Option<f64> {
    let problem = deal.problem();
    Some(problem.model().bias(&technique.settings()?, problem.dates())? * bias_unit(deal))
}
