//! The integrand whose integrals are a problem's prices and Greeks.

use asset_models::{Simulator, Worker};
use batch_math::{Block, lanes};
use qmc_points::Uniforms;
use rqmc::{Evaluator, Integrand};

use super::greeks::{Greek, stencil, step_share};
use super::valuation::{Space, Valuation};
use super::{Fitted, Technique, smoothness};
use crate::Error;
use crate::options::{Control, Deal, Problem, Unit, Variate};

/// Its outputs come strike by strike: the price, then each Greek.
pub(crate) struct Pricer {
    /// The first leg's first scenario is the problem itself.
    legs: Vec<Leg>,
    strikes: usize,
    /// The coordinates, after those of the path, that draw its extremes between dates.
    extremes: usize,
    /// The outputs of a strike.
    stride: usize,
    /// For each strike, the coefficient of each control. Without any, the controls are outputs
    /// in place of the Greeks, for a pilot to regress on.
    coefficients: Option<Vec<Vec<f64>>>,
    antithetic: bool,
}

/// Scenarios that share a model and dates, and so their paths.
struct Leg {
    simulator: Simulator,
    scenarios: Vec<Scenario>,
}

struct Scenario {
    /// Its price is the weighted sum of these. There is one, unless fixings are continuous.
    levels: Vec<(Valuation, f64)>,
    /// The outputs of a strike that its price enters, with their weights.
    shares: Vec<(usize, f64)>,
}

impl Scenario {
    fn new(
        levels: Vec<(Deal, f64)>,
        technique: &Technique,
        heavy_tail: bool,
        share: (usize, f64),
    ) -> Self {
        let control = technique.control.unwrap_or(Control::None);
        let level = |(deal, weight)| (Valuation::new(deal, control, heavy_tail), weight);
        Self { levels: levels.into_iter().map(level).collect(), shares: vec![share] }
    }
}

impl Pricer {
    /// Plain sequential sampling of the raw payoff, with one output a strike, for the VRF of a
    /// resolved technique.
    pub(crate) fn baseline(deal: &Deal, technique: &Technique) -> Result<Self, Error> {
        Self::unfitted(deal, &technique.baseline(deal.problem().model()))
    }

    /// The payoff and the controls of a resolved technique, for a pilot.
    pub(crate) fn unfitted(deal: &Deal, technique: &Technique) -> Result<Self, Error> {
        let deal = technique.on_its_grid(deal)?;
        Self::of_levels(&deal, deal.levels(), technique)
    }

    /// The same for what the last doubling of the grid of continuous fixings changed.
    pub(super) fn grid_difference(deal: &Deal, technique: &Technique) -> Result<Self, Error> {
        Self::of_levels(deal, deal.grid_difference(), technique)
    }

    fn of_levels(
        deal: &Deal,
        levels: Vec<(Deal, f64)>,
        technique: &Technique,
    ) -> Result<Self, Error> {
        deal.check_control(technique.control.unwrap_or(Control::None))?;
        let simulator = technique.simulator_for(deal)?;
        let scenario = Scenario::new(levels, technique, deal.problem().has_heavy_tail(), (0, 1.0));
        let draws_extremes = deal.draws_extremes() && simulator.has_integrated_variance();
        Ok(Self {
            strikes: deal.problem().strikes().len(),
            extremes: if draws_extremes { simulator.dates().len() } else { 0 },
            stride: 1 + scenario.levels[0].0.variates.len(),
            legs: vec![Leg { simulator, scenarios: vec![scenario] }],
            coefficients: None,
            antithetic: technique.antithetic == Some(true),
        })
    }

    /// Whether these are coefficients for its controls.
    pub(crate) fn takes(&self, fitted: &Fitted) -> bool {
        let Fitted { coefficients } = fitted;
        coefficients.len() == self.strikes
            && coefficients.iter().all(|it| it.len() == self.variates().len())
    }

    /// Makes an unfitted pricer give prices, with these Greeks.
    pub(crate) fn fitted(
        mut self,
        deal: &Deal,
        technique: &Technique,
        fitted: &Fitted,
        greeks: &[Greek],
    ) -> Result<Self, Error> {
        self.coefficients = Some(fitted.coefficients.clone());
        self.stride = 1 + greeks.len();
        self.add_greeks(&technique.on_its_grid(deal)?, technique, greeks)?;
        Ok(self)
    }

    /// The same fitted pricer, for prices alone.
    pub(crate) fn without_greeks(&self, deal: &Deal, technique: &Technique) -> Result<Self, Error> {
        Ok(Self {
            stride: 1,
            coefficients: self.coefficients.clone(),
            ..Self::unfitted(deal, technique)?
        })
    }

    fn add_greeks(
        &mut self,
        deal: &Deal,
        technique: &Technique,
        greeks: &[Greek],
    ) -> Result<(), Error> {
        let problem = deal.problem();
        let dimension = self.simulator().dimension();
        let shares_paths =
            |other: &Problem| other.model() == problem.model() && other.dates() == problem.dates();
        let same_layout = |other: &Problem| {
            shares_paths(other)
                || technique
                    .simulator_for(&deal.changed(other.clone()))
                    .is_ok_and(|other| other.dimension() == dimension)
        };
        let stencils: Vec<_> = greeks
            .iter()
            .map(|greek| {
                let share = step_share(problem, technique, self.dimension(), greek);
                stencil(problem, greek, share, same_layout)
            })
            .collect::<Result<_, _>>()?;

        let mut markets = vec![problem.market().clone()];
        for (output, nodes) in (1..).zip(stencils) {
            for (node, weight) in nodes {
                let same_paths = shares_paths(&node);
                if let Some(index) =
                    markets.iter().position(|market| same_paths && market == node.market())
                {
                    self.legs[0].scenarios[index].shares.push((output, weight));
                    continue;
                }
                markets.extend(same_paths.then(|| node.market().clone()));
                let node = deal.changed(node);
                let own_paths =
                    (!same_paths).then(|| technique.simulator_for(&node)).transpose()?;
                let scenario = Scenario::new(
                    node.levels(),
                    technique,
                    problem.has_heavy_tail(),
                    (output, weight),
                );
                match own_paths {
                    Some(simulator) => self.legs.push(Leg { simulator, scenarios: vec![scenario] }),
                    None => self.legs[0].scenarios.push(scenario),
                }
            }
        }
        Ok(())
    }

    /// What one path that crosses the payoff's jump can add to each output of a strike. It is
    /// empty if the payoff is smooth on the scale of so many points.
    pub(crate) fn jumps(&self, deal: &Deal, technique: &Technique, points: u64) -> Vec<f64> {
        let Some(jump) = smoothness::payoff_jump(deal, technique, points) else {
            return Vec::new();
        };
        self.largest_weights().into_iter().map(|weight| jump * weight).collect()
    }

    /// For each Greek, how far the rounding of prices of this size can move it.
    pub(crate) fn roundings(&self, deal: &Deal, price: f64) -> Vec<f64> {
        let level = if deal.unit() == Unit::Price { deal.problem().market().spot() } else { 1.0 };
        // A price is the exponential of its rounded logarithm.
        let error = 8.0 * f64::EPSILON * level.max(price.abs()) * (1.0 + libm::log(level).abs());
        self.largest_weights()[1..].iter().map(|weight| error * weight).collect()
    }

    /// For each output of a strike, the largest weight that a scenario's price has in it.
    fn largest_weights(&self) -> Vec<f64> {
        let mut sizes = vec![0.0; self.stride];
        let scenarios = self.legs.iter().flat_map(|leg| &leg.scenarios);
        for &(output, weight) in scenarios.flat_map(|scenario| &scenario.shares) {
            sizes[output] = f64::max(sizes[output], weight.abs());
        }
        sizes
    }

    /// The paths of the problem itself.
    pub(crate) fn simulator(&self) -> &Simulator {
        &self.legs[0].simulator
    }

    /// What each coordinate drives, in words.
    pub(crate) fn coordinates(&self) -> Vec<String> {
        let extreme = |step: usize| format!("extreme of step {}", step + 1);
        self.simulator().coordinates().into_iter().chain((0..self.extremes).map(extreme)).collect()
    }

    pub(super) fn variates(&self) -> &[Variate] {
        &self.legs[0].scenarios[0].levels[0].0.variates
    }
}

impl Integrand for Pricer {
    fn dimension(&self) -> usize {
        self.simulator().dimension() + self.extremes
    }

    fn outputs(&self) -> usize {
        self.strikes * self.stride
    }

    fn lane_cost(&self) -> usize {
        self.simulator().lane_cost() + self.simulator().dates().len()
    }

    fn evaluator(&self, width: usize) -> Box<dyn Evaluator + '_> {
        Box::new(Pricing {
            pricer: self,
            workers: self.legs.iter().map(|leg| leg.simulator.worker(width)).collect(),
            space: Space::new(self.simulator().dates().len(), self.extremes, width),
            columns: Block::new(2, width),
        })
    }
}

struct Pricing<'a> {
    pricer: &'a Pricer,
    workers: Vec<Worker<'a>>,
    space: Space,
    columns: Block,
}

impl Evaluator for Pricing<'_> {
    fn evaluate(&mut self, uniforms: &dyn Uniforms, values: &mut Block) {
        let Self { pricer, workers, space, columns } = self;
        let uniforms = if pricer.antithetic { &Antithetic(uniforms) } else { uniforms };
        let [price, control] = columns.split();
        values.as_mut_slice().fill(0.0);
        for (step, column) in space.option.watch.uniforms.iter_mut().enumerate() {
            uniforms.fill(pricer.simulator().dimension() + step, column);
        }
        for (leg, worker) in pricer.legs.iter().zip(workers) {
            let paths = worker.simulate(uniforms);
            let levels = leg
                .scenarios
                .iter()
                .flat_map(|it| it.levels.iter().map(|level| (level, &it.shares)));
            for ((valuation, level_weight), shares) in levels {
                valuation.prepare(paths, space);
                for strike in 0..pricer.strikes {
                    let first = strike * pricer.stride;
                    valuation.payoff(paths, space, strike, price);
                    for variate in 0..valuation.variates.len().min(pricer.variates().len()) {
                        valuation.control(paths, space, [variate, strike], control);
                        match &pricer.coefficients {
                            Some(fitted) => add(price, -fitted[strike][variate], control),
                            None => add(&mut values[first + 1 + variate], *level_weight, control),
                        }
                    }
                    for &(output, weight) in shares {
                        add(&mut values[first + output], level_weight * weight, price);
                    }
                }
            }
        }
    }
}

fn add(total: &mut [f64], weight: f64, term: &[f64]) {
    lanes!(mut total, term => *total = weight.mul_add(term, *total));
}

/// Replaces each odd point by the reflection of the one before. Blocks start at even points.
struct Antithetic<'a>(&'a dyn Uniforms);

impl Uniforms for Antithetic<'_> {
    fn fill(&self, coordinate: usize, out: &mut [f64]) {
        self.0.fill(coordinate, out);
        out.as_chunks_mut().0.iter_mut().for_each(|[u, mirror]| *mirror = 1.0 - *u);
    }
}
