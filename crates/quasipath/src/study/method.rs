//! A `[[method]]` table, as asked for and as chosen.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use asset_models::{Model, Sampler, Scheme};
use path_builders::{Ordering, TimeGrid};

use super::{FileKey, PointKeys, PointSetKind, Randomization};
use crate::estimator::{CustomScheme, Technique};
use crate::{Control, Estimator};

/// A way to price. Whatever is not set is "auto".
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Method {
    pub(crate) technique: Technique,
    pub(crate) points: PointKeys,
}

macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident: $type:ty => $part:ident.$field:ident;)+) => {$(
        $(#[$doc])*
        pub fn $name(mut self, $name: $type) -> Self {
            self.$part.$field = Some($name);
            self
        }
    )+};
}

impl Method {
    /// Everything at "auto".
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the way that the model is simulated.
    pub fn scheme(mut self, scheme: Scheme) -> Self {
        (self.technique.scheme, self.technique.custom_scheme) = (Some(scheme), None);
        self
    }

    /// Simulates by a scheme of your own. `prepare` makes it for a model and its dates, or says why
    /// it cannot. Greeks call it with nearby models too.
    pub fn custom_scheme<S: Sampler + 'static>(
        mut self,
        name: impl Into<String>,
        prepare: impl Fn(&Model, &TimeGrid) -> Result<S, String> + Send + Sync + 'static,
    ) -> Self {
        let factory = Arc::new(move |model: &Model, dates: &TimeGrid| {
            prepare(model, dates).map(|sampler| Arc::new(sampler) as Arc<dyn Sampler>)
        });
        self.technique.scheme = None;
        self.technique.custom_scheme = Some(CustomScheme { name: name.into(), factory });
        self
    }

    setters! {
        /// Sets the order in which coordinates build a path.
        ordering: Ordering => technique.ordering;
        /// Sets the time steps from one fixing to the next.
        steps: usize => technique.steps;
        /// Sets the terms of a series expansion.
        terms: usize => technique.terms;
        /// Sets the years between fixings that take `steps` and `terms` in full. A shorter interval
        /// takes its share, unless it is the first.
        span: f64 => technique.span;
        /// Sets whether a gamma expansion takes the parts that ignore the endpoints from tables.
        tables: bool => technique.tables;
        /// Sets whether a gamma expansion simulates without mean reversion, and weights its paths.
        change_of_measure: bool => technique.change_of_measure;
        /// Sets the steps of the grid on which continuous fixings are simulated: a multiple of 16.
        grid: usize => technique.grid;
        /// Sets what is averaged.
        estimator: Estimator => technique.estimator;
        /// Sets the Brownian paths on each clock, for a barrier or a lookback that is conditioned.
        branches: usize => technique.branches;
        /// Sets the control variates.
        control: Control => technique.control;
        /// Sets whether each strike is sampled by importance, on its side that is out of the money.
        importance: bool => technique.importance;
        /// Sets whether each pseudo-random point u is paired with 1 - u.
        antithetic: bool => technique.antithetic;
        /// Sets the kind of points.
        point_set: PointSetKind => points.set;
        /// Sets how they are randomised.
        randomize: Randomization => points.randomize;
        /// Sets the points of a replicate, in place of the study's.
        points: u64 => points.count;
        /// Sets the `a` of a Korobov lattice.
        generator: u64 => points.generator;
    }

    /// Takes the points from a file of generating matrices or a generating vector.
    pub fn file(mut self, path: impl Into<PathBuf>) -> Self {
        self.points.file = Some(FileKey::new(path.into()));
        self
    }

    pub(crate) fn scheme_name(&self) -> Option<&str> {
        let custom = self.technique.custom_scheme.as_ref().map(|scheme| scheme.name.as_str());
        custom.or(self.technique.scheme.map(Scheme::name))
    }
}

/// A method with nothing left at "auto". It serialises to the keys that apply to it.
#[derive(Clone, Debug, PartialEq)]
pub struct ChosenMethod(pub(crate) Arc<Method>);

impl ChosenMethod {
    /// The name of the scheme.
    pub fn scheme(&self) -> &str {
        self.0.scheme_name().unwrap_or_default()
    }

    /// The kind of points.
    pub fn point_set(&self) -> PointSetKind {
        self.0.points.set.unwrap_or(PointSetKind::Sobol)
    }

    /// How they are randomised.
    pub fn randomize(&self) -> Randomization {
        self.0.points.randomize.unwrap_or(Randomization::None)
    }

    /// What is averaged.
    pub fn estimator(&self) -> Estimator {
        self.0.technique.estimator.unwrap_or(Estimator::Plain)
    }

    /// The control variates.
    pub fn control(&self) -> Control {
        self.0.technique.control.unwrap_or(Control::None)
    }

    /// The order in which coordinates build a path, if the scheme has a choice.
    pub fn ordering(&self) -> Option<Ordering> {
        self.0.technique.ordering
    }

    /// The time steps from one fixing to the next, if the scheme takes steps.
    pub fn steps(&self) -> Option<usize> {
        self.0.technique.steps
    }

    /// The terms of the series, if the scheme has one.
    pub fn terms(&self) -> Option<usize> {
        self.0.technique.terms
    }

    /// The years between fixings that take the steps and terms in full, if shorter ones take less.
    pub fn span(&self) -> Option<f64> {
        self.0.technique.span
    }

    /// The steps of the grid of continuous fixings, if they need one.
    pub fn grid(&self) -> Option<usize> {
        self.0.technique.grid
    }

    /// The Brownian paths on each clock, if the option has a use for several.
    pub fn branches(&self) -> Option<usize> {
        self.0.technique.branches
    }

    /// Whether it samples by importance.
    pub fn importance(&self) -> bool {
        self.0.technique.has_importance()
    }

    /// The `a` of a Korobov lattice.
    pub fn generator(&self) -> Option<u64> {
        self.0.points.generator
    }

    /// The file of the points.
    pub fn file(&self) -> Option<&Path> {
        self.0.points.file.as_ref().map(|file| file.path.as_path())
    }

    /// The same method, to use in another study.
    pub fn to_method(&self) -> Method {
        Method::clone(&self.0)
    }

    /// A few words for each key that is worth a mention.
    pub(crate) fn words(&self) -> Vec<String> {
        let Method { technique, points } = &*self.0;
        let counted =
            |count: usize, what| format!("{count} {what}{}", if count == 1 { "" } else { "s" });
        let switch = |on: Option<bool>, what: &str| (on == Some(true)).then(|| what.to_owned());
        let file = self.file().and_then(Path::file_name);
        let words = [
            Some(self.scheme().to_owned()),
            technique.ordering.map(|ordering| format!("{} order", ordering.name())),
            technique.steps.map(|steps| counted(steps, "step")),
            technique.terms.map(|terms| counted(terms, "term")),
            technique.span.map(|span| format!("span of {span:?}")),
            technique.grid.map(|steps| format!("grid of {steps}")),
            switch(technique.tables, "tables"),
            switch(technique.change_of_measure, "change of measure"),
            Some(self.estimator().to_string()),
            technique.branches.filter(|&count| count > 1).map(|count| format!("{count} branches")),
            (self.control() != Control::None).then(|| format!("{} control", self.control())),
            switch(technique.importance, "importance sampling"),
            Some(self.point_set().to_string()),
            file.map(|name| name.to_string_lossy().into_owned()),
            points.generator.map(|generator| format!("a = {generator}")),
            (self.randomize() != Randomization::None).then(|| self.randomize().to_string()),
            switch(technique.antithetic, "antithetic"),
            points.count.map(|count| format!("n = {count}")),
        ];
        words.into_iter().flatten().collect()
    }
}

impl fmt::Display for ChosenMethod {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.words().join(", "))
    }
}
