//! Checks a study and resolves its methods, before any of them runs.

use cpu_time::ProcessTime;
use path_builders::Ordering;
use qmc_points::PointSet;
use rqmc::Integrand;

use super::Context;
use crate::error::count_within;
use crate::pricing::{Budget, Choice, Pricer, Technique, resolve};
use crate::problem::Problem;
use crate::study::PointSource;
use crate::text::quoted;
use crate::{ChosenMethod, Error, Estimator, Greek, Method, Sampling, Study};

const MAX_METHODS: usize = 1000;

/// The most prices and Greeks of one method.
const MAX_OUTPUTS: u64 = 1 << 17;

/// The most replicate means of a whole study.
const MAX_MEANS: u64 = 1 << 25;

/// Below this many dates times steps times terms, a pilot is quick even if it is in vain.
const LONG_PATH: usize = 1000;

/// A checked study.
pub(crate) struct Plan {
    /// With its defaults, and with its methods resolved once they are prepared.
    pub(crate) study: Study,
    pub(crate) problem: Problem,
    /// The study's points, if it gave any.
    points: Option<u64>,
    pub(crate) warnings: Vec<String>,
}

/// A resolved method with its points.
pub(crate) struct Prepared {
    pub(crate) chosen: ChosenMethod,
    pub(crate) source: PointSource,
    pub(crate) set: PointSet,
    pub(crate) budget: Budget,
    /// A cautious estimate of the size of the bias: 0 if exact, `None` if unknown.
    pub(crate) bias: Option<f64>,
    pub(crate) warnings: Vec<String>,
    pub(crate) set_up_seconds: f64,
}

impl Plan {
    pub(crate) fn new(given: &Study) -> Result<Self, Error> {
        given.sampling.check()?;
        let problem = Problem::new(given.market, given.model.clone(), given.contract.clone())?;
        let mut study = Study {
            market: given.market.filter(|_| !given.model.kind().is_short_rate()),
            contract: problem.contract.clone(),
            greeks: Vec::new(),
            ..given.clone()
        };
        study.sampling.points.get_or_insert(Sampling::DEFAULT_POINTS);
        if study.methods.is_empty() {
            study.methods.push(Method::new());
        }
        let names = Greek::names(&problem);
        for greek in &given.greeks {
            if !names.contains(&greek.name()) {
                let (name, names) = (quoted(greek.name()), names.join(", "));
                let refusal = Error::input("greeks", format!("holds {name}, but may hold {names}"));
                return Err(refusal.advise(match greek.name() {
                    "rho" => "the sensitivity to the interest rate is rate",
                    "theta" => "there is none to the time",
                    _ => "for a vega, name the model's parameter",
                }));
            }
            let greek = Greek::from_name(greek.name());
            if !study.greeks.contains(&greek) {
                study.greeks.push(greek);
            }
        }
        let warnings = problem.warnings.clone();
        let plan = Self { study, problem, points: given.sampling.points, warnings };
        plan.check_sizes()?;
        Ok(plan)
    }

    fn check_sizes(&self) -> Result<(), Error> {
        let Study { methods, greeks, sampling, .. } = &self.study;
        if methods.len() > MAX_METHODS {
            let problem =
                format!("is given {} times, but at most {MAX_METHODS} are allowed", methods.len());
            return Err(Error::input("method", problem));
        }
        let (strikes, each) = (self.problem.strikes().len() as u64, 1 + greeks.len() as u64);
        if strikes * each > MAX_OUTPUTS {
            let most = MAX_OUTPUTS / each;
            let problem = format!("has {strikes} values, but with these Greeks at most {most} fit");
            return Err(Error::input("option.strike", problem));
        }
        let most = MAX_MEANS / (strikes * each * methods.len() as u64);
        count_within("sampling.replicates", sampling.replicates, most.min(2), most).map_err(
            |error| {
                error.advise(
                    "methods times strikes times replicates may be 2^25, and Greeks count too",
                )
            },
        )
    }

    /// The strike of each price.
    pub(super) fn strikes(&self) -> Vec<Option<f64>> {
        let has_strike = !self.problem.contract.strikes.is_empty();
        self.problem.strikes().iter().map(|&strike| has_strike.then_some(strike)).collect()
    }

    /// Prepares every method by `prepare`, and records the choices in the study.
    pub(super) fn prepare_all<T>(
        &mut self,
        context: &mut Context,
        prepare: impl Fn(&Self, &Method) -> Result<(Prepared, T), Error>,
    ) -> Result<Vec<(Prepared, T)>, Error> {
        let mut methods = context.each(&self.study.methods, |_, _, wish| {
            let (prepared, seconds) = timed(|| prepare(self, wish));
            prepared.map(|(method, rest)| (Prepared { set_up_seconds: seconds, ..method }, rest))
        })?;
        for (index, (method, _)) in methods.iter_mut().enumerate() {
            self.study.methods[index] = method.chosen.to_method();
            self.warn(index, method.warnings.drain(..));
        }
        Ok(methods)
    }

    /// Adds warnings about one method.
    pub(super) fn warn(&mut self, index: usize, warnings: impl IntoIterator<Item = String>) {
        let is_alone = self.study.methods.len() == 1;
        let numbered = |text| if is_alone { text } else { format!("method {}: {text}", index + 1) };
        self.warnings.extend(warnings.into_iter().map(numbered));
    }

    /// Resolves a method, and makes its pricer with the study's Greeks.
    pub(crate) fn pricer(&self, wish: &Method) -> Result<(Prepared, Pricer), Error> {
        self.prepare(wish, |choice, budget| {
            let pricer = Pricer::new(&self.problem, &choice.technique, &self.study.greeks, budget)?;
            Ok((pricer.dimension(), pricer))
        })
    }

    /// Resolves a method. `build` makes what will read its points, and tells their dimension.
    pub(super) fn prepare<T>(
        &self,
        wish: &Method,
        build: impl FnOnce(&mut Choice, &Budget) -> Result<(usize, T), Error>,
    ) -> Result<(Prepared, T), Error> {
        let Sampling { replicates, tolerance, .. } = self.study.sampling;
        let mut ignored = Vec::new();
        let source = PointSource::new(wish, self.points, &mut ignored)?;
        let points = source.count;
        count_within(source.count_key(), points, 1, Sampling::MAX_POINTS)?;
        count_within(source.count_key(), points, 1, Sampling::MAX_EVALUATIONS / replicates)
            .map_err(|error| error.advise("points times replicates may be 2^50"))?;
        self.check_dimension(&wish.technique, &source)?;

        let random = source.is_random();
        let budget = Budget { points, replicates, tolerance, random };
        let antithetic = wish.technique.antithetic.filter(|&paired| paired);
        let technique = Technique { antithetic, ..wish.technique.clone() };
        let fits = |dimension| source.check_dimension(dimension).is_ok();
        let mut choice = resolve(&self.problem, &technique, &budget, &fits)?;
        let (dimension, built) = build(&mut choice, &budget)?;

        let set = source.set(dimension.max(1), points)?;
        let doubt = set.check_count(points).map_err(|error| source.refusal(error))?;
        let Choice { technique, bias, mut warnings } = choice;
        warnings.extend(ignored.iter().map(Error::to_string));
        warnings.extend(doubt.map(|doubt| doubt.to_string()));
        let mut keys = source.keys.clone();
        keys.generator = set.generator();
        let chosen = ChosenMethod(Method { technique, points: keys }.into());
        Ok((Prepared { chosen, source, set, budget, bias, warnings, set_up_seconds: 0.0 }, built))
    }

    /// Refuses a path that is too long for the points, and so spares a pilot that would be in vain.
    fn check_dimension(&self, wish: &Technique, source: &PointSource) -> Result<(), Error> {
        let (model, dates) = (&self.problem.model, self.problem.dates());
        // Conditioning takes one coordinate away.
        let spared = usize::from(wish.estimator != Some(Estimator::Plain));
        let check = |coordinates: usize| {
            source.check_dimension(coordinates.saturating_sub(spared).max(1)).map_err(|error| {
                error.advise("option.fixings, with the steps and terms, needs that many or more")
            })
        };
        check(dates.len())?;
        let size = [wish.steps, wish.terms].into_iter().flatten();
        if size.fold(dates.len(), usize::saturating_mul) < LONG_PATH || wish.custom_scheme.is_some()
        {
            return Ok(());
        }
        let coarsest = match wish.settings() {
            Some(settings) => vec![settings],
            None => model.candidates(dates, f64::INFINITY),
        };
        let mut least: Option<usize> = None;
        for settings in coarsest.into_iter().map(|it| wish.settings_over(it)) {
            // No ordering is quicker to prepare, or takes fewer coordinates.
            let quick = model.simulator(&settings.with_ordering(Ordering::Sequential), dates);
            let Ok(simulator) = quick.or_else(|_| model.simulator(&settings, dates)) else {
                continue;
            };
            let dimension = simulator.dimension();
            if check(dimension).is_ok() {
                return Ok(());
            }
            least = Some(least.map_or(dimension, |least| least.min(dimension)));
        }
        least.map_or(Ok(()), check)
    }

    /// The study of this method alone.
    pub(super) fn alone(&self, method: &Prepared) -> Study {
        let Study { market, model, contract, greeks, sampling, seed, .. } = &self.study;
        let study = Study::new(model.clone(), contract.clone()).method(method.chosen.to_method());
        Study { market: *market, ..study }.greeks(greeks.clone()).sampling(*sampling).seed(*seed)
    }
}

/// The outcome of `work`, and the processor time of all threads meanwhile.
pub(super) fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = ProcessTime::try_now();
    let outcome = work();
    (outcome, start.and_then(|start| start.try_elapsed()).map_or(0.0, |time| time.as_secs_f64()))
}
