//! E[A^p e^(w Y)], where A is an arithmetic average of the prices and Y the same average of their
//! logarithms (Fusai and Kyriakou, 2016, for p = 1).
//!
//! A^p is a sum of products of p prices. In each, a step's move has the exponent w c + q, where c is
//! the weight of the fixings from that step on, and q counts the prices of the product that are still
//! to come. With independent moves the products sum by a recursion over the steps. With a hidden
//! state each product is a chain of passages, and there are about n^p / p! of them. So for p > 1 the
//! fixings are first gathered in a few groups, each of which stands in by its geometric average.

use std::ops::Range;

use path_builders::TimeGrid;

use super::passage::{MoveTransform, Passage, State};
use crate::complex::{Complex, exp};

/// The highest power.
pub(super) const MAX_POWER: usize = 3;

/// The groups leave out the part of A - e^Y that is within them. Its variance falls as the cube of
/// their number, and the work grows as that cube.
const MAX_GROUPS: usize = 16;

const BINOMIAL: [[f64; MAX_POWER + 1]; MAX_POWER + 1] =
    [[1.0, 0.0, 0.0, 0.0], [1.0, 1.0, 0.0, 0.0], [1.0, 2.0, 1.0, 0.0], [1.0, 3.0, 3.0, 1.0]];

/// Consecutive dates whose part of A is taken as `scale` times their weighted geometric average.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Group {
    /// Their indices.
    pub dates: Range<usize>,
    /// The sum of their weights.
    pub weight: f64,
    /// It gives that part its true mean.
    pub scale: f64,
}

struct Step {
    start: f64,
    length: f64,
    /// The weight of the fixings from its end on.
    later: f64,
}

pub(super) struct AveragePowers {
    transform: MoveTransform,
    steps: Vec<Step>,
    /// A group for each fixing.
    fixings: Vec<Group>,
    /// Empty if `fixings` serve for every power.
    pub(super) groups: Vec<Group>,
    pub(super) highest: usize,
}

/// The means at one w, over E e^(w Y) and with Y less its drift.
pub(super) struct Powers {
    /// ln E e^(w Y).
    pub(super) cumulant: Complex,
    /// Of A itself.
    pub(super) average: Complex,
    /// Of each power of A, by groups.
    pub(super) powers: [Complex; MAX_POWER + 1],
}

/// For each group, its passage when q goes in at `[high]` and comes out at `[low]`.
type Crossings = Vec<[[Passage; MAX_POWER + 1]; MAX_POWER + 1]>;

impl AveragePowers {
    /// `weights` are those of the log prices in Y, and `shares` those of the prices over their
    /// forwards in A. Each list sums to 1, and they are 0 at the same dates.
    pub(super) fn new(
        transform: MoveTransform,
        dates: &TimeGrid,
        [weights, shares]: [&[f64]; 2],
        highest: usize,
    ) -> Self {
        let (mut fixings, mut first) = (Vec::new(), 0);
        for (date, &weight) in weights.iter().enumerate().filter(|it| *it.1 > 0.0) {
            fixings.push(Group { dates: first..date + 1, weight, scale: shares[date] });
            first = date + 1;
        }
        let (mut steps, mut later) = (Vec::new(), 0.0);
        for date in (0..first).rev() {
            later += weights[date];
            let start = date.checked_sub(1).map_or(0.0, |before| dates.dates()[before]);
            steps.push(Step { start, length: dates.steps()[date], later });
        }
        steps.reverse();
        let mut powers = Self { transform, steps, fixings, groups: Vec::new(), highest };
        if !matches!(powers.transform.state, State::Nothing) && powers.fixings.len() > MAX_GROUPS {
            powers.groups = powers.gather();
        }
        powers
    }

    /// Groups of about equal weight.
    fn gather(&self) -> Vec<Group> {
        let (mut groups, mut total, mut open) = (Vec::<Group>::new(), 0.0, usize::MAX);
        for fixing in &self.fixings {
            let slot = ((total + 0.5 * fixing.weight) * MAX_GROUPS as f64) as usize;
            total += fixing.weight;
            match groups.last_mut().filter(|_| slot == open) {
                Some(group) => {
                    group.dates.end = fixing.dates.end;
                    group.weight += fixing.weight;
                    group.scale += fixing.scale;
                }
                None => groups.push(fixing.clone()),
            }
            open = slot;
        }
        let (state, mut before) = (self.transform.state, Passage::EMPTY);
        let crossings = self.crossings(&groups, 1, Complex::ZERO);
        for (group, crossing) in groups.iter_mut().zip(crossings) {
            group.scale /= libm::exp(state.cumulant(&state.join(&before, &crossing[1][0])).re);
            before = state.join(&before, &crossing[1][1]);
        }
        groups
    }

    /// The part of Y that the drift makes.
    pub(super) fn drift(&self) -> f64 {
        self.transform.drift * self.steps.iter().map(|step| step.later * step.length).sum::<f64>()
    }

    /// The standard deviation of Y over that of a move of one year, if all moves were alike.
    pub(super) fn root_time(&self) -> f64 {
        self.steps.iter().map(|step| step.later * step.later * step.length).sum::<f64>().sqrt()
    }

    fn passage(&self, step: &Step, q: f64, w: Complex) -> Passage {
        let mut passage = (self.transform.passage)(step.start, step.length, w * step.later + q);
        passage.level += q * self.transform.drift * step.length;
        passage
    }

    pub(super) fn at(&self, w: Complex) -> Powers {
        if matches!(self.transform.state, State::Nothing) {
            return self.of_independent_moves(w);
        }
        if self.groups.is_empty() {
            return self.of_chains(&self.fixings, self.highest, w);
        }
        let average = self.of_chains(&self.fixings, 1, w).average;
        Powers { average, ..self.of_chains(&self.groups, self.highest, w) }
    }

    /// Going back, the powers are those of the rest of the average, over the price now.
    fn of_independent_moves(&self, w: Complex) -> Powers {
        let (mut cumulant, mut powers) = (Complex::ZERO, [Complex::ZERO; MAX_POWER + 1]);
        powers[0] = Complex::ONE;
        for fixing in self.fixings.iter().rev() {
            let steps = &self.steps[fixing.dates.clone()];
            let level = |q: usize| -> Complex {
                steps.iter().map(|step| self.passage(step, q as f64, w).level).sum()
            };
            let base = level(0);
            for p in (1..=self.highest).rev() {
                let sum = (0..=p)
                    .fold(Complex::ZERO, |sum, q| sum * fixing.scale + powers[q] * BINOMIAL[p][q]);
                powers[p] = sum * exp(level(p) - base);
            }
            cumulant += base;
        }
        Powers { cumulant, average: powers[1], powers }
    }

    fn crossings(&self, groups: &[Group], highest: usize, w: Complex) -> Crossings {
        let state = self.transform.state;
        let of_group = |group: &Group| {
            let steps = &self.steps[group.dates.clone()];
            let after = self.steps.get(group.dates.end).map_or(0.0, |step| step.later);
            let is_one_fixing = steps[0].later == steps[steps.len() - 1].later;
            let mut crossing = [[Passage::EMPTY; MAX_POWER + 1]; MAX_POWER + 1];
            for (high, row) in crossing.iter_mut().enumerate().take(highest + 1) {
                for low in (0..=high).rev() {
                    if is_one_fixing && low < high {
                        row[low] = row[high];
                        continue;
                    }
                    let passages = steps.iter().map(|step| {
                        let to_come = (step.later - after) / (steps[0].later - after);
                        let falling = if low < high { (high - low) as f64 * to_come } else { 0.0 };
                        self.passage(step, low as f64 + falling, w)
                    });
                    row[low] = passages.reduce(|a, b| state.join(&a, &b)).unwrap_or(Passage::EMPTY);
                }
            }
            crossing
        };
        groups.iter().map(of_group).collect()
    }

    fn of_chains(&self, groups: &[Group], highest: usize, w: Complex) -> Powers {
        let (state, crossings) = (self.transform.state, self.crossings(groups, highest, w));
        // From each group to the end, when the last prices of a product fall in that group.
        let mut endings = vec![[Passage::EMPTY; MAX_POWER + 1]; groups.len()];
        let mut rest = Passage::EMPTY;
        for (ending, crossing) in endings.iter_mut().zip(&crossings).rev() {
            (0..=highest).for_each(|q| ending[q] = state.join(&crossing[q][0], &rest));
            rest = ending[0];
        }
        let cumulant = state.cumulant(&rest);
        let chains = Chains { state, groups, crossings, endings, cumulant };
        let powers = std::array::from_fn(|p| match p {
            0 => Complex::ONE,
            _ if p <= highest => chains.sum(Passage::EMPTY, 0, p),
            _ => Complex::ZERO,
        });
        Powers { cumulant, average: powers[1], powers }
    }
}

struct Chains<'a> {
    state: State,
    groups: &'a [Group],
    crossings: Crossings,
    endings: Vec<[Passage; MAX_POWER + 1]>,
    cumulant: Complex,
}

impl Chains<'_> {
    /// The sum over all ways to take `q` more prices from the groups `from` this one on, after the
    /// passage `so_far`.
    fn sum(&self, mut so_far: Passage, from: usize, q: usize) -> Complex {
        let (state, mut sum) = (self.state, Complex::ZERO);
        for at in from..self.groups.len() {
            let mut scale = 1.0;
            for (taken, ways) in BINOMIAL[q].iter().enumerate().take(q + 1).skip(1) {
                scale *= self.groups[at].scale;
                let rest = if taken == q {
                    exp(state.cumulant(&state.join(&so_far, &self.endings[at][q])) - self.cumulant)
                } else {
                    let through = state.join(&so_far, &self.crossings[at][q][q - taken]);
                    self.sum(through, at + 1, q - taken)
                };
                sum += rest * (ways * scale);
            }
            so_far = state.join(&so_far, &self.crossings[at][q][q]);
        }
        sum
    }
}
