//! `paths`: the paths of a scheme, with nothing integrated out and no weights.

use std::fmt;
use std::ops::Range;

use asset_models::{Paths, Simulator};
use batch_math::lanes;
use path_builders::TimeGrid;

use crate::error::count_within;
use crate::plan::{Plan, Prepared};
use crate::warning::sentences;
use crate::{ChosenMethod, Control, Error, Estimator, Method, Sampling, Study, Warning};

/// The most values that a [`PathSample`] holds: 2 GiB.
const MAX_VALUES: u64 = 1 << 28;

/// The values of a block of paths that stay in cache.
const BLOCK_VALUES: usize = 1 << 16;

/// The dates of a path whose fixings are continuous. A method's steps cut them further.
const CONTINUOUS_DATES: usize = 64;

impl Plan {
    /// A plan for plain paths, and their dates: the fixings, whatever the option, and maturity.
    pub(super) fn for_paths(study: &Study) -> Result<(Self, TimeGrid), Error> {
        let mut plan = Self::new(&study.clone().greeks([]))?;
        plan.study.contract.fixings.clone_from(&study.contract.fixings);
        plan.warnings.retain(|warning| !warning.ignores("option.fixings"));
        let dates = if plan.deal.problem().schedule().is_continuous {
            plan.deal = plan.deal.at_even_dates(CONTINUOUS_DATES)?;
            plan.deal.problem().dates().clone()
        } else {
            plan.study.contract.path_dates(&study.market.calendar)?
        };
        Ok((plan, dates))
    }

    /// Resolves a method for plain paths at `dates`, or with `every_step` at its time steps too.
    pub(super) fn simulator(
        &self,
        wish: &Method,
        dates: &TimeGrid,
        every_step: bool,
    ) -> Result<(Prepared, Simulator), Error> {
        let mut plain = wish.clone().estimator(Estimator::Plain).control(Control::None);
        let technique = &mut plain.technique;
        let dropped = [
            ("change_of_measure", technique.change_of_measure.replace(false)),
            ("importance", technique.importance.take()),
            ("antithetic", technique.antithetic.take()),
        ];
        self.prepare(&plain, |choice, _| {
            for (key, _) in dropped.iter().filter(|(_, asked)| *asked == Some(true)) {
                choice
                    .warnings
                    .push(Warning::ignored(format!("method.{key}"), "it serves prices only"));
            }
            // Steps that were chosen for the option's dates are shared out among these.
            let own_dates = self.deal.problem().dates().len();
            let span = choice.technique.span;
            let shared = |steps: usize| match span {
                Some(_) => steps,
                None => (steps * own_dates).div_ceil(dates.len()),
            };
            let steps = wish.technique.steps.or(choice.technique.steps.map(shared));
            choice.technique.steps = choice.technique.steps.and(steps);
            let (mut technique, mut dates) = (choice.technique.clone(), dates.clone());
            if let Some(steps) = steps.filter(|_| every_step) {
                let refused = |cause| Error::input("method.steps", format!("is {steps}: {cause}"));
                dates = match technique.settings().filter(|_| span.is_some()) {
                    Some(settings) => settings.time_steps(&dates)?,
                    None => dates.refine(steps).map_err(refused)?,
                };
                // Terms are shared out by the length of a step.
                technique.span = span.map(|it| it / technique.terms.map_or(1.0, |_| steps as f64));
                (technique.steps, choice.technique.steps) = (Some(1), Some(steps));
                choice.warnings.retain(|warning| !warning.ignores("method.steps"));
            }
            let simulator = technique.simulator(self.deal.problem().model(), &dates)?.with_state();
            Ok((simulator.dimension(), simulator))
        })
    }
}

/// Simulates the paths numbered `range`, replicate after replicate, and shows `visit` each block
/// with the number of its lanes that count.
pub(super) fn simulate(
    method: &Prepared,
    simulator: &Simulator,
    seed: u64,
    range: Range<u64>,
    mut visit: impl FnMut(&Paths, usize),
) -> Result<(), Error> {
    let width = 1 << (BLOCK_VALUES / simulator.lane_cost()).clamp(8, 256).ilog2();
    let (mut worker, count) = (simulator.worker(width), method.source.count);
    let (seed, mut next) = (method.chosen.seed(seed), range.start);
    while next < range.end {
        let (replicate, first) = (next / count, next % count);
        let end = count.min(first + (range.end - next));
        let points = method.set.replicate(seed, replicate, count).map_err(Error::failure)?;
        for start in (first..end).step_by(width) {
            visit(worker.simulate(&points.block(start)), (end - start).min(width as u64) as usize);
        }
        next += end - first;
    }
    Ok(())
}

/// The paths of one method, of which any stretch can be had without the others.
///
/// Paths are numbered from 0 through the method's points, and on through further replicates.
///
/// ```
/// let stream = quasipath::Study::example("black-scholes-asian")?.paths(0)?;
/// let sample = stream.sample(0..5)?;
/// assert_eq!(sample.prices().len(), 5 * stream.times().len());
/// assert_eq!(sample.prices()[0], 100.0);
/// # Ok::<(), quasipath::Error>(())
/// ```
pub struct PathStream {
    plan: Plan,
    method: Prepared,
    simulator: Simulator,
    times: Vec<f64>,
    warnings: Vec<String>,
}

impl fmt::Debug for PathStream {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("PathStream").field("study", self.study()).finish_non_exhaustive()
    }
}

/// Paths in memory: matrices with a row for each path, and a column for each time.
#[derive(Clone, Debug, PartialEq)]
pub struct PathSample {
    prices: Vec<f64>,
    states: Option<Vec<f64>>,
}

impl PathSample {
    /// The prices, row after row. For a short rate they are discount factors.
    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// The variance, volatility or short rate likewise, if the scheme has one.
    pub fn states(&self) -> Option<&[f64]> {
        self.states.as_deref()
    }
}

impl Study {
    /// The paths of the method at this index, from 0, at time 0 and at every time step.
    ///
    /// # Errors
    /// If the study is refused, or has no such method.
    pub fn paths(&self, index: usize) -> Result<PathStream, Error> {
        let (mut plan, dates) = Plan::for_paths(self)?;
        let methods = &plan.study.methods;
        let wish = methods.get(index).ok_or_else(|| {
            let (number, count) = (index.saturating_add(1), methods.len());
            Error::input("method", format!("{number} was asked for, but the study has {count}"))
        })?;
        let prepared = plan.simulator(wish, &dates, true);
        let (mut method, simulator) = prepared.map_err(|e| e.in_method(index, methods.len()))?;
        plan.study.methods = vec![method.chosen.to_method()];
        plan.study.fitted.clear();
        plan.warn(0, method.warnings.drain(..));
        let times = [&[0.0], simulator.dates().dates()].concat();
        Ok(PathStream { warnings: sentences(&plan.warnings), plan, method, simulator, times })
    }
}

impl PathStream {
    /// The resolved study of this method alone.
    pub fn study(&self) -> &Study {
        &self.plan.study
    }

    /// The method, as chosen.
    pub fn method(&self) -> &ChosenMethod {
        &self.method.chosen
    }

    /// Keys that were ignored, and doubts about the points.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The same warnings, each with its code.
    pub fn warning_details(&self) -> &[Warning] {
        &self.plan.warnings
    }

    /// The paths of one replicate.
    pub fn points(&self) -> u64 {
        self.method.source.count
    }

    /// The times of a path, from 0.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The name of what [`PathSample::states`] holds, such as `"variance"`.
    pub fn state_name(&self) -> Option<&'static str> {
        self.simulator.state_name()
    }

    /// Simulates the paths of these numbers.
    ///
    /// # Errors
    /// If they hold more than 2^28 values, or are numbered beyond 2^50, or if a price overflows.
    pub fn sample(&self, paths: Range<u64>) -> Result<PathSample, Error> {
        let (count, times) = (paths.end.saturating_sub(paths.start), self.times.len());
        count_within("the last path", paths.end, 0, Sampling::MAX_EVALUATIONS)?;
        count_within("the number of paths", count, 0, MAX_VALUES / (2 * times as u64))?;
        let market = self.plan.deal.problem().market();
        let matrix = |first: f64| filled(first, count as usize * times);
        let mut prices = matrix(market.spot())?;
        let first_state = self.plan.study.model.initial_state().unwrap_or(0.0);
        let mut states = self.state_name().map(|_| matrix(first_state)).transpose()?;
        let forwards: Vec<f64> = self.times[1..].iter().map(|&t| market.forward(t)).collect();

        let (mut done, mut column) = (0, Vec::new());
        simulate(&self.method, &self.simulator, self.plan.study.seed, paths, |block, lanes| {
            let scatter = |matrix: &mut [f64], date: usize, column: &[f64]| {
                let cells = matrix[done * times + date + 1..].iter_mut().step_by(times);
                cells.zip(&column[..lanes]).for_each(|(cell, &value)| *cell = value);
            };
            for (date, (log_price, &forward)) in block.log_price().iter().zip(&forwards).enumerate()
            {
                column.resize(log_price.len(), 0.0);
                lanes!(mut price = &mut column[..], log_price => *price = forward * batch_math::exp(log_price));
                scatter(&mut prices, date, &column);
                if let Some((states, state)) = states.as_mut().zip(block.state()) {
                    scatter(states, date, &state[date]);
                }
            }
            done += lanes;
        })?;
        match prices.iter().chain(states.iter().flatten()).find(|value| !value.is_finite()) {
            Some(value) => Err(Error::input("model", format!("gives a path that reaches {value}"))),
            None => Ok(PathSample { prices, states }),
        }
    }
}

/// A vector that is refused, and does not abort the process, if memory is short.
pub(super) fn filled(value: f64, length: usize) -> Result<Vec<f64>, Error> {
    let mut values = Vec::new();
    values.try_reserve_exact(length).map_err(|_| {
        Error::invalid(format!("{length} values do not fit in memory: ask for fewer paths"))
    })?;
    values.resize(length, value);
    Ok(values)
}
