//! What is sampled under the bound: the remainder, its derivatives by the spot, and the variates.

use asset_models::Paths;
use batch_math::{Block, exp, lanes, ln, normal_pdf};

use super::Bound;
use super::exact::Exact;
use super::level::{Expansion, Level};
use super::series::{self, CROSSING, SERIES_ERROR};
use crate::options::Problem;
use crate::options::averages::{Averages, Shape, depth};
use crate::options::conditional::Term;

/// One thread's scratch space.
pub(crate) struct BoundSpace {
    /// L at z = 0 less the log forward, its loading b, and 1 / b.
    line: Block,
    /// For each group, the same centre and loading of the logarithm of its geometric average.
    groups: Block,
    /// At the latest strike: z_k, the density of L at k, the gap Y and its derivative by L.
    edge: Block,
    moments: Block,
    crossing: Block,
    exact: Option<Exact>,
}

impl BoundSpace {
    pub(crate) fn new(width: usize) -> Self {
        Self {
            line: Block::new(3, width),
            groups: Block::new(0, width),
            edge: Block::new(4, width),
            moments: Block::new(6, width),
            crossing: Block::new(CROSSING, width),
            exact: None,
        }
    }
}

impl Bound {
    /// How far the mean of a remainder may be off, in proportion.
    pub(crate) const REMAINDER_ERROR: f64 = SERIES_ERROR;

    /// Does the work that all strikes share. Only plain paths need their `averages`.
    pub(crate) fn prepare(
        &self,
        problem: &Problem,
        paths: &Paths,
        averages: &mut Averages,
        space: &mut BoundSpace,
    ) {
        let Some(loadings) = paths.loadings() else {
            return averages.update(paths, problem.log_forwards(), &problem.schedule().weights);
        };
        let average = |terms: &[Term], weight: f64, [centre, spread]: [&mut [f64]; 2]| {
            lanes!(mut centre, mut spread => (*centre, *spread) = (0.0, 0.0));
            for &Term { date, share, .. } in terms {
                let share = share / weight;
                lanes!(mut centre, mut spread, x = paths.log_price()[date], b = loadings[date] => {
                    (*centre, *spread) = (share.mul_add(x, *centre), share.mul_add(b, *spread));
                });
            }
        };
        let [centre, spread, flatness] = space.line.split();
        average(&self.terms, 1.0, [centre, spread]);
        lanes!(mut flatness, spread => *flatness = 1.0 / spread);
        if space.groups.columns() < 2 * self.groups.len() {
            space.groups = Block::new(2 * self.groups.len(), space.line.width());
        }
        let mut terms = &self.terms[..];
        for (at, group) in self.groups.iter().enumerate() {
            let own;
            (own, terms) =
                terms.split_at(terms.partition_point(|term| term.date < group.dates.end));
            average(own, group.weight, space.groups.pick([2 * at, 2 * at + 1]));
        }
    }

    /// What the bound and the series leave of the payment at the strike of this index.
    pub(crate) fn pay(
        &self,
        problem: &Problem,
        paths: &Paths,
        (averages, space): (&Averages, &mut BoundSpace),
        index: usize,
        out: &mut [f64],
    ) {
        let (level, Shape { sign, strike, digital }) =
            (&self.levels[index], self.levels[index].payoff);
        if strike <= 0.0 {
            return out.fill(0.0);
        }
        match paths.loadings() {
            Some(loadings) => self.cross(problem, [paths.log_price(), loadings], level, space),
            None => {
                let ([remainder, chance], k) = (space.crossing.split(), level.k + self.log_forward);
                lanes!(mut remainder, mut chance, mean = averages.arithmetic(), log = averages.log_geometric() => {
                    *chance = f64::from(mean > strike) - f64::from(log > k);
                    *remainder = if *chance == 0.0 && !mean.is_nan() { 0.0 } else { *chance * (mean / strike - 1.0) };
                });
            }
        }
        let (column, scale) = if digital { (1, sign) } else { (0, self.share * strike) };
        lanes!(mut out, value = space.crossing[column] => *out = scale * value);
        self.series(index).for_each(|(term, size)| _ = level.add(space, term, -size, out));
    }

    /// Finds where conditional paths cross the level and the strike.
    fn cross(&self, problem: &Problem, paths: [&Block; 2], level: &Level, space: &mut BoundSpace) {
        let BoundSpace { line, groups, edge, moments, crossing, exact } = space;
        let ([edge, density, gap, gap_slope], k, strike) =
            (edge.split(), level.k, level.payoff.strike);
        lanes!(mut edge, mut density, centre = line[0], spread = line[1], flatness = line[2] => {
            *edge = -depth(centre - k, spread);
            let height = normal_pdf(*edge);
            *density = if height > 0.0 { height * flatness } else { 0.0 };
        });
        if k.is_finite() {
            let steepest = &paths[1][self.terms[self.terms.len() - 1].date];
            series::sum_moments(
                &self.terms,
                paths,
                ln(strike) + ln(self.weight),
                [edge, &line[2]],
                moments,
            );
            series::integrate(moments, [edge, &line[2], steepest], crossing);
            if !self.groups.is_empty() {
                self.sum_groups(groups, [edge, &line[2]], strike, moments.split());
            }
            lanes!(mut gap, mut gap_slope, total = moments[0], rise = moments[1] => {
                (*gap, *gap_slope) = (total - 1.0, rise - total);
            });
        } else {
            crossing[0].fill(f64::NAN);
        }
        if batch_math::sum(&crossing[0]).is_nan() {
            let exact = exact.get_or_insert_with(|| Exact::new(paths[0].columns()));
            exact.mend((problem, self), strike, paths, edge, crossing);
        }
    }

    /// What stands in for A / K at z_k, and its derivative by L.
    fn sum_groups(
        &self,
        lines: &Block,
        [edge, flatness]: [&[f64]; 2],
        strike: f64,
        [total, rise]: [&mut [f64]; 2],
    ) {
        lanes!(mut total, mut rise => (*total, *rise) = (0.0, 0.0));
        for (at, group) in self.groups.iter().enumerate() {
            let scale = group.scale * self.forward / strike;
            lanes!(mut total, mut rise, edge, flatness, x = lines[2 * at], b = lines[2 * at + 1] => {
                let term = scale * exp(b.mul_add(edge, x));
                *total += term;
                *rise = (b * flatness).mul_add(term, *rise);
            });
        }
    }

    /// Right after [`pay`](Self::pay), fills `out` with the variate of this index, and returns its mean.
    pub(crate) fn control(
        &self,
        space: &BoundSpace,
        [variate, index]: [usize; 2],
        out: &mut [f64],
    ) -> f64 {
        let (expansion, size) = self.variate(variate, index);
        out.fill(0.0);
        self.levels[index].add(space, expansion, size, out)
    }

    /// Right after [`pay`](Self::pay) on conditional paths, what is sampled of the first two
    /// derivatives of that `payment` as the spot is scaled from 1. Returns their known parts.
    ///
    /// They are those of [`ArithmeticAverage`](crate::options::arithmetic::ArithmeticAverage), with the
    /// chance and the density of A each less the first terms of its series.
    pub(crate) fn differentiate(
        &self,
        space: &BoundSpace,
        index: usize,
        payment: &[f64],
        [first, second]: [&mut [f64]; 2],
    ) -> [f64; 2] {
        let (level, crossing) = (&self.levels[index], &space.crossing);
        let (Shape { sign, strike, digital }, moving) = (level.payoff, level.moving_strike);
        let slope = self.mean(index) + sign * moving * level.on_own_side(level.tails[0].value);
        if strike <= 0.0 {
            lanes!(mut first, mut second => (*first, *second) = (0.0, 0.0));
            return [if digital { 0.0 } else { slope }, 0.0];
        }
        let leverage = moving / (self.share * strike);
        lanes!(mut first, mut second, payment, chance = crossing[1], root = crossing[2], rise = crossing[3], bend = crossing[4] => {
            let flatness = if rise > 1e-150 { leverage / rise } else { 0.0 };
            let density = normal_pdf(root) * flatness;
            (*first, *second) = if digital {
                (sign * density, sign * density * (root + bend).mul_add(flatness, -2.0))
            } else {
                (moving.mul_add(chance, payment), moving * density)
            };
        });
        let less_density = |size: f64, out: &mut [f64]| {
            -level.add(space, Expansion::term(0), -size, out)
                - level.add(space, Expansion::derivative(1), size, out)
        };
        if digital {
            return [less_density(sign * leverage, first), 0.0];
        }
        [
            slope - level.add(space, Expansion::term(1), -moving, first),
            less_density(moving * leverage, second),
        ]
    }
}

impl Level {
    /// Adds `size` times a term, if it may be used, and returns the mean of what was added.
    fn add(&self, space: &BoundSpace, expansion: Expansion, size: f64, out: &mut [f64]) -> f64 {
        let Some(mean) = self.mean(expansion) else { return 0.0 };
        let (Expansion { power, is_derivative }, at) = (expansion, &space.edge);
        lanes!(mut out, edge = at[0], density = at[1], gap = at[2], gap_slope = at[3], flatness = space.line[2] => {
            let lower = if power > 2 { gap * gap } else if power > 1 { gap } else { 1.0 };
            let own = if power > 0 { lower * gap } else { 1.0 };
            let value = if is_derivative { power as f64 * lower * gap_slope - own * edge * flatness } else { own };
            *out += if density > 0.0 { size * density * value } else { 0.0 };
        });
        size * mean.value
    }
}
