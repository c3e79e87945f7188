//! The remainder of the bound where the series does not reach: the conditional call at its root z*,
//! less the same formula at z_k. Few paths need it, so they are gathered into a narrow block.

use batch_math::{Block, lanes, normal_cdf};

use super::Bound;
use super::series::CROSSING;
use crate::options::Problem;
use crate::options::averages::Averages;
use crate::options::conditional::{Conditional, Fixings, Term};

const WIDTH: usize = 16;

pub(super) struct Exact {
    rest: Block,
    loadings: Block,
    averages: Averages,
    conditional: Conditional,
    /// The crossing's columns, then z_k and the side of 0 on which the tails are small.
    columns: Block,
}

impl Exact {
    pub(super) fn new(dates: usize) -> Self {
        Self {
            rest: Block::new(dates, WIDTH),
            loadings: Block::new(dates, WIDTH),
            averages: Averages::new(dates, WIDTH),
            conditional: Conditional::new(WIDTH),
            columns: Block::new(CROSSING + 2, WIDTH),
        }
    }

    /// Fills in the lanes of `crossing` whose remainder is NaN. `edge` is z_k.
    pub(super) fn mend(
        &mut self,
        (problem, bound): (&Problem, &Bound),
        strike: f64,
        paths: [&Block; 2],
        edge: &[f64],
        crossing: &mut Block,
    ) {
        let mut next = 0;
        while next < edge.len() {
            let (mut lanes, mut count) = ([0; WIDTH], 0);
            while next < edge.len() && count < WIDTH {
                lanes[count] = next;
                count += usize::from(crossing[0][next].is_nan());
                next += 1;
            }
            if count == 0 {
                return;
            }
            let first = lanes[0];
            lanes[count..].fill(first);
            let gather = |(from, to): (&[f64], &mut [f64])| {
                to.iter_mut().zip(lanes).for_each(|(to, lane)| *to = from[lane]);
            };
            paths[0].iter().zip(self.rest.iter_mut()).for_each(gather);
            paths[1].iter().zip(self.loadings.iter_mut()).for_each(gather);
            gather((edge, &mut self.columns[CROSSING]));
            self.solve(problem, bound, strike);
            for (to, from) in crossing.iter_mut().zip(self.columns.iter()) {
                lanes.iter().zip(from).for_each(|(&lane, &value)| to[lane] = value);
            }
        }
    }

    fn solve(&mut self, problem: &Problem, bound: &Bound, strike: f64) {
        let Self { rest, loadings, averages, conditional, columns } = self;
        averages.update_from(
            rest,
            Some(loadings),
            problem.log_forwards(),
            &problem.schedule().weights,
        );
        let fixings =
            Fixings { terms: &bound.terms, weight: bound.weight, rest, loadings, averages };
        let [remainder, chance, root, slope, bend, edge, side] = columns.split();
        for (to, from) in
            [&mut *root, slope, bend].into_iter().zip(conditional.crossing(fixings, strike, false))
        {
            to.copy_from_slice(from);
        }
        lanes!(mut remainder, mut chance, mut side, root, edge => {
            *side = if root + edge > 0.0 { -1.0 } else { 1.0 };
            *chance = *side * (normal_cdf(*side * edge) - normal_cdf(*side * root));
            *remainder = -*chance;
        });
        for &Term { date, share, .. } in &bound.terms {
            let scale = share / strike;
            lanes!(mut remainder, side, root, edge, b = loadings[date], forward = averages.prices[date] => {
                let between = normal_cdf(side * (edge - b)) - normal_cdf(side * (root - b));
                *remainder = (scale * side * forward).mul_add(between, *remainder);
            });
        }
    }
}
