//! Many Brownian paths on one clock, from one set of normals.
//!
//! A Brownian bridge takes one normal for each of its splits. Those normals keep their law when they
//! trade places or change signs, so each such shuffle gives another path of the same law: a branch.
//! Pair q of the branches gives split j the normal of split j + q, with the sign of Walsh's function
//! number q at j. Its second branch is the reflection of its first.
//!
//! As in [`BrownianPaths::fill_given_sum`](crate::BrownianPaths::fill_given_sum), one standard
//! normal z is left undrawn. If Y is the bridge from 0 to 0, b holds the loadings of z, and e those of
//! the path's end, a branch is
//!
//! ```text
//! b z + Y - (b + e) z(Y) / (1 + r)
//! ```
//!
//! where z(Y) is the sum that defines z, taken over Y, and r is the correlation of z with the end.

use batch_math::{Block, lanes};
use qmc_points::Uniforms;

use crate::bridge::{Split, depth_first};
use crate::brownian::reciprocal;
use crate::scratch::Normals;

/// The branches of Brownian motion, given its clock. Threads share it.
#[derive(Clone, Debug)]
pub struct Branches {
    splits: Vec<Split>,
    /// The weight of each step in the sum that z standardises.
    weights: Vec<f64>,
}

/// What the branches of a block of paths share.
#[derive(Debug)]
pub struct Trunk {
    /// By the rank of a split, less 1: its normal, the share of its clock that its first part has,
    /// and its standard deviation.
    normals: Block,
    shares: Block,
    spreads: Block,
    /// b + e at each date.
    tilts: Block,
    /// The drawn part of the pair that was built last, at time 0 and at each date.
    bridge: Block,
    columns: Block,
}

impl Branches {
    /// With z the standardised sum of `weights[i]` times the increment over step `i`.
    pub fn new(weights: Vec<f64>) -> Self {
        Self { splits: depth_first(weights.len()), weights }
    }

    /// One thread's working state, for blocks of `width` paths.
    pub fn trunk(&self, width: usize) -> Trunk {
        let block = |columns| Block::new(columns, width);
        let (splits, steps) = (self.splits.len(), self.weights.len());
        Trunk {
            normals: block(splits),
            shares: block(splits),
            spreads: block(splits),
            tilts: block(steps),
            bridge: block(steps + 1),
            columns: block(3),
        }
    }

    /// Whether z is the end of the path, which a bridge leaves alone.
    fn is_along_end(&self) -> bool {
        self.weights.first() == self.weights.last() && self.weights.is_sorted()
    }

    /// Takes a block of points and the increments of its clock, and writes the loading of each date.
    pub fn start(
        &self,
        uniforms: &dyn Uniforms,
        clock: &Block,
        loadings: &mut Block,
        trunk: &mut Trunk,
    ) {
        let Trunk { normals, shares, spreads, tilts, columns, .. } = trunk;
        let [scale, end_scale, spare] = columns.split();
        for (index, normal) in normals.iter_mut().enumerate() {
            Normals::All(uniforms).fill(index, spare, normal);
        }

        // Undoing the splits adds the clock up.
        let spans = &mut *tilts;
        spans.as_mut_slice().copy_from_slice(clock.as_slice());
        for split in self.splits.iter().rev() {
            let ([early, late], at) = (spans.pick([split.first, split.middle]), split.rank - 1);
            lanes!(mut early, late, mut share = shares[at], mut spread = spreads[at] => {
                let whole = *early + late;
                *share = *early * reciprocal(whole);
                (*early, *spread) = (whole, (*share * late).sqrt());
            });
        }
        lanes!(mut end_scale, whole = spans[0] => *end_scale = reciprocal(whole.sqrt()));

        scale.fill(0.0);
        for (dc, &w) in clock.iter().zip(&self.weights) {
            lanes!(mut scale, dc => *scale = (w * w).mul_add(dc, *scale));
        }
        lanes!(mut scale => *scale = reciprocal(scale.sqrt()));
        for (i, &w) in self.weights.iter().enumerate() {
            lanes!(mut b = loadings[i], mut tilt = tilts[i], dc = clock[i], scale, end_scale => {
                *b = w * dc * scale;
                *tilt = dc.mul_add(end_scale, *b);
            });
            for block in [&mut *loadings, &mut *tilts].into_iter().filter(|_| i > 0) {
                let [before, level] = block.pick([i - 1, i]);
                lanes!(mut level, before => *level += before);
            }
        }
        let last = &loadings[self.weights.len() - 1];
        lanes!(mut scale, end_scale, last => *scale /= last.mul_add(end_scale, 1.0));
    }

    /// Writes `drift` plus the drawn part of a branch, at each date. Branches must come in order.
    pub fn fill(&self, branch: usize, drift: &Block, trunk: &mut Trunk, out: &mut Block) {
        let is_reflection = branch % 2 == 1;
        if !is_reflection {
            self.build(branch / 2, trunk);
        }
        let sign = if is_reflection { -1.0 } else { 1.0 };
        let drawn = &trunk.bridge.as_slice()[out.width()..];
        lanes!(mut out = out.as_mut_slice(), drift = drift.as_slice(), drawn => {
            *out = drawn.mul_add(sign, drift);
        });
    }

    fn build(&self, pair: usize, trunk: &mut Trunk) {
        let Trunk { normals, shares, spreads, tilts, bridge, columns } = trunk;
        bridge[self.weights.len()].fill(0.0);
        for &Split { rank, first, middle, end } in &self.splits {
            let sign = if (pair & rank).count_ones().is_multiple_of(2) { 1.0 } else { -1.0 };
            let z = &normals[(rank - 1 + pair) % self.splits.len()];
            let [y, before, after] = bridge.pick([middle, first, end]);
            lanes!(mut y, before, after, share = shares[rank - 1], spread = spreads[rank - 1], z => {
                *y = (sign * spread).mul_add(z, share.mul_add(after - before, before));
            });
        }
        if self.is_along_end() {
            return;
        }
        let [scale, _, shift] = columns.split();
        shift.fill(0.0);
        for (y, pair) in bridge.iter().skip(1).zip(self.weights.windows(2)) {
            let weight = pair[0] - pair[1];
            lanes!(mut shift, y => *shift = weight.mul_add(y, *shift));
        }
        lanes!(mut shift, scale => *shift *= scale);
        for (y, tilt) in bridge.iter_mut().skip(1).zip(tilts.iter()) {
            lanes!(mut y, tilt, shift => *y = tilt.mul_add(-shift, *y));
        }
    }
}
