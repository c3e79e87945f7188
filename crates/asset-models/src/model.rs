//! What a model must provide, and one handle for any model.

use std::any::TypeId;
use std::fmt::Debug;
use std::sync::Arc;

use path_builders::{Ordering, TimeGrid};

use crate::scheme::{Built, SchemeEntry};
use crate::{ClosedForms, Discretization, Error, Parameter, Role, Scheme, Simulator, Wing};

/// A model. Implement this and [`ClosedForms`] to add one of your own, and it has every option,
/// estimator and Greek.
pub trait Dynamics: ClosedForms + Debug + Send + Sync + Sized + 'static {
    /// The name that a study file uses.
    const KIND: &'static str;
    /// Its parameters, those with a default last.
    const PARAMETERS: &'static [Parameter];
    /// Whether the model is of a short rate, and its paths are discount factors.
    const SHORT_RATE: bool = false;
    /// Whether the log price is a Brownian motion whose variance is not random.
    const BROWNIAN: bool = false;
    /// The ways to simulate it.
    const SCHEMES: &'static [SchemeEntry<Self>];

    /// The model with one value for each parameter. Each lies in its range.
    ///
    /// # Errors
    /// If the values do not suit each other.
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

    /// See [`Model::wing_bias`].
    fn wing_bias(&self, _settings: &Discretization, _dates: &TimeGrid, _wing: Wing) -> Option<f64> {
        None
    }

    /// See [`Model::dual`].
    fn dual(&self) -> Option<Self> {
        None
    }

    /// The model whose parameter of this name follows a curve, or `None` if that one cannot. The
    /// times are positive and rising, and the values in range.
    fn on_curve(
        &self,
        _name: &str,
        _times: &[f64],
        _values: &[f64],
    ) -> Option<Result<Model, Error>> {
        None
    }

    /// See [`Model::draws_counts`].
    fn draws_counts(_scheme: Scheme) -> bool {
        false
    }

    /// The plain sequential sampler that variance reduction is measured against.
    fn baseline(settings: Discretization) -> Discretization {
        let change_of_measure = settings.change_of_measure.map(|_| false);
        Discretization { change_of_measure, ..settings }.with_ordering(Ordering::Sequential)
    }
}

/// [`Dynamics`] without its type.
trait Erased: ClosedForms + Debug + Send + Sync {
    fn kind(&self) -> ModelKind;
    fn values(&self) -> Vec<f64>;
    fn resolve(&self, settings: &Discretization, dates: &TimeGrid)
    -> Result<Discretization, Error>;
    fn build(&self, settings: &Discretization, dates: &TimeGrid) -> Built;
    fn candidates(&self, dates: &TimeGrid, bias: f64) -> Vec<Discretization>;
    fn bias(&self, settings: &Discretization, dates: &TimeGrid) -> Option<f64>;
    fn on_curve(&self, name: &str, times: &[f64], values: &[f64]) -> Option<Result<Model, Error>>;
    fn wing_bias(&self, settings: &Discretization, dates: &TimeGrid, wing: Wing) -> Option<f64>;
    fn dual(&self) -> Option<Model>;
    fn draws_counts(&self, scheme: Scheme) -> bool;
    fn baseline(&self, settings: Discretization) -> Discretization;
}

fn entry<M: Dynamics>(scheme: Scheme) -> Result<&'static SchemeEntry<M>, Error> {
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

    fn on_curve(&self, name: &str, times: &[f64], values: &[f64]) -> Option<Result<Model, Error>> {
        Dynamics::on_curve(self, name, times, values)
    }

    fn wing_bias(&self, settings: &Discretization, dates: &TimeGrid, wing: Wing) -> Option<f64> {
        Dynamics::wing_bias(self, &self.resolve(settings, dates).ok()?, dates, wing)
    }

    fn dual(&self) -> Option<Model> {
        Dynamics::dual(self).map(Model::from)
    }

    fn draws_counts(&self, scheme: Scheme) -> bool {
        M::draws_counts(scheme)
    }

    fn baseline(&self, settings: Discretization) -> Discretization {
        M::baseline(settings)
    }
}

/// A family of models, with the names that a study file uses for it.
#[derive(Clone, Copy, Debug)]
pub struct ModelKind {
    name: &'static str,
    identity: fn() -> TypeId,
    parameters: &'static [Parameter],
    short_rate: bool,
    brownian: bool,
    schemes: fn() -> Vec<Scheme>,
    from_values: fn(&[f64]) -> Result<Model, Error>,
}

impl ModelKind {
    /// The family of this model.
    pub const fn of<M: Dynamics>() -> Self {
        Self {
            name: M::KIND,
            identity: TypeId::of::<M>,
            parameters: M::PARAMETERS,
            short_rate: M::SHORT_RATE,
            brownian: M::BROWNIAN,
            schemes: || M::SCHEMES.iter().map(|entry| entry.scheme).collect(),
            from_values: |values| M::from_values(values).map(Model::from),
        }
    }

    /// The family's name, such as `"heston"`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The names of its parameters, the optional ones last.
    pub fn parameters(&self) -> Vec<&'static str> {
        self.parameters.iter().map(Parameter::name).collect()
    }

    /// The range, scale and role of each parameter.
    pub fn definitions(&self) -> &'static [Parameter] {
        self.parameters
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

    /// Whether its log price is a Brownian motion whose variance is not random, so that between
    /// two dates it is a Brownian bridge.
    pub fn is_brownian(&self) -> bool {
        self.brownian
    }

    /// The member with these parameters.
    pub fn with_parameters(&self, given: &[(&str, f64)]) -> Result<Model, Error> {
        let names = self.parameters();
        let listed = format!("{} takes {}", self.name, names.join(", "));
        if let Some((name, _)) = given.iter().find(|(name, _)| !names.contains(name)) {
            return Err(Error::parameter(name, format!("is not a parameter: {listed}")));
        }
        let value = |parameter: &Parameter| {
            let name = parameter.name();
            let value = given.iter().rfind(|(key, _)| *key == name).map(|&(_, value)| value);
            let missing = || Error::parameter(name, format!("is missing: {listed}"));
            value.or(parameter.default()).ok_or_else(missing)
        };
        let values = self.parameters.iter().map(value).collect::<Result<Vec<_>, _>>()?;
        let checked = self.parameters.iter().zip(values).map(|(it, value)| it.check(value));
        (self.from_values)(&checked.collect::<Result<Vec<_>, _>>()?)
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
pub struct Model {
    dynamics: Arc<dyn Erased>,
    curve: Option<Arc<ParameterCurve>>,
}

/// A parameter that follows a curve, and the model in which it is a number.
#[derive(Debug, PartialEq)]
struct ParameterCurve {
    flat: Model,
    name: &'static str,
    times: Vec<f64>,
    values: Vec<f64>,
}

impl<M: Dynamics> From<M> for Model {
    fn from(model: M) -> Self {
        Self { dynamics: Arc::new(model), curve: None }
    }
}

impl Model {
    /// The model's family.
    pub fn kind(&self) -> ModelKind {
        self.flat().dynamics.kind()
    }

    /// Each parameter's name and value; for a curve, its last value.
    pub fn parameters(&self) -> Vec<(&'static str, f64)> {
        self.kind().parameters().into_iter().zip(self.dynamics.values()).collect()
    }

    /// Each parameter's definition and value.
    pub fn definitions(&self) -> impl Iterator<Item = (&'static Parameter, f64)> + use<> {
        self.kind().definitions().iter().zip(self.dynamics.values())
    }

    /// The hidden state at time 0, if the model has one.
    pub fn initial_state(&self) -> Option<f64> {
        self.definitions().find(|(it, _)| it.is_initial_state()).map(|(_, value)| value)
    }

    /// The share of the log price's standard deviation at `maturity` that comes from the
    /// independent Brownian motion, which an estimator can integrate out.
    pub fn brownian_share(&self, maturity: f64) -> f64 {
        let of_role = |role| self.definitions().find(|(it, _)| it.role() == role).map(|it| it.1);
        match (of_role(Role::Correlation), of_role(Role::Volatility)) {
            (Some(rho), _) => (1.0 - rho * rho).sqrt(),
            (None, Some(sigma)) if sigma > 0.0 => {
                let variance = self.dynamics.expected_variance(maturity).unwrap_or(1.0);
                (sigma * (maturity / variance).sqrt()).min(1.0)
            }
            _ => 0.0,
        }
    }

    /// Whether a scheme draws counts, so that its paths move by leaps as a parameter of the hidden
    /// state changes.
    pub fn draws_counts(&self, scheme: Scheme) -> bool {
        self.dynamics.draws_counts(scheme)
    }

    /// This model with a curve in the place of one parameter: a value at each of some rising times.
    /// The `sigma` of Black-Scholes takes implied volatilities.
    ///
    /// # Errors
    /// If the parameter cannot be a curve, or cannot be this one.
    pub fn with_curve(&self, name: &str, times: &[f64], values: &[f64]) -> Result<Self, Error> {
        let refuse = |problem: &str| Error::parameter(name, problem);
        let parameter = self.kind().definitions().iter().find(|it| it.name() == name);
        let parameter = parameter.ok_or_else(|| refuse("is not a parameter of this model"))?;
        TimeGrid::new(times.to_vec()).map_err(|cause| refuse(&format!("is no curve: {cause}")))?;
        if values.len() != times.len() {
            return Err(refuse("must have one value for each time"));
        }
        values.iter().try_for_each(|&value| parameter.check(value).map(drop))?;
        let model = self.flat().dynamics.on_curve(name, times, values);
        let model =
            model.ok_or_else(|| refuse("is a curve, but in this model must be a number"))??;
        let (flat, name) = (self.flat().clone(), parameter.name());
        let curve = ParameterCurve { flat, name, times: times.to_vec(), values: values.to_vec() };
        Ok(Self { dynamics: model.dynamics, curve: Some(Arc::new(curve)) })
    }

    /// The name, times and values of the parameter that is a curve, if one is.
    pub fn curve(&self) -> Option<(&'static str, &[f64], &[f64])> {
        self.curve.as_ref().map(|curve| (curve.name, &curve.times[..], &curve.values[..]))
    }

    fn flat(&self) -> &Self {
        self.curve.as_ref().map_or(self, |curve| &curve.flat)
    }

    /// This model with one parameter changed. A curve gives way to its last value.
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
        self.dynamics.resolve(settings, dates)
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
        Simulator::new(self.dynamics.build(settings, dates)?.into(), dates)
    }

    /// The few settings that can have the least variance times cost, the likeliest first. Each is
    /// the cheapest of its sort whose [`bias`](Self::bias) is below `bias`, or else the finest.
    ///
    /// The list may improve from one release to the next.
    pub fn candidates(&self, dates: &TimeGrid, bias: f64) -> Vec<Discretization> {
        self.dynamics.candidates(dates, bias)
    }

    /// A cautious estimate of a scheme's bias on a call near the money, for each unit of spot.
    /// It is 0 for an exact scheme, and `None` where there is no rule for it.
    ///
    /// The estimate may improve from one release to the next.
    pub fn bias(&self, settings: &Discretization, dates: &TimeGrid) -> Option<f64> {
        self.dynamics.bias(settings, dates)
    }

    /// The same for an option far out of the money, whose bias is smaller, though a larger share of
    /// its price. There an exact scheme's own arithmetic may count too.
    pub fn wing_bias(
        &self,
        settings: &Discretization,
        dates: &TimeGrid,
        wing: Wing,
    ) -> Option<f64> {
        let anywhere = self.bias(settings, dates)?;
        Some(
            self.dynamics
                .wing_bias(settings, dates, wing)
                .map_or(anywhere, |own| if anywhere > 0.0 { own.min(anywhere) } else { own }),
        )
    }

    /// The model of the forward over the price, with the share as numeraire,
    /// if that is of the same family. Its [mirrored](Simulator::mirrored) paths
    /// are weighted paths of this model.
    pub fn dual(&self) -> Option<Self> {
        if self.kind().is_brownian() { Some(self.clone()) } else { self.dynamics.dual() }
    }

    /// The plain sequential sampler with the same law as these resolved settings.
    pub fn baseline(&self, settings: &Discretization) -> Discretization {
        self.dynamics.baseline(*settings)
    }

    pub(crate) fn closed_forms(&self) -> &dyn ClosedForms {
        &*self.dynamics
    }
}

impl PartialEq for ModelKind {
    fn eq(&self, other: &Self) -> bool {
        (self.identity)() == (other.identity)()
    }
}

impl Eq for ModelKind {}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        self.kind() == other.kind()
            && self.curve == other.curve
            && self.dynamics.values() == other.dynamics.values()
    }
}
