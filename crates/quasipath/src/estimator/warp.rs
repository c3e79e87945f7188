//! Importance sampling by inversion: some coordinates of each point are moved before any sampler
//! reads them.
//!
//! A coordinate u, whose normal quantile is z, becomes Phi(y) with y = shift + scale z. The point is
//! then weighted by the derivative of that map, scale e^((z^2 - y^2)/2). This serves every scheme,
//! whatever the coordinate drives: a normal, a gamma clock, a variance or a count.
//!
//! With a scale above 1 the weight is bounded, and falls to 0 at both ends of the coordinate. That
//! also tames the peak that an unbounded payoff has there, which would skew the replicates.
//!
//! A payoff may be reached in two opposite ways, as by a volatility that turns negative or by either
//! of two barriers. Each point is then moved both ways, and weighted against the mixture of the two.

use batch_math::{Block, exp, lanes, ln, normal_cdf};
use inverse_dists::batch::normal_quantiles;
use qmc_points::Uniforms;

/// Samplers take no uniform nearer to 0 or 1. The paths beyond have a chance of 1e-16, and are
/// replaced by those at the edge.
pub(super) const EDGE: f64 = 0.5 * f64::EPSILON;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Warp {
    /// Each coordinate that is moved, in rising order, with its shift and its scale.
    pub(crate) moves: Vec<(usize, f64, f64)>,
    /// The other shift of each, if there are two ways. Otherwise it is empty.
    pub(crate) opposite: Vec<f64>,
}

impl Warp {
    pub(super) fn new(moves: Vec<(usize, f64, f64)>) -> Self {
        Self { moves, opposite: Vec::new() }
    }

    /// The ways in which each point is moved. A value is the mean over them.
    pub(super) fn ways(&self) -> usize {
        if self.opposite.is_empty() { 1 } else { 2 }
    }

    /// The shift and the scale of a coordinate.
    pub(super) fn of(&self, coordinate: usize) -> (f64, f64) {
        self.position(coordinate).map_or((0.0, 1.0), |at| (self.moves[at].1, self.moves[at].2))
    }

    fn position(&self, coordinate: usize) -> Option<usize> {
        self.moves.binary_search_by_key(&coordinate, |it| it.0).ok()
    }

    /// Whether it takes most points more than 1.5 standard deviations from where they were.
    pub(super) fn is_far(&self) -> bool {
        self.moves.iter().map(|&(_, shift, _)| shift * shift).sum::<f64>() > 1.5 * 1.5
    }

    /// Whether it can serve points of this dimension. One that was read from a file may not.
    pub(super) fn suits(&self, dimension: usize) -> bool {
        self.moves.is_sorted_by(|a, b| a.0 < b.0)
            && [0, self.moves.len()].contains(&self.opposite.len())
            && self.opposite.iter().all(|shift| shift.abs() < 100.0)
            && self.moves.iter().all(|&(at, shift, scale)| {
                at < dimension && shift.abs() < 100.0 && (1.0..100.0).contains(&scale)
            })
    }

    /// Scratch space for [`apply`](Self::apply).
    pub(super) fn space(&self, width: usize) -> Block {
        Block::new(self.moves.len() + 3, width)
    }

    /// The points moved in one of the ways, and the logarithm of their weights if any coordinate is moved.
    pub(super) fn apply<'a>(
        &'a self,
        way: usize,
        points: &'a dyn Uniforms,
        space: &'a mut Block,
    ) -> (Warped<'a>, Option<&'a [f64]>) {
        let count = self.moves.len();
        space.pick([count, count + 1]).into_iter().for_each(|column| column.fill(0.0));
        for (column, &(coordinate, shift, scale)) in self.moves.iter().enumerate() {
            // `rival` is the logarithm of the other way's density over this one's.
            let [u, log_weight, rival, z] = space.pick([column, count, count + 1, count + 2]);
            let shifts = [shift, self.opposite.get(column).copied().unwrap_or(shift)];
            let (shift, gap, log_scale) =
                (shifts[way], (shifts[1 - way] - shifts[way]) / scale, ln(scale));
            points.fill(coordinate, u);
            normal_quantiles(u, z);
            lanes!(mut u, mut log_weight, mut rival, z => {
                let y = scale.mul_add(z, shift);
                *u = normal_cdf(y).clamp(EDGE, 1.0 - EDGE);
                *log_weight += (0.5 * (z - y)).mul_add(z + y, log_scale);
                *rival += gap * (z - 0.5 * gap);
            });
        }
        if self.ways() == 2 {
            let [log_weight, rival] = space.pick([count, count + 1]);
            lanes!(mut log_weight, rival => {
                *log_weight -= 0.5 * (rival + rival.abs()) + ln(0.5 + 0.5 * exp(-rival.abs()));
            });
        }
        (Warped { warp: self, points, moved: space }, (count > 0).then(|| &space[count]))
    }
}

pub(super) struct Warped<'a> {
    warp: &'a Warp,
    points: &'a dyn Uniforms,
    moved: &'a Block,
}

impl Uniforms for Warped<'_> {
    fn fill(&self, coordinate: usize, out: &mut [f64]) {
        match self.warp.position(coordinate) {
            Some(column) => out.copy_from_slice(&self.moved[column]),
            None => self.points.fill(coordinate, out),
        }
    }
}
