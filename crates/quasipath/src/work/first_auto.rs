//! Every method that "auto" could choose in version 0.1.0, whose checkpoints hold only fingerprints
//! of its choices. These rules describe that version, and so they never change.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use asset_models::{Discretization, Exactness, Scheme, Simulator};
use path_builders::Ordering::{self, Bridge, Kl, Sequential};
use rqmc::Integrand;

use crate::estimator::{Pricer, Technique};
use crate::options::Deal;
use crate::plan::Plan;
use crate::{Control, Error, Estimator, Method, OptionKind, PointSetKind, Randomization};

/// A Korobov generator must be searched for anew in each dimension, which takes up to a tenth of a
/// second. So only this many of the shortest paths are tried. All of Heston's are among them.
const MAX_KOROBOV_PATHS: usize = 256;

/// The methods that `wish` could have become, the shortest paths first.
pub(super) fn choices<'a>(
    plan: &'a Plan,
    wish: &'a Method,
) -> Result<impl Iterator<Item = Method> + 'a, Error> {
    let mut source = plan.point_source(wish, &mut Vec::new())?;
    if source.keys.set == Some(PointSetKind::Sobol) {
        source.keys.randomize = wish.points.randomize.or(Some(Randomization::Lms));
    }
    let lacks_generator =
        source.keys.set == Some(PointSetKind::Korobov) && source.keys.generator.is_none();
    let most = if lacks_generator { MAX_KOROBOV_PATHS } else { usize::MAX };
    let mut generators = HashMap::new();
    let method = move |technique: Technique| {
        let mut points = source.keys.clone();
        if lacks_generator {
            let dimension = Pricer::unfitted(&plan.deal, &technique, &[]).ok()?.dimension().max(1);
            let search = || source.set(dimension, source.count).ok()?.generator();
            points.generator = *generators.entry(dimension).or_insert_with(search);
        }
        Some(Method { technique, points })
    };
    Ok(techniques(&plan.deal, &wish.technique).into_iter().take(most).filter_map(method))
}

/// A rough measure of a path's length.
pub(super) fn size(technique: &Technique) -> usize {
    technique.steps.unwrap_or(1).saturating_mul(technique.terms.unwrap_or(0).saturating_add(1))
}

fn techniques(deal: &Deal, wish: &Technique) -> Vec<Technique> {
    let (model, dates) = (deal.problem().model(), deal.problem().dates());
    let wish = &Technique { antithetic: wish.antithetic.filter(|&paired| paired), ..wish.clone() };
    let mut techniques = match wish.settings() {
        None if wish.custom_scheme.is_some() => vec![wish.clone()],
        named => {
            let offered =
                named.map_or_else(|| settings(model.kind().name(), dates.len()), |it| vec![it]);
            let resolved = |settings| model.resolve(&wish.settings_over(settings), dates).ok();
            offered.into_iter().filter_map(resolved).map(|it| wish.with_settings(it)).collect()
        }
    };
    let mut seen = HashSet::new();
    techniques
        .retain(|it| seen.insert((it.scheme, it.ordering.map(Ordering::name), it.steps, it.terms)));
    techniques.sort_by_key(size);

    // A scheme's estimator and control did not depend on its settings.
    let mut of_scheme = HashMap::new();
    techniques.retain_mut(|technique| {
        if let Entry::Vacant(entry) = of_scheme.entry(technique.scheme) {
            let Ok(simulator) = technique.simulator(model, dates) else { return false };
            entry.insert(estimator_and_control(deal, wish, &simulator));
        }
        let (estimator, control) = of_scheme[&technique.scheme];
        (technique.estimator, technique.control) = (Some(estimator), Some(control));
        true
    });
    techniques
}

fn estimator_and_control(
    deal: &Deal,
    wish: &Technique,
    simulator: &Simulator,
) -> (Estimator, Control) {
    use OptionKind::{Asian, Bond, Digital, European, GeometricAsian, VarianceSwap};
    let (kind, problem) = (deal.kind(), deal.problem());
    let can_condition = [European, Asian, Digital, GeometricAsian].contains(&kind)
        && simulator.conditional().is_some();
    let estimator = if can_condition { Estimator::Conditional } else { Estimator::Plain };
    let strongest = match problem.schedule().weights.len() {
        _ if [Bond, VarianceSwap].contains(&kind) || problem.model().kind().is_short_rate() => {
            Control::None
        }
        0 => Control::None,
        2.. if [Asian, Digital].contains(&kind) => Control::Geometric,
        _ => Control::Forward,
    };
    let is_free = wish.scheme.is_none() && wish.custom_scheme.is_none();
    let control = match simulator.exactness() {
        _ if wish.estimator == Some(Estimator::Plain) || strongest == Control::None => {
            Control::None
        }
        exactness if is_free || exactness == Exactness::Exact => strongest,
        Exactness::Martingale => Control::Forward,
        _ => Control::None,
    };
    (wish.estimator.unwrap_or(estimator), wish.control.unwrap_or(control))
}

/// What the model of this name offered for so many dates.
fn settings(model: &str, dates: usize) -> Vec<Discretization> {
    let stepped = |scheme, steps| Discretization::new(scheme).with_steps(steps);
    let in_orders = |settings: Vec<Discretization>, orderings: &[Ordering]| -> Vec<_> {
        let each = |it: Discretization| orderings.iter().map(move |&order| it.with_ordering(order));
        settings.into_iter().flat_map(each).collect()
    };
    match model {
        "black-scholes" => in_orders(vec![Discretization::new(Scheme::EXACT)], &[Kl, Bridge]),
        "variance-gamma" => [Scheme::BGBS_B, Scheme::DGBS].map(Discretization::new).into(),
        "cir" => in_orders(vec![stepped(Scheme::EXACT, 1)], &[Kl, Bridge, Sequential]),
        "heston" => {
            let steps = (1..=48).map(|steps| stepped(Scheme::INVERSE_GAUSSIAN, steps));
            let series = stepped(Scheme::POISSON_GAMMA_EXPANSION, 1);
            let series = (0..=64).map(|terms| series.with_terms(terms));
            let others = [Scheme::BROADIE_KAYA, Scheme::QE_MARTINGALE].map(|it| stepped(it, 1));
            in_orders(steps.chain(series).chain(others).collect(), &[Kl, Sequential])
        }
        "ousv" => {
            // The normals that the volatility could take from one date to the next.
            let room = (2048 / dates).max(32).min((21_000 / dates).saturating_sub(1));
            // More steps than these needed kappa times the gap between dates to be above 16,384
            // for the expansion, or above 512 for Euler's scheme.
            let series = (1..=64).flat_map(|steps| {
                let most = (room / steps).saturating_sub(5).min(256);
                let next =
                    move |&terms: &usize| (terms < most).then(|| (terms + 1 + terms / 8).min(most));
                std::iter::successors(Some(0), next)
                    .map(move |terms| stepped(Scheme::KL, steps).with_terms(terms))
            });
            let euler = (1..=2048).map(|steps| stepped(Scheme::EULER, steps)).collect();
            [in_orders(series.collect(), &[Kl, Bridge]), in_orders(euler, &[Kl])].concat()
        }
        _ => Vec::new(),
    }
}
