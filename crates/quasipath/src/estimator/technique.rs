//! The part of a method that turns a point into a value.

use std::fmt;
use std::sync::Arc;

use asset_models::{Discretization, Model, Sampler, Scheme, Simulator};
use path_builders::{Ordering, TimeGrid};

use crate::named::named_enum;
use crate::options::{COARSEST_GRID, Deal};
use crate::{Control, Error};

named_enum! {
    /// What is averaged over the paths.
    Estimator {
        /// The payoff.
        Plain = "plain",
        /// The payoff's expectation over the strongest direction of the Brownian motion.
        Conditional = "conditional",
    }
}

/// Prepares a user's own scheme for a model and its dates.
pub(crate) type SamplerFactory =
    dyn Fn(&Model, &TimeGrid) -> Result<Arc<dyn Sampler>, String> + Send + Sync;

#[derive(Clone)]
pub(crate) struct CustomScheme {
    pub(crate) name: String,
    pub(crate) factory: Arc<SamplerFactory>,
}

impl fmt::Debug for CustomScheme {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.name)
    }
}

impl PartialEq for CustomScheme {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.factory, &other.factory)
    }
}

/// Every key of a method but those of its points. `None` is "auto" until
/// [`resolve`](super::resolve) has run, and "of no use here" afterwards.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Technique {
    pub(crate) scheme: Option<Scheme>,
    /// Takes the place of `scheme` and its settings.
    pub(crate) custom_scheme: Option<CustomScheme>,
    pub(crate) ordering: Option<Ordering>,
    pub(crate) steps: Option<usize>,
    pub(crate) terms: Option<usize>,
    pub(crate) tables: Option<bool>,
    pub(crate) change_of_measure: Option<bool>,
    pub(crate) span: Option<f64>,
    /// The steps of the grid of continuous fixings.
    pub(crate) grid: Option<usize>,
    pub(crate) estimator: Option<Estimator>,
    /// The Brownian paths on each clock, under the conditional estimator.
    pub(crate) branches: Option<usize>,
    pub(crate) control: Option<Control>,
    /// Pairs each pseudo-random point u with 1 - u. Both count as points.
    pub(crate) antithetic: Option<bool>,
    /// Whether each strike is sampled on its side that is out of the money, where it pays.
    pub(crate) importance: Option<bool>,
    /// Whether Greeks are differences at one step, and intervals allow for neither their truncation
    /// nor a price's rounding. Results and checkpoints of version 0.1.0 hold those.
    pub(crate) fixed_step: Option<bool>,
}

impl Technique {
    /// `fallback`, with the scheme and the settings that this technique names put over it.
    pub(crate) fn settings_over(&self, fallback: Discretization) -> Discretization {
        let mut settings = Discretization::new(self.scheme.unwrap_or(fallback.scheme));
        settings.ordering = self.ordering.or(fallback.ordering);
        settings.steps = self.steps.or(fallback.steps);
        settings.terms = self.terms.or(fallback.terms);
        settings.tables = self.tables.or(fallback.tables);
        settings.change_of_measure = self.change_of_measure.or(fallback.change_of_measure);
        // Steps or terms that are named without a span are for every interval.
        let names_size = self.steps.is_some() || self.terms.is_some();
        settings.span = self.span.or(fallback.span.filter(|_| !names_size));
        settings
    }

    pub(crate) fn is_conditional(&self) -> bool {
        self.estimator == Some(Estimator::Conditional)
    }

    pub(crate) fn has_importance(&self) -> bool {
        self.importance == Some(true)
    }

    pub(crate) fn has_bound(&self) -> bool {
        self.control == Some(Control::Bound)
    }

    /// Whether a pilot fits how its points are moved.
    pub(crate) fn has_groups(&self) -> bool {
        self.has_importance() || self.has_bound()
    }

    pub(crate) fn has_fixed_step(&self) -> bool {
        self.fixed_step == Some(true)
    }

    /// The scheme with its settings, if a built-in one is named.
    pub(crate) fn settings(&self) -> Option<Discretization> {
        self.scheme.map(|scheme| self.settings_over(Discretization::new(scheme)))
    }

    /// This technique with exactly these settings.
    pub(crate) fn with_settings(&self, settings: Discretization) -> Self {
        let Discretization {
            scheme, ordering, steps, terms, tables, change_of_measure, span, ..
        } = settings;
        Self {
            scheme: Some(scheme),
            ordering,
            steps,
            terms,
            tables,
            change_of_measure,
            span,
            ..self.clone()
        }
    }

    /// Plain sequential sampling of the raw payoff, which this resolved technique is measured against.
    pub(crate) fn baseline(&self, model: &Model) -> Self {
        let plain = Self {
            estimator: Some(Estimator::Plain),
            control: Some(Control::None),
            branches: None,
            antithetic: None,
            fixed_step: None,
            importance: None,
            ..self.clone()
        };
        self.settings()
            .map_or(plain.clone(), |settings| plain.with_settings(model.baseline(&settings)))
    }

    /// The option with any continuous fixings on this technique's grid.
    pub(crate) fn on_its_grid(&self, deal: &Deal) -> Result<Deal, Error> {
        deal.on_grid(self.grid.unwrap_or(COARSEST_GRID))
    }

    /// The paths that an option needs under this resolved technique, with the share as numeraire or
    /// without.
    pub(super) fn simulator_for(&self, deal: &Deal, by_share: bool) -> Result<Simulator, Error> {
        let model =
            deal.simulated_model(by_share).ok_or_else(|| Error::input("model", "has no dual"))?;
        let simulator = self.simulator(&model, deal.problem().dates())?;
        let simulator = if by_share { simulator.mirrored() } else { simulator };
        let simulator =
            if self.is_conditional() { self.conditioned(&simulator, deal)? } else { simulator };
        let needs_variance = deal.needs_integrated_variance();
        if needs_variance && !simulator.has_integrated_variance() {
            let problem =
                "must give dates, since this model's variance cannot be monitored continuously";
            return Err(Error::input("option.fixings", problem));
        }
        Ok(if needs_variance || deal.reads_state() { simulator.with_state() } else { simulator })
    }

    /// The same paths, with as much left undrawn as the option can integrate out.
    fn conditioned(&self, simulator: &Simulator, deal: &Deal) -> Result<Simulator, Error> {
        let refuse = |cause: &str| {
            Error::input("method.estimator", format!("is \"conditional\", but {cause}"))
        };
        let only_plain = || refuse(&format!("this {} option allows only \"plain\"", deal.kind()));
        let direction = deal.direction().ok_or_else(only_plain)?;
        let conditioned = match self.branches {
            _ if deal.is_known_given_clock() => simulator.given_clock(),
            Some(count @ 2..) => {
                simulator.conditional_along(&direction).and_then(|it| it.branched(count))
            }
            _ => simulator.conditional_along(&direction),
        };
        conditioned.ok_or_else(|| {
            refuse("this scheme has no Brownian motion to condition on: use \"plain\", or a scheme such as bgbs-b")
        })
    }

    /// The paths of this resolved technique, with nothing integrated out.
    pub(crate) fn simulator(&self, model: &Model, dates: &TimeGrid) -> Result<Simulator, Error> {
        match (&self.custom_scheme, self.settings()) {
            (Some(CustomScheme { name, factory }), _) => {
                if let Some((parameter, ..)) = model.curve() {
                    let problem = format!(
                        "is {name:?}, but a scheme of your own cannot take the curve of model.{parameter}"
                    );
                    return Err(Error::input("method.scheme", problem));
                }
                let refused =
                    |cause| Error::input("method.scheme", format!("{name:?} refused: {cause}"));
                Ok(Simulator::new(factory(model, dates).map_err(refused)?, dates)?)
            }
            (None, Some(settings)) => Ok(model.simulator(&settings, dates)?),
            (None, None) => Err(Error::failure("a method was run before its scheme was chosen")),
        }
    }
}
