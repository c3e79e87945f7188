//! Decides what a method leaves at "auto". The choice depends on the study alone, never on a timer.

use qmc_points::Shift;

use super::budget::Budget;
use super::search::{self, FIRST_BIAS, Found, complete, search};
use super::{Fitted, Technique, branching, grid, importance};
use crate::options::{Control, Deal};
use crate::{Error, Warning};

/// A technique with nothing left at "auto".
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub(crate) technique: Technique,
    /// A cautious estimate of the size of the price's bias: 0 if exact, `None` if unknown.
    pub(crate) bias: Option<f64>,
    /// The share of the scheme's bias that the controls leave.
    pub(crate) bias_kept: f64,
    /// A cautious estimate of the bias from the grid of continuous fixings.
    pub(crate) grid_bias: f64,
    /// The shift of a lattice, if the points were open and that beats the net.
    pub(crate) lattice: Option<Shift>,
    /// What the pilots of the choice have fitted, if that is all that the technique needs.
    pub(crate) fitted: Option<Fitted>,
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
    // The grid and the importance sampling are chosen on the likeliest scheme, before the search.
    let likeliest = |deal: &Deal| {
        let first = || {
            deal.problem().model().candidates(deal.problem().dates(), FIRST_BIAS).into_iter().next()
        };
        let settings = wish.settings().or_else(|| first().map(|it| wish.settings_over(it)));
        complete(
            deal,
            &Technique { branches: None, ..wish.clone() },
            settings.filter(|_| wish.custom_scheme.is_none()),
            wish.settings().is_none(),
        )
    };
    let branched = |deal: &Deal| {
        let branches = branching::choose(deal, wish.branches, || likeliest(deal), false)?;
        likeliest(deal)
            .map(|it| Technique { branches: branches.filter(|_| it.is_conditional()), ..it })
    };
    let (grid, grid_bias) = grid::choose(&deal.at_middle_strike(), wish.grid, budget, branched)?;
    let mut technique = Technique { grid, ..wish.clone() };
    let deal = &technique.on_its_grid(deal)?;
    let importance = deal.has_sides()
        && match wish.importance {
            Some(named) => named,
            // If that scheme is refused, the search will say why, or find another.
            None => {
                is_open(wish)
                    && likeliest(deal)
                        .and_then(|it| importance::is_needed(deal, &it, budget))
                        .unwrap_or(false)
            }
        };
    technique.importance = importance.then_some(true);
    technique.branches = branching::choose(deal, wish.branches, || likeliest(deal), importance)?;

    let Found { technique, kept: bias_kept, lattice, fitted } = match technique.settings() {
        None if technique.custom_scheme.is_none() => {
            let points_are_open = budget.points_are_open && is_open(wish);
            search(deal, &technique, &Budget { points_are_open, ..*budget }, fits)?
        }
        settings => {
            let technique = complete(deal, &technique, settings, false)?;
            let is_biased = search::bias_anywhere(deal, &technique).is_some_and(|bias| bias > 0.0);
            let relies_on_pilot = is_biased && technique.control == Some(Control::Geometric);
            let kept = relies_on_pilot.then(|| search::bias_kept(deal, &technique, budget));
            Found { kept: kept.transpose()?.unwrap_or(1.0), technique, lattice: None, fitted: None }
        }
    };
    let bias = search::bias_anywhere(deal, &technique).map(|bias| bias * bias_kept);
    Ok(Choice {
        warnings: ignored(wish, &technique),
        technique,
        bias,
        bias_kept,
        grid_bias,
        lattice,
        fitted,
    })
}

/// A method that names how it samples gets just what it names.
fn is_open(wish: &Technique) -> bool {
    let names_scheme = wish.scheme.is_some() || wish.custom_scheme.is_some();
    !names_scheme && wish.estimator.is_none() && wish.control.is_none() && wish.antithetic.is_none()
}

/// A warning for each setting that was asked for and that the scheme has no use for.
fn ignored(wish: &Technique, chosen: &Technique) -> Vec<Warning> {
    let of_option = [
        ("method.grid", wish.grid.is_some() && chosen.grid.is_none()),
        ("method.branches", wish.branches.is_some_and(|it| it > 1) && chosen.branches.is_none()),
        ("method.importance", wish.has_importance() && !chosen.has_importance()),
    ];
    let of_option = of_option.into_iter().filter(|&(_, dropped)| dropped);
    let of_option =
        of_option.map(|(key, _)| Warning::ignored(key, "this option has no use for it"));
    let Some(scheme) = chosen.scheme else { return of_option.collect() };
    let dropped = [
        ("ordering", wish.ordering.is_some() && chosen.ordering.is_none()),
        ("steps", wish.steps.is_some_and(|steps| steps > 1) && chosen.steps.is_none()),
        ("terms", wish.terms.is_some() && chosen.terms.is_none()),
        ("span", wish.span.is_some() && chosen.span.is_none()),
        ("tables", wish.tables == Some(true) && chosen.tables.is_none()),
        (
            "change_of_measure",
            wish.change_of_measure == Some(true) && chosen.change_of_measure.is_none(),
        ),
    ];
    let keys = dropped.into_iter().filter(|&(_, dropped)| dropped);
    let reason = format!("scheme = \"{scheme}\" has no use for it");
    keys.map(|(key, _)| Warning::ignored(format!("method.{key}"), &reason))
        .chain(of_option)
        .collect()
}
