//! Checks a study and resolves its methods, before any of them runs.

use cpu_time::ProcessTime;
use path_builders::Ordering;
use qmc_points::PointSet;
use rqmc::Integrand;

use crate::digest::short_fingerprint;
use crate::error::count_within;
use crate::estimator::{Budget, Choice, Pricer, Technique, fit, resolve};
use crate::keys::unknown_greek;
use crate::market::TermStructure;
use crate::options::{COARSEST_GRID, Deal, Problem};
use crate::study::{PointKeys, PointSource, SavedFit};
use crate::{
    ChosenMethod, Contract, Error, Estimator, Greek, Method, Sampling, Study, Warning, WarningCode,
    slips,
};

/// The most fitted numbers that a result saves, so that it can still be read as a study.
const MAX_FITTED: usize = 1 << 20;

const MAX_METHODS: usize = 1000;

/// The most prices and Greeks of one method.
const MAX_OUTPUTS: u64 = 1 << 17;

/// The most replicate means of a whole study.
const MAX_MEANS: u64 = 1 << 25;

/// Below this many dates times steps times terms, a pilot is quick even if it is in vain.
const LONG_PATH: usize = 1000;

/// A run to a tolerance starts from so many points, if it names no method and no number of them.
const FIRST_POINTS: u64 = 256;

/// A checked study.
pub(crate) struct Plan {
    /// With its defaults, and with its methods resolved once they are prepared.
    pub(crate) study: Study,
    pub(crate) deal: Deal,
    /// The study's points, if it gave any.
    points: Option<u64>,
    pub(crate) warnings: Vec<Warning>,
}

/// A resolved method with its points.
pub(crate) struct Prepared {
    pub(crate) chosen: ChosenMethod,
    pub(crate) source: PointSource,
    pub(crate) set: PointSet,
    /// What its pilot fitted, if anything.
    pub(crate) fit: Option<SavedFit>,
    /// A cautious estimate of the size of the bias: 0 if exact, `None` if unknown.
    pub(crate) bias: Option<f64>,
    /// The share of the scheme's bias that the controls leave.
    pub(crate) bias_kept: f64,
    /// A cautious estimate of the bias from the grid of continuous fixings.
    pub(crate) grid_bias: f64,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) set_up_seconds: f64,
}

impl Plan {
    pub(crate) fn new(given: &Study) -> Result<Self, Error> {
        given.sampling.check()?;
        let mut warnings = Vec::new();
        let (contract, deal) =
            deal(given, &mut warnings).map_err(|error| slips::explain(given, error))?;
        let is_short_rate = given.model.kind().is_short_rate();
        let market =
            if is_short_rate { given.market.without_prices() } else { given.market.clone() };
        let mut study = Study { market, contract, greeks: Vec::new(), ..given.clone() };
        study.sampling.points.get_or_insert(Sampling::DEFAULT_POINTS);
        if study.methods.is_empty() {
            study.methods.push(Method::new());
        }
        let names = Greek::names(deal.problem());
        for greek in &given.greeks {
            if !names.contains(&greek.name()) {
                return Err(unknown_greek(greek.name(), &names, study.model.kind()));
            }
            let greek = Greek::from_name(greek.name());
            if !study.greeks.contains(&greek) {
                study.greeks.push(greek);
            }
        }
        warnings.extend(slips::warnings(&study, &deal));
        let plan = Self { study, deal, points: given.sampling.points, warnings };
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
        let (strikes, each) = (self.deal.problem().strikes().len() as u64, 1 + greeks.len() as u64);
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
    pub(crate) fn strikes(&self) -> Vec<Option<f64>> {
        let has_strike = !self.study.contract.strikes.is_empty();
        self.deal.problem().strikes().iter().map(|&strike| has_strike.then_some(strike)).collect()
    }

    /// Records the prepared methods in the study.
    pub(crate) fn record<'a>(&mut self, methods: impl Iterator<Item = &'a mut Prepared>) {
        let (mut fits, mut room) = (Vec::new(), MAX_FITTED);
        for (index, method) in methods.enumerate() {
            self.study.methods[index] = method.chosen.to_method();
            self.warn(index, method.warnings.drain(..));
            if let Some(fit) =
                method.fit.as_ref().filter(|fit| fit.fitted.len() <= room && !fits.contains(*fit))
            {
                room -= fit.fitted.len();
                fits.push(fit.clone());
            }
        }
        self.study.fitted = fits;
    }

    /// Adds warnings about one method.
    pub(crate) fn warn(&mut self, index: usize, warnings: impl IntoIterator<Item = Warning>) {
        let methods = self.study.methods.len();
        self.warnings.extend(warnings.into_iter().map(|warning| warning.in_method(index, methods)));
    }

    /// Resolves a method, and makes its pricer with the study's Greeks.
    pub(crate) fn pricer(&self, wish: &Method) -> Result<(Prepared, Pricer), Error> {
        let (method, (pricer, fit)) = self.prepare(wish, |choice, budget| {
            let (deal, technique) = (&self.deal, &choice.technique);
            let digest = self.digest(technique, budget);
            let saved =
                self.study.fitted.iter().find(|saved| Some(&saved.digest) == digest.as_ref());
            let mut known = saved.map(|saved| &saved.fitted).into_iter().chain(&choice.fitted);
            let restored = known.find_map(|fitted| {
                Some((Pricer::restored(deal, technique, fitted)?, fitted.clone()))
            });
            let (pricer, fitted) = restored.map_or_else(|| fit(deal, technique, budget), Ok)?;
            let pricer = pricer.fitted(&fitted, &self.study.greeks)?;
            let digest = digest.filter(|_| fitted.len() > 0);
            Ok((pricer.dimension(), (pricer, digest.map(|digest| SavedFit { digest, fitted }))))
        })?;
        Ok((Prepared { fit, ..method }, pricer))
    }

    /// A digest of all that a pilot depends on. There is none if that includes a user's own code.
    fn digest(&self, technique: &Technique, budget: &Budget) -> Option<String> {
        let method = Method { technique: technique.clone(), ..Method::new() };
        let study = self.study.priced_by(method);
        let (strikes, Budget { points, replicates, random, .. }) =
            (self.deal.problem().strikes().len(), budget);
        let text = format!("{} {strikes} {points} {replicates} {random}", study.to_value());
        // The prefix keeps other programs from taking it for a number.
        (!study.holds_code()).then(|| format!("v1-{:016x}", short_fingerprint(text)))
    }

    /// Resolves a method. `build` makes what will read its points, and tells their dimension.
    pub(crate) fn prepare<T>(
        &self,
        wish: &Method,
        build: impl FnOnce(&mut Choice, &Budget) -> Result<(usize, T), Error>,
    ) -> Result<(Prepared, T), Error> {
        let Sampling { replicates, tolerance, .. } = self.study.sampling;
        let mut ignored = Vec::new();
        let starts_small = tolerance.is_some() && self.points.is_none() && *wish == Method::new();
        let wish = &if starts_small { Method::new().points(FIRST_POINTS) } else { wish.clone() };
        let mut source = self.point_source(wish, &mut ignored)?;
        let points = source.count;
        count_within(source.count_key(), points, 1, Sampling::MAX_POINTS)?;
        count_within(source.count_key(), points, 1, Sampling::MAX_EVALUATIONS / replicates)
            .map_err(|error| error.advise("points times replicates may be 2^50"))?;
        self.check_dimension(&wish.technique, &source)?;

        let random = source.is_random();
        let linear = source.is_linear() && wish.points.randomize.is_some();
        let points_are_open =
            wish.points == PointKeys { count: wish.points.count, ..PointKeys::default() };
        let budget =
            Budget { points, replicates, tolerance, random, linear, points_are_open, gain: 1.0 };
        let antithetic = wish.technique.antithetic.filter(|&paired| paired);
        let technique = Technique { antithetic, ..wish.technique.clone() };
        let fits = |dimension| source.check_dimension(dimension).is_ok();
        let mut choice = resolve(&self.deal, &technique, &budget, &fits)?;
        if let Some(shift) = choice.lattice {
            source.take_lattice(shift);
        } else if choice.technique.has_importance() && wish.points.randomize.is_none() {
            source.prefer_owen();
        }
        let (dimension, built) = build(&mut choice, &budget)?;

        let set = source.set(dimension.max(1), points)?;
        let doubt = set.check_count(points).map_err(|error| source.refusal(error))?;
        let Choice { technique, bias, bias_kept, grid_bias, mut warnings, .. } = choice;
        let unused =
            |it: &Error| Warning::new(WarningCode::IgnoredKey, it).at(it.key().unwrap_or_default());
        warnings.extend(ignored.iter().map(unused));
        let unbalanced =
            |doubt| Warning::new(WarningCode::UnbalancedPoints, doubt).at(source.count_key());
        warnings.extend(doubt.map(unbalanced));
        let mut keys = source.keys.clone();
        keys.generator = set.generator();
        let chosen = ChosenMethod(Method { technique, points: keys }.into());
        Ok((
            Prepared {
                chosen,
                source,
                set,
                fit: None,
                bias,
                bias_kept,
                grid_bias,
                warnings,
                set_up_seconds: 0.0,
            },
            built,
        ))
    }

    /// The points that a method asks for. Keys that are of no use go to `ignored`.
    pub(crate) fn point_source(
        &self,
        wish: &Method,
        ignored: &mut Vec<Error>,
    ) -> Result<PointSource, Error> {
        PointSource::new(
            &wish.points,
            wish.technique.antithetic == Some(true),
            self.points,
            ignored,
        )
    }

    /// Refuses a path that is too long for the points, and so spares a pilot that would be in vain.
    fn check_dimension(&self, wish: &Technique, source: &PointSource) -> Result<(), Error> {
        let (model, dates) = (self.deal.problem().model(), self.deal.problem().dates());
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
    pub(crate) fn alone(&self, method: &Prepared) -> Study {
        let Study { greeks, sampling, seed, .. } = &self.study;
        let study = self.study.priced_by(method.chosen.to_method());
        let study = Study { fitted: Vec::from_iter(method.fit.clone()), ..study };
        study.greeks(greeks.clone()).sampling(*sampling).seed(*seed)
    }
}

/// The study's contract with its defaults, and its checked option, market and model.
fn deal(study: &Study, warnings: &mut Vec<Warning>) -> Result<(Contract, Deal), Error> {
    let (family, kind) = (study.model.kind(), study.contract.kind);
    let (rules, is_short_rate, quotes) = (kind.rules(false), family.is_short_rate(), &study.market);
    if !if is_short_rate { rules.on_short_rate } else { rules.on_price } {
        let problem = format!(
            "is \"{kind}\", which model.kind = \"{}\" cannot price: a short-rate model such as cir \
             prices a bond, and the other models everything else",
            family.name()
        );
        return Err(Error::input("option.kind", problem));
    }
    if is_short_rate && *quotes != quotes.without_prices() {
        warnings.push(Warning::ignored("market", "a short-rate model has no use for it"));
    }
    let spot = if is_short_rate { TermStructure::UNIT.spot() } else { quotes.spot()? };
    let (contract, terms) = study.contract.clone().checked(spot, &quotes.calendar, warnings)?;
    if is_short_rate && terms.payment > terms.maturity {
        return Err(Error::input(
            "option.payment",
            "must be the maturity under a short-rate model",
        ));
    }
    let market = if is_short_rate {
        TermStructure::UNIT
    } else {
        quotes.term_structure(terms.payment, warnings)?
    };
    let model = match &study.parameter_curve {
        Some((name, curve)) => {
            let nodes = curve.nodes(&format!("model.{name}"), &quotes.calendar, warnings)?;
            study.model.with_curve(name, &nodes.times, &nodes.values)?
        }
        None => study.model.clone(),
    };
    Ok((contract, Deal::new(kind, Problem::new(market, model, terms)).on_grid(COARSEST_GRID)?))
}

/// The outcome of `work`, and the processor time of all threads meanwhile.
pub(crate) fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = ProcessTime::try_now();
    let outcome = work();
    (outcome, start.and_then(|start| start.try_elapsed()).map_or(0.0, |time| time.as_secs_f64()))
}
