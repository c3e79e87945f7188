//! The integrand whose integrals are a problem's prices and Greeks.

use asset_models::Simulator;
use batch_math::Block;
use qmc_points::Uniforms;
use rqmc::{Evaluator, Integrand};

use super::part::{Levels, Outputs, Part, PartWorker};
use super::{Fitted, Greek, Group, Technique, differences, smoothness};
use crate::Error;
use crate::options::{Control, Deal, Right, Unit, Variate};

/// Its outputs come strike by strike: the price, each Greek, then the change in each Greek that is
/// a difference when its step is doubled.
pub(crate) struct Pricer {
    pub(super) technique: Technique,
    parts: Vec<Part>,
    /// For each strike, its part and its place there.
    places: Vec<(usize, usize)>,
    stride: usize,
    /// For each Greek, the output that shows its truncation, if there is one.
    pub(super) truncations: Vec<Option<usize>>,
    pub(super) coefficients: Option<Vec<Vec<f64>>>,
}

impl Pricer {
    /// Plain sequential sampling of the raw payoff, with one output a strike, for the VRF of a
    /// resolved technique.
    pub(crate) fn baseline(deal: &Deal, technique: &Technique) -> Result<Self, Error> {
        Self::unfitted(deal, &technique.baseline(deal.problem().model()), &[])
    }

    /// The payoff and the controls of a resolved technique, for a pilot. With no `groups`, all
    /// strikes share their paths.
    pub(crate) fn unfitted(
        deal: &Deal,
        technique: &Technique,
        groups: &[Group],
    ) -> Result<Self, Error> {
        Self::of_levels(&technique.on_its_grid(deal)?, technique, groups, Deal::levels)
    }

    /// The same for what the last doubling of the grid of continuous fixings changed.
    pub(super) fn grid_difference(deal: &Deal, technique: &Technique) -> Result<Self, Error> {
        Self::of_levels(deal, technique, &[], Deal::grid_difference)
    }

    fn of_levels(
        deal: &Deal,
        technique: &Technique,
        groups: &[Group],
        levels: Levels,
    ) -> Result<Self, Error> {
        deal.check_control(technique.control.unwrap_or(Control::None))?;
        let whole = groups.is_empty().then(|| one_group(deal, technique));
        let parts =
            groups.iter().chain(&whole).map(|group| Part::new(deal, technique, group, levels));
        let parts: Vec<Part> = parts.collect::<Result<_, _>>()?;
        let mut places = vec![(0, 0); deal.problem().strikes().len()];
        for (number, part) in parts.iter().enumerate() {
            part.strikes
                .iter()
                .enumerate()
                .for_each(|(index, &strike)| places[strike] = (number, index));
        }
        let stride = 1 + parts[0].valuation().variates.len();
        Ok(Self {
            technique: technique.clone(),
            parts,
            places,
            stride,
            truncations: Vec::new(),
            coefficients: None,
        })
    }

    /// The unfitted pricer that a saved fit was made for, unless that fit is damaged.
    pub(crate) fn restored(deal: &Deal, technique: &Technique, fitted: &Fitted) -> Option<Self> {
        let (Fitted { coefficients, groups }, count) = (fitted, deal.problem().strikes().len());
        let mut strikes: Vec<usize> =
            groups.iter().flat_map(Group::strikes).map(|(at, _)| at).collect();
        strikes.sort_unstable();
        let (own, has_parity) = (deal.problem().terms().right.sign(), deal.underlying().is_some());
        let is_priced = |group: &Group| {
            group.strikes().next().is_some()
                && group.strikes().all(|(_, sign)| has_parity || sign == own)
        };
        if !(strikes.into_iter().eq(0..if technique.has_groups() { count } else { 0 })
            && groups.iter().all(is_priced))
        {
            return None;
        }
        let pricer = Self::unfitted(deal, technique, groups).ok()?;
        let (variates, dimension) = (pricer.variates().len(), pricer.dimension());
        let is_whole = coefficients.len() == if variates == 0 { 0 } else { count }
            && coefficients.iter().all(|it| it.len() == variates)
            && pricer
                .parts
                .iter()
                .all(|part| part.dimension() == dimension && part.warp.suits(dimension));
        is_whole.then_some(pricer)
    }

    /// Makes an unfitted pricer give prices, with these Greeks.
    pub(crate) fn fitted(mut self, fitted: &Fitted, greeks: &[Greek]) -> Result<Self, Error> {
        let (technique, deal) = (&self.technique, &self.parts[0].deal);
        let is_smooth =
            !technique.has_fixed_step() && smoothness::has_exact_derivatives(deal, technique);
        let output = |greek: Greek| {
            greeks.iter().position(|it| *it == greek).filter(|_| is_smooth).map(|at| 1 + at)
        };
        let exact = [output(Greek::Delta), output(Greek::Gamma)];
        let differenced = (1..).zip(greeks).filter(|(output, _)| !exact.contains(&Some(*output)));

        (self.stride, self.truncations) = (1 + greeks.len(), vec![None; greeks.len()]);
        for (output, _) in differenced.clone().filter(|_| !technique.has_fixed_step()) {
            self.truncations[output - 1] = Some(self.stride);
            self.stride += 1;
        }
        for part in &mut self.parts {
            let mut nodes = Vec::new();
            for (output, greek) in differenced.clone() {
                let step = differences::step(&part.deal, technique, part.dimension(), greek);
                let outputs = (output, self.truncations[output - 1]);
                nodes.extend(differences::nodes(
                    part.deal.problem(),
                    greek,
                    step,
                    outputs,
                    |it| part.can_price(it, technique),
                )?);
            }
            part.add_derivatives(exact, technique);
            part.add_nodes(nodes, technique)?;
        }
        Ok(Self { coefficients: Some(fitted.coefficients.clone()), ..self })
    }

    /// The same fitted pricer, for prices alone.
    pub(crate) fn without_greeks(&self, deal: &Deal) -> Result<Self, Error> {
        let group = |part: &Part| {
            let mut group =
                Group { by_share: part.by_share, warp: part.warp.clone(), ..Group::default() };
            part.strikes
                .iter()
                .zip(&part.sampled.signs)
                .for_each(|(&at, &sign)| group.add(sign, &[at]));
            group
        };
        let pricer =
            Self::unfitted(deal, &self.technique, &Vec::from_iter(self.parts.iter().map(group)))?;
        Ok(Self { stride: 1, coefficients: self.coefficients.clone(), ..pricer })
    }

    /// The outputs of a strike.
    pub(crate) fn stride(&self) -> usize {
        self.stride
    }

    /// The part that prices the strike of this index, and the strike's place there.
    pub(super) fn part_of(&self, strike: usize) -> (&Part, usize) {
        let (part, index) = self.places[strike];
        (&self.parts[part], index)
    }

    /// The paths of the problem itself.
    pub(crate) fn simulator(&self) -> &Simulator {
        self.parts[0].simulator()
    }

    /// The rough nanoseconds that the paths of a point take.
    pub(crate) fn path_cost(&self) -> f64 {
        let branches =
            |part: &Part| (part.simulator().branches() - 1) as f64 * part.deal.branch_cost();
        let cost =
            |part: &Part| (part.simulator().cost() + branches(part)) * part.warp.ways() as f64;
        self.parts.iter().map(cost).sum()
    }

    /// What each coordinate drives, in words.
    pub(crate) fn coordinates(&self) -> Vec<String> {
        let extreme = |step: usize| format!("extreme of step {}", step + 1);
        self.simulator()
            .coordinates()
            .into_iter()
            .chain((0..self.parts[0].extremes).map(extreme))
            .collect()
    }

    /// Whether importance sampling has left it nothing to sample that grows with the price.
    pub(crate) fn is_bounded(&self) -> bool {
        let is_of_puts = |part: &Part| {
            part.deal.underlying().is_some() && part.sampled.signs.iter().all(|&sign| sign < 0.0)
        };
        self.technique.has_importance()
            && self.parts.iter().all(|part| part.by_share || is_of_puts(part))
    }

    pub(super) fn variates(&self) -> &[Variate] {
        &self.parts[0].valuation().variates
    }
}

/// All strikes, on the option's own side. Under a heavy tail a sample of calls cannot show its own
/// error, so with any control a call on a sum of prices is priced from its put.
pub(super) fn one_group(deal: &Deal, technique: &Technique) -> Group {
    let (problem, mut group) = (deal.problem(), Group::default());
    let by_parity = problem.terms().right == Right::Call
        && technique.control.is_some_and(|control| control != Control::None)
        && deal.unit() == Unit::Price
        && problem.has_heavy_tail()
        && deal.underlying().is_some_and(|underlying| underlying.is_sum);
    let sign = if by_parity { -1.0 } else { problem.terms().right.sign() };
    group.add(sign, &Vec::from_iter(0..problem.strikes().len()));
    group
}

impl Integrand for Pricer {
    fn dimension(&self) -> usize {
        self.parts[0].dimension()
    }

    fn outputs(&self) -> usize {
        self.places.len() * self.stride
    }

    fn lane_cost(&self) -> usize {
        self.simulator().lane_cost() + self.simulator().dates().len()
    }

    fn evaluator(&self, width: usize) -> Box<dyn Evaluator + '_> {
        Box::new(Pricing {
            pricer: self,
            workers: self.parts.iter().map(|part| part.worker(width)).collect(),
        })
    }
}

struct Pricing<'a> {
    pricer: &'a Pricer,
    workers: Vec<PartWorker<'a>>,
}

impl Evaluator for Pricing<'_> {
    fn evaluate(&mut self, uniforms: &dyn Uniforms, values: &mut Block) {
        let Pricer { technique, stride, coefficients, .. } = self.pricer;
        let uniforms =
            if technique.antithetic == Some(true) { &Antithetic(uniforms) } else { uniforms };
        let outputs = Outputs { stride: *stride, coefficients: coefficients.as_deref() };
        values.as_mut_slice().fill(0.0);
        self.workers.iter_mut().for_each(|worker| worker.evaluate(uniforms, outputs, values));
    }
}

/// Replaces each odd point by the reflection of the one before. Blocks start at even points.
struct Antithetic<'a>(&'a dyn Uniforms);

impl Uniforms for Antithetic<'_> {
    fn fill(&self, coordinate: usize, out: &mut [f64]) {
        self.0.fill(coordinate, out);
        out.as_chunks_mut().0.iter_mut().for_each(|[u, mirror]| *mirror = 1.0 - *u);
    }
}
