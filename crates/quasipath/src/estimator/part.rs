//! The strikes that share their paths, and all that is computed on those.

use asset_models::{Simulator, Worker};
use batch_math::{Block, lanes};
use qmc_points::Uniforms;

use super::differences::Node;
use super::valuation::{Sampled, Space, Valuation};
use super::{Group, Technique, Warp};
use crate::Error;
use crate::options::{Deal, Problem};

/// A way to read an option on its grid: options on coarser ones, with their weights.
pub(super) type Levels = fn(&Deal) -> Vec<(Deal, f64)>;

pub(super) struct Part {
    /// The option at these strikes.
    pub(super) deal: Deal,
    /// Their indices among the study's.
    pub(super) strikes: Vec<usize>,
    pub(super) sampled: Sampled,
    pub(super) by_share: bool,
    pub(super) warp: Warp,
    /// The first leg's first scenario is the problem itself.
    legs: Vec<Leg>,
    /// The coordinates, after those of the path, that draw its extremes between dates.
    pub(super) extremes: usize,
    /// The outputs of a strike that take exact derivatives by the spot: the first, and the second.
    exact: [Option<usize>; 2],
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

/// Where a part writes.
#[derive(Clone, Copy)]
pub(super) struct Outputs<'a> {
    /// The outputs of a strike.
    pub(super) stride: usize,
    /// For each strike, the coefficient of each control. Without any, the controls are outputs
    /// in place of the Greeks, for a pilot to regress on.
    pub(super) coefficients: Option<&'a [Vec<f64>]>,
}

impl Part {
    /// Some strikes of an option that is on its grid.
    pub(super) fn new(
        whole: &Deal,
        technique: &Technique,
        group: &Group,
        levels: Levels,
    ) -> Result<Self, Error> {
        let (strikes, signs): (Vec<usize>, Vec<f64>) = group.strikes().unzip();
        let deal = whole.at_strikes(strikes.iter().copied());
        let sampled = Sampled { signs, heavy_tail: deal.problem().has_heavy_tail() };
        let simulator = technique.simulator_for(&deal, group.by_share)?;
        let draws_extremes =
            deal.draws_extremes(technique.is_conditional()) && simulator.has_integrated_variance();
        let extremes = if draws_extremes { simulator.dates().len() } else { 0 };
        let scenario = Scenario {
            levels: valuations(levels(&deal), technique, &sampled, false),
            shares: vec![(0, 1.0)],
        };
        let legs = vec![Leg { simulator, scenarios: vec![scenario] }];
        let (by_share, warp) = (group.by_share, group.warp.clone());
        Ok(Self { deal, strikes, sampled, by_share, warp, legs, extremes, exact: [None; 2] })
    }

    /// The paths of the problem itself.
    pub(super) fn simulator(&self) -> &Simulator {
        &self.legs[0].simulator
    }

    pub(super) fn dimension(&self) -> usize {
        self.simulator().dimension() + self.extremes
    }

    /// The valuation of the problem itself, on its own dates.
    pub(super) fn valuation(&self) -> &Valuation {
        &self.legs[0].scenarios[0].levels[0].0
    }

    fn shares_paths(&self, other: &Problem) -> bool {
        other.model() == self.deal.problem().model() && other.dates() == self.deal.problem().dates()
    }

    /// Whether a changed problem can be simulated on the same points.
    pub(super) fn can_price(&self, other: &Problem, technique: &Technique) -> bool {
        let simulator =
            || technique.simulator_for(&self.deal.changed(other.clone()), self.by_share);
        self.shares_paths(other)
            || simulator().is_ok_and(|other| other.dimension() == self.simulator().dimension())
    }

    /// Has these outputs take the exact first and second derivatives by the spot.
    pub(super) fn add_derivatives(&mut self, outputs: [Option<usize>; 2], technique: &Technique) {
        self.exact = outputs;
        if outputs[0].is_some() {
            self.legs[0].scenarios[0].levels =
                valuations(self.deal.levels(), technique, &self.sampled, true);
        }
    }

    /// Adds the prices of changed problems to outputs.
    pub(super) fn add_nodes(
        &mut self,
        nodes: Vec<Node>,
        technique: &Technique,
    ) -> Result<(), Error> {
        let mut markets = vec![self.deal.problem().market().clone()];
        for Node { problem, shares } in nodes {
            let same_paths = self.shares_paths(&problem);
            if let Some(index) =
                markets.iter().position(|market| same_paths && market == problem.market())
            {
                self.legs[0].scenarios[index].shares.extend(shares);
                continue;
            }
            let deal = self.deal.changed(problem);
            let scenario = Scenario {
                levels: valuations(deal.levels(), technique, &self.sampled, false),
                shares,
            };
            if same_paths {
                markets.push(deal.problem().market().clone());
                self.legs[0].scenarios.push(scenario);
            } else {
                self.legs.push(Leg {
                    simulator: technique.simulator_for(&deal, self.by_share)?,
                    scenarios: vec![scenario],
                });
            }
        }
        Ok(())
    }

    /// The largest weight that a scenario's price has in this output of a strike.
    pub(super) fn largest_weight(&self, output: usize) -> f64 {
        let shares =
            self.legs.iter().flat_map(|leg| &leg.scenarios).flat_map(|scenario| &scenario.shares);
        shares
            .filter(|share| share.0 == output)
            .fold(0.0, |largest, share| share.1.abs().max(largest))
    }

    pub(super) fn worker(&self, width: usize) -> PartWorker<'_> {
        PartWorker {
            part: self,
            workers: self.legs.iter().map(|leg| leg.simulator.worker(width)).collect(),
            space: Space::new(self.simulator().dates().len(), self.extremes, width),
            warped: self.warp.space(width),
            columns: Block::new(4, width),
        }
    }
}

fn valuations(
    levels: Vec<(Deal, f64)>,
    technique: &Technique,
    sampled: &Sampled,
    slopes: bool,
) -> Vec<(Valuation, f64)> {
    levels
        .into_iter()
        .map(|(deal, weight)| (Valuation::new(deal, technique, sampled, slopes), weight))
        .collect()
}

/// One thread's share of a [`Part`].
pub(super) struct PartWorker<'a> {
    part: &'a Part,
    workers: Vec<Worker<'a>>,
    space: Space,
    warped: Block,
    columns: Block,
}

impl PartWorker<'_> {
    /// Adds to the outputs of its strikes.
    pub(super) fn evaluate(
        &mut self,
        points: &dyn Uniforms,
        outputs: Outputs<'_>,
        values: &mut Block,
    ) {
        (0..self.part.warp.ways())
            .for_each(|way| self.evaluate_one_way(way, points, outputs, values));
    }

    fn evaluate_one_way(
        &mut self,
        way: usize,
        points: &dyn Uniforms,
        outputs: Outputs<'_>,
        values: &mut Block,
    ) {
        let Self { part, workers, space, warped, columns } = self;
        let (points, log_weight) = part.warp.apply(way, points, warped);
        let ([price, control, first, second], spot) =
            (columns.split(), part.deal.problem().market().spot());
        let branches = part.simulator().branches();
        draw_extremes(part, &points, space);
        for run in 0..part.legs.len() * branches {
            let (leg, branch) = (run / branches, run % branches);
            let paths = workers[leg].simulate_branch(&points, branch);
            let (leg, mut exact) = (&part.legs[leg], if leg == 0 { part.exact } else { [None; 2] });
            // Controls that all branches would share are taken once, for all.
            let (variates, repeats) = match (part.deal.has_controls_of_path(), branch) {
                (true, _) => (part.valuation().variates.len(), 1.0),
                (false, 0) => (part.valuation().variates.len(), branches as f64),
                (false, _) => (0, 0.0),
            };
            space.weigh(paths.log_weight(), log_weight);
            for Scenario { levels, shares } in &leg.scenarios {
                // Only the first scenario is differentiated.
                let [delta, gamma] = std::mem::take(&mut exact);
                for (valuation, level_weight) in levels {
                    let level_weight = level_weight / (part.warp.ways() * branches) as f64;
                    valuation.prepare(paths, space);
                    for (index, &strike) in part.strikes.iter().enumerate() {
                        let start = strike * outputs.stride;
                        let derivatives = delta.or(gamma).map(|_| [&mut *first, &mut *second]);
                        valuation.payoff(paths, space, index, price, derivatives);
                        for variate in 0..valuation.variates.len().min(variates) {
                            valuation.control(space, [variate, index], control);
                            let Some(coefficients) = outputs.coefficients else {
                                add(
                                    &mut values[start + 1 + variate],
                                    repeats * level_weight,
                                    control,
                                );
                                continue;
                            };
                            let coefficient = repeats * coefficients[strike][variate];
                            add(price, -coefficient, control);
                            if delta.is_some()
                                && valuation.control_slope(space, [variate, index], control)
                            {
                                add(first, -coefficient, control);
                            }
                        }
                        for &(output, weight) in shares {
                            add(&mut values[start + output], level_weight * weight, price);
                        }
                        for (output, derivative, unit) in
                            [(delta, &*first, spot), (gamma, &*second, spot * spot)]
                        {
                            output.inspect(|output| {
                                add(&mut values[start + output], level_weight / unit, derivative)
                            });
                        }
                    }
                }
            }
        }
    }

    /// Fills a column for each strike with what is sampled there, with no controls, when the points
    /// are moved by `warp` in its first way.
    pub(super) fn sample(&mut self, points: &dyn Uniforms, warp: &Warp, values: &mut Block) {
        let mut warped = warp.space(values.width());
        let (points, log_weight) = warp.apply(0, points, &mut warped);
        draw_extremes(self.part, &points, &mut self.space);
        let (valuation, branches) = (self.part.valuation(), self.part.simulator().branches());
        values.as_mut_slice().fill(0.0);
        for branch in 0..branches {
            let paths = self.workers[0].simulate_branch(&points, branch);
            self.space.weigh(paths.log_weight(), log_weight);
            valuation.prepare(paths, &mut self.space);
            for (index, column) in values.iter_mut().enumerate() {
                valuation.sample(paths, &mut self.space, index, &mut self.columns[0]);
                add(column, 1.0 / branches as f64, &self.columns[0]);
            }
        }
    }
}

fn draw_extremes(part: &Part, points: &dyn Uniforms, space: &mut Space) {
    for (step, column) in space.option.watch.uniforms.iter_mut().enumerate() {
        points.fill(part.simulator().dimension() + step, column);
    }
}

fn add(total: &mut [f64], weight: f64, term: &[f64]) {
    lanes!(mut total, term => *total = weight.mul_add(term, *total));
}
