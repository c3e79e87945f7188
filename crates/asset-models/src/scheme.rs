//! The name of a scheme, its settings, and the table that registers it with a model.

use std::fmt;

use path_builders::{Ordering, TimeGrid};

use crate::{Error, Sampler};

/// The most series terms that a scheme takes.
const MAX_TERMS: usize = 1000;
/// A variance can grow as the square of time, and much later dates would overflow it.
const LAST_DATE: f64 = 1e30;

/// A way to simulate a model. [`Model::schemes`](crate::Model::schemes) lists those of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scheme(pub(crate) &'static str);

impl Scheme {
    /// The exact transition: lognormal for Black-Scholes, noncentral chi-square for CIR.
    pub const EXACT: Self = Self("exact");
    /// Euler steps; with full truncation for a square-root process.
    pub const EULER: Self = Self("euler");
    /// Heston: exact inversion over long intervals, and a law with matched moments over short ones.
    pub const HYBRID: Self = Self("hybrid");

    /// A scheme of a model of your own, by the name that results give it.
    pub const fn named(name: &'static str) -> Self {
        Self(name)
    }

    /// Whether its error is that of a table, which is no smaller in the far tails and which no
    /// setting refines.
    #[doc(hidden)]
    pub fn is_tabulated(self) -> bool {
        self == Self::HYBRID
    }

    /// The name that a study file uses.
    pub fn name(self) -> &'static str {
        self.0
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0)
    }
}

/// A scheme and its settings. A setting left at `None` takes the scheme's default.
///
/// After [`Model::resolve`](crate::Model::resolve), `None` marks one that the scheme has no use for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Discretization {
    /// The scheme.
    pub scheme: Scheme,
    /// The order in which coordinates build the path.
    pub ordering: Option<Ordering>,
    /// Time steps from one date to the next.
    pub steps: Option<usize>,
    /// Terms of a series expansion that are drawn one by one.
    pub terms: Option<usize>,
    /// Whether a gamma expansion takes the parts that ignore the endpoints from tables.
    pub tables: Option<bool>,
    /// Whether a gamma expansion simulates without mean reversion and weights its paths.
    pub change_of_measure: Option<bool>,
    /// The length of interval that takes `steps` and `terms` in full, as the first always does. A
    /// shorter one takes its share. Without it, every interval takes them in full.
    pub span: Option<f64>,
}

impl Discretization {
    /// The scheme with its default settings.
    pub const fn new(scheme: Scheme) -> Self {
        Self {
            scheme,
            ordering: None,
            steps: None,
            terms: None,
            tables: None,
            change_of_measure: None,
            span: None,
        }
    }

    /// Sets [`ordering`](Self#structfield.ordering).
    #[must_use]
    pub const fn with_ordering(mut self, ordering: Ordering) -> Self {
        self.ordering = Some(ordering);
        self
    }

    /// Sets [`steps`](Self#structfield.steps).
    #[must_use]
    pub const fn with_steps(mut self, steps: usize) -> Self {
        self.steps = Some(steps);
        self
    }

    /// Sets [`terms`](Self#structfield.terms).
    #[must_use]
    pub const fn with_terms(mut self, terms: usize) -> Self {
        self.terms = Some(terms);
        self
    }

    /// Sets [`tables`](Self#structfield.tables).
    #[must_use]
    pub const fn with_tables(mut self, tables: bool) -> Self {
        self.tables = Some(tables);
        self
    }

    /// Sets [`change_of_measure`](Self#structfield.change_of_measure).
    #[must_use]
    pub const fn with_change_of_measure(mut self, change_of_measure: bool) -> Self {
        self.change_of_measure = Some(change_of_measure);
        self
    }

    /// Sets [`span`](Self#structfield.span).
    #[must_use]
    pub const fn with_span(mut self, span: f64) -> Self {
        self.span = Some(span);
        self
    }

    /// These settings where the scheme has a use for them, and its defaults elsewhere.
    pub(crate) fn over(&self, defaults: Self) -> Self {
        fn choose<T>(wish: Option<T>, default: Option<T>) -> Option<T> {
            default.map(|default| wish.unwrap_or(default))
        }
        Self {
            scheme: self.scheme,
            ordering: choose(self.ordering, defaults.ordering),
            steps: choose(self.steps, defaults.steps),
            terms: choose(self.terms, defaults.terms),
            tables: choose(self.tables, defaults.tables),
            change_of_measure: choose(self.change_of_measure, defaults.change_of_measure),
            span: choose(self.span, defaults.span),
        }
    }

    pub(crate) fn check_sizes(&self, dates: &TimeGrid) -> Result<(), Error> {
        if dates.end() > LAST_DATE {
            let problem = format!("cannot reach t = {:?}: the dates must end by 1e30", dates.end());
            return Err(Error::setting("scheme", problem));
        }
        let most = TimeGrid::MAX_DATES / dates.len();
        if let Some(steps) = self.steps.filter(|steps| !(1..=most).contains(steps)) {
            let problem = format!("is {steps}, but with these dates must be from 1 to {most}");
            return Err(Error::setting("steps", problem));
        }
        if let Some(terms) = self.terms.filter(|&terms| terms > MAX_TERMS) {
            return Err(Error::setting(
                "terms",
                format!("is {terms}, but at most {MAX_TERMS} are allowed"),
            ));
        }
        if let Some(span) = self.span.filter(|span| !(span.is_finite() && *span > 0.0)) {
            let problem = format!("is {span:?}, but must be a positive number of years");
            return Err(Error::setting("span", problem));
        }
        Ok(())
    }

    /// The ordering of resolved settings.
    pub(crate) fn order(&self) -> Ordering {
        self.ordering.unwrap_or(Ordering::Sequential)
    }
}

/// What building a scheme gives.
pub(crate) type Built = Result<Box<dyn Sampler>, Error>;

/// A row in the table of model `M`'s schemes.
#[derive(Debug)]
pub struct SchemeEntry<M> {
    pub(crate) scheme: Scheme,
    /// Given the user's settings, a default for each setting that the scheme uses.
    pub(crate) defaults: fn(&M, &Discretization, &TimeGrid) -> Discretization,
    /// Builds the sampler from resolved settings, or refuses them.
    pub(crate) build: fn(&M, &Discretization, &TimeGrid) -> Built,
}

impl<M> SchemeEntry<M> {
    /// Given the user's settings, `defaults` has a value for each setting that the scheme uses.
    /// `build` makes the sampler from the resolved settings, or refuses them.
    pub const fn new(
        scheme: Scheme,
        defaults: fn(&M, &Discretization, &TimeGrid) -> Discretization,
        build: fn(&M, &Discretization, &TimeGrid) -> Built,
    ) -> Self {
        Self { scheme, defaults, build }
    }
}
