//! One handle for every model, and the table of models.

use std::fmt::Debug;
use std::sync::Arc;

use path_builders::{Ordering, TimeGrid};

use crate::reference::Reference;
use crate::scheme::{Built, Entry};
use crate::{BlackScholes, Cir, Heston, Ousv, VarianceGamma};
use crate::{Discretization, Error, Scheme, Simulator};

/// What each model's own module provides.
pub(crate) trait Dynamics: Reference + Debug + Send + Sync + Sized + 'static {
    /// The name that a study file uses.
    const KIND: &'static str;
    /// The names of the parameters that must be given.
    const REQUIRED: &'static [&'static str];
    /// The names of those that are 0 unless given.
    const OPTIONAL: &'static [&'static str] = &[];
    /// Whether the model is of a short rate, and its paths are discount factors.
    const SHORT_RATE: bool = false;
    const SCHEMES: &'static [Entry<Self>];

    /// The model with these values, the required then the optional.
    fn from_values(values: &[f64]) -> Result<Self, Error>;

    /// The inverse of `from_values`.
    fn values(&self) -> Vec<f64>;

    /// See [`Model::candidates`].
    fn candidates(&self, _dates: &TimeGrid, _bias: f64) -> Vec<Discretization> {
        Self::SCHEMES.iter().map(|entry| Discretization::new(entry.scheme)).collect()
    }

    /// See [`Model::bias`].
    fn bias(&self, _settings: &Discretization, _dates: &TimeGrid) -> Option<f64> {
        None
    }

    /// The plain sequential sampler that variance reduction is measured against.
    fn baseline(settings: Discretization) -> Discretization {
        let change_of_measure = settings.change_of_measure.map(|_| false);
        Discretization { change_of_measure, ..settings }.with_ordering(Ordering::Sequential)
    }
}

/// [`Dynamics`] without its type.
trait Erased: Reference + Debug + Send + Sync {
    fn kind(&self) -> ModelKind;
    fn values(&self) -> Vec<f64>;
    fn resolve(&self, settings: &Discretization, dates: &TimeGrid)
    -> Result<Discretization, Error>;
    fn build(&self, settings: &Discretization, dates: &TimeGrid) -> Built;
    fn candidates(&self, dates: &TimeGrid, bias: f64) -> Vec<Discretization>;
    fn bias(&self, settings: &Discretization, dates: &TimeGrid) -> Option<f64>;
    fn baseline(&self, settings: Discretization) -> Discretization;
}

fn entry<M: Dynamics>(scheme: Scheme) -> Result<&'static Entry<M>, Error> {
    let found = M::SCHEMES.iter().find(|entry| entry.scheme == scheme);
    found.ok_or_else(|| ModelKind::of::<M>().no_such_scheme(scheme.name()))
}

impl<M: Dynamics> Erased for M {
    fn kind(&self) -> ModelKind {
        ModelKind::of::<M>()
    }

    fn values(&self) -> Vec<f64> {
        Dynamics::values(self)
    }

    fn resolve(
        &self,
        settings: &Discretization,
        dates: &TimeGrid,
    ) -> Result<Discretization, Error> {
        settings.check_sizes(dates)?;
        Ok(settings.over((entry::<M>(settings.scheme)?.defaults)(self, settings, dates)))
    }

    fn build(&self, settings: &Discretization, dates: &TimeGrid) -> Built {
        (entry::<M>(settings.scheme)?.build)(self, &self.resolve(settings, dates)?, dates)
    }

    fn candidates(&self, dates: &TimeGrid, bias: f64) -> Vec<Discretization> {
        Dynamics::candidates(self, dates, bias)
    }

    fn bias(&self, settings: &Discretization, dates: &TimeGrid) -> Option<f64> {
        Dynamics::bias(self, &self.resolve(settings, dates).ok()?, dates)
    }

    fn baseline(&self, settings: Discretization) -> Discretization {
        M::baseline(settings)
    }
}

/// A family of models, with the names that a study file uses for it.
#[derive(Clone, Copy, Debug)]
pub struct ModelKind {
    name: &'static str,
    required: &'static [&'static str],
    optional: &'static [&'static str],
    short_rate: bool,
    schemes: fn() -> Vec<Scheme>,
    from_values: fn(&[f64]) -> Result<Model, Error>,
}

/// Registers each model under [`ModelKind::ALL`] and `Model::from`.
macro_rules! models {
    ($($model:ty),+) => {
        impl ModelKind {
            /// Every family.
            pub const ALL: &[Self] = &[$(Self::of::<$model>()),+];
        }
        $(impl From<$model> for Model {
            fn from(model: $model) -> Self {
                Self(Arc::new(model))
            }
        })+
    };
}

models!(BlackScholes, VarianceGamma, Heston, Ousv, Cir);

impl ModelKind {
    const fn of<M: Dynamics>() -> Self {
        Self {
            name: M::KIND,
            required: M::REQUIRED,
            optional: M::OPTIONAL,
            short_rate: M::SHORT_RATE,
            schemes: || M::SCHEMES.iter().map(|entry| entry.scheme).collect(),
            from_values: |values| Ok(Model(Arc::new(M::from_values(values)?))),
        }
    }

    /// The family's name, such as `"heston"`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The names of its parameters, the optional ones last.
    pub fn parameters(&self) -> Vec<&'static str> {
        [self.required, self.optional].concat()
    }

    /// Its schemes.
    pub fn schemes(&self) -> Vec<Scheme> {
        (self.schemes)()
    }

    /// Its scheme of this name.
    pub fn scheme(&self, name: &str) -> Result<Scheme, Error> {
        let found = self.schemes().into_iter().find(|scheme| scheme.name() == name);
        found.ok_or_else(|| self.no_such_scheme(name))
    }

    /// Whether it models a short rate, so that its paths are discount factors and not prices.
    pub fn is_short_rate(&self) -> bool {
        self.short_rate
    }

    /// The member with these parameters.
    pub fn with_parameters(&self, given: &[(&str, f64)]) -> Result<Model, Error> {
        let names = self.parameters();
        let listed = format!("{} takes {}", self.name, names.join(", "));
        if let Some((name, _)) = given.iter().find(|(name, _)| !names.contains(name)) {
            return Err(Error::parameter(name, format!("is not a parameter: {listed}")));
        }
        let value = |name: &&str| match given.iter().rfind(|(key, _)| key == name) {
            Some(&(_, value)) => Ok(value),
            None if self.optional.contains(name) => Ok(0.0),
            None => Err(Error::parameter(name, format!("is missing: {listed}"))),
        };
        (self.from_values)(&names.iter().map(value).collect::<Result<Vec<_>, _>>()?)
    }

    fn no_such_scheme(&self, name: &str) -> Error {
        let names: Vec<_> = self.schemes().into_iter().map(Scheme::name).collect();
        let problem =
            format!("is {name:?}, but the schemes of {} are {}", self.name, names.join(", "));
        Error::setting("scheme", problem)
    }
}

/// Any model, with checked parameters. Make one with `Model::from`. Clones share their storage.
#[derive(Clone, Debug)]
pub struct Model(Arc<dyn Erased>);

impl Model {
    /// The model's family.
    pub fn kind(&self) -> ModelKind {
        self.0.kind()
    }

    /// Each parameter's name and value.
    pub fn parameters(&self) -> Vec<(&'static str, f64)> {
        self.kind().parameters().into_iter().zip(self.0.values()).collect()
    }

    /// This model with one parameter changed.
    pub fn with_parameter(&self, name: &str, value: f64) -> Result<Self, Error> {
        let mut parameters: Vec<(&str, f64)> = self.parameters();
        parameters.push((name, value));
        self.kind().with_parameters(&parameters)
    }

    /// The schemes that can simulate it.
    pub fn schemes(&self) -> Vec<Scheme> {
        self.kind().schemes()
    }

    /// Fills in the scheme's defaults, and clears the settings that it has no use for.
    pub fn resolve(
        &self,
        settings: &Discretization,
        dates: &TimeGrid,
    ) -> Result<Discretization, Error> {
        self.0.resolve(settings, dates)
    }

    /// Prepares a scheme for these dates.
    ///
    /// # Errors
    /// If the model has no such scheme, a setting does not suit the model or the dates, or the
    /// dates end after 1e30.
    pub fn simulator(
        &self,
        settings: &Discretization,
        dates: &TimeGrid,
    ) -> Result<Simulator, Error> {
        Simulator::new(self.0.build(settings, dates)?.into(), dates)
    }

    /// The few settings that can have the least variance times cost, the likeliest first. Each is
    /// the cheapest of its sort whose [`bias`](Self::bias) is below `bias`, or else the finest.
    ///
    /// The list may improve from one release to the next.
    pub fn candidates(&self, dates: &TimeGrid, bias: f64) -> Vec<Discretization> {
        self.0.candidates(dates, bias)
    }

    /// A cautious estimate of a scheme's bias on a call near the money, for each unit of spot.
    /// It is 0 for an exact scheme, and `None` where there is no rule for it.
    ///
    /// The estimate may improve from one release to the next.
    pub fn bias(&self, settings: &Discretization, dates: &TimeGrid) -> Option<f64> {
        self.0.bias(settings, dates)
    }

    /// The plain sequential sampler with the same law as these resolved settings.
    pub fn baseline(&self, settings: &Discretization) -> Discretization {
        self.0.baseline(*settings)
    }

    pub(crate) fn reference(&self) -> &dyn Reference {
        &*self.0
    }
}

impl PartialEq for ModelKind {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for ModelKind {}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        self.kind() == other.kind() && self.0.values() == other.0.values()
    }
}
